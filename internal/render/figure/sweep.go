package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/render"
)

// Sweep draws any cells, in any order. It shows ESJD and EAR against the scale, or against the
// dimension where that alone varies. A cell with only exact values adds to a curve and gets no marker.
func Sweep(cells []render.Cell) Figure {
	x, third := scale, [2]variable{ear, esjd}
	groups := groupBy(cells, func(c render.Cell) identity { return identity{c.Target, c.Proposal, c.Axes, c.Dim} })
	if len(groups) == len(cells) {
		if byLaw := groupBy(cells, func(c render.Cell) identity { return identity{c.Target, c.Proposal, c.Axes, 0} }); len(byLaw) < len(groups) {
			groups, x, third = byLaw, dimension, [2]variable{dimension, scale}
		}
	}
	for _, g := range groups {
		slices.SortStableFunc(g.cells, func(a, b render.Cell) int { return cmp.Compare(x.of(a).Exact.Float(), x.of(b).Exact.Float()) })
	}
	title, names := describe(groups)
	f := Figure{Title: title, Columns: 3}
	for _, pair := range [][2]variable{{x, esjd}, {x, ear}, third} {
		panel := Panel{X: pair[0].axis(groups), Y: pair[1].axis(groups)}
		for i, g := range groups {
			series := g.series(pair[0], pair[1])
			series.Name, series.Style = names[i], i
			panel.Series = append(panel.Series, series)
		}
		f.Panels = append(f.Panels, panel)
	}
	if x.label == dimension.label { // or its markers would pass for an optimum that chains had found
		f.Panels[2].Title = "the scales used, which are not estimates"
	}
	return f
}

// A variable is something that can be read from a cell and given an axis.
type variable struct {
	label string
	log   bool
	of    func(render.Cell) render.Quantity
}

var (
	scale     = variable{"scale λ", true, func(c render.Cell) render.Quantity { return given(c.Scale.Float()) }}
	dimension = variable{"dimension d", true, func(c render.Cell) render.Quantity { return given(float64(c.Dim)) }}
	ear       = variable{"acceptance rate (EAR)", false, func(c render.Cell) render.Quantity { return c.EAR }}
	esjd      = variable{"squared jump distance (ESJD)", false, func(c render.Cell) render.Quantity { return c.ESJD }}
)

func given(value float64) render.Quantity {
	return render.Quantity{Estimate: render.Ptr(value), Exact: render.Ptr(value)}
}

// axis is logarithmic where a linear one would flatten some group. It then stops two decades below the
// estimates, since an exact curve can fall by hundreds.
func (v variable) axis(groups []group) Axis {
	var tops, estimates []float64
	for _, g := range groups {
		top := 0.0
		for _, c := range g.cells {
			if value := v.of(c).Exact.Float(); value > top && (Axis{}).shows(value) {
				top = value
			}
			if estimate := v.of(c).Estimate.Float(); estimate > 0 {
				estimates = append(estimates, estimate)
			}
		}
		if top > 0 {
			tops = append(tops, top)
		}
	}
	axis := Axis{Label: v.label, Log: v.log || len(tops) > 0 && slices.Max(tops) > 30*slices.Min(tops)}
	if axis.Log && estimates != nil {
		axis.least = slices.Min(estimates) / 100
	}
	return axis
}

// An identity is what the cells of one series share.
type identity struct {
	target, proposal, axes string
	dim                    int
}

type group struct {
	identity
	cells []render.Cell
}

func groupBy(cells []render.Cell, identify func(render.Cell) identity) (groups []group) {
	index := map[identity]int{}
	for _, c := range cells {
		id := identify(c)
		if _, seen := index[id]; !seen {
			index[id], groups = len(groups), append(groups, group{identity: id})
		}
		groups[index[id]].cells = append(groups[index[id]].cells, c)
	}
	return groups
}

func (g group) series(x, y variable) (s Series) {
	for _, c := range g.cells {
		qx, qy := x.of(c), y.of(c)
		if qx.Exact != nil && qy.Exact != nil {
			s.Exact = append(s.Exact, Point{X: qx.Exact.Float(), Y: qy.Exact.Float()})
		}
		if c.EAR.Estimate != nil {
			s.Simulated = append(s.Simulated, Point{
				X: qx.Estimate.Float(), XSE: qx.SE.Float(), Y: qy.Estimate.Float(), YSE: qy.SE.Float(), Failed: c.Verdict == compare.Fail,
			})
		}
	}
	return s
}

// describe puts what all groups share in a title, and the rest in their names.
func describe(groups []group) (title string, names []string) {
	if len(groups) == 0 {
		return "", nil
	}
	var shared []string
	own := make([][]string, len(groups))
	for k, first := range groups[0].words() {
		if !slices.ContainsFunc(groups, func(g group) bool { return g.words()[k] != first }) {
			shared = append(shared, first)
			continue
		}
		for i, g := range groups {
			own[i] = append(own[i], g.words()[k])
		}
	}
	for _, words := range own {
		names = append(names, phrase(words))
	}
	return phrase(shared), names
}

func (id identity) words() [4]string {
	words := [4]string{"target " + id.target, "proposal " + id.proposal}
	if id.dim != 0 {
		words[2] = fmt.Sprint("d = ", id.dim)
	}
	if id.axes != "" {
		words[3] = "axes " + id.axes
	}
	return words
}

func phrase(words []string) string {
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "" }), ", ")
}
