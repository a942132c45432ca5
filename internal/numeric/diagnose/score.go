package diagnose

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// A scorer turns ranks among so many draws into Blom's normal scores. Ranks come in order, so most
// scores are a short step along the Taylor series from the last one that was computed in full.
type scorer struct {
	draws          int
	rank, z, slope float64 // of that last score
}

// score returns the score of count tied draws that have others below them.
func (s *scorer) score(below, count int) float64 {
	const reach = 1e-3 // the series is then good to 1e-12 even at a score of 6
	rank := float64(below) + float64(count+1)/2
	if u, z := (rank-s.rank)*s.slope, s.z; s.slope > 0 && math.Abs(u) < reach {
		return z + u*(1+u*(z/2+u*((1+2*z*z)*(1.0/6)+u*z*(7+6*z*z)*(1.0/24))))
	}
	all := float64(s.draws) + 0.25
	s.rank, s.z = rank, mathext.NormalQuantile((rank-0.375)/all)
	s.slope = math.Sqrt(2*math.Pi) * math.Exp(s.z*s.z/2) / all
	return s.z
}
