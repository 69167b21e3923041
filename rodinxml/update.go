package rodinxml

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/syntax/textfile"
)

// Update returns the file's bytes with want as their content, want.Revision as
// the stamp included; the original bytes if nothing differs. An item is edited
// in the element that its Origin names if that is of its type and in its
// parent; any other item is new, and is never marked as generated.
//
// Update fails, with a *diag.Diagnostic, rather than change or remove what is
// generated, or write what a file of this kind cannot hold.
func (d *Document) Update(want *bsystem.Component) ([]byte, error) {
	text := d.text
	if !reflect.DeepEqual(want, &d.component) {
		w := newWriter(d.whole())
		edits := w.component(&d.component, want)
		if w.fault != nil {
			return nil, w.fault
		}
		text = textfile.Splice(text, 0, len(text), edits)
	}
	data, err := d.encoding.Encode(text)
	if err != nil {
		return nil, d.fault(0, "encoding", err.Error(), "")
	}
	return data, nil
}

func (w *writer) component(have, want *bsystem.Component) []textfile.Edit {
	root := w.open(w.d.root, w.newline)
	foreign := len(want.Sets) + len(want.Constants) + len(want.Axioms)
	if have.Kind == bsystem.Context {
		foreign = len(want.Refines) + len(want.Variables) + len(want.Invariants) + len(want.Variants) + len(want.Events)
		root.targets(tagExtends, want.Sees)
		root.declarations(tagSet, have.Sets, want.Sets)
		root.declarations(tagConstant, have.Constants, want.Constants)
		root.clauses(tagAxiom, have.Axioms, want.Axioms)
	} else {
		if want.Refines != have.Refines && want.Refines != "" {
			root.targets(tagRefines, []string{want.Refines})
		} else if want.Refines != have.Refines {
			root.targets(tagRefines, nil)
		}
		root.targets(tagSees, want.Sees)
		root.declarations(tagVariable, have.Variables, want.Variables)
		root.clauses(tagInvariant, have.Invariants, want.Invariants)
		root.clauses(tagVariant, have.Variants, want.Variants)
		root.events(have.Events, want.Events)
	}
	if foreign > 0 {
		w.refuse(w.d.root, codeUnwritable, fmt.Sprintf("a %s cannot hold the parts of the other kind of component", w.d.format.noun), "")
	}
	edits := append(root.close(), w.attributeEdits(w.d.root,
		setting{attrRevision, have.Revision, want.Revision}, comment(have.Comment, want.Comment))...)
	if len(edits) == 0 {
		return nil
	}
	w.checkEditable(w.d.root)
	// Camille would show its stale copy of the text, and save that over this edit.
	for _, name := range []string{attrCamilleTime, attrCamilleText} {
		if attribute := w.d.root.Attribute(name); attribute != nil {
			edits = append(edits, removeAttribute(attribute))
		}
	}
	return edits
}

func comment(have, want string) setting { return setting{attrComment, have, CleanText(want)} }

// label leaves alone the white space around a label that is otherwise the same.
func label(have, want string) setting {
	if want = CleanText(want); strings.TrimSpace(want) == have {
		want = have
	}
	return setting{attrLabel, have, want}
}

// before returns the item that was read from the element at index, or a zero one for a new item.
func before[T any](have []T, index int) (item T) {
	if index != isNew {
		item = have[index]
	}
	return item
}

func (p *parent) targets(tag string, want []string) {
	old := p.w.d.children(p.element, tag)
	have := make([]string, len(old))
	for i, e := range old {
		have[i] = target(e)
	}
	sources := matchValues(have, want)
	p.arrange(tag, old, sources, func(i int) content {
		return content{settings: []setting{{attrTarget, before(have, sources[i]), want[i]}}}
	})
}

func (p *parent) declarations(tag string, have, want []bsystem.Declaration) {
	old := p.w.d.children(p.element, tag)
	sources := matchOrigins(old, len(want), func(i int) int { return want[i].Origin.ID })
	var settings []setting
	p.arrange(tag, old, sources, func(i int) content {
		was := before(have, sources[i])
		if was == want[i] && sources[i] != isNew {
			return content{}
		}
		settings = append(settings[:0], comment(was.Comment, want[i].Comment), setting{attrIdentifier, was.Name, want[i].Name})
		return content{settings: settings}
	})
}

func (p *parent) clauses(tag string, have, want []bsystem.Clause) {
	old := p.w.d.children(p.element, tag)
	sources := matchOrigins(old, len(want), func(i int) int { return want[i].Origin.ID })
	attribute, _ := formulaOf(tag)
	var settings []setting
	p.arrange(tag, old, sources, func(i int) content {
		was, clause := before(have, sources[i]), &want[i]
		if was == *clause && sources[i] != isNew {
			return content{}
		}
		text := formulaText(&was, clause)
		if text == "" && (was.Text != "" || sources[i] == isNew) {
			p.w.refuse(p.element, codeUnwritable, fmt.Sprintf("the clause %q has no formula to write", clause.Label), "")
		}
		if clause.Theorem && !canBeTheorem(tag) {
			p.w.refuse(p.element, codeUnwritable, fmt.Sprintf("%q cannot be a theorem: only an axiom, an invariant or a guard can", clause.Label), "")
		}
		settings = append(settings[:0], comment(was.Comment, clause.Comment), label(was.Label, clause.Label),
			setting{attribute, was.Text, text}, setting{attrTheorem, trueOrMissing(was.Theorem), trueOrMissing(clause.Theorem)})
		return content{settings: settings}
	})
}

func trueOrMissing(b bool) string {
	if b {
		return "true"
	}
	return ""
}

func (p *parent) events(have, want []bsystem.Event) {
	old := p.w.d.children(p.element, tagEvent)
	sources := matchOrigins(old, len(want), func(i int) int { return want[i].Origin.ID })
	p.arrange(tagEvent, old, sources, func(i int) content {
		was, event := before(have, sources[i]), &want[i]
		return content{
			settings: []setting{
				comment(was.Comment, event.Comment), label(was.Label, event.Label),
				{attrConvergence, strconv.Itoa(int(was.Convergence)), strconv.Itoa(int(event.Convergence))},
				{attrExtended, strconv.FormatBool(was.Extended), strconv.FormatBool(event.Extended)},
			},
			children: func(inner *parent) {
				inner.targets(tagRefinesEvent, event.Refines)
				inner.declarations(tagParameter, was.Parameters, event.Parameters)
				inner.clauses(tagGuard, was.Guards, event.Guards)
				inner.clauses(tagWitness, was.Witnesses, event.Witnesses)
				inner.clauses(tagAction, was.Actions, event.Actions)
			},
		}
	})
}
