package layout

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// Sweeps stall on ties, so each attempt after the first starts from a shuffle.
const orderAttempts, orderSweeps = 16, 4

// order fills the layers so that few lines cross. A tree keeps the order of its edges.
func (g *graph) order() {
	seen := map[*cell]bool{}
	var visit func(c *cell)
	visit = func(c *cell) {
		if seen[c] {
			return
		}
		seen[c] = true
		for len(g.layers) <= c.layer {
			g.layers = append(g.layers, nil)
		}
		c.index, g.layers[c.layer] = len(g.layers[c.layer]), append(g.layers[c.layer], c)
		for _, next := range slices.Concat(c.below, c.above) {
			visit(next)
		}
	}
	visit(g.nodes[0])
	best, fewest := g.snapshot(), g.crossings()
	random := rand.New(rand.NewPCG(1, 1)) // A fixed seed keeps the drawing the same.
	for attempt := 0; attempt < orderAttempts && fewest > 0; attempt++ {
		for sweep := range orderSweeps {
			g.sweep((attempt+sweep)%2 == 0)
			if crossings := g.crossings(); crossings < fewest {
				best, fewest = g.snapshot(), crossings
			}
		}
		for _, layer := range g.layers {
			random.Shuffle(len(layer), func(i, j int) { layer[i], layer[j] = layer[j], layer[i] })
			renumber(layer)
		}
	}
	g.layers = best
	for _, layer := range g.layers {
		renumber(layer)
	}
}

func (g *graph) snapshot() [][]*cell {
	layers := slices.Clone(g.layers)
	for i := range layers {
		layers[i] = slices.Clone(layers[i])
	}
	return layers
}

func renumber(layer []*cell) {
	for i, c := range layer {
		c.index = i
	}
}

// sweep sorts each layer by the mean position of its neighbours in the layer before.
// A cell with none there keeps its slot.
func (g *graph) sweep(downwards bool) {
	layers := slices.Clone(g.layers)
	neighbours := func(c *cell) []*cell { return c.above }
	if !downwards {
		slices.Reverse(layers)
		neighbours = func(c *cell) []*cell { return c.below }
	}
	centre := func(c *cell) float64 { return mean(neighbours(c), func(n *cell) float64 { return float64(n.index) }) }
	for _, layer := range layers {
		movable := slices.DeleteFunc(slices.Clone(layer), func(c *cell) bool { return len(neighbours(c)) == 0 })
		slices.SortStableFunc(movable, func(a, b *cell) int { return cmp.Compare(centre(a), centre(b)) })
		for i, c := range layer {
			if len(neighbours(c)) > 0 {
				layer[i], movable = movable[0], movable[1:]
			}
		}
		renumber(layer)
	}
}

func mean[T any](items []T, value func(T) float64) float64 {
	sum := 0.0
	for _, item := range items {
		sum += value(item)
	}
	return sum / float64(len(items))
}

func (g *graph) crossings() int {
	count := 0
	for _, layer := range g.layers {
		var earlier []*cell
		for _, c := range layer {
			for _, end := range c.below {
				for _, other := range earlier {
					if other.index > end.index {
						count++
					}
				}
			}
			earlier = append(earlier, c.below...)
		}
	}
	return count
}
