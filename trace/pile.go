package trace

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// A gap is a line's word that its branch had no link between two keys. The zero key is the start, or the end.
type gap struct{ from, to Key }

// A pile is what the lines of one target say, whichever branches they came from.
type pile struct {
	links      map[Key]Link
	rivals     map[Key][]Link
	gaps       []gap
	files      []File
	variables  []Pair
	unlabelled []Unlabelled
}

func (p *pile) addLink(key Key, link Link) {
	if first, twice := p.links[key]; !twice {
		p.links[key] = link
	} else if first != link {
		p.rivals[key] = append(p.rivals[key], link)
	}
}

func (p *pile) addGap(from Key, next string) {
	var to Key
	if kind, name, ok := strings.Cut(next, " "); ok {
		to = Key{Kind(kind), unescape(name)}
	}
	p.gaps = append(p.gaps, gap{from, to})
}

// addTarget takes the lines of a branch that still wrote the first format.
func (p *pile) addTarget(t *Target) {
	keys, variables := t.split()
	var previous Key
	for _, key := range keys {
		p.addLink(key, t.Links[key])
		p.gaps, previous = append(p.gaps, gap{previous, key}), key
	}
	p.gaps = append(p.gaps, gap{from: previous})
	for _, f := range t.Files {
		p.files = append(p.files, File{Part: f.Part, Name: f.Name})
	}
	p.variables, p.unlabelled = append(p.variables, variables...), append(p.unlabelled, t.Unlabelled...)
}

// target keeps what the lines agree on. But for the order of Unlabelled, it is the same in whatever order they came.
func (p *pile) target() *Target {
	t := &Target{Links: p.links}
	for key, rivals := range p.rivals {
		t.Links[key] = commonLink(append(rivals, t.Links[key]))
	}
	if !p.isChain() {
		p.disputePassedOver()
	}
	if len(p.variables) > 0 {
		t.Links[inheritedKey] = inheritedLink(p.variables)
	}
	// A part with two names is bound to neither, and is found again as if there were no trace.
	for _, f := range p.files {
		if t.File(f.Part) == nil && !slices.ContainsFunc(p.files, func(other File) bool { return other.Part == f.Part && other != f }) {
			t.Files = append(t.Files, f)
		}
	}
	t.Files, t.Unlabelled = t.sortedFiles(), withoutRepeats(p.unlabelled)
	return t
}

// isChain reports whether the gaps lead from the start to the end in order, as the lines of one branch do.
// Each link starts a gap, so none is then passed over.
func (p *pile) isChain() bool {
	var at Key
	for i, g := range p.gaps {
		if g.from != at || g.from.Compare(g.to) >= 0 && i < len(p.gaps)-1 {
			return false
		}
		at = g.to
	}
	return at == Key{}
}

func (p *pile) disputePassedOver() {
	keys := slices.SortedFunc(maps.Keys(p.links), Key.Compare)
	// reach[i] is the place of the first key after the gaps that start at key i.
	reach := make([]int, len(keys)+1)
	for _, g := range p.gaps {
		from, isLinked := slices.BinarySearchFunc(keys, g.from, Key.Compare)
		if isLinked {
			from++
		}
		to := len(keys)
		if g.to != (Key{}) {
			to, _ = slices.BinarySearchFunc(keys, g.to, Key.Compare)
		}
		reach[from] = max(reach[from], to)
	}
	end := 0
	for i, key := range keys {
		if end = max(end, reach[i]); i < end {
			link := p.links[key]
			link.Disputed = true
			p.links[key] = link
		}
	}
}

// commonLink is what several lines for one link leave certain.
func commonLink(links []Link) Link {
	slices.SortFunc(links, func(a, b Link) int { return slices.Compare(a.columns(), b.columns()) })
	common := links[0]
	for _, link := range links[1:] {
		common.Disputed = common.Disputed || link.Disputed || link.Labels != common.Labels || link.Model != common.Model || link.Target != common.Target
		common.Derived = common.Derived && link.Derived
		common.Origin, common.Rule = cmp.Or(common.Origin, link.Origin), cmp.Or(common.Rule, link.Rule)
		common.Model, common.Target = commonState(common.Model, link.Model), commonState(common.Target, link.Target)
		common.Labels = NewState(withoutRepeats(append(common.Labels.Pairs(), link.Labels.Pairs()...))...)
		common.Earlier = NewState(withoutRepeats(append(common.Earlier.Pairs(), link.Earlier.Pairs()...))...)
	}
	return common
}

// commonState has the value "disputed" where two states differ, so that it equals neither.
func commonState(a, b State) State {
	if a == b {
		return a
	}
	under := func(s State, key string) []Pair {
		return slices.DeleteFunc(s.Pairs(), func(pair Pair) bool { return pair.Key != key })
	}
	pairs := append(a.Pairs(), b.Pairs()...)
	for i, pair := range pairs {
		if !slices.Equal(under(a, pair.Key), under(b, pair.Key)) {
			pairs[i].Value = disputed
		}
	}
	return NewState(withoutRepeats(pairs)...)
}

func withoutRepeats[T comparable](items []T) []T {
	seen := make(map[T]bool, len(items))
	return slices.DeleteFunc(items, func(item T) bool {
		isRepeat := seen[item]
		seen[item] = true
		return isRepeat
	})
}
