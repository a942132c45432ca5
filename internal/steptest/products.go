package steptest

import "math"

// pairProducts contrasts the products of pairs of scores. This is the only work that grows as d², so it
// waits for four steps, and then loads and stores each contrast once for them all.
type pairProducts struct {
	withNextOnes [][]sums    // entry i times entries i+1, i+2…
	cubes        [][]float64 // likewise, or nil: only [contrast.guardedZ] needs them
	waiting      []fourSteps // by entry
	count        int
}

type sums struct{ sum, squares float64 }

type fourSteps struct{ a, b [4]float64 }

func newPairProducts(l layout) *pairProducts {
	p := &pairProducts{withNextOnes: make([][]sums, l.entries()), waiting: make([]fourSteps, l.entries())}
	for i := range l.entries() {
		if i != l.dim { // the size is no coordinate
			p.withNextOnes[i] = make([]sums, min(PairReach(l.dim), l.dim-1-i%(l.dim+1)))
		}
	}
	return p
}

func (p *pairProducts) keepCubes() {
	for _, row := range p.withNextOnes {
		p.cubes = append(p.cubes, make([]float64, len(row)))
	}
}

// contrast returns that of an entry and the jth after it, from 0.
func (p *pairProducts) contrast(entry, j int) contrast {
	c := contrast{sum: p.withNextOnes[entry][j].sum, squares: p.withNextOnes[entry][j].squares}
	if p.cubes != nil {
		c.cubes = p.cubes[entry][j]
	}
	return c
}

func (p *pairProducts) add(a, b []float64) {
	for i := range p.waiting {
		p.waiting[i].a[p.count], p.waiting[i].b[p.count] = a[i], b[i]
	}
	p.count++
	if p.count == len(fourSteps{}.a) {
		p.flush()
	}
}

// flush takes in the steps that are waiting. The places of any others hold zeros.
func (p *pairProducts) flush() {
	for i, row := range p.withNextOnes {
		x, partners := &p.waiting[i], p.waiting[i+1:][:len(row)]
		a0, a1, a2, a3, b0, b1, b2, b3 := x.a[0], x.a[1], x.a[2], x.a[3], x.b[0], x.b[1], x.b[2], x.b[3]
		var cubes []float64
		if p.cubes != nil {
			cubes = p.cubes[i]
		}
		for j := range row {
			y := &partners[j]
			d0, d1, d2, d3 := a0*y.a[0]-b0*y.b[0], a1*y.a[1]-b1*y.b[1], a2*y.a[2]-b2*y.b[2], a3*y.a[3]-b3*y.b[3]
			row[j].sum += (d0 + d1) + (d2 + d3)
			row[j].squares += (d0*d0 + d1*d1) + (d2*d2 + d3*d3)
			if j < len(cubes) {
				cubes[j] += (d0*d0*d0 + d1*d1*d1) + (d2*d2*d2 + d3*d3*d3)
			}
		}
	}
	p.count = 0
	clear(p.waiting)
}

// weightedSum adds up the products of one set of coordinates, which starts at an entry, each times its contrast so far.
func (p *pairProducts) weightedSum(first int, x []float64) (sum float64) {
	for i, row := range p.withNextOnes[first:][:len(x)] {
		partial, partners := 0.0, x[i+1:][:len(row)]
		for j := range row {
			partial += row[j].sum * partners[j]
		}
		sum += x[i] * partial
	}
	return sum
}

// lengthOfSums returns the length of the weights in [pairProducts.weightedSum].
func (p *pairProducts) lengthOfSums(first, dim int) float64 {
	squared := 0.0
	for _, row := range p.withNextOnes[first:][:dim] {
		for _, s := range row {
			squared += s.sum * s.sum
		}
	}
	return math.Sqrt(squared)
}
