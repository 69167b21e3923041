package layout

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"
)

func (r Rect) shrunk(by float64) Rect {
	return Rect{Point{r.X + by, r.Y + by}, Size{r.W - 2*by, r.H - 2*by}}
}

func (r Rect) has(p Point) bool { return r.X <= p.X && p.X <= r.X+r.W && r.Y <= p.Y && p.Y <= r.Y+r.H }

func (r Rect) touches(p Point) bool { return r.shrunk(-0.01).has(p) && !r.shrunk(0.01).has(p) }

// samples returns points along a curve.
func samples(curve []Point) []Point {
	var points []Point
	for i := 0; i+3 < len(curve); i += 3 {
		for t := 0.0; t <= 1; t += 0.125 {
			var p Point
			for j, weight := range []float64{(1 - t) * (1 - t) * (1 - t), 3 * t * (1 - t) * (1 - t), 3 * t * t * (1 - t), t * t * t} {
				p.X, p.Y = p.X+weight*curve[i+j].X, p.Y+weight*curve[i+j].Y
			}
			points = append(points, p)
		}
	}
	return points
}

func anyGraph(t *rapid.T) ([]Size, []Edge) {
	size := func(least, most float64) *rapid.Generator[Size] {
		return rapid.Custom(func(t *rapid.T) Size {
			return Size{rapid.Float64Range(least, most).Draw(t, "w"), rapid.Float64Range(least, most).Draw(t, "h")}
		})
	}
	nodes := rapid.SliceOfN(size(20, 300), 1, 12).Draw(t, "nodes")
	node, label := rapid.IntRange(0, len(nodes)-1), rapid.OneOf(rapid.Just(Size{}), size(10, 90))
	return nodes, rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Edge {
		return Edge{node.Draw(t, "from"), node.Draw(t, "to"), label.Draw(t, "label"), size(0, 30).Draw(t, "ends")}
	}), 0, 20).Draw(t, "edges")
}

func TestNothingHidesAnythingElse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes, edges := anyGraph(t)
		sideways := rapid.Bool().Draw(t, "sideways")
		d := Arrange(nodes, edges, 800, sideways)
		if !reflect.DeepEqual(d, Arrange(nodes, edges, 800, sideways)) {
			t.Fatal("two runs differ")
		}
		var solid []Rect
		for i, r := range d.Nodes {
			if solid = append(solid, r); r.W < nodes[i].W || r.H < nodes[i].H {
				t.Fatalf("node %d shrank to %v", i, r)
			}
		}
		for i, route := range d.Routes {
			if edges[i].Label != (Size{}) {
				solid = append(solid, route.Label)
			}
			if !d.Nodes[edges[i].From].touches(route.Curve[0]) || !d.Nodes[edges[i].To].touches(route.Curve[len(route.Curve)-1]) {
				t.Fatalf("edge %d does not join its nodes", i)
			}
		}
		page := Rect{Size: d.Size}.shrunk(-0.01)
		for i, r := range solid {
			if !page.has(r.Point) || !page.has(Point{r.X + r.W, r.Y + r.H}) {
				t.Fatalf("%v is outside %v", r, d.Size)
			}
			for _, other := range solid[:i] {
				if r.overlaps(other) {
					t.Fatalf("%v overlaps %v", r, other)
				}
			}
			for j, route := range d.Routes {
				for _, p := range samples(route.Curve) {
					if !page.has(p) || r != route.Label && r.shrunk(0.01).has(p) {
						t.Fatalf("edge %d at %v runs through %v, or outside %v", j, p, r, d.Size)
					}
				}
			}
		}
	})
}

func boxes(count int) []Size {
	sizes := make([]Size, count)
	for i := range sizes {
		sizes[i] = Size{100, 30}
	}
	return sizes
}

func TestATreeKeepsItsOrderAndTurnsWhenTooWide(t *testing.T) {
	var edges []Edge
	for child := 1; child <= 5; child++ {
		edges = append(edges, Edge{From: 0, To: child})
	}
	down, turned := Arrange(boxes(6), edges, 1000, false), Arrange(boxes(6), edges, 400, false)
	for child := 2; child <= 5; child++ {
		if down.Nodes[child].X <= down.Nodes[child-1].X || down.Nodes[child].Y <= down.Nodes[0].Y {
			t.Errorf("downwards: %v", down.Nodes)
		}
		if turned.Nodes[child].Y <= turned.Nodes[child-1].Y || turned.W > 400 {
			t.Errorf("turned: %v", turned.Nodes)
		}
	}
}

func TestAvoidableCrossingsAreAvoided(t *testing.T) {
	// Two nodes share one successor and have one each: the shared one belongs in the middle.
	g := newGraph(boxes(5), []Edge{{From: 0, To: 2}, {From: 1, To: 2}, {From: 0, To: 3}, {From: 1, To: 4}})
	if g.order(); g.crossings() != 0 || g.nodes[2].index != 1 {
		t.Errorf("%d crossings, shared node at %d", g.crossings(), g.nodes[2].index)
	}
}
