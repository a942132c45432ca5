package audit

import (
	"fmt"
	"math"
	"testing"
)

// BenchmarkAuditOfChains includes making the chains, and leaves out reading them.
func BenchmarkAuditOfChains(b *testing.B) {
	for _, dim := range []int{10, 100} {
		b.Run(fmt.Sprint("d=", dim), func(b *testing.B) {
			audit := setting{Config: gaussian(dim), Scale: 2.38 / math.Sqrt(float64(dim)), Chains: 1, Steps: 200_000}.auditor(b)
			for b.Loop() {
				audit(0)
			}
		})
	}
}
