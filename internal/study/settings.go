package study

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"

	"github.com/rwmsim/rwmsim/experiment"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

// Settings are all that a result depends on, beside its cell. With neither a precision nor chains,
// the effort is the default one.
type Settings struct {
	Seed      uint64
	Precision float64 // zero for a fixed effort
	Chains    int     // zero for a precision
	Steps     int     // zero for the long run of an ESS
	ESS       bool
	Stream    int // of the release that began the study; each result records its own
}

// SettingsOf returns the settings under which this release would run.
func SettingsOf(o experiment.Options) Settings {
	s := Settings{Seed: o.Seed, Precision: o.Precision, Chains: o.Chains, Steps: o.Steps, ESS: o.ESS, Stream: sampler.StreamVersion}
	if !o.ESS {
		s.Steps = cmp.Or(o.Steps, experiment.DefaultSteps)
	}
	return s
}

// Goal is the precision that cells aim at, unless their chains are fixed.
func (s Settings) Goal() float64 {
	if s.ESS {
		return cmp.Or(s.Precision, experiment.DefaultESSPrecision)
	}
	return cmp.Or(s.Precision, experiment.DefaultPrecision)
}

// Equivalents lists the settings under which the same command may have begun a study, these first.
// Stream 1 had no default effort of its own, and stored it as the default precision.
func (s Settings) Equivalents() []Settings {
	explicit := s
	if s.Chains == 0 {
		explicit.Precision = s.Goal()
	}
	var all []Settings
	for stream := s.Stream; stream >= 1; stream-- {
		s.Stream, explicit.Stream = stream, stream
		all = append(all, s, explicit)
	}
	return all
}

// Apply returns the options with these settings.
func (s Settings) Apply(o experiment.Options) experiment.Options {
	o.Seed, o.Precision, o.Chains, o.Steps, o.ESS = s.Seed, s.Precision, s.Chains, s.Steps, s.ESS
	return o
}

func (s Settings) text() string {
	text := fmt.Sprintf("%d %016x %d %d %d", s.Seed, math.Float64bits(s.Precision), s.Chains, s.Steps, s.Stream)
	if s.ESS {
		text += " ess"
	}
	return text
}

// ID is a short digest of the settings.
func (s Settings) ID() string { return fmt.Sprintf("%.6x", sha256.Sum256([]byte(s.text()))) }

// Key is a digest of the settings and a cell, so a result cannot be taken for that of another seed.
func (s Settings) Key(c targets.Cell) string {
	return fmt.Sprintf("%.12x", sha256.Sum256(fmt.Appendf(nil, "%s %016x %s", s.text(), math.Float64bits(c.Scale), c.Walk.ID())))
}

// Difference says how other settings differ from these, or returns "".
func (s Settings) Difference(other Settings) string {
	switch {
	case s.Stream != other.Stream:
		return fmt.Sprintf("stream version %d, not %d", other.Stream, s.Stream)
	case s.Seed != other.Seed:
		return fmt.Sprintf("seed %d, not %d", other.Seed, s.Seed)
	case s != other:
		return fmt.Sprintf("the effort %s, not %s", other.effort(), s.effort())
	}
	return ""
}

func (s Settings) effort() string {
	length := fmt.Sprintf("--steps %d", s.Steps)
	if s.ESS && s.Steps == 0 {
		length = "--ess"
	} else if s.ESS {
		length = "--ess " + length
	}
	switch {
	case s.Chains != 0:
		return fmt.Sprintf("--chains %d %s", s.Chains, length)
	case s.Precision != 0:
		return fmt.Sprintf("--precision %g %s", s.Precision, length)
	}
	return length + " with no --precision"
}
