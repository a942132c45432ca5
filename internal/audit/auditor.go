package audit

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/montanaflynn/stats"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/compare/theory"
	"github.com/rwmsim/rwmsim/internal/base/input"
	"github.com/rwmsim/rwmsim/internal/datafile"
	"github.com/rwmsim/rwmsim/internal/steptest"
	"github.com/rwmsim/rwmsim/internal/study/grid"
	"github.com/rwmsim/rwmsim/internal/tails"
)

// An auditor fills in a report. This file has what audits of files and of programs share.
type auditor struct {
	*Report
	grid    grid.Grid
	centre  centre
	curve   *theory.Curve // nil without exact values
	claim   steptest.Claim
	picture func(context.Context) steptest.Picture // of the test of steps that is most strongly rejected, or nil
	// shortfall is how many times as many draws should settle the doubts so far.
	shortfall float64
}

func newAuditor(s Settings) (a *auditor, err error) {
	nan := math.NaN()
	a = &auditor{grid: s.Grid, claim: steptest.Claim{Alpha: s.Alpha, Seed: s.Seed}, Report: &Report{
		Settings: s, Verdict: compare.Inconclusive, ScaleSE: nan, RadiusESS: nan, RadialLawP: nan, ImpliedScale: nan,
	}}
	if err := s.check(); err != nil {
		return nil, err
	}
	g := &a.grid
	statesProposal := g.Scales != nil || g.Proposals != nil || g.ProposalCov != ""
	if s.AnySampler && statesProposal {
		g.Scales, g.Proposals, g.ProposalCov = nil, nil, ""
		a.note("With --any-sampler, the scale and the proposal are not tested.")
	}
	a.centre, err = parseCentre(s.Mean)
	if err != nil {
		return nil, err
	}
	a.Mean = a.centre
	a.grid.Matrices, err = datafile.ReadCovariances(a.grid.Cov, a.grid.ProposalCov)
	return a, err
}

// findCell builds the cell, in the given dimension unless the settings have one.
func (a *auditor) findCell(ctx context.Context, dim int) (err error) {
	if a.grid.Scales != nil {
		a.Cell, err = a.grid.Cell(ctx, dim)
		a.claim.Scale = a.Cell.Scale
	} else {
		a.Cell.Walk, err = a.grid.Walk(ctx, dim)
		a.Cell.Scale = math.NaN()
	}
	if err != nil {
		return err
	}
	walk := a.Cell.Walk
	a.claim.Walk, a.claim.JumpShape = walk, steptest.JumpShape(walk)
	if a.centre.dim() != 0 && a.centre.dim() != walk.Dim() {
		return input.Errorf("mean", "there are %d numbers for dimension %d; give one for each coordinate", len(a.centre), walk.Dim())
	}
	if !a.Settings.AnySampler {
		a.curve, _ = theory.NewCurve(walk) // the tests of steps need no theory
	}
	return nil
}

// exact returns the mean of the exact values at some scales, which are NaN where theory has none.
func (a *auditor) exact(scales ...float64) (mean theory.Values) {
	unknown := theory.Values{EAR: math.NaN(), ESJD: math.NaN()}
	if a.curve == nil || len(scales) == 0 || slices.ContainsFunc(scales, math.IsNaN) {
		return unknown
	}
	for _, scale := range scales {
		v, err := a.curve.At(scale)
		if err != nil {
			return unknown
		}
		mean.EAR, mean.ESJD = mean.EAR+v.EAR/float64(len(scales)), mean.ESJD+v.ESJD/float64(len(scales))
	}
	return mean
}

// scales returns the one scale, or that of each chain.
func (r *Report) scales() []float64 {
	if r.ChainScales != nil {
		return r.ChainScales
	}
	return []float64{r.Cell.Scale}
}

// record takes in what the tests of steps found.
func (a *auditor) record(result steptest.Result) {
	for _, t := range result.Tests {
		group := Steps
		if t.Topic == steptest.OfIndependence {
			group = Independence
		}
		a.Tests = append(a.Tests, Test{group, t.Kind, a.claim.Where(t.Place), t.Z, t.P, t.Adjusted, t.Rejected, t.Place})
	}
	a.Cause, a.Detectable, a.picture = result.Cause, result.Detectable, result.Picture
	if a.claim.Scale == 0 && result.Scales != nil {
		a.Cell.Scale, _ = stats.Median(result.Scales)
		a.ScaleSE = result.ScaleSE * a.Cell.Scale
		if len(result.Scales) > 1 {
			a.ChainScales = result.Scales
		}
	}
}

// setEARAndESJD sets the estimates beside their exact values. They are no test of a scale that was
// fitted to them.
func (a *auditor) setEARAndESJD(ear, earSE, esjd, esjdSE float64) {
	if !a.Settings.AnySampler && tails.JumpVarianceIsInfinite(a.Cell.Walk) {
		esjdSE = math.Inf(1)
	}
	exact := a.exact(a.scales()...)
	a.EAR, a.ESJD = quantity(ear, earSE, exact.EAR), quantity(esjd, esjdSE, exact.ESJD)
	if a.claim.Scale == 0 {
		a.EAR.Z, a.EAR.P, a.ESJD.Z, a.ESJD.P = math.NaN(), math.NaN(), math.NaN(), math.NaN()
	}
}

// conclude gives the verdict, once the cause and the doubts are known.
func (a *auditor) conclude() {
	switch {
	case a.Cause.Fault != "":
		a.Verdict, a.NeededWarmup = compare.Fail, 0
		a.hintAtAnySampler()
		if a.curve != nil {
			if scale, err := a.curve.ScaleFor(a.EAR.Value); err == nil {
				a.ImpliedScale = scale
			}
		}
	case len(a.Doubts) == 0:
		a.Verdict = compare.Pass
		if dim := len(a.Names); steptest.PairReach(dim) < dim-1 {
			a.note("Correlations were tested only between coordinates up to %d apart.", steptest.PairReach(dim))
		}
	case a.shortfall > 1 && a.NeededWarmup == 0 && a.canGrowBy(a.shortfall):
		a.MoreDraws = roundUp((a.shortfall - 1) * float64(a.Effort()))
	}
}

// canGrowBy reports whether so many times as many points or rows would be within the limit. Files have none.
func (a *auditor) canGrowBy(factor float64) bool {
	return a.PathLength == 0 || factor*float64(a.Steps*len(a.Names)) <= steptest.MaxNumbers
}

// hintAtAnySampler is for a correct sampler of another kind, whose steps can be taken for almost any fault.
func (a *auditor) hintAtAnySampler() {
	const flag = "--any-sampler"
	isWalk := !a.Settings.AnySampler && !a.Settings.IsOwnModel()
	isKnownWalk := a.Cause.Fault.IsOfScale() || a.Cause.Fault == steptest.StaleDensity // some steps passed as a walk's
	if isWalk && !isKnownWalk && !strings.Contains(a.Cause.Text, flag) {
		a.Cause.Text += " If the sampler is not meant to be a random walk Metropolis, as an ensemble move, MALA or HMC is not, use " + flag + "."
	}
}

// takeDoubt records a doubt about steps that did not fail.
func (a *auditor) takeDoubt(doubt steptest.Doubt) {
	if a.Cause.Fault == "" && doubt.Text != "" {
		a.doubtUntil(doubt.Factor, "%s", doubt.Text)
	}
}

// doubtUntil records a doubt that so many times as many draws should settle.
func (a *auditor) doubtUntil(factor float64, format string, args ...any) {
	a.doubt(format, args...)
	if factor > a.shortfall && !math.IsInf(factor, 1) {
		a.shortfall = factor
	}
}
