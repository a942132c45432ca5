package targets

// The sampler's kernel can do two more things than [Math] asks for. Math cannot gain them, since its
// methods are fixed by the release, so these functions use them where they are there.

// combine sets dst to a·x + b·y, where dst may be x or y.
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

// logForSum sets dst to log x, where dst may be x. It is for a logarithm that is only multiplied by a
// constant and added to the log density. The sampler needs just the sum over each point's coordinates,
// so it may take one logarithm of their product instead.
func logForSum(m Math, dst, x []float64) {
	if vector, ok := m.(interface{ LogForSum(dst, x []float64) }); ok {
		vector.LogForSum(dst, x)
		return
	}
	m.Log(dst, x)
}
