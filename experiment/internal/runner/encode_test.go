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
	if size := unsafe.Sizeof(stratified.Tally{}); size > unsafe.Sizeof(stratumRecord{}) {
		t.Fatalf("a tally has grown to %d bytes: encode the new field and raise the layouts", size)
	}
	m := func(x float64) infer.Moments {
		return infer.Moments{N: x, Mean: x / 3, M2: math.Inf(1), M3: math.NaN(), M4: 5e-324 * x}
	}
	strata := []sampler.Stratum{{Low: 0x1p-72, High: 0.5, Chains: 9}}
	tallies := []stratified.Tally{{Moved: 7, EAR: m(1), ESJD: m(2), Drift: [2]infer.Moments{m(3), m(4)}}}
	for _, segments := range []int{0, 1} {
		block, got, ok := decodeBlock(encodeBlock(stratified.Plan{Steps: 12, Segments: segments}, strata, tallies))
		if !ok || block.Steps != 12 || block.Segments != segments || !slices.Equal(block.Strata, strata) || fmt.Sprint(got) != fmt.Sprint(tallies) {
			t.Errorf("decoded %v, %v, %v", block, got, ok)
		}
		function := stratified.FunctionTally{Ratio: infer.JointMomentsOf([]float64{1, 2, 7}, []float64{3, 1, 4}), Lags: [2]infer.Moments{m(5), m(6)}}
		tallies[0].Functions = []stratified.FunctionTally{function, {}}
	}
}

func FuzzJoinTakesAnyData(f *testing.F) {
	walk, err := targets.NewWalk(targets.Config{Target: "gaussian", Dim: 2})
	if err != nil {
		f.Fatal(err)
	}
	strata := []sampler.Stratum{{Low: 0.5, High: 1, Chains: 4}, {High: 0.5, Chains: 4}}
	f.Add(encodeBlock(stratified.Plan{Steps: 8}, strata, make([]stratified.Tally, 2)))
	withFunctions := stratified.Tally{Functions: make([]stratified.FunctionTally, 2)}
	f.Add(encodeBlock(stratified.Plan{Steps: 8, Segments: 8}, strata, []stratified.Tally{withFunctions, withFunctions}))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, joined := Join(targets.Cell{Walk: walk, Scale: 1}, []Part{{Final: true, Blocks: 1, Data: data}})
		if _, _, decoded := decodeBlock(data); joined != decoded {
			t.Errorf("joined: %v, decoded: %v", joined, decoded)
		}
	})
}
