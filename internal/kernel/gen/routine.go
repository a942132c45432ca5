package main

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/gotypes"
)

// An instructionSet holds what the descriptions and the allocator need to know of a processor.
type instructionSet struct {
	name            string
	registerBytes   int
	vectorRegisters int
	memoryInputs    bool        // whether arithmetic can take its last input from memory
	wholeConstants  bool        // whether that input can be a constant, which must then fill a register
	shortcuts       []operation // the optional operations that it has
}

func (s instructionSet) has(shortcut operation) bool { return slices.Contains(s.shortcuts, shortcut) }

// A routine is one assembly function, in terms that belong to no instruction set.
type routine struct {
	set          instructionSet
	name         string // of its field in kernel.Kernel
	parameters   string // in Go
	signature    *gotypes.Signature
	instructions []instruction
	loops        int // so far, which numbers their labels
}

// symbol is the name of the function in Go and in assembly.
func (r *routine) symbol() string { return r.name + r.set.name }

func (r *routine) emit(i instruction) { r.instructions = append(r.instructions, i) }

// An instruction sets its result to an operation on its inputs.
type instruction struct {
	operation
	lane   laneType
	result operand
	inputs []operand
	amount int    // bits to shift, bytes to advance, or the step of a loop
	label  string // of a loop
}

// An operation is what an instruction does. The methods of [vector] and [code] say what each means.
type operation string

const (
	move      operation = "move" // loads, stores or copies
	broadcast operation = "broadcast"
	widen     operation = "widen"

	add        operation = "add"
	subtract   operation = "subtract"
	multiply   operation = "multiply"
	divide     operation = "divide"
	addProduct operation = "add product" // reads its result too
	squareRoot operation = "square root"
	atMost     operation = "at most"
	atLeast    operation = "at least"
	toFloat    operation = "to float"

	and         operation = "and"
	or          operation = "or"
	xor         operation = "xor"
	shiftLeft   operation = "shift left"
	shiftRight  operation = "shift right"
	less        operation = "less"
	notLess     operation = "not less"
	isNaN       operation = "is NaN"
	replaceWith operation = "replace with" // reads its result too

	// These are shortcuts. Where an instruction set lacks one, [vector] does the job in more instructions.
	timesPlus        operation = "times plus" // result = result·a + b
	rotateLeft       operation = "rotate left"
	rotateThreeBytes operation = "rotate three bytes" // left
	shiftRightInto   operation = "shift right into"   // the result keeps the bits that the shift leaves empty
	replaceBits      operation = "replace bits"       // as replaceWith, for any mask and not only one of whole lanes

	readArgument operation = "read argument"
	advance      operation = "advance"
	beginLoop    operation = "begin loop"
	endLoop      operation = "end loop"
)

// A laneType says how an operation reads the bits of a register.
type laneType string

const (
	anyLanes laneType = "bits" // for operations that treat all bits alike
	float64s laneType = "float64"
	float32s laneType = "float32"
	uint64s  laneType = "uint64"
	int32s   laneType = "int32"
)

func (l laneType) bytes() int {
	if l == float32s || l == int32s {
		return 4
	}
	return 8
}

// A form is an operation on one type of lane. A back end has an instruction for each form in use.
type form struct {
	operation
	lane laneType
}

func lookUp[T any](table map[form]T, i instruction) T {
	for _, lane := range []laneType{i.lane, anyLanes} {
		if entry, ok := table[form{i.operation, lane}]; ok {
			return entry
		}
	}
	panic(fmt.Sprintf("a back end lacks %q on %s", i.operation, i.lane))
}

// An operand is a *register, an address, a constant or an argument.
type operand interface{ isOperand() }

// A register is made for each value, without limit. [routine.allocate] then gives it its number.
type register struct {
	integer bool // it holds a pointer or a count, not lanes
	number  int
}

// An address is a place in memory, so many bytes past a pointer.
type address struct {
	pointer *register
	offset  int
}

// A constant is 64 bits that are repeated to fill a register. It is kept in memory.
type constant uint64

// An argument is a word that the caller passed on the stack. Its place is the same on amd64 and arm64.
type argument struct {
	name   string
	offset int
}

func (*register) isOperand() {}
func (address) isOperand()   {}
func (constant) isOperand()  {}
func (argument) isOperand()  {}

func argumentOf(component gotypes.Component) argument {
	word := must(component.Resolve())
	return argument{word.Addr.Symbol.Name, word.Addr.Disp}
}
