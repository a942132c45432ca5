// Package random derives independent streams from names. It is the one importer of x/exp/rand.
package random

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"

	exprand "golang.org/x/exp/rand" //nolint:staticcheck // deprecated, and pinned: its PCG defines our streams
)

// Version names the draws. It changes whenever the same seed would give other chains.
const Version = 3

// New returns the stream with the given seed, name and index. All 128 bits of its state come from
// a hash, since PCG states that share a word are correlated. The 1 in it is the version of this
// function alone: later versions changed which streams are asked for, and what is made of them.
func New(seed uint64, name string, index int) *rand.Rand {
	digest := sha256.Sum256(fmt.Appendf(nil, "rwmsim 1 %d %d %s", seed, index, name))
	source := new(exprand.PCGSource)
	_ = source.UnmarshalBinary(digest[:16]) // fails only on a shorter slice
	return rand.New(source)
}

// Open returns a uniform draw from (0, 1), without its ends.
func Open(rng *rand.Rand) float64 { return (float64(int64(rng.Uint64()>>12)) + 0.5) * 0x1p-52 }
