package layout

import (
	"math"
	"slices"
)

const (
	cellGap        = 22
	positionSweeps = 40
)

// position draws each cell towards its neighbours, keeping the order of the layers.
func (g *graph) position() {
	for range positionSweeps {
		for _, layer := range g.layers {
			settle(layer)
		}
		for _, layer := range slices.Backward(g.layers) {
			settle(layer)
		}
	}
	left := math.Inf(1)
	for _, layer := range g.layers {
		if len(layer) > 0 {
			left = min(left, layer[0].x-layer[0].W/2)
		}
	}
	for _, layer := range g.layers {
		for _, c := range layer {
			c.x -= left
		}
	}
}

// settle puts the cells of a layer as near as they can be to where they want
// to be. Cells that would overlap move as one block, to the mean of their wishes.
func settle(layer []*cell) {
	type block struct{ sum, count float64 }
	var blocks []block
	offsets := make([]float64, len(layer))
	for i, c := range layer {
		if i > 0 {
			offsets[i] = offsets[i-1] + (layer[i-1].W+c.W)/2 + cellGap
		}
		next := block{c.wish() - offsets[i], 1}
		for len(blocks) > 0 {
			last := blocks[len(blocks)-1]
			if last.sum/last.count <= next.sum/next.count {
				break
			}
			next, blocks = block{last.sum + next.sum, last.count + next.count}, blocks[:len(blocks)-1]
		}
		blocks = append(blocks, next)
	}
	i := 0
	for _, b := range blocks {
		for range int(b.count) {
			layer[i].x = b.sum/b.count + offsets[i]
			i++
		}
	}
}

func (c *cell) wish() float64 {
	neighbours := slices.Concat(c.above, c.below)
	if len(neighbours) == 0 {
		return c.x
	}
	return mean(neighbours, func(n *cell) float64 { return n.x })
}
