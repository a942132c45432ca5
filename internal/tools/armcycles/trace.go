package main

import (
	"debug/elf"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
)

// traceOfAStep runs an arm64 program that makes two steps. It returns the instructions that the kernel
// package executed from one Metropolis decision to the next, as assembly for llvm-mca.
func traceOfAStep(program string, args ...string) (string, error) {
	file, err := elf.Open(program)
	if err != nil {
		return "", err
	}
	defer file.Close()
	symbols, err := file.Symbols()
	if err != nil {
		return "", err
	}
	var ranges []string
	var decisions []uint64 // where each kernel's accept routine starts
	for _, s := range symbols {
		if _, name, ok := strings.Cut(s.Name, "/internal/kernel."); ok && elf.ST_TYPE(s.Info) == elf.STT_FUNC {
			ranges = append(ranges, fmt.Sprintf("%#x+%#x", s.Value, s.Size))
			if name == "acceptGo" || name == "acceptNEON.abi0" {
				decisions = append(decisions, s.Value)
			}
		}
	}
	addresses, err := executed(ranges, program, args)
	if err != nil {
		return "", err
	}
	section := file.Section(".text")
	code, err := section.Data()
	if err != nil {
		return "", err
	}
	var encoded strings.Builder
	steps := 0
	for _, address := range addresses {
		if slices.Contains(decisions, address) {
			steps++
		}
		if steps == 1 {
			fmt.Fprintf(&encoded, "% #x\n", code[address-section.Addr:][:4])
		}
	}
	if steps != 2 {
		return "", fmt.Errorf("qemu's log shows %d steps, not 2", steps)
	}
	return output(exec.Command("llvm-mc-19", "--disassemble", "-triple=aarch64"), encoded.String())
}

// executed runs a program, and lists the address of each instruction that it executes in some ranges.
func executed(ranges []string, program string, args []string) (addresses []uint64, err error) {
	logFile := program + ".log"
	qemu := exec.Command("qemu-aarch64", append([]string{"-d", "exec,nochain", "-dfilter", strings.Join(ranges, ","), "-D", logFile, program}, args...)...)
	// Qemu logs single instructions if asked by one of these names, which depends on its version. A
	// signal from Go's scheduler would make it log an instruction twice.
	qemu.Env = append(os.Environ(), "QEMU_SINGLESTEP=1", "QEMU_ONE_INSN_PER_TB=1", "GODEBUG=asyncpreemptoff=1", "GOGC=off")
	if _, err := output(qemu, ""); err != nil {
		return nil, err
	}
	log, err := os.ReadFile(logFile)
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(string(log)) { // Trace 0: 0x7f… [flags/address/flags/flags] name
		if fields := strings.SplitN(line, "/", 3); strings.HasPrefix(line, "Trace") && len(fields) == 3 {
			address, err := strconv.ParseUint(fields[1], 16, 64)
			if err != nil {
				return nil, err
			}
			addresses = append(addresses, address)
		}
	}
	return addresses, nil
}

// cycles is how long llvm-mca's model of a processor takes to run some instructions once.
func cycles(assembly, model string) (float64, error) {
	// The trace holds the body of each function that is called, so the call itself must cost little.
	report, err := output(exec.Command("llvm-mca-19", "-mtriple=aarch64", "-mcpu="+model, "-iterations=1", "-call-latency=1",
		"-all-views=false", "-summary-view"), assembly)
	if err != nil {
		return 0, err
	}
	_, rest, _ := strings.Cut(report, "Total Cycles:")
	var total float64
	if _, err := fmt.Sscan(rest, &total); err != nil {
		return 0, fmt.Errorf("llvm-mca gave no total of cycles for %s: %w", model, err)
	}
	return total, nil
}

// output runs a command on an input. If it fails, the error holds what it said.
func output(cmd *exec.Cmd, input string) (string, error) {
	var complaint strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaint
	text, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w: %.500s", cmd.Args[0], err, complaint.String())
	}
	return string(text), nil
}
