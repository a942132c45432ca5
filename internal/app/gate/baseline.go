package gate

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/internal/render"
)

const (
	maxBaselineBytes = 16 << 20
	exactTolerance   = 1e-8 // relative: the accuracy of the theory
	// mostSERatio is above what a change of seed does to a standard error at the default effort, and
	// below what halving the effort does.
	mostSERatio = 1.3
)

// ReadBaseline returns the cells of a saved [Result]. It takes a byte-order mark and UTF-16, which a
// redirection on Windows leaves.
func ReadBaseline(r io.Reader) ([]Cell, error) {
	text, err := io.ReadAll(transform.NewReader(io.LimitReader(r, maxBaselineBytes+1), unicode.BOMOverride(transform.Nop)))
	if err != nil {
		return nil, err
	}
	var saved Result
	err = json.Unmarshal(text, &saved)
	switch {
	case len(text) > maxBaselineBytes:
		err = errors.New("it is over the limit of 16 MB")
	case saved.Format > render.Version:
		return nil, fmt.Errorf("it has format %d, and this release reads up to %d; use a newer release", saved.Format, render.Version)
	case err == nil:
		err = saved.checkBaseline()
	}
	if err != nil {
		return nil, fmt.Errorf("it is not a baseline: %w; make one with simulate check --save-baseline FILE", err)
	}
	return saved.Cells, nil
}

// checkBaseline refuses a baseline that nothing could fail against.
func (r Result) checkBaseline() error {
	if r.Format < 1 || len(r.Cells) == 0 {
		return errors.New("it has no format or no cells")
	}
	for i, c := range r.Cells {
		if c.Name == "" || c.Scale == nil {
			return fmt.Errorf("cell %d has no name or no scale", i+1)
		}
		for _, q := range []render.Quantity{c.EAR, c.ESJD} {
			if q.Estimate == nil || q.Exact == nil || !(q.SE.Float() > 0) {
				return fmt.Errorf("cell %q lacks an estimate, a standard error or an exact value", input.Clip(c.Name))
			}
		}
	}
	return nil
}

// againstBaseline fails the cells that differ from the baseline, and appends those that vanished.
func againstBaseline(cells []Cell, outcomes []compare.Outcome, baseline []Cell, alpha float64) []Cell {
	level := alpha / float64(2*len(baseline)) // Bonferroni
	for _, old := range baseline {
		i := slices.IndexFunc(cells[:len(outcomes)], func(c Cell) bool {
			return c.Name == old.Name && c.Target == old.Target && c.Proposal == old.Proposal && c.Dim == old.Dim && *c.Scale == *old.Scale
		})
		if i < 0 {
			cells = append(cells, Cell{Name: old.Name, Cell: render.Cell{
				Target: old.Target, Proposal: old.Proposal, Dim: old.Dim, Axes: old.Axes, Scale: old.Scale,
				Verdict: compare.Fail, Reason: "the cell is in the baseline, and has vanished from the suite",
			}})
			continue
		}
		oldDF := max(float64(old.Chains)/100, 10) // not stored, so taken low; a pass had at least 10
		faults := slices.Concat(changes("EAR", outcomes[i].EAR, old.EAR, oldDF, level), changes("ESJD", outcomes[i].ESJD, old.ESJD, oldDF, level))
		if len(faults) == 0 {
			continue
		}
		if cells[i].Verdict == compare.Fail {
			faults = slices.Insert(faults, 0, cells[i].Reason)
		}
		cells[i].Verdict, cells[i].Reason = compare.Fail, strings.Join(faults, "; ")
	}
	return cells
}

func changes(name string, now compare.Quantity, old render.Quantity, oldDF, level float64) (faults []string) {
	if was := old.Exact.Float(); !(math.Abs(now.Exact-was) <= exactTolerance*now.Exact) {
		faults = append(faults, fmt.Sprintf("the exact %s moved from %.10g to %.10g", name, was, now.Exact))
	}
	was, wasSE := old.Estimate.Float(), old.SE.Float()
	if z := (now.Value - was) / math.Hypot(now.SE, wasSE); infer.PValue(z, min(now.DF, oldDF), 0) < level {
		faults = append(faults, fmt.Sprintf("the estimate of %s moved from %s to %s (z = %.1f)",
			name, show.PlusMinus(was, wasSE), show.PlusMinus(now.Value, now.SE), z))
	}
	// The log of a standard error has variance 1/(2·DF). At a low effort that is what limits the test.
	if ratio := now.SE / wasSE; !(math.Log(ratio) <= max(math.Log(mostSERatio), min(8/math.Sqrt(now.DF), 1))) {
		faults = append(faults, fmt.Sprintf("precision fell: the standard error of %s is %.1f times the baseline's", name, ratio))
	}
	return faults
}
