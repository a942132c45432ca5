package reduced

import (
	"math"
	"slices"

	"github.com/rwmsim/rwmsim/internal/numeric/calculus"
)

// A quadrature integrates over a state x and an accepted proposal y, at one scale. It leaves out states and
// jumps beyond some depth. It serves one goroutine.
type quadrature struct {
	*Chain
	scale       float64
	panels      []panel
	jumpEdges   []float64 // in rising order, from the longest jump down to the longest up
	commonJumps []float64 // those of them that are not far in the tail
	ratioCuts   []float64 // the log density ratios at which the integral over y is cut

	stateCuts, moveCuts cuts // scratch
	moves               []move
}

// A state is a node of the integral over x.
type state struct {
	x, logDensity float64
	panel         int
	weight        float64 // its probability
}

// A move is a node of the integral over y.
type move struct {
	y, jump  float64 // the jump is y − x; each keeps its digits where the other is vast beside it
	logRatio float64 // of the density at y to that at x
	turn     float64 // zero at d = 1
	weight   float64 // the probability of the state, and of proposing and accepting this from it
}

var rule = calculus.NewGaussRule(10)

// newQuadrature follows jumps down to one depth, and counts them as common down to another.
func (c *Chain) newQuadrature(scale float64, panels []panel, jumpDepth, commonDepth float64) *quadrature {
	scale /= c.axis
	q := &quadrature{Chain: c, scale: scale, panels: panels}
	for _, p := range downTo(c.jumpMesh().panels, jumpDepth) {
		q.jumpEdges = append(q.jumpEdges, scale*p.a, scale*p.b)
		if p.depth < commonDepth {
			q.commonJumps = append(q.commonJumps, scale*p.a, scale*p.b)
		}
	}
	q.jumpEdges, q.commonJumps = slices.Compact(q.jumpEdges), slices.Compact(q.commonJumps)
	// The chance of acceptance has a kink at a ratio of 1, which noise blurs over a few deviations.
	q.ratioCuts = []float64{0}
	const deviations, widest = 5, 10 // a wider blur is as smooth as the panels are
	if blur := deviations * c.noise; 0 < blur && blur < widest {
		q.ratioCuts = append(q.ratioCuts, -blur, blur)
	}
	if c.dim > 1 { // the density at a point can then fall much faster than the panels show
		q.ratioCuts = append(q.ratioCuts, -100, -40, -14, 14, 40, 100)
	}
	return q
}

func (q *quadrature) longestJump() float64 { return q.jumpEdges[len(q.jumpEdges)-1] }

// A pair is the panel of x and that of y.
type pair struct{ from, to int }

// A direction says which proposals to integrate over. The chain is reversible, so a quantity that is
// symmetric in x and y needs only those that go up.
type direction bool

const upward, eitherWay direction = true, false

// pairs lists the panels that are within a jump of each other.
func (q *quadrature) pairs(way direction) (pairs []pair) {
	for i, p := range q.panels {
		for j := i; j < len(q.panels) && q.panels[j].a-p.b < q.longestJump(); j++ {
			pairs = append(pairs, pair{i, j})
			if way == eitherWay && j > i {
				pairs = append(pairs, pair{j, i})
			}
		}
	}
	return pairs
}

// cuts divide a range, so that an integrand is smooth on each part.
type cuts struct {
	low, high float64
	places    []float64
}

func (c *cuts) reset(low, high float64) {
	c.low, c.high, c.places = low, high, append(c.places[:0], low, high)
}

func (c *cuts) add(place float64) {
	if c.low < place && place < c.high {
		c.places = append(c.places, place)
	}
}

// addLevel cuts where the log density at origin + place takes some level, if it does so on a panel.
func (c *cuts) addLevel(l law, p panel, origin, level float64) {
	const inset, tolerance = 1e-9, 1e-5 // of the range; a cut that is that far out errs by its square
	if min(p.left, p.right)+leastJump < level && level < max(p.left, p.right)-leastJump {
		excess := func(place float64) float64 { return l.logDensity(origin+place) - level }
		c.add(calculus.Root(excess, inside(c.low, c.high, inset), inside(c.low, c.high, 1-inset), tolerance*(c.high-c.low)))
	}
}

// nodes yields the place and the weight of each node on each part.
func (c *cuts) nodes(yield func(place, weight float64) bool) {
	slices.Sort(c.places)
	for i := range len(c.places) - 1 {
		width := c.places[i+1] - c.places[i]
		for _, node := range rule {
			if width > 0 && !yield(c.places[i]+width*node.Place, width*node.Weight) {
				return
			}
		}
	}
}

// states returns the nodes of a panel, for an integrand that is smooth on it.
func (q *quadrature) states(index int) (states []state) {
	p := q.panels[index]
	for _, node := range rule {
		states = append(states, q.newState(index, p.a+p.width()*node.Place, p.width()*node.Weight))
	}
	return states
}

func (q *quadrature) newState(panel int, x, width float64) state {
	logDensity := q.target.logDensity(x)
	return state{x, logDensity, panel, width * math.Exp(q.target.logMass(x, logDensity))}
}

// eachState passes each node of x to visit, with its moves. The slice is reused.
//
// The integral over y changes fast, or has a kink, where an end of y's panel is a common jump away or has the
// same density as x. Jumps that are short beside a panel leave it only from such a layer at its end.
func (q *quadrature) eachState(panels pair, way direction, visit func(from state, moves []move)) {
	from, to := q.panels[panels.from], q.panels[panels.to]
	const thin = 1e-8 // relatively; a thinner layer neither matters nor keeps its digits
	thinnest := thin * min(max(-from.a, from.b), max(-to.a, to.b))
	if panels.from != panels.to && q.longestJump() < thinnest {
		return
	}
	c := &q.stateCuts
	c.reset(max(from.a, to.a-q.longestJump()), min(from.b, to.b+q.longestJump()))
	for _, jump := range q.commonJumps {
		if math.Abs(jump) > thinnest && (jump > 0 || way == eitherWay) {
			c.add(to.a - jump)
			c.add(to.b - jump)
		}
	}
	c.addLevel(q.target, from, 0, to.left)
	c.addLevel(q.target, from, 0, to.right)
	for x, width := range c.nodes {
		at := q.newState(panels.from, x, width)
		visit(at, q.movesTo(panels.to, at, way))
	}
}

// movesTo returns the moves from a state to a panel. The slice is reused.
func (q *quadrature) movesTo(index int, from state, way direction) []move {
	// The variable of integration is y − origin: the jump within the state's own panel, and elsewhere y.
	p, origin := q.panels[index], 0.0
	if index == from.panel {
		origin = from.x
	}
	start, lowest := from.x-origin, -q.longestJump()
	if way == upward {
		lowest = 0
	}
	c := &q.moveCuts
	c.reset(max(p.a-origin, start+lowest), min(p.b-origin, start+q.longestJump()))
	c.add(start)
	for _, jump := range q.jumpEdges {
		c.add(start + jump)
	}
	for _, logRatio := range q.ratioCuts {
		if logRatio != 0 || index != from.panel {
			c.addLevel(q.target, p, origin, from.logDensity+logRatio)
		}
	}
	q.moves = q.moves[:0]
	for place, width := range c.nodes {
		m := q.propose(from, origin+place, place-start)
		m.weight *= width / q.scale
		q.moves = append(q.moves, m)
	}
	return q.moves
}

// propose returns the move to y. Its weight is a density, in units of the scale.
func (q *quadrature) propose(from state, y, jump float64) move {
	m := move{y: y, jump: jump, logRatio: q.target.logDensity(y) - from.logDensity}
	logWeight := q.jump.logDensity(jump/q.scale) + LogAcceptance(m.logRatio, q.noise)
	if q.angle != nil {
		var logFactor float64
		logFactor, m.turn = q.angle.between(from.x, y, q.scale)
		logWeight += logFactor
	}
	m.weight = from.weight * math.Exp(logWeight)
	return m
}

// LogAcceptance is the log of the chance of accepting a proposal, given the log of its true density ratio. At
// stationarity a noise of σ adds an independent N(−σ², 2σ²) to that log.
func LogAcceptance(logRatio, noise float64) float64 {
	const blurred = 10 // deviations, beyond which the blur leaves nothing
	size := math.Abs(logRatio)
	if noise == 0 || size > noise*(noise+blurred*math.Sqrt2) {
		return min(logRatio, 0)
	}
	uphill := (math.Erfc(noise/2-size/(2*noise)) + math.Exp(size)*math.Erfc(noise/2+size/(2*noise))) / 2
	return min(logRatio, 0) + math.Log(uphill)
}

// Rates returns EAR, and ESJD over the squared scale. It halves every panel and goes deeper until they settle.
func (c *Chain) Rates(scale float64) (ear, esjd float64) {
	const tolerance, rounds = 2e-7, 6
	panels, depth := c.mesh().panels, c.mesh().firstDepth()
	for round := 0; round < rounds && depth <= c.mesh().depth; round++ {
		q := c.newQuadrature(scale, downTo(panels, depth), depth, shallowest)
		finerEAR, finerESJD := q.rates(scale)
		if math.Abs(finerEAR/ear-1) < tolerance && math.Abs(finerESJD/esjd-1) < tolerance {
			return finerEAR, finerESJD
		}
		ear, esjd = finerEAR, finerESJD
		panels = c.target.split(panels, func(p panel) bool { return p.depth < depth })
		depth = max(depth+shallowest/2, min(shallowest-math.Log(ear), 2*depth))
	}
	return math.NaN(), math.NaN()
}

func (q *quadrature) rates(scale float64) (ear, esjd float64) {
	for _, panels := range q.pairs(upward) {
		q.eachState(panels, upward, func(from state, moves []move) {
			for _, m := range moves {
				ear += 2 * m.weight
				esjd += 2 * m.weight * (m.jump*m.jump + 2*m.turn*from.x*m.y) / (scale * scale)
			}
		})
	}
	return ear, esjd
}
