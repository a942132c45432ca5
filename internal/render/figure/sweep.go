package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/targets"
)

// Sweep draws any outcomes, in any order. It shows ESJD and EAR against the scale, or against the
// dimension where that alone varies, and any ESS in a second row. An outcome with no chains adds to a curve and gets no marker.
func Sweep(outcomes []compare.Outcome) Figure {
	f := sweepPanels(outcomes)
	if f.Panels[2].X.Label == ear.label {
		f.Panels[2].levelPeaks("ESJD")
	}
	return f
}

// levelPeaks divides each of several curves of a measure by its highest value. Against the acceptance rate, the
// question is where each peaks, and a wide target's large ESJD would flatten the others.
func (p *Panel) levelPeaks(measure string) {
	isOnePoint := func(s Series) bool { return max(len(s.Exact), len(s.Simulated)) < 2 }
	if len(p.Series) < 2 || slices.ContainsFunc(p.Series, isOnePoint) {
		return
	}
	p.Y = Axis{Label: measure + ", as a share of the curve's best"}
	for _, s := range p.Series {
		best := cmp.Or(highest(s.Exact), highest(s.Simulated))
		for _, points := range [][]Point{s.Exact, s.Simulated, s.Quoted} {
			for i := range points {
				points[i].Y /= best
				points[i].YSE /= best
			}
		}
	}
}

// highest is 0 if no point can be drawn.
func highest(points []Point) (y float64) {
	for _, point := range points {
		if point.Y > y && !math.IsInf(point.Y, 0) {
			y = point.Y
		}
	}
	return y
}

func sweepPanels(outcomes []compare.Outcome) Figure {
	x, third := scale, [2]variable{ear, esjd}
	walkOf := func(o compare.Outcome) *targets.Walk { return o.Walk }
	groups := groupBy(outcomes, walkOf, true)
	if byLaw := groupBy(outcomes, walkOf, false); len(groups) == len(outcomes) && len(byLaw) < len(groups) {
		groups, x, third = byLaw, dimension, [2]variable{dimension, scale}
	}
	for _, g := range groups {
		slices.SortStableFunc(g.members, func(a, b compare.Outcome) int { return cmp.Compare(x.of(a).Exact, x.of(b).Exact) })
	}
	title, names := describe(groups)
	f := Figure{Title: title, Columns: 3}
	pairs := [][2]variable{{x, esjd}, {x, ear}, third}
	if len(outcomes) > 0 && outcomes[0].HasESS {
		coordinate, density := essVariables(outcomes[0].ESSSteps)
		pairs = append(pairs, [2]variable{x, coordinate}, [2]variable{x, density}, [2]variable{ear, coordinate})
	}
	for _, pair := range pairs {
		panel := Panel{X: pair[0].axis(groups), Y: pair[1].axis(groups)}
		for i, g := range groups {
			series := sweepSeries(g.members, pair[0], pair[1])
			series.Name, series.Style = names[i], i
			panel.Series = append(panel.Series, series)
		}
		// The first row is always drawn. An ESS may have no value at all, as that of a constant log density.
		hasPoints := func(s Series) bool { return s.Exact != nil || s.Simulated != nil }
		if len(f.Panels) < f.Columns || slices.ContainsFunc(panel.Series, hasPoints) {
			f.Panels = append(f.Panels, panel)
		}
	}
	if x.label == dimension.label && outcomes[0].Chains > 0 { // or its markers would pass for optima that chains had found
		f.Panels[2].Title = "the scales used, which are not estimates"
	}
	return f
}

// A variable is something that can be read from an outcome and given an axis.
type variable struct {
	label string
	log   bool
	of    func(compare.Outcome) compare.Quantity
}

var (
	scale     = variable{"scale λ", true, func(o compare.Outcome) compare.Quantity { return given(o.Scale) }}
	dimension = variable{"dimension d", true, func(o compare.Outcome) compare.Quantity { return given(float64(o.Walk.Dim())) }}
	ear       = variable{"acceptance rate (EAR)", false, func(o compare.Outcome) compare.Quantity { return o.EAR }}
	esjd      = variable{"squared jump distance (ESJD)", false, func(o compare.Outcome) compare.Quantity { return o.ESJD }}
)

// essVariables say which run they are for.
func essVariables(steps int) (coordinate, density variable) {
	run := " (long run)"
	if steps > 0 {
		run = " (" + show.Plural(steps, "step") + ")"
	}
	return variable{"coordinate's ESS a step" + run, false, func(o compare.Outcome) compare.Quantity { return o.ESS }},
		variable{"log density's ESS a step" + run, false, func(o compare.Outcome) compare.Quantity { return o.DensityESS }}
}

func given(value float64) compare.Quantity {
	return compare.Quantity{Estimate: experiment.Estimate{Value: value, SE: math.NaN()}, Exact: value}
}

// axis is logarithmic where a linear one would flatten some group. It then stops two decades below the
// estimates, or six below the highest value if there are none, since an exact curve can fall by hundreds.
func (v variable) axis(groups []group[compare.Outcome]) Axis {
	var tops, estimates []float64
	for _, g := range groups {
		top := 0.0
		for _, o := range g.members {
			q := v.of(o)
			for _, value := range []float64{q.Exact, q.Value} {
				if value > top && (Axis{}).shows(value) {
					top = value
				}
			}
			if q.Value > 0 {
				estimates = append(estimates, q.Value)
			}
		}
		if top > 0 {
			tops = append(tops, top)
		}
	}
	axis := Axis{Label: v.label, Log: v.log || len(tops) > 0 && slices.Max(tops) > 30*slices.Min(tops)}
	if axis.Log && estimates != nil {
		axis.least = slices.Min(estimates) / 100
	} else if axis.Log && tops != nil {
		axis.least = slices.Min(tops) / 1e6
	}
	return axis
}

func sweepSeries(outcomes []compare.Outcome, x, y variable) (s Series) {
	for _, o := range outcomes {
		qx, qy := x.of(o), y.of(o)
		if !math.IsNaN(o.EAR.Exact) && !math.IsNaN(qy.Exact) {
			s.Exact = append(s.Exact, Point{X: qx.Exact, Y: qy.Exact})
		}
		if o.Chains > 0 && qy.Reason == "" {
			s.Simulated = append(s.Simulated, Point{
				X: qx.Value, XSE: qx.SE, Y: qy.Value, YSE: qy.SE, Failed: o.Verdict == compare.Fail, RadiusOnly: o.Walk.State() == targets.RadiusState,
			})
		}
	}
	s.Joined = s.Exact == nil
	return s
}

// An identity is what the members of one series share.
type identity struct {
	target, proposal, axes string
	noise                  float64
	dim                    int
}

type group[T any] struct {
	identity
	members []T
}

// groupBy gathers the items whose walks have the same laws and axes, and perhaps the same dimension.
func groupBy[T any](items []T, walkOf func(T) *targets.Walk, byDim bool) (groups []group[T]) {
	index := map[identity]int{}
	for _, item := range items {
		walk := walkOf(item)
		id := identity{target: walk.Target().String(), proposal: walk.Proposal().String(), axes: walk.AxesText(), noise: walk.Noise()}
		if byDim {
			id.dim = walk.Dim()
		}
		if _, seen := index[id]; !seen {
			index[id], groups = len(groups), append(groups, group[T]{identity: id})
		}
		groups[index[id]].members = append(groups[index[id]].members, item)
	}
	return groups
}

// describe puts what all groups share in a title, and the rest in their names.
func describe[T any](groups []group[T]) (title string, names []string) {
	if len(groups) == 0 {
		return "", nil
	}
	var shared []string
	own := make([][]string, len(groups))
	for k, first := range groups[0].words() {
		if !slices.ContainsFunc(groups, func(g group[T]) bool { return g.words()[k] != first }) {
			shared = append(shared, first)
			continue
		}
		for i, g := range groups {
			own[i] = append(own[i], g.words()[k])
		}
	}
	for i, words := range own {
		if groups[i].noise == 0 && slices.ContainsFunc(groups, func(g group[T]) bool { return g.noise > 0 }) {
			words = append(words, "no noise")
		}
		names = append(names, phrase(words))
	}
	return phrase(shared), names
}

func (id identity) words() [5]string {
	words := [5]string{"target " + id.target, "proposal " + id.proposal}
	if id.dim != 0 {
		words[2] = fmt.Sprint("d = ", id.dim)
	}
	if id.axes != "" {
		words[3] = "axes " + id.axes
	}
	if id.noise != 0 {
		words[4] = fmt.Sprintf("noise %.4g", id.noise)
	}
	return words
}

func phrase(words []string) string {
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "" }), ", ")
}
