package runner

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/sampler"
)

// tallyLayout must change with the fields or the units of a tally, so that older parts are not used.
const tallyLayout = 1

// A block is encoded as float64s: the layout, the steps, and a fixed number for each stratum.
const headFloats, stratumFloats = 2, 4 + 4*5

func encodeBlock(steps int, strata []sampler.Stratum, tallies []stratified.Tally) []byte {
	data := appendFloats(make([]byte, 0, 8*(headFloats+stratumFloats*len(strata))), tallyLayout, float64(steps))
	for j, t := range tallies {
		data = appendFloats(data, strata[j].Low, strata[j].High, float64(strata[j].Chains), float64(t.Moved))
		for _, m := range [...]infer.Moments{t.EAR, t.ESJD, t.Drift[0], t.Drift[1]} {
			data = appendFloats(data, m.N, m.Mean, m.M2, m.M3, m.M4)
		}
	}
	return data
}

func decodeBlock(data []byte) (block sampler.Block, tallies []stratified.Tally, ok bool) {
	x := make([]float64, len(data)/8)
	if _, err := binary.Decode(data, binary.LittleEndian, x); err != nil ||
		len(x) <= headFloats || (len(x)-headFloats)%stratumFloats != 0 || x[0] != tallyLayout {
		return block, nil, false
	}
	block.Steps = int(x[1])
	for s := range slices.Chunk(x[headFloats:], stratumFloats) {
		if !(s[0] < s[1]) {
			return block, nil, false
		}
		moments := func(i int) infer.Moments {
			return infer.Moments{N: s[i], Mean: s[i+1], M2: s[i+2], M3: s[i+3], M4: s[i+4]}
		}
		block.Strata = append(block.Strata, sampler.Stratum{Low: s[0], High: s[1], Chains: int(s[2])})
		tallies = append(tallies, stratified.Tally{
			Moved: int(s[3]), EAR: moments(4), ESJD: moments(9), Drift: [2]infer.Moments{moments(14), moments(19)},
		})
	}
	return block, tallies, true
}

func appendFloats(data []byte, values ...float64) []byte {
	for _, x := range values {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
	}
	return data
}
