package layout

import (
	"cmp"
	"slices"
)

const (
	// stub is the straight piece at each end of a line, which holds its arrowhead.
	stub = 12
	// bend is the least height in which a line moves sideways, and slope adds to it for a long move.
	bend, maxBend = 12, 90
	slope         = 0.3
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
	bands := g.bands()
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
		startX, endX := g.nodes[c.From].x+c.ports[0], g.nodes[c.To].x+c.ports[1]
		line := curve{{startX, from.Y + from.H}}
		line.to(startX, bands[c.cells[0].layer].bottom)
		if c.isLoop() {
			line.loop(c, label, bands[c.label.layer].top, endX)
		} else {
			for _, via := range c.cells[1 : len(c.cells)-1] {
				// A layer with no label is in no line's way.
				if b := bands[via.layer]; b.bottom > b.top {
					d.W = max(d.W, via.x)
					line.to(via.x, b.top)
					line.to(via.x, b.bottom)
				}
			}
			line.to(endX, bands[g.nodes[c.To].layer].top)
			line.to(endX, to.Y)
		}
		if c.reversed {
			slices.Reverse(line)
		}
		d.Routes = append(d.Routes, Route{line, label})
	}
	return d
}

// spreadPorts spreads the lines along the top and bottom of each node.
func (g *graph) spreadPorts() {
	top, bottom := make([][]port, len(g.nodes)), make([][]port, len(g.nodes))
	for _, c := range g.chains {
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
			x, share := -node.W/2, spare/float64(len(side))
			for _, p := range side {
				p.chain.ports[p.end] = x + (share+portGap)/2
				if share > p.chain.Ends.W {
					p.chain.ports[p.end] += p.chain.Ends.W / 2
				}
				x += share + p.chain.portWidth()
			}
		}
	}
}

// bands stacks the layers. A layer of nodes takes in the stubs and the text beside them.
func (g *graph) bands() []band {
	margin, moves := 0.0, make([]float64, len(g.layers))
	for _, c := range g.chains {
		margin = max(margin, stub+c.Ends.H)
		for i, next := range c.cells[1:] {
			move := next.x + c.offset(i+1) - c.cells[i].x - c.offset(i)
			moves[next.layer] = max(moves[next.layer], move, -move)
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
