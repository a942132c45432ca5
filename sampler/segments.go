package sampler

import (
	"math"

	"github.com/rwmsim/rwmsim/internal/kernel"
	"github.com/rwmsim/rwmsim/internal/numeric/slice"
)

// Covariances describes one function of the state along some chains, each cut into a block's segments. It has an
// entry for each chain in each slice. The function is centred on its mean under the target.
//
// Where the target is not elliptical that mean is unknown. There each entry is for two chains, and describes
// their difference over √2, which has mean zero and the same covariances as one chain.
type Covariances struct {
	// Variance is the function's mean square at the start of the segments.
	Variance []float64
	// Lags[k] is the mean product of its means over two segments that are k apart, or zero if there are no such two.
	Lags [3][]float64
}

func (c *Covariances) slices() [4]*[]float64 {
	return [4]*[]float64{&c.Variance, &c.Lags[0], &c.Lags[1], &c.Lags[2]}
}

// reset starts sums for so many entries.
func (c *Covariances) reset(entries int) {
	for _, s := range c.slices() {
		*s = slice.Resize(*s, entries)
		clear(*s)
	}
}

// average turns sums over the segments into means.
func (c *Covariances) average(segments int) {
	for i, count := range [...]int{segments, segments, segments - 1, segments - 2} {
		sums := *c.slices()[i]
		for entry := range sums {
			sums[entry] /= float64(max(count, 1))
		}
	}
}

func (c Covariances) part(from, to int) Covariances {
	for _, s := range c.slices() {
		*s = (*s)[from:to]
	}
	return c
}

// A tracker follows some functions of the state along a batch of chains, and adds to their Covariances.
type tracker interface {
	// add takes in the states at one step.
	add(startsSegment bool)
	// endSegment ends a segment of so many steps.
	endSegment(steps int)
}

// A sumTracker follows values that the chains hold in full: their points, or their log densities.
type sumTracker struct {
	kernel *kernel.Kernel
	values []float64 // dim for each chain, laid out as the kernel's points
	dim    int
	centre float64 // the values' mean, or NaN if it is unknown and the chains are paired
	// Each function pools some coordinates that have one law. They rise, within a pool and from one to the next.
	pools [][]int
	out   []Covariances

	segments [3][]float64 // the sums over this segment, and the deviations of the means of the two before
	scratch  []float64
}

// start follows other values, in the memory that it has.
func (t *sumTracker) start(values []float64) {
	t.values = values
	for _, s := range []*[]float64{&t.segments[0], &t.segments[1], &t.segments[2], &t.scratch} {
		if len(*s) != len(values) {
			*s = kernel.Aligned[float64](len(values))
		}
		clear(*s)
	}
}

func (t *sumTracker) add(startsSegment bool) {
	if !startsSegment {
		t.addPooled()
		return
	}
	copy(t.segments[0], t.values)
	t.setDeviations(t.scratch, t.values, 1)
	for f, pool := range t.pools {
		t.addProducts(t.out[f].Variance, t.scratch, t.scratch, pool)
	}
}

// addPooled adds the values to the segment's sums. In high dimension few coordinates are in any pool, so it
// leaves out those before the first and after the last.
func (t *sumTracker) addPooled() {
	const worthSkipping = 16 // coordinates, which pay for a call on each tile
	sums, lastPool := t.segments[0], t.pools[len(t.pools)-1]
	first, end := t.pools[0][0], lastPool[len(lastPool)-1]+1
	if t.dim-(end-first) < worthSkipping {
		t.kernel.Add(sums, sums, t.values)
		return
	}
	for tile := 0; tile < len(sums); tile += t.dim * kernel.Tile {
		from, to := tile+first*kernel.Tile, tile+end*kernel.Tile
		t.kernel.Add(sums[from:to], sums[from:], t.values[from:])
	}
}

func (t *sumTracker) endSegment(steps int) {
	means := t.segments[0]
	t.setDeviations(means, means, 1/float64(steps))
	for f, pool := range t.pools {
		for lag, earlier := range t.segments {
			t.addProducts(t.out[f].Lags[lag], means, earlier, pool)
		}
	}
	t.segments = [3][]float64{t.segments[2], means, t.segments[1]}
}

// setDeviations multiplies values by a factor, and centres them. A pair's deviation takes the place of its first chain's.
func (t *sumTracker) setDeviations(dst, values []float64, factor float64) {
	if !t.paired() {
		t.kernel.Affine(dst, values, factor, -t.centre)
		return
	}
	for i := 0; i < len(dst); i += 2 {
		dst[i] = (values[i] - values[i+1]) * (factor / math.Sqrt2)
	}
}

func (t *sumTracker) paired() bool { return math.IsNaN(t.centre) }

// addProducts adds to each entry its mean product of deviations over a pool of coordinates.
func (t *sumTracker) addProducts(entries, x, y []float64, pool []int) {
	chainsPerEntry, weight := 1, 1/float64(len(pool))
	if t.paired() {
		chainsPerEntry = 2
	}
	for entry := range entries {
		first, sum := kernel.FirstCoordinate(entry*chainsPerEntry, t.dim), 0.0
		for _, coordinate := range pool {
			at := first + coordinate*kernel.Tile
			sum += float64(x[at] * y[at]) // the conversions forbid fusing, which would round otherwise
		}
		entries[entry] += float64(sum * weight)
	}
}

// A radiusTracker follows all the coordinates at once, along chains that keep only their radius.
// Its function is the whole state, and its products are inner products: see [kernel.Projections].
type radiusTracker struct {
	chains *kernel.Chains
	out    *Covariances
	sums   kernel.Projections
	// carried holds the inner products of this segment's first state with the sums of the two segments before.
	carried [2][maxWidth]float64
}

func (t *radiusTracker) start() { t.carried = [2][maxWidth]float64{} }

func (t *radiusTracker) add(startsSegment bool) {
	if startsSegment {
		squaredRadii := t.chains.Points()
		t.sums.Reset(len(squaredRadii))
		for chain := range t.out.Variance {
			t.out.Variance[chain] += squaredRadii[chain]
		}
	}
	t.sums.Add(t.chains)
}

func (t *radiusTracker) endSegment(steps int) {
	pairs, lags := float64(steps)*float64(steps), t.out.Lags
	for chain := range t.out.Variance {
		last, beforeLast := &t.carried[0][chain], &t.carried[1][chain]
		lags[0][chain] += t.sums.Pairs[chain] / pairs
		lags[1][chain] += *last * t.sums.KeptSums[chain] / pairs
		lags[2][chain] += *beforeLast * t.sums.KeptSums[chain] / pairs
		*last, *beforeLast = t.sums.Past[chain], *last*t.sums.Kept[chain]
	}
}
