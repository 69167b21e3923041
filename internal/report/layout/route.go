package layout

import (
	"cmp"
	"slices"
)

const (
	// stub is the straight piece at each end of a line, which holds its arrowhead.
	stub = 12
	// bend is the least height in which a line moves sideways, and slope adds to it for a long move.
	bend, maxBend = 10, 70
	slope         = 0.14
)

// A band is the vertical extent of a layer. Lines run straight through it.
type band struct{ top, bottom float64 }

// A port is where one end of a chain meets a node.
type port struct {
	chain *chain
	end   int
	// towards is the next cell along the line.
	towards *cell
}

func (g *graph) route() Drawing {
	var d Drawing
	ends := g.ports()
	bands := g.bands(ends)
	place := func(c *cell) Rect {
		b := bands[c.layer]
		r := Rect{Point{c.x - c.W/2, (b.top + b.bottom - c.H) / 2}, c.Size}
		d.W, d.H = max(d.W, r.X+r.W), max(d.H, r.Y+r.H)
		return r
	}
	for _, node := range g.nodes {
		d.Nodes = append(d.Nodes, place(node))
	}
	for _, c := range g.chains {
		from, to, label := d.Nodes[c.From], d.Nodes[c.To], place(c.label)
		line := curve{{ends[c][0], from.Y + from.H}}
		line.to(ends[c][0], bands[c.cells[0].layer].bottom)
		if c.isLoop() {
			line.loop(c, label, bands[c.label.layer].top, ends[c][1])
		} else {
			for _, via := range c.cells[1 : len(c.cells)-1] {
				d.W = max(d.W, via.x)
				line.to(via.x, bands[via.layer].top)
				line.to(via.x, bands[via.layer].bottom)
			}
			line.to(ends[c][1], bands[g.nodes[c.To].layer].top)
			line.to(ends[c][1], to.Y)
		}
		if c.reversed {
			slices.Reverse(line)
		}
		d.Routes = append(d.Routes, Route{line, label})
	}
	return d
}

// ports spreads the lines along the top and bottom of each node, and returns the x of each chain's ends.
func (g *graph) ports() map[*chain]*[2]float64 {
	top, bottom := make([][]port, len(g.nodes)), make([][]port, len(g.nodes))
	ends := map[*chain]*[2]float64{}
	for _, c := range g.chains {
		ends[c] = &[2]float64{}
		bottom[c.From] = append(bottom[c.From], port{c, 0, c.label})
		if c.isLoop() {
			bottom[c.From] = append(bottom[c.From], port{c, 1, c.label})
		} else {
			top[c.To] = append(top[c.To], port{c, 1, c.cells[len(c.cells)-2]})
		}
	}
	for i, node := range g.nodes {
		for _, side := range [][]port{top[i], bottom[i]} {
			slices.SortStableFunc(side, func(a, b port) int { return cmp.Compare(a.towards.index, b.towards.index) })
			spare := node.W
			for _, p := range side {
				spare -= p.chain.portWidth()
			}
			x, share := node.x-node.W/2, spare/float64(len(side))
			for _, p := range side {
				ends[p.chain][p.end] = x + (share+portGap)/2
				if share > p.chain.Ends.W {
					ends[p.chain][p.end] += p.chain.Ends.W / 2
				}
				x += share + p.chain.portWidth()
			}
		}
	}
	return ends
}

// bands stacks the layers. A layer of nodes takes in the stubs and the text beside them.
func (g *graph) bands(ends map[*chain]*[2]float64) []band {
	margin, moves := 0.0, make([]float64, len(g.layers))
	for _, c := range g.chains {
		margin = max(margin, stub+c.Ends.H)
		x := ends[c][0]
		for i, next := range c.cells[1:] {
			nextX := next.x
			if i == len(c.cells)-2 && !c.isLoop() {
				nextX = ends[c][1]
			}
			moves[next.layer], x = max(moves[next.layer], nextX-x, x-nextX), nextX
		}
	}
	bands, y := make([]band, len(g.layers)), -margin-bend
	for i, layer := range g.layers {
		height := 0.0
		for _, c := range layer {
			height = max(height, c.H)
		}
		if i%2 == 0 {
			height += 2 * margin
		}
		y += min(bend+slope*moves[i], maxBend)
		bands[i], y = band{y, y + height}, y+height
	}
	return bands
}

// A curve is a start and then cubic segments.
type curve []Point

// to extends the curve, leaving and arriving vertically.
func (c *curve) to(x, y float64) {
	from := (*c)[len(*c)-1]
	middle := (from.Y + y) / 2
	*c = append(*c, Point{from.X, middle}, Point{x, middle}, Point{x, y})
}

// loop turns the curve back, behind its label, to the node that it left.
func (c *curve) loop(ch *chain, label Rect, top, endX float64) {
	start, bottom := (*c)[0], (*c)[len(*c)-1].Y
	left, right, turn := ch.label.x-ch.portWidth()/2, ch.label.x+ch.portWidth()/2, label.Y+label.H/2
	c.to(left, top)
	*c = append(*c, Point{left, turn}, Point{left, turn}, Point{ch.label.x, turn}, Point{right, turn}, Point{right, turn}, Point{right, top})
	c.to(endX, bottom)
	c.to(endX, start.Y)
}
