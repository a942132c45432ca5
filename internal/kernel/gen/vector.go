package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set.
type isa struct {
	name  string
	bytes int // in a register
}

var avx2, avx512 = isa{"AVX2", 32}, isa{"AVX512", 64}

// A vector is a run of bytes in memory or in several registers. An operation on it is emitted once
// for each register, which also gives the processor independent work to overlap.
type vector []operand.Op

// code emits one routine, whose vectors have a fixed size.
type code struct {
	isa
	size int // bytes
}

type instruction = func(...operand.Op)

// routine starts a function.
func (s isa) routine(name, parameters string, vectorBytes int) code {
	build.TEXT(name+s.name, build.NOSPLIT, "func("+parameters+")")
	build.Pragma("noescape")
	return code{s, vectorBytes}
}

func (c code) end() {
	build.VZEROUPPER()
	build.RET()
}

func pointer(slice string) reg.Register { return build.Load(build.Param(slice).Base(), build.GP64()) }
func length(slice string) reg.Register  { return build.Load(build.Param(slice).Len(), build.GP64()) }

func advance(bytes int, pointers ...reg.Register) {
	for _, p := range pointers {
		build.ADDQ(operand.U32(bytes), p)
	}
}

// loop runs body, and again while any of count is left after taking step from it.
func loop(label string, count reg.Register, step int, body func()) {
	build.Label(label)
	body()
	build.SUBQ(operand.U32(step), count)
	build.JG(operand.LabelRef(label))
}

// pass runs body over slices of one length, with a vector of each at a time.
func (c code) pass(label string, elementBytes int, slices []string, body func(v ...vector)) {
	var pointers []reg.Register
	var vectors []vector
	for _, slice := range slices {
		p := pointer(slice)
		pointers, vectors = append(pointers, p), append(vectors, c.at(p, 0))
	}
	loop(label, length(slices[0]), c.size/elementBytes, func() {
		body(vectors...)
		advance(c.size, pointers...)
	})
}

func (c code) each(part func(i int) operand.Op) vector {
	v := make(vector, c.size/c.bytes)
	for i := range v {
		v[i] = part(i)
	}
	return v
}

func (c code) register() operand.Op {
	if c.isa == avx512 {
		return build.ZMM()
	}
	return build.YMM()
}

// at is the vector in memory at an offset from a pointer.
func (c code) at(base reg.Register, offset int) vector {
	return c.each(func(i int) operand.Op { return operand.Mem{Base: base, Disp: offset + i*c.bytes} })
}

// broadcast repeats a float64 in memory, in one register.
func (c code) broadcast(from operand.Op) vector {
	r := c.register()
	build.VBROADCASTSD(from, r)
	return c.each(func(int) operand.Op { return r })
}

// parameter repeats a float64 argument, straight from the stack: build.Load would use an SSE
// instruction, which stalls among AVX ones.
func (c code) parameter(name string) vector {
	value, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return c.broadcast(value.Addr)
}

var constants = map[uint64]operand.Mem{}

// bits64 is a constant, which may be in memory.
func (c code) bits64(bits uint64) vector {
	if _, ok := constants[bits]; !ok {
		constants[bits] = build.GLOBL(fmt.Sprintf("c%016x", bits), build.RODATA|build.NOPTR)
		for offset := 0; offset < avx512.bytes; offset += 8 {
			build.DATA(offset, operand.U64(bits))
		}
	}
	var from operand.Op = constants[bits]
	if c.size > 2*c.bytes { // a load for each register would be the bottleneck
		from = c.register()
		build.VMOVUPD(constants[bits], from)
	}
	return c.each(func(int) operand.Op { return from })
}

func (c code) bits32(bits uint32) vector { return c.bits64(uint64(bits)<<32 | uint64(bits)) }
func (c code) f64(x float64) vector      { return c.bits64(math.Float64bits(x)) }
func (c code) f32(x float32) vector      { return c.bits32(math.Float32bits(x)) }

// unary returns op(a) in new registers.
func (c code) unary(op instruction, a vector) vector {
	return c.each(func(i int) operand.Op {
		r := c.register()
		op(a[i], r)
		return r
	})
}

func (c code) load(a vector) vector { return c.unary(build.VMOVUPD, a) }

func (c code) store(dst, a vector) {
	for i := range dst {
		build.VMOVUPD(a[i], dst[i])
	}
}

// do returns a op b in new registers. Only b may be in memory.
func (c code) do(op instruction, a, b vector) vector {
	return c.each(func(i int) operand.Op {
		r := c.register()
		op(b[i], a[i], r)
		return r
	})
}

// into is do, or a fused multiply-add, with the result in dst.
func (c code) into(dst vector, op instruction, a, b vector) {
	for i := range dst {
		op(b[i], a[i], dst[i])
	}
}

func (c code) count(n uint8) vector { return c.each(func(int) operand.Op { return operand.U8(n) }) }

// xor is the integer form, which avoids a delay between execution units.
func (c code) xor(ops ...operand.Op) {
	if c.isa == avx512 {
		build.VPXORQ(ops...)
	} else {
		build.VPXOR(ops[0], ops[1], ops[2])
	}
}

// rotate turns each 64-bit lane of a left, in place.
func (c code) rotate(a vector, n uint8) {
	if c.isa == avx512 {
		c.into(a, build.VPROLQ, a, c.count(n))
		return
	}
	high := c.do(build.VPSLLQ, a, c.count(n))
	c.into(a, build.VPSRLQ, a, c.count(64-n))
	c.into(a, c.xor, a, high)
}

// Predicates of VCMPPD.
const (
	unordered   = 0x03
	less        = 0x11
	notLess     = 0x15 // true for NaN
	greaterThan = 0x1e
)

// compare returns all ones in the float64 lanes where the predicate holds.
func (c code) compare(a vector, predicate uint8, b vector) vector {
	return c.do(func(ops ...operand.Op) {
		if c.isa == avx512 {
			k := build.K()
			build.VCMPPD(operand.U8(predicate), ops[0], ops[1], k)
			build.VPMOVM2Q(k, ops[2])
		} else {
			build.VCMPPD(operand.U8(predicate), ops[0], ops[1], ops[2])
		}
	}, a, b)
}

// replace sets the lanes of a that mask selects to those of b.
func (c code) replace(a, mask, b vector) {
	for i := range a {
		if c.isa == avx512 {
			const secondPicksThirdOverFirst = 0xb8
			build.VPTERNLOGQ(operand.U8(secondPicksThirdOverFirst), b[i], mask[i], a[i])
		} else {
			build.VBLENDVPD(mask[i], b[i], a[i], a[i])
		}
	}
}

// widen loads float32 values as a vector of float64.
func (c code) widen(base reg.Register) vector {
	return c.unary(build.VCVTPS2PD, c.each(func(i int) operand.Op {
		return operand.Mem{Base: base, Disp: i * c.bytes / 2}
	}))
}
