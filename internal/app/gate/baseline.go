package gate

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/internal/app"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/base/show"
	"github.com/rwmsim/rwmsim/internal/measure"
	"github.com/rwmsim/rwmsim/targets"
)

const (
	baselineFormat   = 1
	maxBaselineBytes = 16 << 20
	// mostSERatio is above what a change of seed does to a standard error at the default effort, and
	// below what halving the effort does.
	mostSERatio = 1.3
)

// Saved is a cell as a baseline file holds it. It has only the fields that the gate reads back.
type Saved struct {
	Name, Target, Proposal, Axes string
	State                        targets.State
	Dim, Chains                  int
	Scale, Noise                 float64
	EAR, ESJD                    savedQuantity
	ESS                          *savedSizes
}

type savedSizes struct {
	Coordinate, Density savedQuantity
	Steps               int
}

func (s Saved) measures() []targets.Measure { return measure.Of(s.ESS != nil) }

func (s Saved) of(m targets.Measure) savedQuantity {
	sizes := cmp.Or(s.ESS, &savedSizes{})
	return measure.Select(m, s.EAR, s.ESJD, sizes.Coordinate, sizes.Density)
}

type savedQuantity struct {
	Estimate, Exact *float64
	SE              float64
}

type baselineFile struct {
	Format int
	Cells  []Saved
}

// ReadBaseline returns the cells of a [Result] that was saved as JSON. It takes a byte-order mark and UTF-16, which a
// redirection on Windows leaves.
func ReadBaseline(r io.Reader) ([]Saved, error) {
	text, err := io.ReadAll(transform.NewReader(io.LimitReader(r, maxBaselineBytes+1), unicode.BOMOverride(transform.Nop)))
	if err != nil {
		return nil, err
	}
	var saved baselineFile
	err = json.Unmarshal(text, &saved)
	switch {
	case len(text) > maxBaselineBytes:
		err = errors.New("it is over the limit of 16 MB")
	case saved.Format > baselineFormat:
		return nil, fmt.Errorf("it has format %d, and this release reads up to %d; use a newer release", saved.Format, baselineFormat)
	case err == nil:
		err = saved.checkBaseline()
	}
	if err != nil {
		return nil, fmt.Errorf("it is not a baseline: %w; make one with simulate check --save-baseline FILE", err)
	}
	return saved.Cells, nil
}

// checkBaseline refuses a baseline that nothing could fail against.
func (r baselineFile) checkBaseline() error {
	if r.Format < 1 || len(r.Cells) == 0 {
		return errors.New("it has no format or no cells")
	}
	for i, c := range r.Cells {
		if c.Name == "" || c.Scale == 0 {
			return fmt.Errorf("cell %d has no name or no scale", i+1)
		}
		for _, m := range c.measures() {
			if q := c.of(m); q.Estimate == nil || q.Exact == nil || !(q.SE > 0) {
				return fmt.Errorf("cell %q lacks an estimate, a standard error or an exact value", input.Clip(c.Name))
			}
		}
	}
	return nil
}

// againstBaseline fails the tests that differ from the baseline, and returns its cells that have vanished.
func againstBaseline(tests []Test, baseline []Saved, alpha float64) (vanished []Saved) {
	for _, old := range baseline {
		i := slices.IndexFunc(tests, old.is)
		if i < 0 {
			vanished = append(vanished, old)
			continue
		}
		t := &tests[i]
		oldDF := max(float64(old.Chains)/100, 10) // not stored, so taken low; a pass had at least 10
		// The ESS of a run of another length is another quantity.
		measures := measure.Of(old.ESS != nil && t.HasESS && old.ESS.Steps == t.ESSSteps)
		level := alpha / float64(len(baseline)*len(measures)) // Bonferroni
		for _, m := range measures {
			for _, fault := range changes(t, m, old.of(m), oldDF, level) {
				app.AddFault(&t.Outcome, fault)
			}
		}
	}
	return vanished
}

func (s Saved) is(t Test) bool {
	return t.Name == s.Name && t.Walk.Target().String() == s.Target && t.Walk.Proposal().String() == s.Proposal &&
		t.Walk.State() == cmp.Or(s.State, targets.FullState) && t.Walk.Dim() == s.Dim && t.Scale == s.Scale && t.Walk.Noise() == s.Noise
}

// exactTolerance is the relative accuracy of the theory.
func exactTolerance(t *Test, m targets.Measure) float64 {
	if t.Walk.Noise() > 0 || slices.Contains(measure.OfRuns(), m) {
		return 1e-5 // these come from a grid
	}
	return 1e-8
}

func changes(t *Test, m targets.Measure, old savedQuantity, oldDF, level float64) (faults []string) {
	name, now := measure.Name(m), t.Of(m)
	if !(math.Abs(now.Exact-*old.Exact) <= exactTolerance(t, m)*now.Exact) {
		faults = append(faults, fmt.Sprintf("the exact %s moved from %.10g to %.10g", measure.Select(m, name, name, "ESS of a coordinate", "ESS of the log density"), *old.Exact, now.Exact))
	}
	if z, differs := differ(now.Estimate, experiment.Estimate{Value: *old.Estimate, SE: old.SE, DF: oldDF}, level); differs {
		faults = append(faults, fmt.Sprintf("the estimate of %s moved from %s to %s (z = %.1f)",
			name, show.PlusMinus(*old.Estimate, old.SE), show.PlusMinus(now.Value, now.SE), z))
	}
	// The log of a standard error has variance 1/(2·DF). At a low effort that is what limits the test.
	if ratio := now.SE / old.SE; !(math.Log(ratio) <= max(math.Log(mostSERatio), min(8/math.Sqrt(now.DF), 1))) {
		faults = append(faults, fmt.Sprintf("precision fell: the standard error of %s is %.1f times the baseline's", name, ratio))
	}
	return faults
}
