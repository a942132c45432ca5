package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/mmcloughlin/avo/gotypes"
)

const (
	tile      = 8 // chains that step together, as kernel.Tile
	tileBytes = 8 * tile
)

// code is what a description writes with. It adds instructions to a routine, on vectors of one size.
type code struct {
	*routine
	vectorBytes int
}

// A description says what one routine does, for any instruction set.
type description struct {
	name, parameters string
	write            func(c code)
}

// compile writes the routine for one instruction set. Its vectors hold a float64 for each chain of a tile.
func (d description) compile(set instructionSet) (*routine, error) {
	r := &routine{set: set, name: d.name, parameters: d.parameters, signature: must(gotypes.ParseSignature("func(" + d.parameters + ")"))}
	d.write(code{r, tileBytes})
	return r, r.allocate()
}

// wide returns code whose vectors fill four registers. Each operation is then four independent
// instructions, which keep the processor busy while it waits for the result of the first.
func (c code) wide() code { return code{c.routine, 4 * c.set.registerBytes} }

func (c code) parameter(name string) gotypes.Component { return c.signature.Params().Lookup(name) }

func (c code) read(word gotypes.Component) *register {
	r := &register{integer: true}
	c.emit(instruction{operation: readArgument, result: r, inputs: []operand{argumentOf(word)}})
	return r
}

// integer reads a parameter that is an int or a pointer.
func (c code) integer(name string) *register { return c.read(c.parameter(name)) }

// length reads the length of a slice.
func (c code) length(slice string) *register { return c.read(c.parameter(slice).Len()) }

// start returns a pointer to the start of a slice.
func (c code) start(slice string) *register { return c.read(c.parameter(slice).Base()) }

// advance moves pointers on by so many bytes.
func (c code) advance(bytes int, pointers ...*register) {
	for _, p := range pointers {
		c.emit(instruction{operation: advance, result: p, amount: bytes})
	}
}

// loop is: for ; count >= step; count -= step { body() }.
func (c code) loop(count *register, step int, body func()) {
	c.loops++
	bound := instruction{operation: beginLoop, result: count, amount: step, label: fmt.Sprint("loop", c.loops)}
	c.emit(bound)
	body()
	bound.operation = endLoop
	c.emit(bound)
}

// eachCoordinate runs body as many times as the parameter named dim says. It takes several at a round,
// and moves the pointers on once for them all, since those additions are a fifth of a short body.
func (c code) eachCoordinate(body func()) {
	const atOnce = 4
	left := c.integer("dim")
	c.loop(left, atOnce, func() {
		from := len(c.instructions)
		for range atOnce {
			body()
		}
		c.deferAdvances(from)
	})
	c.loop(left, 1, body)
}

// deferAdvances rewrites the instructions from an index on, so that each pointer advances only at the end.
func (c code) deferAdvances(from int) {
	var pointers []*register
	owed := map[*register]int{}
	shifted := func(o operand) operand {
		if a, ok := o.(address); ok {
			return address{a.pointer, a.offset + owed[a.pointer]}
		}
		return o
	}
	written := slices.Clone(c.instructions[from:])
	c.instructions = c.instructions[:from]
	for _, i := range written {
		if i.operation == advance {
			pointer := i.result.(*register)
			if owed[pointer] == 0 {
				pointers = append(pointers, pointer)
			}
			owed[pointer] += i.amount
			continue
		}
		i.result, i.inputs = shifted(i.result), slices.Clone(i.inputs)
		for k, input := range i.inputs {
			i.inputs[k] = shifted(input)
		}
		c.emit(i)
	}
	for _, pointer := range pointers {
		c.advance(owed[pointer], pointer)
	}
}

// forEach runs body along slices of one length and type, with one vector of each at a time.
func (c code) forEach(lane laneType, slices []string, body func(c code, v ...vector)) {
	var pointers []*register
	for _, slice := range slices {
		pointers = append(pointers, c.start(slice))
	}
	c.cover(c.length(slices[0]), lane, func(c code) {
		var vectors []vector
		for _, p := range pointers {
			vectors = append(vectors, c.at(p, lane))
		}
		body(c, vectors...)
		c.advance(c.vectorBytes, pointers...)
	})
}

// cover runs body once for each vector in a count of lanes, which fill a multiple of tileBytes. If the
// vectors are larger than that, a second loop takes what they leave.
func (c code) cover(count *register, lane laneType, body func(c code)) {
	c.loop(count, c.vectorBytes/lane.bytes(), func() { body(c) })
	if c.vectorBytes > tileBytes {
		code{c.routine, tileBytes}.cover(count, lane, body)
	}
}

func (c code) vector(lane laneType, part func(i int) operand) vector {
	v := vector{c, lane, make([]operand, c.vectorBytes/c.set.registerBytes)}
	for i := range v.parts {
		v.parts[i] = part(i)
	}
	return v
}

// at is the vector in memory at a pointer. It is read where it is used.
func (c code) at(pointer *register, lane laneType) vector {
	return c.vector(lane, func(i int) operand { return address{pointer, i * c.set.registerBytes} })
}

// float64sAt is the commonest case of [code.at].
func (c code) float64sAt(pointer *register) vector { return c.at(pointer, float64s) }

// widen loads float32 values as a vector of float64. It reads half a vector's bytes.
func (c code) widen(pointer *register) vector {
	return c.vector(float64s, func(i int) operand {
		return c.inNewRegister(widen, address{pointer, i * c.set.registerBytes / 2})
	})
}

// broadcast loads one float64, from an address or an argument, into every lane.
func (c code) broadcast(from operand) vector {
	return c.repeat(float64s, c.inNewRegister(broadcast, from))
}

// float64Parameter is a parameter in every lane.
func (c code) float64Parameter(name string) vector { return c.broadcast(argumentOf(c.parameter(name))) }

func (c code) inNewRegister(op operation, from operand) operand {
	r := &register{}
	c.emit(instruction{operation: op, lane: anyLanes, result: r, inputs: []operand{from}})
	return r
}

func (c code) repeat(lane laneType, part operand) vector {
	return c.vector(lane, func(int) operand { return part })
}

// These are constants, the same in every lane.

func (c code) uint64(x uint64) vector   { return c.repeat(uint64s, constant(x)) }
func (c code) int32(x uint32) vector    { return c.repeat(int32s, constant(x)<<32|constant(x)) }
func (c code) float64(x float64) vector { return c.uint64(math.Float64bits(x)).as(float64s) }
func (c code) float32(x float32) vector { return c.int32(math.Float32bits(x)).as(float32s) }
