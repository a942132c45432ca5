package main

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/build"
	avo "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var (
	avx2   = instructionSet{name: "AVX2", registerBytes: 32, vectorRegisters: 16, memoryInputs: true, wholeConstants: true, shortcuts: []operation{timesPlus, rotateThreeBytes}}
	avx512 = instructionSet{name: "AVX512", registerBytes: 64, vectorRegisters: 32, memoryInputs: true, shortcuts: []operation{timesPlus, rotateLeft, replaceBits}}
)

var x86Integers = [integerRegisters]reg.Register{
	reg.RAX, reg.RCX, reg.RDX, reg.RBX, reg.RSI, reg.RDI, reg.R8, reg.R9, reg.R10, reg.R11, reg.R12, reg.R13,
}

// threeByteRotation names the order of bytes that rotates each uint64 left by 24 bits.
const threeByteRotation = "threeByteRotation"

// An x86Instruction takes its operands in the order of Go's assembler: the inputs from last to first,
// and then the result.
type x86Instruction = func(o ...avo.Op)

// x86Forms holds the instructions for AVX-512 if that is true, or else for AVX2.
func x86Forms(avx512 bool) map[form]x86Instruction {
	compare := func(predicate avo.U8) x86Instruction {
		return func(o ...avo.Op) {
			if avx512 { // it compares only into a mask register
				build.VCMPPD(predicate, o[0], o[1], reg.K1)
				build.VPMOVM2Q(reg.K1, o[2])
			} else {
				build.VCMPPD(predicate, o[0], o[1], o[2])
			}
		}
	}
	forms := map[form]x86Instruction{
		{broadcast, anyLanes}: build.VBROADCASTSD, {widen, anyLanes}: build.VCVTPS2PD,

		{add, float64s}: build.VADDPD, {add, float32s}: build.VADDPS, {add, uint64s}: build.VPADDQ, {add, int32s}: build.VPADDD,
		{subtract, float64s}: build.VSUBPD, {subtract, float32s}: build.VSUBPS, {subtract, int32s}: build.VPSUBD,
		{multiply, float64s}: build.VMULPD, {multiply, float32s}: build.VMULPS,
		{divide, float64s}: build.VDIVPD, {divide, float32s}: build.VDIVPS,
		{squareRoot, float64s}: build.VSQRTPD, {squareRoot, float32s}: build.VSQRTPS,
		{atMost, float64s}: build.VMINPD, {atMost, float32s}: build.VMINPS, {atLeast, float64s}: build.VMAXPD,
		{addProduct, float64s}: build.VFMADD231PD, {timesPlus, float64s}: build.VFMADD213PD,
		{addProduct, float32s}: build.VFMADD231PS, {timesPlus, float32s}: build.VFMADD213PS,
		{toFloat, int32s}: build.VCVTDQ2PS,

		{and, anyLanes}: build.VANDPD, {or, anyLanes}: build.VORPD,
		{shiftLeft, uint64s}: build.VPSLLQ, {shiftRight, uint64s}: build.VPSRLQ,
		{less, float64s}: compare(0x11), {notLess, float64s}: compare(0x15), {isNaN, float64s}: compare(0x03),
	}
	// The integer form of xor avoids a delay between execution units.
	if avx512 {
		const secondPicksThirdOverFirst = avo.U8(0xb8) // a truth table
		forms[form{replaceWith, float64s}] = func(o ...avo.Op) { build.VPTERNLOGQ(secondPicksThirdOverFirst, o[0], o[1], o[2]) }
		forms[form{replaceBits, anyLanes}] = forms[form{replaceWith, float64s}]
		forms[form{xor, anyLanes}], forms[form{rotateLeft, uint64s}] = build.VPXORQ, build.VPROLQ
	} else {
		forms[form{replaceWith, float64s}] = func(o ...avo.Op) { build.VBLENDVPD(o[1], o[0], o[2], o[2]) }
		forms[form{xor, anyLanes}] = func(o ...avo.Op) { build.VPXOR(o[0], o[1], o[2]) }
		forms[form{rotateThreeBytes, uint64s}] = func(o ...avo.Op) {
			build.VPSHUFB(avo.NewDataAddr(avo.NewStaticSymbol(threeByteRotation), 0), o[0], o[1])
		}
	}
	return forms
}

// writeX86 hands the routines to avo, which checks each instruction and writes the file that the
// command line names.
func writeX86(routines []*routine) {
	constants := map[constant]avo.Mem{}
	for _, c := range constantsOf(routines) {
		constants[c] = build.GLOBL(fmt.Sprintf("c%016x", uint64(c)), build.RODATA|build.NOPTR)
		for offset := 0; offset < avx2.registerBytes; offset += 8 {
			build.DATA(offset, avo.U64(c))
		}
	}
	build.GLOBL(threeByteRotation, build.RODATA|build.NOPTR)
	for half := 0; half < avx2.registerBytes; half += 16 { // a shuffle works within each half of a register
		build.DATA(half, avo.U64(0x0403020100070605))
		build.DATA(half+8, avo.U64(0x0c0b0a09080f0e0d))
	}
	for _, r := range routines {
		build.TEXT(r.symbol(), build.NOSPLIT, "func("+r.parameters+")")
		forms := x86Forms(r.set.name == avx512.name)
		for _, i := range r.instructions {
			var operands []avo.Op
			for _, o := range append([]operand{i.result}, i.inputs...) {
				operands = append(operands, x86Operand(r.set, o, constants))
			}
			slices.Reverse(operands)
			emitX86(i, operands, forms)
		}
		build.VZEROUPPER()
		build.RET()
	}
	build.Generate()
}

func emitX86(i instruction, operands []avo.Op, forms map[form]x86Instruction) {
	result, amount := operands[len(operands)-1], avo.U32(i.amount)
	switch i.operation {
	case readArgument:
		build.MOVQ(operands[0], result)
	case advance:
		build.ADDQ(amount, result)
	case beginLoop: // within the loop the count is one step low, so that the subtraction is also the test
		build.SUBQ(amount, result)
		build.JL(avo.LabelRef(i.label + "end"))
		build.Label(i.label)
	case endLoop:
		build.SUBQ(amount, result)
		build.JGE(avo.LabelRef(i.label))
		build.Label(i.label + "end")
		build.ADDQ(amount, result)
	case move:
		if _, isConstant := i.inputs[0].(constant); isConstant {
			build.VBROADCASTSD(operands...)
		} else {
			build.VMOVUPD(operands...)
		}
	case shiftLeft, shiftRight, rotateLeft:
		lookUp(forms, i)(avo.U8(i.amount), operands[0], result)
	default:
		lookUp(forms, i)(operands...)
	}
}

func x86Operand(set instructionSet, o operand, constants map[constant]avo.Mem) avo.Op {
	switch o := o.(type) {
	case address:
		return avo.Mem{Base: x86Integers[o.pointer.number], Disp: o.offset}
	case constant:
		return constants[o]
	case argument:
		return avo.NewParamAddr(o.name, o.offset)
	}
	r := o.(*register)
	switch {
	case r.integer:
		return x86Integers[r.number]
	case set.name == avx512.name:
		return reg.Vector.Lookup(reg.Index(r.number), reg.S512)
	}
	return reg.Vector.Lookup(reg.Index(r.number), reg.S256)
}
