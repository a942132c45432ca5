package datafile

import (
	"archive/zip"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func standard(x []float64) float64 { return -floats.Dot(x, x) / 2 }

func standardTarget([]string) func([]float64) float64 { return standard }

// metropolis returns random walk Metropolis chains on a standard Gaussian.
func metropolis(seed uint64, count, steps, dim int) chains {
	rng, all := rand.New(rand.NewPCG(seed, 0)), make(chains, count)
	near := func(x []float64, scale float64) []float64 {
		y := slices.Clone(x)
		for i := range y {
			y[i] += scale * rng.NormFloat64()
		}
		return y
	}
	for i := range all {
		x := near(make([]float64, dim), 1)
		for range steps {
			if y := near(x, 2.4/math.Sqrt(float64(dim))); math.Log(rng.Float64()) < standard(y)-standard(x) {
				x = y
			}
			all[i] = append(all[i], x)
		}
	}
	return all
}

// draw is one row of a chain.
type draw struct {
	chain, step int
	x           []float64
	moved       bool
	stay        int // the steps from this one to the next move
}

func (d draw) lp() float64 { return standard(d.x) }

// rowsOf writes a line for each draw, one chain after another. A row of nil is left out.
func rowsOf(all chains, separator string, row func(draw) []any) string {
	var text strings.Builder
	for c, states := range all {
		for step, x := range states {
			d := draw{chain: c, step: step, x: x, moved: step == 0 || !slices.Equal(x, states[step-1])}
			for step+d.stay < len(states) && slices.Equal(x, states[step+d.stay]) {
				d.stay++
			}
			var fields []string
			for _, value := range row(d) {
				if vector, ok := value.([]float64); ok {
					fields = append(fields, strings.Fields(strings.Trim(fmt.Sprint(vector), "[]"))...)
				} else {
					fields = append(fields, fmt.Sprint(value))
				}
			}
			if fields != nil {
				text.WriteString(strings.Join(fields, separator) + "\n")
			}
		}
	}
	return text.String()
}

func csv(header string, all chains, row func(draw) []any) string {
	return header + "\n" + rowsOf(all, ",", row)
}

// atMoves writes a row only for each new state.
func atMoves(row func(draw) []any) func(draw) []any {
	return func(d draw) []any {
		if !d.moved {
			return nil
		}
		return row(d)
	}
}

// byVariable writes all of one coordinate's rows before the next one's.
func byVariable(all chains, separator string, row func(d draw, i int) []any) (text string) {
	for i := range all[0][0] {
		text += rowsOf(all, separator, func(d draw) []any { return row(d, i) })
	}
	return text
}

// byStep writes a row for each coordinate of each draw in turn.
func byStep(all chains, row func(d draw, i int) string) string {
	return rowsOf(all, "\n", func(d draw) (rows []any) {
		for i := range d.x {
			rows = append(rows, row(d, i))
		}
		return rows
	})
}

// arrayOf saves chains with their axes in an order such as "csd", for chains × steps × dim. An axis that
// is left out is taken at 0.
func arrayOf(all chains, order string, fortran bool) string {
	lengths := map[byte]int{'c': len(all), 's': len(all[0]), 'd': len(all[0][0])}
	shape, slowestFirst := "", []byte(order)
	for _, axis := range slowestFirst {
		shape += fmt.Sprint(lengths[axis], ", ")
	}
	if fortran {
		slices.Reverse(slowestFirst)
	}
	var values []float64
	var index [128]int
	var fill func(axes []byte)
	fill = func(axes []byte) {
		if len(axes) == 0 {
			values = append(values, all[index['c']][index['s']][index['d']])
			return
		}
		for index[axes[0]] = range lengths[axes[0]] {
			fill(axes[1:])
		}
	}
	fill(slowestFirst)
	return npy("<f8", fortran, shape, values...)
}

// mapStates applies a function to every state.
func mapStates(all chains, f func(x []float64) []float64) chains {
	mapped := make(chains, len(all))
	for c, states := range all {
		for _, x := range states {
			mapped[c] = append(mapped[c], f(x))
		}
	}
	return mapped
}

func coordinates(all chains, from, to int) chains {
	return mapStates(all, func(x []float64) []float64 { return x[from:to] })
}

// npz zips pairs of a name and an array.
func npz(pairs ...string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for pair := range slices.Chunk(pairs, 2) {
		member, _ := w.Create(pair[0] + ".npy")
		_, _ = io.WriteString(member, pair[1])
	}
	w.Close()
	return out.String()
}

func writeFile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
