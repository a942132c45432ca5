package targets

// combine sets dst to a·x + b·y, where dst may be x or y. The sampler's kernel does that in vector
// registers. [Math] cannot ask it of every implementation, since its methods are fixed by the release.
func combine(m Math, dst, x, y []float64, a, b float64) {
	if vector, ok := m.(interface {
		Combine(dst, x, y []float64, a, b float64)
	}); ok {
		vector.Combine(dst, x, y, a, b)
		return
	}
	for i := range dst {
		dst[i] = float64(a*x[i]) + float64(b*y[i])
	}
}
