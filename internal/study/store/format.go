package store

import (
	"slices"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/internal/study"
	"github.com/rwmsim/rwmsim/internal/study/record"
	"github.com/rwmsim/rwmsim/targets"
)

// This file is the stored format, as docs/formats.md describes it. It repeats the library's types on purpose:
// they may change, and these may only gain fields.
const (
	plainFormat = 1
	// format adds noise and ESS. Only a study that has them is marked with it, since a release that ignored
	// them would add wrong results to the folder.
	format = 2
)

func formatOf(s study.Study, former []study.Cell) int {
	if s.Settings.ESS || slices.ContainsFunc(slices.Concat(s.Cells, former), func(c study.Cell) bool { return c.Walk.Noise() > 0 }) {
		return format
	}
	return plainFormat
}

const (
	studyFile  = "study.jsonl"
	resultsDir = "results"
	partsDir   = "parts"
	extension  = ".jsonl"
)

// An entry is one line of a file. One of its fields is set, or none if a later release wrote it.
type entry struct {
	Study  *studyEntry  `json:"study,omitzero"`
	Matrix [][]float64  `json:"matrix,omitzero"`
	Walk   *walkEntry   `json:"walk,omitzero"`
	Cell   *cellEntry   `json:"cell,omitzero"`
	Result *resultEntry `json:"result,omitzero"`
	Shard  *shardEntry  `json:"shard,omitzero"`
	Mended *mendedEntry `json:"mended,omitzero"`
	Part   *partEntry   `json:"part,omitzero"`
}

type studyEntry struct {
	Format    int     `json:"format"`
	ID        string  `json:"id"`
	Seed      uint64  `json:"seed"`
	Precision float64 `json:"precision,omitzero"`
	Chains    int     `json:"chains,omitzero"`
	Steps     int     `json:"steps"`
	WithESS   bool    `json:"ess,omitzero"`
	Stream    int     `json:"stream"`
	Alpha     float64 `json:"alpha"`
	EAR       string  `json:"ear,omitzero"`
	ESJD      string  `json:"esjd,omitzero"`
	Tolerance float64 `json:"tolerance,omitzero"`
	Cells     int     `json:"cells"`
	Former    int     `json:"former,omitzero"`
}

func (e *studyEntry) criteria() study.Criteria {
	return study.Criteria{Alpha: e.Alpha, EAR: e.EAR, ESJD: e.ESJD, Tolerance: e.Tolerance}
}

type walkEntry struct {
	Target      string        `json:"target"`
	Proposal    string        `json:"proposal"`
	Dim         int           `json:"dim"`
	Axes        []float64     `json:"axes,omitzero"`
	AxesFormula string        `json:"axes_formula,omitzero"`
	Cov         int           `json:"cov,omitzero"` // matrices and walks are numbered from 1
	ProposalCov int           `json:"proposal_cov,omitzero"`
	State       targets.State `json:"state,omitzero"`
	Noise       float64       `json:"noise,omitzero"`
}

type cellEntry struct {
	Key     string  `json:"key"`
	Walk    int     `json:"walk"`
	Scale   float64 `json:"scale"`
	Optimal bool    `json:"optimal,omitzero"`
}

type resultEntry struct {
	Cell       string           `json:"cell"`
	Chains     int              `json:"chains"`
	Steps      int              `json:"steps"`
	Moved      int              `json:"moved"`
	EAR        estimateEntry    `json:"ear"`
	ESJD       estimateEntry    `json:"esjd"`
	Drift      [2]estimateEntry `json:"drift"`
	Segments   int              `json:"segments,omitzero"`
	ESS        estimateEntry    `json:"ess,omitzero"`
	DensityESS estimateEntry    `json:"density_ess,omitzero"`
	Stream     int              `json:"stream,omitzero"` // absent for stream 1
}

type estimateEntry struct {
	Value    record.Float `json:"value"`
	SE       record.Float `json:"se"`
	DF       record.Float `json:"df"`
	Skewness record.Float `json:"skewness"`
}

type shardEntry struct {
	Study    string `json:"study"`
	Index    int    `json:"index"`
	Count    int    `json:"count"`
	Finished bool   `json:"finished"`
	Stream   int    `json:"stream,omitzero"` // absent for stream 1
}

type mendedEntry struct {
	File string `json:"file"`
	Line int    `json:"line"`
}

type partEntry struct {
	Cell   string `json:"cell"`
	Plan   string `json:"plan"`
	Final  bool   `json:"final"`
	Block  int    `json:"block"`
	Blocks int    `json:"blocks"`
	Data   []byte `json:"data"`
}

func newResultEntry(key string, r experiment.Result, stream int) *resultEntry {
	store := func(e experiment.Estimate) estimateEntry {
		return estimateEntry{record.Float(e.Value), record.Float(e.SE), record.Float(e.DF), record.Float(e.Skewness)}
	}
	entry := &resultEntry{
		Cell: key, Chains: r.Chains, Steps: r.Steps, Segments: r.Segments, Moved: r.Moved,
		Drift: [2]estimateEntry{store(r.Drift[0]), store(r.Drift[1])}, Stream: stream,
	}
	for _, m := range r.Measures() {
		*entry.of(m) = store(*r.Of(m))
	}
	return entry
}

func (r *resultEntry) of(m targets.Measure) *estimateEntry {
	return measure.Select(m, &r.EAR, &r.ESJD, &r.ESS, &r.DensityESS)
}

func (r *resultEntry) result(cell targets.Cell) experiment.Result {
	load := func(e estimateEntry) experiment.Estimate {
		return experiment.Estimate{Value: float64(e.Value), SE: float64(e.SE), DF: float64(e.DF), Skewness: float64(e.Skewness)}
	}
	result := experiment.Result{
		Cell: cell, Chains: r.Chains, Steps: r.Steps, Segments: r.Segments, Moved: r.Moved,
		Drift: [2]experiment.Estimate{load(r.Drift[0]), load(r.Drift[1])},
	}
	for _, m := range result.Measures() {
		*result.Of(m) = load(*r.of(m))
	}
	return result
}

func newPartEntry(key string, p experiment.Part) *partEntry {
	return &partEntry{key, p.Plan, p.Final, p.Block, p.Blocks, p.Data}
}

func (p *partEntry) part() experiment.Part {
	return experiment.Part{Plan: p.Plan, Final: p.Final, Block: p.Block, Blocks: p.Blocks, Data: p.Data}
}
