package grid

import (
	"cmp"
	"context"

	"github.com/rwmsim/rwmsim/targets"
)

// A Family is one target, proposal, noise and shape, with its walks in whatever dimensions were given.
type Family struct {
	Config targets.Config
	Walks  []*targets.Walk
}

// Families is [Grid.Walks] for a command that needs no dimension.
func (g Grid) Families(ctx context.Context) ([]Family, error) {
	shape, err := g.shape()
	if err != nil {
		return nil, err
	}
	var walks []*targets.Walk
	if _, none := parseDims(nil, shape); none == nil || len(g.Dims) > 0 || len(g.Targets) == 0 {
		walks, err = g.Walks(ctx)
		if err != nil {
			return nil, err
		}
	}
	noises, err := g.noises()
	if err != nil {
		return nil, err
	}
	proposals := g.proposals()
	each := len(walks) / (len(g.Targets) * len(proposals) * len(noises))
	var families []Family
	for _, shape.Target = range g.Targets {
		for _, proposal := range proposals {
			shape.Proposal = cmp.Or(proposal, "gaussian")
			for _, shape.Noise = range noises {
				families = append(families, Family{shape, walks[:each]})
				walks = walks[each:]
			}
		}
	}
	return families, nil
}
