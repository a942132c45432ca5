package steptest

// pairProducts contrasts the products of pairs of scores. This is the only work that grows as d², so it
// waits for four steps, and then loads and stores each contrast once for them all.
type pairProducts struct {
	withNextOnes [][]contrast // entry i times entries i+1, i+2…
	waiting      []fourSteps  // by entry
	count        int
	learnt       contrast // all the products of the last set of coordinates, weighted as by a [learner]
	lastSet      int      // the entry at which that set begins
}

type fourSteps struct{ a, b [4]float64 }

func newPairProducts(s *scorer) *pairProducts {
	p := &pairProducts{withNextOnes: make([][]contrast, len(s.units)), waiting: make([]fourSteps, len(s.units))}
	p.lastSet = len(s.units) - s.dim - 1
	for i := range s.units {
		if i != s.dim { // the size is no coordinate
			p.withNextOnes[i] = make([]contrast, min(PairReach(s.dim), s.dim-1-i%(s.dim+1)))
		}
	}
	return p
}

func (p *pairProducts) add(a, b []float64) {
	for i := range p.waiting {
		p.waiting[i].a[p.count], p.waiting[i].b[p.count] = a[i], b[i]
	}
	if p.count++; p.count == len(fourSteps{}.a) {
		p.flush()
	}
}

// flush takes in the steps that are waiting. The places of any others hold zeros.
func (p *pairProducts) flush() {
	var p0, p1, p2, p3 float64 // each step's pooled difference
	for i, row := range p.withNextOnes {
		if i == p.lastSet {
			p0, p1, p2, p3 = 0, 0, 0, 0
		}
		x, partners := &p.waiting[i], p.waiting[i+1:][:len(row)]
		a0, a1, a2, a3, b0, b1, b2, b3 := x.a[0], x.a[1], x.a[2], x.a[3], x.b[0], x.b[1], x.b[2], x.b[3]
		for j := range row {
			y := &partners[j]
			d0, d1, d2, d3 := a0*y.a[0]-b0*y.b[0], a1*y.a[1]-b1*y.b[1], a2*y.a[2]-b2*y.b[2], a3*y.a[3]-b3*y.b[3]
			weight := row[j].sum
			p0, p1, p2, p3 = p0+weight*d0, p1+weight*d1, p2+weight*d2, p3+weight*d3
			row[j].sum = weight + (d0 + d1) + (d2 + d3)
			row[j].squares += (d0*d0 + d1*d1) + (d2*d2 + d3*d3)
		}
	}
	for _, pooled := range [...]float64{p0, p1, p2, p3} {
		p.learnt.add(pooled)
	}
	p.count = 0
	clear(p.waiting)
}
