package main

import (
	"fmt"
	"slices"
)

// integerRegisters is how many registers every back end sets aside for pointers and counts.
const integerRegisters = 12

// allocate numbers the registers, so that values which are needed at the same time have different
// numbers. No value is ever moved to memory to make room: a description that needs too many is refused.
func (r *routine) allocate() error {
	first, last := r.lifetimes()
	vectors, integers := make([]*register, r.set.vectorRegisters), make([]*register, integerRegisters)
	for at, i := range r.instructions {
		result, ok := i.result.(*register)
		if !ok || first[result] != at {
			continue
		}
		holders := vectors
		if result.integer {
			holders = integers
		}
		// A value that is read here for the last time gives up its register to the result. Where the
		// instruction is a copy, that leaves it nothing to do.
		result.number = slices.IndexFunc(holders, func(holder *register) bool { return holder != nil && last[holder] == at })
		if result.number < 0 {
			result.number = slices.IndexFunc(holders, func(holder *register) bool { return holder == nil || last[holder] < at })
		}
		if result.number < 0 {
			return fmt.Errorf("%s needs more than %d registers", r.symbol(), len(holders))
		}
		holders[result.number] = result
	}
	r.instructions = slices.DeleteFunc(r.instructions, func(i instruction) bool {
		return i.isCopy() && number(i.result) == number(i.inputs[0])
	})
	return nil
}

// lifetimes finds the first and last instruction at which each register's value is needed.
func (r *routine) lifetimes() (first, last map[*register]int) {
	first, last = map[*register]int{}, map[*register]int{}
	loopStart := map[string]int{}
	for at, i := range r.instructions {
		for _, used := range i.registers() {
			if _, seen := first[used]; !seen {
				first[used] = at
			}
			last[used] = at
		}
		switch i.operation {
		case beginLoop:
			loopStart[i.label] = at
		case endLoop: // a value from before the loop that it reads will be read again on the next round
			for used := range first {
				if start := loopStart[i.label]; first[used] < start && last[used] > start {
					last[used] = at
				}
			}
		}
	}
	return first, last
}

func (i instruction) registers() (used []*register) {
	for _, o := range append([]operand{i.result}, i.inputs...) {
		switch o := o.(type) {
		case *register:
			used = append(used, o)
		case address:
			used = append(used, o.pointer)
		}
	}
	return used
}

// isCopy reports whether the instruction is a move from one register to another.
func (i instruction) isCopy() bool {
	if i.operation != move {
		return false
	}
	_, toRegister := i.result.(*register)
	_, fromRegister := i.inputs[0].(*register)
	return toRegister && fromRegister
}

func number(o operand) int { return o.(*register).number }
