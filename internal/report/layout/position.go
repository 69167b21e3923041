package layout

import (
	"math"
	"slices"
)

const (
	cellGap        = 26
	positionSweeps = 40
)

// A tie draws a cell to a place beside another.
type tie struct {
	to     *cell
	offset float64
}

// offset returns where the line is in one of its cells, from that cell's centre.
func (c *chain) offset(index int) float64 {
	switch {
	case c.isLoop() && index == 0:
		return (c.ports[0] + c.ports[1]) / 2
	case index == 0:
		return c.ports[0]
	case index == len(c.cells)-1 && !c.isLoop():
		return c.ports[1]
	}
	return 0
}

// position draws each cell towards its neighbours, keeping the order of the layers.
func (g *graph) position() {
	for _, c := range g.chains {
		for i, lower := range c.cells[1:] {
			upper, offset := c.cells[i], c.offset(i)-c.offset(i+1)
			upper.ties, lower.ties = append(upper.ties, tie{lower, -offset}), append(lower.ties, tie{upper, offset})
		}
	}
	for range positionSweeps {
		for _, layer := range g.layers {
			settle(layer)
		}
		for _, layer := range slices.Backward(g.layers) {
			settle(layer)
		}
	}
	for _, c := range g.chains {
		g.straighten(c)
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

// straighten lines each inner cell of a chain up with the one before it or with the chain's end, where there is room.
func (g *graph) straighten(c *chain) {
	last := len(c.cells) - 1
	for i := 1; i < last; i++ {
		for _, x := range []float64{c.cells[i-1].x + c.offset(i-1), c.cells[last].x + c.offset(last)} {
			if g.hasRoom(c.cells[i], x) {
				c.cells[i].x = x
				break
			}
		}
	}
}

func (g *graph) hasRoom(c *cell, x float64) bool {
	layer := g.layers[c.layer]
	isClear := func(other *cell, distance float64) bool { return distance >= (other.W+c.W)/2+cellGap/2 }
	return (c.index == 0 || isClear(layer[c.index-1], x-layer[c.index-1].x)) &&
		(c.index == len(layer)-1 || isClear(layer[c.index+1], layer[c.index+1].x-x))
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
	if len(c.ties) == 0 {
		return c.x
	}
	return mean(c.ties, func(t tie) float64 { return t.to.x + t.offset })
}
