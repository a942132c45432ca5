package tune

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A stay is the time that a chain spent in one state.
type stay struct {
	state []float64
	steps int
}

// stays returns those that ended, in their order, up to a number that is enough for any test.
func (m *moveRecord) stays() (stays []stay) {
	m.each(func(chain, run int) {
		if c := m.all[chain]; len(stays) < maxDraws {
			stays = append(stays, stay{c.State(run - 1), int(c.Starts()[run] - c.Starts()[run-1])})
		}
	})
	return stays
}

// harmonicRate is the harmonic mean, over the posterior, of the chance of leaving a state. It is one over the mean wait from
// a step to the next move. On a Gaussian it is close to the acceptance rate, but places that hold the chain pull it far lower.
func (m *moveRecord) harmonicRate() float64 {
	steps, waits := 0.0, 0.0
	for _, s := range m.stays() {
		length := float64(s.steps)
		steps, waits = steps+length, waits+length*(length+1)/2
	}
	return steps / waits
}

// sticksAtRandom reports whether some states are far harder to leave than others in like places, and yet a state says
// little of those a few moves on. That is the mark of noise, which is drawn afresh at each move. A corner is hard to leave
// for where it is, and a funnel's neck or a change of proposal holds the chain for many moves in a row.
func (m *moveRecord) sticksAtRandom() bool {
	const (
		slowing       = 1.25 // a noise of 1 gives 1.3, and bounds and funnels up to 1.2
		longestMemory = 0.05 // noise gives under 0.02
	)
	stays := m.stays()
	return leavingSlows(groupByPlace(stays)) > slowing && memory(logSteps(stays)) < longestMemory
}

// logSteps returns the logs of the stays' lengths, less their mean.
func logSteps(stays []stay) []float64 {
	logs := make([]float64, len(stays))
	for i, s := range stays {
		logs[i] = math.Log(float64(s.steps))
	}
	floats.AddConst(-mean(logs), logs)
	return logs
}

// groupByPlace groups the stays' lengths by how long their places would suggest. Each coordinate adds the mean log stay
// of the others in the same tenth of its values.
func groupByPlace(stays []stay) (groups [][]int) {
	const slots, count = 10, 5
	logs, predicted, order := logSteps(stays), make([]float64, len(stays)), allColumns(len(stays))
	for j := range stays[0].state {
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(stays[a].state[j], stays[b].state[j]) })
		for slot := range slots {
			rows, sum := part(len(order), slot, slots), 0.0
			for _, i := range order[rows.from:rows.to] {
				sum += logs[i]
			}
			for _, i := range order[rows.from:rows.to] {
				predicted[i] += (sum - logs[i]) / float64(rows.len()-1)
			}
		}
	}
	floats.Argsort(predicted, order)
	groups = make([][]int, count)
	for rank, i := range order {
		group := spread(rank, len(order), count)
		groups[group] = append(groups[group], stays[i].steps)
	}
	return groups
}

// leavingSlows compares the chance of leaving a state at each step of the shorter half of a group's stays, and at each step
// after that. They are equal if its states are alike. It returns a lower bound on their typical ratio.
func leavingSlows(groups [][]int) float64 {
	const deviations, reach = 3, 8 // a few very long stays, as in a warm-up, are not to decide
	logRatio, variance := 0.0, 0.0
	for _, lengths := range groups {
		median := slices.Sorted(slices.Values(lengths))[len(lengths)/2]
		early, earlyMoves := chanceOfLeaving(lengths, 0, median)
		late, lateMoves := chanceOfLeaving(lengths, median, reach*median)
		logRatio, variance = logRatio+math.Log(early/late), variance+1/earlyMoves+1/lateMoves
	}
	return math.Exp((logRatio - deviations*math.Sqrt(variance)) / float64(len(groups)))
}

// chanceOfLeaving is for each step of a stay between two of its ages.
func chanceOfLeaving(lengths []int, from, to int) (chance, moves float64) {
	steps := 0
	for _, length := range lengths {
		steps += min(max(length, from), to) - from
		if from < length && length <= to {
			moves++
		}
	}
	return moves / float64(steps), moves
}

// memory is the autocorrelation of a centred series, some places apart.
func memory(series []float64) float64 {
	const nearest, farthest = 8, 24
	sum := 0.0
	for lag := nearest; lag < farthest; lag++ {
		for i := lag; i < len(series); i++ {
			sum += series[i] * series[i-lag]
		}
	}
	return sum / (farthest - nearest) / squaredNorm(series)
}
