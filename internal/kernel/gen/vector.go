package main

import "slices"

// A vector is a run of lanes, in memory or in registers. It has a part for each register that it
// fills, and an operation on it is one instruction for each part. Unless a method says otherwise, it
// leaves its inputs alone and returns a vector in new registers.
type vector struct {
	code  code
	lane  laneType
	parts []operand
}

// as reads the same bits as another type of lane.
func (v vector) as(lane laneType) vector { return vector{v.code, lane, v.parts} }

func (v vector) plus(w vector) vector  { return v.apply(add, 0, w) }
func (v vector) minus(w vector) vector { return v.apply(subtract, 0, w) }
func (v vector) times(w vector) vector { return v.apply(multiply, 0, w) }
func (v vector) over(w vector) vector  { return v.apply(divide, 0, w) }
func (v vector) sqrt() vector          { return v.apply(squareRoot, 0) }

// timesPlus is v·w + term, rounded once, as by math.FMA.
func (v vector) timesPlus(w, term vector) vector {
	if v.code.set.has(timesPlus) {
		result := v.load()
		result.write(timesPlus, 0, w, term)
		return result
	}
	return v.code.vector(v.lane, func(i int) operand { // a part at a time, which takes fewer registers
		sum := term.part(i).load()
		sum.addProduct(v.part(i), w.part(i))
		return sum.parts[0]
	})
}

// addProduct adds a·b to v in place, rounding once.
func (v vector) addProduct(a, b vector) { v.write(addProduct, 0, a, b) }

// atMost and atLeast give the bound where v is beyond it, or is a NaN that arithmetic made.
func (v vector) atMost(bound vector) vector  { return v.apply(atMost, 0, bound) }
func (v vector) atLeast(bound vector) vector { return v.apply(atLeast, 0, bound) }

// toFloat32 rounds each int32 to the nearest float32.
func (v vector) toFloat32() vector { return v.as(int32s).apply(toFloat, 0).as(float32s) }

func (v vector) and(w vector) vector       { return v.apply(and, 0, w) }
func (v vector) or(w vector) vector        { return v.apply(or, 0, w) }
func (v vector) xor(w vector) vector       { return v.apply(xor, 0, w) }
func (v vector) shiftLeft(bits int) vector { return v.apply(shiftLeft, bits) }

func (v vector) abs() vector { return v.and(v.code.uint64(1<<63 - 1)) }

func (v vector) shiftRight(bits int) vector { return v.apply(shiftRight, bits) }

// rotateLeft turns the bits of each uint64.
func (v vector) rotateLeft(bits int) vector {
	switch {
	case v.code.set.has(rotateLeft):
		return v.apply(rotateLeft, bits)
	case v.code.set.has(rotateThreeBytes) && bits == 24:
		return v.apply(rotateThreeBytes, 0)
	case v.code.set.has(shiftRightInto):
		result := v.shiftLeft(bits)
		result.write(shiftRightInto, 64-bits, v)
		return result
	}
	return v.shiftLeft(bits).or(v.shiftRight(64 - bits))
}

// The comparisons return a mask: all ones in the lanes where they hold, and zero in the others. As in
// Go, NaN is not less than anything, and nothing is less than NaN.

func (v vector) less(w vector) vector    { return v.apply(less, 0, w) }
func (v vector) notLess(w vector) vector { return v.apply(notLess, 0, w) }
func (v vector) isNaN() vector           { return v.apply(isNaN, 0, v) }

// replace sets the lanes of v that the mask selects to those of w, in place.
func (v vector) replace(mask, w vector) { v.write(replaceWith, 0, mask, w) }

// copySign gives each float32 of v, which must be positive, the sign of w's, in place.
func (v vector) copySign(w vector) {
	if sign := v.code.int32(1 << 31); v.code.set.has(replaceBits) {
		v.write(replaceBits, 0, sign, w)
	} else {
		v.set(v.or(sign.and(w)))
	}
}

// load copies v to new registers.
func (v vector) load() vector {
	return v.code.vector(v.lane, func(i int) operand { return v.code.inNewRegister(move, v.parts[i]) })
}

// store copies w, which is in registers, to v, which is in memory.
func (v vector) store(w vector) {
	for i, part := range v.parts {
		v.code.emit(instruction{operation: move, lane: anyLanes, result: part, inputs: w.parts[i : i+1]})
	}
}

// set makes the operation that has just returned w put its result in v's registers instead. That is
// how a value is carried from one round of a loop to the next.
func (v vector) set(w vector) {
	written := v.code.instructions
	for at := range written {
		if i := slices.Index(w.parts, written[at].result); i >= 0 {
			written[at].result = v.parts[i]
		}
	}
}

// part is one register's worth of v.
func (v vector) part(i int) vector {
	return vector{code{v.code.routine, v.code.set.registerBytes}, v.lane, v.parts[i : i+1]}
}

// apply returns the result of an operation on v and any other inputs.
func (v vector) apply(op operation, amount int, others ...vector) vector {
	result := v.code.vector(v.lane, func(int) operand { return &register{} })
	result.write(op, amount, append([]vector{v}, others...)...)
	return result
}

// write puts the result of an operation in v's registers, after loading the inputs that need it.
func (v vector) write(op operation, amount int, inputs ...vector) {
	c := v.code
	mayStay := func(k int) bool { return c.set.memoryInputs && k > 0 && k == len(inputs)-1 }
	for k, input := range inputs {
		_, isConstant := input.parts[0].(constant)
		staysInMemory := mayStay(k) && c.set.wholeConstants
		if isConstant && !staysInMemory { // loaded once for all the parts
			inputs[k] = c.repeat(input.lane, c.inNewRegister(move, input.parts[0]))
		}
	}
	for i, result := range v.parts {
		operands := make([]operand, len(inputs))
		for k, input := range inputs {
			operands[k] = input.parts[i]
			_, inRegister := operands[k].(*register)
			if !inRegister && !mayStay(k) {
				operands[k] = c.inNewRegister(move, operands[k])
			}
		}
		c.emit(instruction{operation: op, lane: v.lane, result: result, inputs: operands, amount: amount})
	}
}
