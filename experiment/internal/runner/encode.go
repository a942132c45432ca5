package runner

import (
	"bytes"
	"encoding/binary"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/sampler"
)

// A block is encoded as little-endian float64s: a head, and then each stratum. In the layout with segments, their
// count follows the head, and each stratum is followed by its functions. A layout must change with the fields or the
// units of a tally, so that older parts are not used.
const (
	tallyLayout        = 1
	layoutWithSegments = 2
)

type (
	blockHead    struct{ Layout, Steps float64 }
	segmentsHead struct{ Segments, Functions float64 }

	stratumRecord struct {
		Low, High, Chains, Moved float64
		EAR, ESJD                infer.Moments
		Drift                    [2]infer.Moments
	}
)

func encodeBlock(p stratified.Plan, strata []sampler.Stratum, tallies []stratified.Tally) []byte {
	data := appendRecord(nil, blockHead{tallyLayout, float64(p.Steps)})
	if p.Segments > 0 {
		data = appendRecord(nil, blockHead{layoutWithSegments, float64(p.Steps)})
		data = appendRecord(data, segmentsHead{float64(p.Segments), float64(len(tallies[0].Functions))})
	}
	for j, t := range tallies {
		s := strata[j]
		data = appendRecord(data, stratumRecord{s.Low, s.High, float64(s.Chains), float64(t.Moved), t.EAR, t.ESJD, t.Drift})
		for _, f := range t.Functions {
			data = appendRecord(data, f)
		}
	}
	return data
}

func decodeBlock(data []byte) (block sampler.Block, tallies []stratified.Tally, ok bool) {
	var (
		in       = bytes.NewReader(data)
		head     blockHead
		segments segmentsHead
	)
	if !readRecord(in, &head) || head.Layout != tallyLayout && head.Layout != layoutWithSegments {
		return block, nil, false
	}
	if head.Layout == layoutWithSegments {
		if !readRecord(in, &segments) || !segments.fits(in.Len()) {
			return block, nil, false
		}
	}
	block.Steps, block.Segments = int(head.Steps), int(segments.Segments)
	for in.Len() > 0 {
		var s stratumRecord
		functions := make([]stratified.FunctionTally, int(segments.Functions))
		if !readRecord(in, &s) || !readRecord(in, functions) || !(s.Low < s.High) {
			return block, nil, false
		}
		block.Strata = append(block.Strata, sampler.Stratum{Low: s.Low, High: s.High, Chains: int(s.Chains)})
		tallies = append(tallies, stratified.Tally{Moved: int(s.Moved), EAR: s.EAR, ESJD: s.ESJD, Drift: s.Drift, Functions: functions})
	}
	return block, tallies, tallies != nil
}

// fits reports whether the counts are possible in a block with so many bytes left.
func (h segmentsHead) fits(bytes int) bool {
	return h.Segments >= 1 && h.Segments <= stratified.LongRunSegments && h.Functions >= 2 && h.Functions <= float64(bytes)
}

// appendRecord takes a value that is made of float64s alone, so it cannot fail.
func appendRecord[T any](data []byte, record T) []byte {
	data, _ = binary.Append(data, binary.LittleEndian, record)
	return data
}

func readRecord[T any](in *bytes.Reader, record T) bool {
	return binary.Read(in, binary.LittleEndian, record) == nil
}
