package mps

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kaossync/domainjson"
	"kaossync/internal/syntax/diag"
)

// builder turns one DomainModel into a model.
type builder struct {
	*importer
	root  *node
	model *domainjson.Model
	// chain holds the model and its ancestors.
	chain  map[*node]bool
	labels map[string]bool
}

func (im *importer) importModel(root *node) *domainjson.Model {
	b := &builder{
		importer: im, root: root, model: &domainjson.Model{Name: im.modelNames[root]},
		chain: map[*node]bool{}, labels: map[string]bool{},
	}
	for n := root; n != nil && !b.chain[n]; n = im.parentModel(n) {
		b.chain[n] = true
	}
	for _, child := range root.children {
		b.labels[child.name()] = true
	}
	b.model.Parent = b.nameAt(root, "parentDomainModel")
	if im.newer {
		b.addSecondLanguage()
	} else {
		b.addFirstLanguage()
	}
	slices.SortStableFunc(b.model.Elements, func(x, y domainjson.Element) int { return int(x.Kind) - int(y.Kind) })
	return b.model
}

func (b *builder) add(element domainjson.Element) {
	complete(&element)
	b.model.Elements = append(b.model.Elements, element)
}

// addFact states as a predicate what no field of an element can.
func (b *builder) addFact(label, text string) {
	b.add(domainjson.Element{Kind: domainjson.Predicate, Name: b.freeLabel(label), Formula: b.vocabulary.eventB(text)})
}

func (b *builder) freeLabel(base string) string {
	label := base
	for i := 2; b.labels[label]; i++ {
		label = base + "_" + strconv.Itoa(i)
	}
	b.labels[label] = true
	return label
}

// target follows a link; it is nil for one that is unset or leaves the file.
func (b *builder) target(n *node, role string) *node {
	n.read[role] = true
	if id := n.references[role].id; id != "" {
		return b.byID[id]
	}
	return nil
}

// nameAt returns the name or the set expression that a link stands for, "" if it is unset.
func (b *builder) nameAt(n *node, role string) string {
	prefix, suffix := "", ""
	for range maxDepth {
		target := b.target(n, role)
		if target == nil {
			return prefix + b.cachedName(n, role) + suffix
		}
		function, operand := derivation(target)
		if function == "" {
			return prefix + b.nameOf(target) + suffix
		}
		n, role, prefix, suffix = target, operand, prefix+function+"(", suffix+")"
	}
	return gap("a set derived from itself")
}

func (b *builder) cachedName(n *node, role string) string {
	link, set := n.references[role]
	if set {
		b.report(diag.Warning, "mps-link", n,
			fmt.Sprintf("the %s of %s is not in this file; its last known name, %q, is used", role, n, link.cached),
			"import the file that declares it too")
	}
	return link.cached
}

// nameOf also makes the model use the one that declares target, if it does not see it yet.
func (b *builder) nameOf(target *node) string {
	if isDomainModel(target) {
		return b.modelNames[target]
	}
	if home := target.root(); isDomainModel(home) && !b.chain[home] && !slices.Contains(b.model.Uses, b.modelNames[home]) {
		b.model.Uses = append(b.model.Uses, b.modelNames[home])
	}
	return target.name()
}

// derivation returns the function and the link that make up a derived set. Its
// stored name says the same, but is stale once the operand is renamed.
func derivation(n *node) (function, operand string) {
	switch n.kind {
	case "AttributeDomain", "RelationDomain", "AssociationDomain":
		return "dom", strings.ToLower(strings.TrimSuffix(n.kind, "Domain"))
	case "AttributeRange", "RelationRange", "AssociationRange":
		return "ran", strings.ToLower(strings.TrimSuffix(n.kind, "Range"))
	case "DataSetPower":
		return "POW", "dataSet"
	case "ConceptPowerSet":
		return "POW", "concept"
	}
	return "", ""
}

// declared returns the children in some slots, less the derived sets: those
// declare nothing, and are spelt out wherever they are used.
func (b *builder) declared(roles ...string) []*node {
	var found []*node
	for _, role := range roles {
		for _, n := range b.root.owned(role) {
			if function, operand := derivation(n); function != "" {
				n.read[operand], n.read["isVariable"] = true, true
			} else {
				found = append(found, n)
			}
		}
	}
	return found
}

// relation reads what a relation and an association have in common.
func (b *builder) relation(n *node, parentRole string) domainjson.Element {
	return domainjson.Element{
		Kind: domainjson.Relation, Name: n.name(), Parent: b.nameAt(n, parentRole), IsVariable: n.flag("isVariable"),
		Domain: b.nameAt(n, "domain"), Range: b.nameAt(n, "range"),
		DomainCardinality: b.cardinality(n, "domainCardinality"), RangeCardinality: b.cardinality(n, "rangeCardinality"),
		IsTransitive: n.flag("isTransitive"), IsSymmetric: n.flag("isSymmetric"), IsASymmetric: n.flag("isASymmetric"),
		IsReflexive: n.flag("isReflexive"), IsIrreflexive: n.flag("isIrreflexive"),
	}
}

// cardinality is nil for 0..*, the default.
func (b *builder) cardinality(n *node, role string) *domainjson.Cardinality {
	for _, bounds := range n.owned(role) {
		low, high := cmp.Or(bounds.property("minCardinality"), "0"), cmp.Or(bounds.property("maxCardinality"), "0")
		minimum, lowErr := strconv.Atoi(low)
		maximum, highErr := strconv.Atoi(high)
		c := domainjson.Cardinality{Min: minimum, Max: maximum}
		if lowErr != nil || highErr != nil || !isCardinality(c) {
			b.keepFault(bounds, n.name()+"."+role, fmt.Sprintf("the %s of %s is %s..%s, which is no cardinality", role, n.name(), low, high))
		} else if c != (domainjson.Cardinality{Max: domainjson.Unbounded}) {
			return &c
		}
	}
	return nil
}

// maplets leaves out repeats, which a set does not have.
func (b *builder) maplets(nodes []*node) []domainjson.Maplet {
	var pairs []domainjson.Maplet
	seen := map[domainjson.Maplet]bool{}
	for _, n := range nodes {
		pair := domainjson.Maplet{Antecedent: b.nameAt(n, "antecedent"), Image: b.nameAt(n, "image")}
		if seen[pair] {
			b.note(n, fmt.Sprintf("%s lists %s ↦ %s twice; it is imported once", n.owner, pair.Antecedent, pair.Image), "")
			continue
		}
		seen[pair], pairs = true, append(pairs, pair)
	}
	return pairs
}

// noteDistinct is for a closure that the MPS tool writes as C = {a, b}, which lets a be b.
func (b *builder) noteDistinct(n *node, individuals []string) {
	if len(individuals) > 1 {
		b.note(n, fmt.Sprintf("the individuals of %s are imported as distinct, which the MPS tool does not state", n.name()),
			`to let them be equal, set "closed": false and state the closure as a predicate`)
	}
}
