package layout

import "slices"

// A cell is a node, in an even layer, or a place that a line passes through.
type cell struct {
	Size
	layer, index int
	// x is the centre.
	x            float64
	above, below []*cell
	// ties has the cells that it is joined to, each with the distance at which their line is straight.
	ties []tie
}

// A chain is the cells of one edge, from the top. A loop has only its node and its label.
type chain struct {
	Edge
	cells    []*cell
	label    *cell
	reversed bool
	// ports has where the line meets its two nodes, from their centres.
	ports [2]float64
}

// A graph is one connected part, in layers.
type graph struct {
	nodes  []*cell
	chains []*chain
	layers [][]*cell
}

// portGap is the least distance between two lines that meet a node.
const portGap = 18

func (c *chain) isLoop() bool { return c.From == c.To }

// portWidth is the room that the chain takes on a node's side.
func (c *chain) portWidth() float64 { return portGap + c.Ends.W }

func newGraph(sizes []Size, edges []Edge) *graph {
	g := &graph{}
	successors := make([][]int, len(sizes))
	for _, e := range edges {
		c := &chain{Edge: e}
		if !c.isLoop() {
			if c.reversed = reaches(successors, e.To, e.From, make([]bool, len(sizes))); c.reversed {
				c.From, c.To = e.To, e.From
			}
			successors[c.From] = append(successors[c.From], c.To)
		}
		g.chains = append(g.chains, c)
	}
	for i, rank := range ranks(successors) {
		g.nodes = append(g.nodes, &cell{Size: sizes[i], layer: 2 * rank})
	}
	for _, c := range g.chains {
		g.thread(c)
	}
	g.widen()
	return g
}

func reaches(successors [][]int, from, to int, seen []bool) bool {
	seen[from] = true
	return from == to || slices.ContainsFunc(successors[from], func(next int) bool { return !seen[next] && reaches(successors, next, to, seen) })
}

// ranks puts each node after its predecessors, and then as near its successors as shortens the edges.
func ranks(successors [][]int) []int {
	var sinksFirst []int
	seen, incoming := make([]bool, len(successors)), make([]int, len(successors))
	var visit func(node int)
	visit = func(node int) {
		if seen[node] {
			return
		}
		seen[node] = true
		for _, next := range successors[node] {
			incoming[next]++
			visit(next)
		}
		sinksFirst = append(sinksFirst, node)
	}
	for node := range successors {
		visit(node)
	}
	rank := make([]int, len(successors))
	for _, node := range slices.Backward(sinksFirst) {
		for _, next := range successors[node] {
			rank[next] = max(rank[next], rank[node]+1)
		}
	}
	for _, node := range sinksFirst {
		if len(successors[node]) > incoming[node] {
			rank[node] = rank[slices.MinFunc(successors[node], func(a, b int) int { return rank[a] - rank[b] })] - 1
		}
	}
	return rank
}

// thread gives a chain a cell in each layer that it crosses. The first holds the label.
func (g *graph) thread(c *chain) {
	from, to := g.nodes[c.From], g.nodes[c.To]
	c.label = &cell{Size: c.Label, layer: from.layer + 1}
	c.cells = []*cell{from, c.label}
	if c.isLoop() {
		c.label.W = max(c.label.W, 2*c.portWidth())
	} else {
		for layer := from.layer + 2; layer < to.layer; layer++ {
			c.cells = append(c.cells, &cell{layer: layer})
		}
		c.cells = append(c.cells, to)
	}
	for i, lower := range c.cells[1:] {
		upper := c.cells[i]
		upper.below, lower.above = append(upper.below, lower), append(lower.above, upper)
	}
}

// widen makes each node wide enough for the lines that meet it.
func (g *graph) widen() {
	top, bottom := make([]float64, len(g.nodes)), make([]float64, len(g.nodes))
	for _, c := range g.chains {
		bottom[c.From] += c.portWidth()
		if c.isLoop() {
			bottom[c.From] += c.portWidth()
		} else {
			top[c.To] += c.portWidth()
		}
	}
	for i, node := range g.nodes {
		node.W = max(node.W, top[i], bottom[i])
	}
}
