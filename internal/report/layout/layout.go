// Package layout places the boxes and routes the lines of a small directed
// graph, in layers. It is quadratic in the edges: callers bound what they draw.
package layout

import (
	"cmp"
	"slices"
)

// Point is a position, with y growing downwards.
type Point struct{ X, Y float64 }

// Size is a width and a height.
type Size struct{ W, H float64 }

// Rect is a placed box.
type Rect struct {
	Point
	Size
}

// Edge joins two nodes, by index. From comes before To unless earlier edges forbid it.
type Edge struct {
	From, To int
	// Label is the room to keep in the middle of the line, and Ends that beside each end.
	Label, Ends Size
}

// Route is the line of an edge.
type Route struct {
	// Curve runs from From to To: a start, then three points for each cubic segment.
	Curve []Point
	Label Rect
}

// Drawing has a rectangle for each node, at least as large as was asked, and a route for each edge.
type Drawing struct {
	Size
	Nodes  []Rect
	Routes []Route
}

// partGap separates unconnected parts.
const partGap = 32

// Arrange lays a graph out, within a width if it can. Layers run downwards or,
// if sideways, to the right; a part that is too wide that way is turned.
func Arrange(nodes []Size, edges []Edge, width float64, sideways bool) Drawing {
	whole := Drawing{Nodes: make([]Rect, len(nodes)), Routes: make([]Route, len(edges))}
	parts := split(nodes, edges)
	for _, p := range parts {
		p.drawing = draw(p.sizes, p.edges, sideways)
		if p.drawing.W > width {
			if turned := draw(p.sizes, p.edges, !sideways); turned.W < p.drawing.W {
				p.drawing = turned
			}
		}
	}
	slices.SortStableFunc(parts, func(a, b *part) int { return cmp.Compare(b.drawing.H, a.drawing.H) })
	for _, p := range parts {
		width = max(width, p.drawing.W)
	}
	var taken []Rect
	for _, p := range parts {
		corner := freeCorner(taken, p.drawing.Size, width)
		taken = append(taken, Rect{corner, p.drawing.Size})
		whole.W, whole.H = max(whole.W, corner.X+p.drawing.W), max(whole.H, corner.Y+p.drawing.H)
		p.drawing.transform(func(q Point) Point { return Point{q.X + corner.X, q.Y + corner.Y} })
		for i, node := range p.nodeIndexes {
			whole.Nodes[node] = p.drawing.Nodes[i]
		}
		for i, edge := range p.edgeIndexes {
			whole.Routes[edge] = p.drawing.Routes[i]
		}
	}
	return whole
}

// freeCorner returns the highest, then leftmost, free place beside or below those taken.
func freeCorner(taken []Rect, size Size, width float64) Point {
	corners := []Point{{}}
	for _, r := range taken {
		below := r.Y + r.H + partGap
		corners = append(corners, Point{r.X + r.W + partGap, r.Y}, Point{r.X, below}, Point{0, below})
	}
	slices.SortFunc(corners, func(a, b Point) int { return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X)) })
	return corners[slices.IndexFunc(corners, func(c Point) bool {
		padded := Rect{Point{c.X - partGap/2, c.Y - partGap/2}, Size{size.W + partGap, size.H + partGap}}
		return c.X+size.W <= width && !slices.ContainsFunc(taken, padded.overlaps)
	})]
}

func (r Rect) overlaps(s Rect) bool {
	return r.X < s.X+s.W && s.X < r.X+r.W && r.Y < s.Y+s.H && s.Y < r.Y+r.H
}

// A part is a connected piece of the graph, numbered on its own.
type part struct {
	nodeIndexes, edgeIndexes []int
	sizes                    []Size
	edges                    []Edge
	drawing                  Drawing
}

func split(nodes []Size, edges []Edge) []*part {
	leaders := make([]int, len(nodes))
	for i := range leaders {
		leaders[i] = i
	}
	leader := func(node int) int {
		for leaders[node] != node {
			node = leaders[node]
		}
		return node
	}
	for _, e := range edges {
		leaders[leader(e.To)] = leader(e.From)
	}
	var parts []*part
	byLeader, local := map[int]*part{}, make([]int, len(nodes))
	for i, size := range nodes {
		p := byLeader[leader(i)]
		if p == nil {
			p = &part{}
			byLeader[leader(i)], parts = p, append(parts, p)
		}
		local[i], p.nodeIndexes, p.sizes = len(p.sizes), append(p.nodeIndexes, i), append(p.sizes, size)
	}
	for i, e := range edges {
		p := byLeader[leader(e.From)]
		e.From, e.To = local[e.From], local[e.To]
		p.edgeIndexes, p.edges = append(p.edgeIndexes, i), append(p.edges, e)
	}
	return parts
}

// draw lays out one part. A sideways one is the mirror image of a downward one.
func draw(nodes []Size, edges []Edge, sideways bool) Drawing {
	if sideways {
		nodes, edges = slices.Clone(nodes), slices.Clone(edges)
		for i := range nodes {
			nodes[i].turn()
		}
		for i := range edges {
			edges[i].Label.turn()
			edges[i].Ends.turn()
		}
	}
	g := newGraph(nodes, edges)
	g.order()
	g.spreadPorts()
	g.position()
	d := g.route()
	if sideways {
		d.transform(func(p Point) Point { return Point{p.Y, p.X} })
		d.turn()
		for i := range d.Nodes {
			d.Nodes[i].turn()
		}
		for i := range d.Routes {
			d.Routes[i].Label.turn()
		}
	}
	return d
}

func (s *Size) turn() { s.W, s.H = s.H, s.W }

func (d *Drawing) transform(move func(Point) Point) {
	for i := range d.Nodes {
		d.Nodes[i].Point = move(d.Nodes[i].Point)
	}
	for i := range d.Routes {
		route := &d.Routes[i]
		route.Label.Point = move(route.Label.Point)
		for j, p := range route.Curve {
			route.Curve[j] = move(p)
		}
	}
}
