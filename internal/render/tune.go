package render

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/tune"
)

// A Tuning is the result of the tune command.
type Tuning struct {
	Format  int            `json:"format"`
	Outcome tune.Outcome   `json:"outcome"`
	Reason  string         `json:"reason,omitzero"`
	Names   []string       `json:"names"`
	Unused  []unusedColumn `json:"unused_columns"`
	Basis   tune.Basis     `json:"basis"`
	*tuneAdvice
	*tuneRescaling
	*tuneNoise
	tuneNextPilot
	Setting     string           `json:"setting,omitzero"`
	Warnings    []string         `json:"warnings"`
	Notes       []string         `json:"notes"`
	Coordinates []tuneCoordinate `json:"coordinates"`
	Evaluations int              `json:"evaluations,omitzero"`
	Seed        uint64           `json:"seed"`

	report  *tune.Report
	files   []datafile.File
	sampler Sampler
}

type tuneAdvice struct {
	tunePoint
	By         tune.Criterion `json:"by"`
	Slowest    string         `json:"slowest,omitzero"`
	ESSSteps   int            `json:"ess_steps,omitzero"`
	IsCautious bool           `json:"cautious"`
	JumpCov    [][]float64    `json:"jump_cov"`
	ScaleRange [2]Number      `json:"scale_range"`
	EARRange   [2]Number      `json:"ear_range"`
	UsualScale tuneRule       `json:"rule_238"`
	UsualRate  tuneRule       `json:"rule_234"`
	Curve      []tunePoint    `json:"curve"`
}

type tunePoint struct {
	Scale Number       `json:"scale"`
	EAR   tuneEstimate `json:"ear"`
	ESJD  tuneEstimate `json:"esjd"`
	ESS   tuneEstimate `json:"ess,omitzero"`
}

type tuneEstimate struct {
	Estimate Number `json:"estimate"`
	SE       Number `json:"se"`
}

type tuneRule struct {
	tunePoint
	Kept tuneEstimate `json:"kept"`
}

type tuneRescaling struct {
	ObservedEAR Number        `json:"observed_ear"`
	Moves       int           `json:"moves"`
	Rescale     Number        `json:"rescale"`
	Bound       tune.Bound    `json:"rescale_bound,omitzero"`
	From        tune.Evidence `json:"rescale_from"`
	Interval    [2]Number     `json:"rescale_interval"`
	TargetEAR   Number        `json:"rescale_ear"`
	Caveat      string        `json:"rescale_caveat,omitzero"`
}

type tuneNoise struct {
	SD              tuneEstimate `json:"noise"`
	ParticlesFactor Number       `json:"particles_factor"`
	ParticlesEAR    Number       `json:"particles_ear"`
}

type tuneNextPilot struct {
	PilotRescale Number      `json:"pilot_rescale,omitzero"`
	PilotCov     [][]float64 `json:"pilot_cov,omitzero"`
}

type tuneUpdate struct {
	ObservedEAR Number `json:"observed_ear"`
	Rescale     Number `json:"rescale"`
	TargetEAR   Number `json:"rescale_ear"`
}

type tuneCoordinate struct {
	Name string `json:"name"`
	Mean Number `json:"mean"`
	SD   Number `json:"sd"`
	RHat Number `json:"rhat"`
	ESS  Number `json:"ess_bulk"`
	*tuneUpdate
}

// NewTuning gives the advice and its evidence. With a sampler, it adds the setting in that sampler's language.
func NewTuning(r *tune.Report, draws *datafile.Draws, sampler Sampler, seed uint64) Tuning {
	t := Tuning{
		Format: Version, Outcome: r.Outcome, Reason: r.Reason, Basis: r.Basis, Evaluations: r.Evaluations, Seed: seed,
		Warnings: append(append([]string{}, r.Signs...), r.Warnings...), Notes: []string{}, report: r, files: draws.Files, sampler: sampler,
		Unused: unusedColumns(draws.Unused),
	}
	seen := map[string]bool{}
	for _, file := range draws.Files {
		for _, note := range file.Notes {
			if !seen[note] {
				t.Notes, seen[note] = append(t.Notes, note), true
			}
		}
	}
	t.Notes = append(t.Notes, r.Notes...)
	for _, c := range r.Coordinates {
		t.Names = append(t.Names, c.Name)
		t.Coordinates = append(t.Coordinates, newTuneCoordinate(c))
	}
	if s := r.Rescaling; s != nil {
		t.tuneRescaling = &tuneRescaling{
			Number(s.ObservedEAR.Value), s.Moves, Number(s.Factor), s.Bound, s.From, tuneRange(s.Interval), Number(s.TargetEAR), s.Caveat,
		}
	}
	if n := r.Noise; n != nil {
		t.tuneNoise = &tuneNoise{newTuneEstimate(n.SD), Number(n.ParticlesFactor()), Number(n.BestEAR)}
	}
	if r.Advice != nil {
		t.tuneAdvice = newTuneAdvice(r)
	}
	if r.NextPilot != nil {
		t.tuneNextPilot = newTuneNextPilot(r)
	}
	if proposal := r.Proposal(); proposal != nil {
		t.Setting = sampler.setting(proposal, t.Names)
	}
	return t
}

func newTuneAdvice(r *tune.Report) *tuneAdvice {
	a := r.Advice
	t := &tuneAdvice{
		tunePoint: newTunePoint(a.Point), By: a.By, IsCautious: a.IsCautious, JumpCov: rowsOf(r.Proposal().JumpCov()),
		ScaleRange: tuneRange(a.ScaleRange), EARRange: tuneRange(a.EARRange),
		UsualScale: newTuneRule(a.UsualScale), UsualRate: newTuneRule(a.UsualRate),
	}
	if r.Basis == tune.Measured {
		t.Slowest, t.ESSSteps = r.Coordinates[a.Slowest].Name, tune.RunLength(len(r.Coordinates))
	}
	for _, point := range r.Curve {
		t.Curve = append(t.Curve, newTunePoint(point))
	}
	return t
}

func newTuneNextPilot(r *tune.Report) tuneNextPilot {
	if proposal := r.Proposal(); proposal != nil {
		return tuneNextPilot{PilotCov: rowsOf(proposal.JumpCov())}
	}
	return tuneNextPilot{PilotRescale: Number(r.NextPilot.Factor)}
}

func newTuneCoordinate(c tune.Coordinate) tuneCoordinate {
	t := tuneCoordinate{Name: c.Name, Mean: Number(c.Mean), SD: Number(c.SD), RHat: Number(c.RHat), ESS: Number(c.ESS)}
	if u := c.Update; u != nil {
		t.tuneUpdate = &tuneUpdate{Number(u.ObservedEAR), Number(u.Factor), Number(u.TargetEAR)}
	}
	return t
}

func newTuneEstimate(e tune.Estimate) tuneEstimate {
	return tuneEstimate{Number(e.Value), Number(e.SE)}
}

func newTunePoint(p tune.Point) tunePoint {
	point := tunePoint{Scale: Number(p.Scale), EAR: newTuneEstimate(p.EAR), ESJD: newTuneEstimate(p.ESJD)}
	if !math.IsNaN(p.ESS.Value) {
		point.ESS = newTuneEstimate(p.ESS)
	}
	return point
}

func newTuneRule(r tune.Rule) tuneRule {
	return tuneRule{newTunePoint(r.Point), newTuneEstimate(r.Kept)}
}

func tuneRange(ends [2]float64) [2]Number { return [2]Number{Number(ends[0]), Number(ends[1])} }

func rowsOf(m mat.Matrix) [][]float64 {
	count, _ := m.Dims()
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = mat.Row(nil, i, m)
	}
	return rows
}

// Records implements [Printable]. Its one row has no room for the covariance.
func (t Tuning) Records() [][]string {
	header := []string{"outcome", "basis", "names"}
	row := []string{string(t.Outcome), string(t.Basis), TextField(strings.Join(t.Names, ","))}
	a, s := t.tuneAdvice, t.tuneRescaling
	add := func(name string, present bool, value func() Number) {
		number := Number(math.NaN())
		if present {
			number = value()
		}
		header, row = append(header, name), append(row, number.Field())
	}
	add("scale", a != nil, func() Number { return a.Scale })
	add("ear_estimate", a != nil, func() Number { return a.EAR.Estimate })
	add("ear_se", a != nil, func() Number { return a.EAR.SE })
	add("ear_low", a != nil, func() Number { return a.EARRange[0] })
	add("ear_high", a != nil, func() Number { return a.EARRange[1] })
	add("esjd_estimate", a != nil, func() Number { return a.ESJD.Estimate })
	add("esjd_se", a != nil, func() Number { return a.ESJD.SE })
	add("rule_238_kept", a != nil, func() Number { return a.UsualScale.Kept.Estimate })
	add("rule_234_kept", a != nil, func() Number { return a.UsualRate.Kept.Estimate })
	add("observed_ear", s != nil, func() Number { return s.ObservedEAR })
	add("rescale", s != nil, func() Number { return s.Rescale })
	var bound tune.Bound
	if s != nil {
		bound = s.Bound
	}
	header = append(header, "rescale_bound", "reason", "warnings", "seed")
	row = append(row, string(bound), TextField(t.Reason), TextField(strings.Join(t.Warnings, " ")), fmt.Sprint(t.Seed))
	isMeasured := a != nil && t.Basis == tune.Measured
	add("ess_estimate", isMeasured, func() Number { return a.ESS.Estimate })
	add("ess_se", isMeasured, func() Number { return a.ESS.SE })
	add("noise", t.tuneNoise != nil, func() Number { return t.SD.Estimate })
	add("particles_factor", t.tuneNoise != nil, func() Number { return t.ParticlesFactor })
	by, slowest := "", ""
	if a != nil {
		by, slowest = string(a.By), a.Slowest
	}
	return [][]string{append(header, "by", "slowest"), append(row, by, TextField(slowest))}
}
