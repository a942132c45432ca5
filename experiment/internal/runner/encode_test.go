package runner

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"unsafe"

	"github.com/rwmsim/rwmsim/experiment/internal/stratified"
	"github.com/rwmsim/rwmsim/internal/numeric/infer"
	"github.com/rwmsim/rwmsim/sampler"
	"github.com/rwmsim/rwmsim/targets"
)

func TestAnEncodedBlockKeepsEveryField(t *testing.T) {
	if size := unsafe.Sizeof(stratified.Tally{}); size > 8*(stratumFloats-3) {
		t.Fatalf("a tally has grown to %d bytes: encode the new field and raise tallyLayout", size)
	}
	m := func(x float64) infer.Moments {
		return infer.Moments{N: x, Mean: x / 3, M2: math.Inf(1), M3: math.NaN(), M4: 5e-324 * x}
	}
	strata := []sampler.Stratum{{Low: 0x1p-72, High: 0.5, Chains: 9}}
	tallies := []stratified.Tally{{Moved: 7, EAR: m(1), ESJD: m(2), Drift: [2]infer.Moments{m(3), m(4)}}}
	block, got, ok := decodeBlock(encodeBlock(12, strata, tallies))
	if !ok || block.Steps != 12 || !slices.Equal(block.Strata, strata) || fmt.Sprint(got) != fmt.Sprint(tallies) {
		t.Errorf("decoded %v, %v, %v", block, got, ok)
	}
}

func FuzzJoinTakesAnyData(f *testing.F) {
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: 2})
	if err != nil {
		f.Fatal(err)
	}
	f.Add(encodeBlock(8, []sampler.Stratum{{Low: 0.5, High: 1, Chains: 4}, {High: 0.5, Chains: 4}}, make([]stratified.Tally, 2)))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, joined := Join(targets.Cell{Walk: walk, Scale: 1}, []Part{{Final: true, Blocks: 1, Data: data}})
		if _, _, decoded := decodeBlock(data); joined != decoded {
			t.Errorf("joined: %v, decoded: %v", joined, decoded)
		}
	})
}
