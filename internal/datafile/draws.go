package datafile

import (
	"fmt"

	"github.com/rwmsim/rwmsim/internal/base/input"
)

// Draws are the one result of reading. Whoever takes them need guess at nothing.
type Draws struct {
	Names []string // of the coordinates; one without a name goes by its position, as "column 2"
	// Positions places each coordinate, from 0, among the columns that there were before any was found to be
	// constant, discrete or derived.
	Positions []int
	Chains    []*Chain
	Files     []File
	Unused    []Unused // every column that is not a coordinate

	Importance  bool // the weights are importance weights, not counts of steps
	Hamiltonian bool // a file has the diagnostics of such a sampler, so its repeats are not a random walk's rejections
	// Stride is how much the step number rises with each row, so 10 suggests thinning by 10. It is 0 if there
	// are no step numbers, or if they rise unevenly.
	Stride int

	// Question is nil unless the reading rests on a guess. It names the other reading, and the flag that chooses.
	// No sampler may be failed until it is answered.
	Question error

	degenerate []Unused
}

// Dim returns the number of coordinates.
func (d *Draws) Dim() int { return len(d.Names) }

// A Role is what a column is for. The values appear in JSON.
type Role string

// The roles.
const (
	Coordinate  Role = "coordinate"
	ChainLabel  Role = "chain"
	StepNumber  Role = "step"
	Weight      Role = "weight"
	Density     Role = "density"    // a log density, a part of one, or a function of one
	Diagnostic  Role = "diagnostic" // it describes the sampler, and not the state
	Text        Role = "text"
	Constant    Role = "constant"
	Discrete    Role = "discrete"
	Derived     Role = "derived"
	Missing     Role = "missing"
	NotSelected Role = "not-selected" // by --columns, or among the arrays of an archive
)

// Unused is a column that is not a coordinate.
type Unused struct {
	Name   string
	Role   Role
	Reason string // the rest of a sentence that begins with the name
}

// Degenerate returns the columns that were read as part of the state, and then left out since they add no continuous
// dimension to it. A density of the state would have taken them too.
func (d *Draws) Degenerate() []Unused { return d.degenerate }

// A File says what was read from one file.
type File struct {
	Name string
	Layout
	Chains, Rows int
	// Unfilled is the most rows of zeros that were left out at the end of a chain.
	Unfilled int
}

// Layout says how a file's columns were understood.
type Layout struct {
	Coordinates                []string
	Chain, Weights, LogDensity string   // the columns with these roles, if any
	Ignored                    []string // every column but the coordinates, Chain and Weights
	Notes                      []string // sentences on whatever was inferred or rearranged
}

// FromChains makes draws of chains that are in memory, just as if they had been read. It takes the chains over.
func FromChains(names []string, chains []*Chain, o Options) *Draws {
	d := &Draws{Names: names, Chains: chains, Files: []File{{Layout: Layout{Coordinates: names}, Chains: len(chains)}}}
	d.finish(o)
	return d
}

// finish does what takes all the draws to see.
func (d *Draws) finish(o Options) {
	d.Positions = upTo(d.Dim())
	if o.AnyDraws {
		d.leaveOutDegenerate(o.Columns != "" || o.Dim == d.Dim())
	}
	d.unstack(o.Warmup)
}

// Describe says which columns are left out and why, in a sentence for each, or in one for many that have the same role.
func Describe(columns []Unused) (sentences []string) {
	const mostApart = 3
	byRole := map[Role][]string{}
	for _, c := range columns {
		byRole[c.Role] = append(byRole[c.Role], c.Name)
	}
	summedUp := map[Role]bool{}
	for _, c := range columns {
		switch names := byRole[c.Role]; {
		case len(names) <= mostApart:
			sentences = append(sentences, fmt.Sprintf("One column is left out: %s %s.", input.Clip(c.Name), c.Reason))
		case !summedUp[c.Role]:
			summedUp[c.Role] = true
			sentences = append(sentences, fmt.Sprintf("%d columns are left out: %s. The first %s.", len(names), input.List(names), c.Reason))
		}
	}
	return sentences
}
