package reduced

// degree is that of the polynomials on each panel.
const degree = 6

// shapes are the values of a panel's basis functions at one point. The first and the last are the straight
// lines that are 1 at one end and 0 at the other. Between them are the integrals of Legendre polynomials, by
// rising degree, which are 0 at both ends. Those add little to a smooth solution, and so measure its error.
type shapes [degree + 1]float64

// shapesAt evaluates the basis at a fraction of the way across a panel.
func shapesAt(fraction float64) (s shapes) {
	z := 2*fraction - 1
	s[0], s[degree] = 1-fraction, fraction
	before, legendre := 1.0, z
	for k := 1; k < degree; k++ {
		next := recurrence[k].this*z*legendre - recurrence[k].before*before
		s[k], before, legendre = next-before, legendre, next
	}
	return s
}

// recurrence gives the next Legendre polynomial from the last two.
var recurrence = func() (r [degree]struct{ this, before float64 }) {
	for k := range r {
		r[k].this, r[k].before = float64(2*k+1)/float64(k+1), float64(k)/float64(k+1)
	}
	return r
}()

// shapesChange is the difference between the shapes a step further across a panel and those at its start. For a
// tiny step that would cancel, so it is scaled down from a longer step with the same middle.
func shapesChange(start, step float64, before, after *shapes) (change shapes) {
	const shortest = 1e-5
	factor := 1.0
	if step < shortest {
		below, above := shapesAt(start+(step-shortest)/2), shapesAt(start+(step+shortest)/2)
		before, after, factor = &below, &above, step/shortest
	}
	for i := range change {
		change[i] = (after[i] - before[i]) * factor
	}
	return change
}

// ofOne takes a sum of shapes to the same sum of the constant 1.
func (s *shapes) ofOne() float64 { return s[0] + s[degree] }

func (p panel) fraction(x float64) float64 { return (x - p.a) / p.width() }

// addScaled adds a multiple of other shapes.
func (s *shapes) addScaled(factor float64, other *shapes) {
	for i := range s {
		s[i] += factor * other[i]
	}
}

// products are sums of products of two panels' shapes.
type products [degree + 1]shapes

func (p *products) add(factor float64, rows, columns *shapes) {
	for i := range p {
		p[i].addScaled(factor*rows[i], columns)
	}
}
