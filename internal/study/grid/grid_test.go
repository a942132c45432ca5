package grid_test

import (
	"slices"
	"testing"

	"github.com/rwmsim/rwmsim/internal/study/grid"
)

func TestAFinerSweepHoldsTheCoarserOnesScales(t *testing.T) {
	scales := func(text string) (scales []float64) {
		cells, err := grid.Grid{Targets: []string{"ball"}, Dims: []string{"4"}, Scales: []string{text}}.Cells(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for _, cell := range cells {
			scales = append(scales, cell.Scale)
		}
		return scales
	}
	if got, want := scales("0.1:10:3, 1/d:d:5"), []float64{0.1, 1, 10, 0.25, 0.5, 1, 2, 4}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	fine := scales("0.2:3:73")
	for i, scale := range scales("0.2:3:25") {
		if fine[3*i] != scale {
			t.Errorf("scale %d is %v, and %v in the finer sweep", i, scale, fine[3*i])
		}
	}
}

func FuzzCells(f *testing.F) {
	f.Add("1,2", "0.1:10:3,2/sqrt(d)", "i")
	f.Add("2", "1e308:1e-320:4", "1,2^3")
	f.Fuzz(func(t *testing.T, dims, scales, axes string) {
		if len(dims) > 4 { // large dimensions only slow the search
			return
		}
		cells, err := grid.Grid{Targets: []string{"gaussian"}, Dims: []string{dims}, Scales: []string{scales}, Axes: axes}.Cells(t.Context())
		if err != nil {
			return
		}
		for _, cell := range cells {
			if err := cell.Validate(); err != nil {
				t.Error(err)
			}
		}
	})
}
