package main

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

var neon = instructionSet{name: "NEON", registerBytes: 16, vectorRegisters: 32, shortcuts: []operation{shiftRightInto, replaceBits}}

// armConstants points to the table of constants, and the other pointers and counts take R0 to R11.
// That keeps clear of R16 to R18 and R27 to R30, which the linker, macOS, Windows and Go reserve.
const armConstants = "R12"

// An armWord is an instruction that Go's assembler cannot name, as most of NEON's arithmetic is.
type armWord struct {
	bits uint32 // with zero for each register and shift
	// text is what the GNU disassembler prints, with D for the result, N and M for the inputs, and S for
	// a shift. It goes beside the word as a comment, and a test compares the two.
	text string
}

var armForms = map[form]armWord{
	{add, float64s}:        {0x4e60d400, "fadd D.2d, N.2d, M.2d"},
	{add, float32s}:        {0x4e20d400, "fadd D.4s, N.4s, M.4s"},
	{add, uint64s}:         {0x4ee08400, "add D.2d, N.2d, M.2d"},
	{add, int32s}:          {0x4ea08400, "add D.4s, N.4s, M.4s"},
	{subtract, float64s}:   {0x4ee0d400, "fsub D.2d, N.2d, M.2d"},
	{subtract, float32s}:   {0x4ea0d400, "fsub D.4s, N.4s, M.4s"},
	{subtract, int32s}:     {0x6ea08400, "sub D.4s, N.4s, M.4s"},
	{multiply, float64s}:   {0x6e60dc00, "fmul D.2d, N.2d, M.2d"},
	{multiply, float32s}:   {0x6e20dc00, "fmul D.4s, N.4s, M.4s"},
	{divide, float64s}:     {0x6e60fc00, "fdiv D.2d, N.2d, M.2d"},
	{divide, float32s}:     {0x6e20fc00, "fdiv D.4s, N.4s, M.4s"},
	{addProduct, float64s}: {0x4e60cc00, "fmla D.2d, N.2d, M.2d"},
	{addProduct, float32s}: {0x4e20cc00, "fmla D.4s, N.4s, M.4s"},
	{squareRoot, float64s}: {0x6ee1f800, "fsqrt D.2d, N.2d"},
	{squareRoot, float32s}: {0x6ea1f800, "fsqrt D.4s, N.4s"},
	{atMost, float64s}:     {0x4ee0c400, "fminnm D.2d, N.2d, M.2d"}, // fmin would keep a NaN
	{atMost, float32s}:     {0x4ea0c400, "fminnm D.4s, N.4s, M.4s"},
	{atLeast, float64s}:    {0x4e60c400, "fmaxnm D.2d, N.2d, M.2d"},
	{toFloat, int32s}:      {0x4e21d800, "scvtf D.4s, N.4s"},
	{widen, anyLanes}:      {0x0e617800, "fcvtl D.2d, N.2s"},

	{and, anyLanes}:           {0x4e201c00, "and D.16b, N.16b, M.16b"},
	{or, anyLanes}:            {0x4ea01c00, "orr D.16b, N.16b, M.16b"},
	{xor, anyLanes}:           {0x6e201c00, "eor D.16b, N.16b, M.16b"},
	{shiftLeft, uint64s}:      {0x4f405400, "shl D.2d, N.2d, #S"},
	{shiftRight, uint64s}:     {0x6f400400, "ushr D.2d, N.2d, #S"},
	{shiftRightInto, uint64s}: {0x6f404400, "sri D.2d, N.2d, #S"},
	{less, float64s}:          {0x6ee0e400, "fcmgt D.2d, N.2d, M.2d"}, // with the inputs swapped
	{notLess, float64s}:       {0x6ee0e400, "fcmgt D.2d, N.2d, M.2d"}, // likewise, and then inverted
	{isNaN, float64s}:         {0x4e60e400, "fcmeq D.2d, N.2d, M.2d"}, // and then inverted
	{replaceWith, float64s}:   {0x6ea01c00, "bit D.16b, N.16b, M.16b"},
	{replaceBits, anyLanes}:   {0x6ea01c00, "bit D.16b, N.16b, M.16b"},
}

var armInvert = armWord{0x6e205800, "mvn D.16b, N.16b"}

// armFile is an assembly file for arm64.
type armFile struct {
	bytes.Buffer
	constants []constant
}

func assembleARM(routines []*routine) []byte {
	f := &armFile{constants: constantsOf(routines)}
	fmt.Fprintf(f, "%s\n\n#include \"textflag.h\"\n\n", generatedNotice)
	for i := range 2 * len(f.constants) {
		fmt.Fprintf(f, "DATA constants<>+%d(SB)/8, $0x%016x\n", 8*i, uint64(f.constants[i/2]))
	}
	fmt.Fprintf(f, "GLOBL constants<>(SB), RODATA|NOPTR, $%d\n", neon.registerBytes*len(f.constants))
	for _, r := range routines {
		fmt.Fprintf(f, "\n// func %s(%s)\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n", r.symbol(), r.parameters, r.signature.Bytes())
		f.line("MOVD $constants<>(SB), %s", armConstants)
		for _, i := range r.instructions {
			f.instruction(i)
		}
		f.line("RET")
	}
	return f.Bytes()
}

func (f *armFile) line(format string, values ...any) { fmt.Fprintf(f, "\t"+format+"\n", values...) }

func (f *armFile) instruction(i instruction) {
	result := f.operand(i.result)
	switch i.operation {
	case readArgument:
		f.line("MOVD %s, %s", f.operand(i.inputs[0]), result)
	case advance:
		f.line("ADD $%d, %s", i.amount, result)
	case beginLoop:
		f.line("CMP $%d, %s\n\tBLT %send\n%[3]s:", i.amount, result, i.label)
	case endLoop:
		f.line("SUB $%d, %s\n\tCMP $%[1]d, %[2]s\n\tBGE %s\n%[3]send:", i.amount, result, i.label)
	case move:
		if i.isCopy() {
			f.line("VMOV V%d.B16, V%d.B16", number(i.inputs[0]), number(i.result))
		} else {
			f.line("FMOVQ %s, %s", f.operand(i.inputs[0]), result)
		}
	case broadcast:
		f.line("FMOVD %s, %s\n\tVDUP V%d.D[0], V%[3]d.D2", f.operand(i.inputs[0]), result, number(i.result))
	case widen:
		f.line("FMOVD %s, %s", f.operand(i.inputs[0]), result)
		f.word(lookUp(armForms, i), i.result, i.result)
	case less, notLess, isNaN, replaceWith, replaceBits:
		f.word(lookUp(armForms, i), i.result, i.inputs[1], i.inputs[0])
		if i.operation == notLess || i.operation == isNaN {
			f.word(armInvert, i.result, i.result)
		}
	case shiftLeft, shiftRight, shiftRightInto:
		f.word(lookUp(armForms, i).withShift(i), i.result, i.inputs[0])
	default:
		f.word(lookUp(armForms, i), append([]operand{i.result}, i.inputs...)...)
	}
}

// word encodes an instruction on registers. The result's number goes in the five bits from bit 0, and
// those of the inputs from bits 5 and 16.
func (f *armFile) word(w armWord, registers ...operand) {
	for k, r := range registers {
		w.bits |= uint32(number(r)) << []int{0, 5, 16}[k]
		w.text = strings.Replace(w.text, "DNM"[k:k+1], fmt.Sprint("v", number(r)), 1)
	}
	f.line("WORD $0x%08x // %s", w.bits, w.text)
}

// withShift fills in a shift, which goes where a second input would. One to the right is counted down
// from the width of a lane.
func (w armWord) withShift(i instruction) armWord {
	field := i.amount
	if i.operation != shiftLeft {
		field = 64 - i.amount
	}
	return armWord{w.bits | uint32(field)<<16, strings.Replace(w.text, "S", strconv.Itoa(i.amount), 1)}
}

// operand spells an operand for Go's assembler, where loads and stores call a vector register F.
func (f *armFile) operand(o operand) string {
	switch o := o.(type) {
	case address:
		return fmt.Sprintf("%d(R%d)", o.offset, o.pointer.number)
	case constant:
		return fmt.Sprintf("%d(%s)", neon.registerBytes*slices.Index(f.constants, o), armConstants)
	case argument:
		return fmt.Sprintf("%s+%d(FP)", o.name, o.offset)
	}
	if o.(*register).integer {
		return fmt.Sprint("R", number(o))
	}
	return fmt.Sprint("F", number(o))
}
