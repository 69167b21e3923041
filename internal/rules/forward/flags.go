package forward

import (
	"fmt"

	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// flagRule ties a characteristic to its key, and to the test of maplets against it.
type flagRule struct {
	flag  meaning.Flags
	key   string
	isSet func(*domainjson.Element) bool
	// breach returns a maplet that certainly breaks it and why, or "".
	breach func(*graph) (index int, why string)
}

var flagRules = [...]flagRule{
	{meaning.Transitive, "isTransitive", func(e *domainjson.Element) bool { return e.IsTransitive }, transitiveBreach},
	{meaning.Symmetric, "isSymmetric", func(e *domainjson.Element) bool { return e.IsSymmetric }, symmetricBreach},
	{meaning.Asymmetric, "isASymmetric", func(e *domainjson.Element) bool { return e.IsASymmetric }, asymmetricBreach},
	{meaning.Reflexive, "isReflexive", func(e *domainjson.Element) bool { return e.IsReflexive }, reflexiveBreach},
	{meaning.Irreflexive, "isIrreflexive", func(e *domainjson.Element) bool { return e.IsIrreflexive }, irreflexiveBreach},
}

func transitiveBreach(g *graph) (int, string) {
	if !g.exact {
		return 0, ""
	}
	from := map[string][]pair{}
	for _, p := range g.pairs {
		from[p.ends[0].key] = append(from[p.ends[0].key], p)
	}
	for _, first := range g.pairs {
		for _, second := range from[first.ends[1].key] {
			if a, c := first.ends[0], second.ends[1]; !g.relates(a, c) {
				return first.index, fmt.Sprintf("%s and %s need %s ↦ %s", first, second, a.key, c.key)
			}
		}
	}
	return 0, ""
}

func symmetricBreach(g *graph) (int, string) {
	for _, p := range g.pairs {
		if g.exact && !g.relates(p.ends[1], p.ends[0]) {
			return p.index, fmt.Sprintf("%s needs %s ↦ %s", p, p.ends[1].key, p.ends[0].key)
		}
	}
	return 0, ""
}

func asymmetricBreach(g *graph) (int, string) {
	for _, p := range g.pairs {
		if p.ends[0].differs(p.ends[1]) && g.relates(p.ends[1], p.ends[0]) {
			return p.index, fmt.Sprintf("%s is there both ways", p)
		}
	}
	return 0, ""
}

func reflexiveBreach(g *graph) (int, string) {
	if !g.exact {
		return 0, ""
	}
	for _, member := range g.sets[0].sample(len(g.pairs) + 1) {
		if member.family == g.pairs[0].ends[0].family && !g.relates(member, member) {
			return 0, fmt.Sprintf("%s ↦ %[1]s is missing", member.key)
		}
	}
	for _, p := range g.pairs {
		if member := p.ends[0]; !g.relates(member, member) {
			return p.index, fmt.Sprintf("%s ↦ %[1]s is missing", member.key)
		}
	}
	return 0, ""
}

func irreflexiveBreach(g *graph) (int, string) {
	for _, p := range g.pairs {
		if p.ends[0].key == p.ends[1].key {
			return p.index, fmt.Sprintf("%s is a loop", p)
		}
	}
	return 0, ""
}
