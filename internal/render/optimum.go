package render

import (
	"math"
	"slices"
	"strconv"

	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/exact"
	"github.com/rwmsim/rwmsim/targets"
)

// Optima is the result of the optimum command.
type Optima struct {
	Format int           `json:"format"`
	Cells  []OptimumCell `json:"cells"`
}

// An OptimumCell is a local maximum of ESJD, or of the measure that By names. For a walk with no finite maximum, its numbers are null
// and its Reason says why.
type OptimumCell struct {
	Cell
	By           targets.Measure `json:"by,omitzero"`
	BestNoise    bool            `json:"best_noise,omitzero"` // the noise was chosen too
	Global       bool            `json:"global"`
	Kept         *Number         `json:"kept,omitzero"`
	NearBest     *nearBest       `json:"near_best,omitzero"`
	KeptAt234    *Number         `json:"kept_at_234,omitzero"`
	KeptByESJD   *Number         `json:"kept_by_esjd,omitzero"`
	Eccentricity *Number         `json:"eccentricity,omitzero"`
	Simulated    *simulated      `json:"simulated,omitzero"`
}

// nearBest is where the measure keeps 95% of its highest value.
type nearBest struct {
	Scale interval `json:"scale"`
	EAR   interval `json:"ear"`
}

// An interval holds its ends.
type interval struct {
	Low  Number `json:"low"`
	High Number `json:"high"`
}

func newInterval(r theory.Range) interval { return interval{Number(r.Low), Number(r.High)} }

func (r interval) String() string {
	return show.Digits(float64(r.Low), 3) + " to " + show.Digits(float64(r.High), 3)
}

// NewOptima gives a cell for each exact maximum, and one for each walk that has none.
func NewOptima(optima []app.Optimum) Optima {
	result := Optima{Format: Version}
	for _, o := range optima {
		result.Cells = append(result.Cells, optimumCells(o)...)
	}
	return result
}

// optimumCells puts what chains found beside the highest maximum.
func optimumCells(o app.Optimum) (cells []OptimumCell) {
	for i, m := range o.Maxima {
		c := OptimumCell{Cell: exactCell(targets.Cell{Walk: o.Walk, Scale: m.Scale}, m.Values), Global: m.Global, Kept: Ptr(m.Kept), KeptAt234: Ptr(m.KeptAt234)}
		if m.ScaleRange != (theory.Range{}) {
			c.NearBest = &nearBest{Scale: newInterval(m.ScaleRange), EAR: newInterval(m.EARRange)}
		}
		if o.IsESS() {
			c.ESS, c.KeptByESJD = exactSizes(o.Sizes[i], o.Steps), Ptr(m.KeptByESJD)
		}
		cells = append(cells, c)
	}
	if nan := math.NaN(); cells == nil {
		cells = []OptimumCell{{Cell: exactCell(targets.Cell{Walk: o.Walk, Scale: nan}, theory.Values{EAR: nan, ESJD: nan})}}
		cells[0].Reason = o.Reason
		if o.IsESS() {
			cells[0].ESS = &EffectiveSizes{Coordinate: exactly(nan), Density: exactly(nan), Steps: o.Steps}
		}
	}
	for i := range cells {
		c := &cells[i]
		c.Eccentricity, c.BestNoise = eccentricity(o.Walk), o.BestNoise
		if o.IsESS() {
			c.By = o.By
		}
		if o.Simulated == nil {
			continue
		}
		c.State = o.Walk.State()
		if c.Global || o.Maxima == nil {
			c.Simulated, c.Verdict = newSimulated(o), o.Simulated.Verdict
		}
	}
	return cells
}

func exactSizes(s app.Sizes, steps int) *EffectiveSizes {
	quantity := func(e exact.ESS) Quantity {
		q := exactly(e.Value)
		if e.Lack != nil {
			q.Reason = e.Lack.Error()
		}
		return q
	}
	return &EffectiveSizes{Coordinate: quantity(s.Coordinate), Density: quantity(s.Density), Steps: steps}
}

func eccentricity(walk *targets.Walk) *Number {
	if walk.Axes() == nil {
		return nil
	}
	return Ptr(theory.Eccentricity(walk))
}

// Records implements [Printable].
func (o Optima) Records() [][]string {
	records := [][]string{append(cellHeader(), "ear_exact", "esjd_exact", "global", "kept",
		"scale_low", "scale_high", "ear_low", "ear_high", "kept_at_234", "eccentricity", "reason")}
	for _, c := range o.Cells {
		ranges := make([]string, 4)
		if n := c.NearBest; n != nil {
			ranges = []string{n.Scale.Low.Field(), n.Scale.High.Field(), n.EAR.Low.Field(), n.EAR.High.Field()}
		}
		records = append(records, slices.Concat(c.cellFields(),
			[]string{c.EAR.Exact.Field(), c.ESJD.Exact.Field(), strconv.FormatBool(c.Global), c.Kept.Field()},
			ranges, []string{c.KeptAt234.Field(), c.Eccentricity.Field(), c.Reason}))
	}
	if len(o.Cells) > 0 && o.Cells[0].By != "" {
		records[0] = append(records[0], "by", "kept_by_esjd")
		for i, c := range o.Cells {
			records[i+1] = append(records[i+1], string(c.By), c.KeptByESJD.Field())
		}
	}
	return appendESS(appendNoises(records, o.Cells), o.Cells, false)
}
