package tune

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/datafile"
)

// maxDraws bounds time and memory. More draws than this would not change the advice.
const maxDraws = 50_000

// A sample is equally weighted draws, one a row, with the chains one after another.
type sample struct {
	draws      *mat.Dense
	logDensity []float64 // from the file, or NaN
	run        []int     // the run of its chain that each row came from
	chains     []rowRange
}

// A rowRange is the rows from one up to, but not including, another.
type rowRange struct{ from, to int }

func (r rowRange) len() int { return r.to - r.from }

// part returns the i-th of n nearly equal ranges that make up so many rows.
func part(rows, i, n int) rowRange { return rowRange{spread(i, n, rows), spread(i+1, n, rows)} }

// spread places the i-th of n items evenly among so many rows.
func spread(i, n, rows int) int { return int(int64(i) * int64(rows) / int64(n)) }

func (s sample) len() int { return len(s.run) }

func (s sample) dim() int { return s.draws.RawMatrix().Cols }

func (s sample) column(j int) []float64 { return mat.Col(nil, j, s.draws) }

// resample takes some columns of each chain, from its firstRun on, at even steps of the cumulative
// weight. That copies a short chain, thins a long one, and turns importance weights into repeats.
// The order is kept, so the autocorrelations of the rows reflect the weights too.
func resample(chains []*datafile.Chain, firstRun, columns []int) sample {
	steps, weight := 0, 0.0
	for i, c := range chains {
		steps += c.Len() - int(c.Starts()[firstRun[i]])
		for run := firstRun[i]; run <= c.Moves(); run++ {
			weight += c.Weight(run)
		}
	}
	rows := min(steps, maxDraws)
	var s sample
	values, passed := make([]float64, 0, rows*len(columns)), 0.0
	for i, c := range chains {
		from := s.len()
		for run := firstRun[i]; run <= c.Moves(); run++ {
			for passed += c.Weight(run); float64(s.len()) < math.Round(passed/weight*float64(rows)); {
				for _, j := range columns {
					values = append(values, c.State(run)[j])
				}
				s.logDensity, s.run = append(s.logDensity, c.LogDensity(run)), append(s.run, run)
			}
		}
		s.chains = append(s.chains, rowRange{from, s.len()})
	}
	s.draws = mat.NewDense(s.len(), len(columns), values)
	return s
}

// states counts the rows that do not repeat the one before.
func (s sample) states() (count int) {
	for _, chain := range s.chains {
		for row := chain.from; row < chain.to; row++ {
			if row == chain.from || s.run[row] != s.run[row-1] {
				count++
			}
		}
	}
	return count
}
