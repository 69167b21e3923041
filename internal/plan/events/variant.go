package events

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

// Variant stands for the variant where an event is named.
const Variant = "VARIANT"

var variantKey = trace.Key{Kind: VariantLink, Name: Variant}

const outOfLine = "the convergent events must be exactly the new ones"

// rodinVariant returns the variant if B would mean the same by it, or else says why not. B has one integer, in a
// refinement, which every new event decreases and no other has to.
func (l *level) rodinVariant() (variant *formula.Node, obstacle string) {
	if len(l.Rodin.Variants) == 0 {
		return nil, ""
	}
	isOutOfLine := func(e *event) bool {
		return !e.isClosed && (e.own.Convergence == bsystem.Anticipated || (e.own.Convergence == bsystem.Convergent) != (len(e.refines) == 0))
	}
	variant = l.Rodin.Variants[0].Formula
	switch {
	case l.Above == nil:
		return nil, "only a refinement can have one"
	case l.IsClassical:
		return nil, "the refinement of a MACHINE has none"
	case len(l.Rodin.Variants) > 1 || !l.isVariant(variant, l.Text):
		return nil, "it must be one integer over this level's variables"
	case slices.ContainsFunc(l.rodin.order, isOutOfLine):
		return nil, outOfLine
	}
	return variant, ""
}

func (l *level) isVariant(f *formula.Node, m Machine) bool {
	if f == nil || slices.ContainsFunc(formula.FreeNames(f), func(name string) bool { return l.dropped[name] || m.Types.TypeOf(name) == nil }) {
		return false
	}
	t, err := formula.TypeOf(f, m.Types)
	return err == nil && t.Kind == formula.IntegerType
}

// hasUnfinishedVariant tells one that is being typed, or waits for a name, from one that B cannot say.
func (l *level) hasUnfinishedVariant() bool {
	if len(l.Rodin.Variants) != 1 {
		return false
	}
	f := l.Rodin.Variants[0].Formula
	return f == nil || slices.ContainsFunc(formula.FreeNames(f), func(name string) bool { return l.Text.Types.TypeOf(name) == nil })
}

func (l *level) carryVariant() {
	r, obstacle := l.rodinVariant()
	link, inText := l.Links[variantKey], cmp.Or(l.Document.Variant(), &bsystem.Clause{})
	p := &pair{level: l, label: Variant, choice: l.Choice(Variant), isOverruled: l.IsNamed(Variant), base: &agreed{isDisputed: link.Disputed}}
	base, _ := formula.Parse(strings.TrimPrefix(link.Model.Get(string(VariantLink)), labelEnd), formula.Expression, formula.Unicode) // With no link there is none.
	isInText := func(f *formula.Node) bool {
		return f == nil && inText.Text == "" || l.sameVariant(f, inText.Formula)
	}
	if base != nil && inText.Text != "" && l.hasUnfinishedVariant() {
		l.result.Settled.isOpen[Variant] = true
		l.result.Pending = append(l.result.Pending, Pending{
			Variant, "it is not carried to B text: it does not parse, or uses a name that one side lacks", trace.Rodin, l.Rodin.Variants[0].Origin,
		})
		return
	}
	isAgreed := obstacle == outOfLine && base != nil && formula.Same(base, l.Rodin.Variants[0].Formula)
	if isAgreed && l.Rodin.Unseen.has(Variant, dutyKey) && l.variantToRodin(&l.Rodin.Variants[0], "") == nil {
		// That is what the new events would have become, had they been there first.
		return
	}
	c := threeway.Case{
		Same: isInText(r), ModelChanged: !formula.Same(base, r) && !l.Rodin.IsNew, TargetChanged: !isInText(base) || l.Rodin.IsNew,
		Locked: l.Rodin.Unseen.has(Variant, headerKey), Doubtful: l.Text.Unseen.has(Variant, headerKey),
	}
	if p.isOverwritten(c) {
		if p.choice == "" || l.variantToRodin(&bsystem.Clause{Text: spell(base), Formula: base}, obstacle) != nil {
			p.disputeOverwritten("the variant", spell(base), spell(r), inText.Text)
			carrier{level: l}.leave(p)
		}
		return
	}
	var err error
	outcome := p.weigh(c)
	switch outcome {
	case threeway.Agreed:
		if link = (trace.Link{}); r != nil {
			link = trace.Link{Origin: trace.Rodin, Model: trace.NewState(trace.Pair{Key: string(VariantLink), Value: labelEnd + r.String()})}
		}
		l.setLink(variantKey, link)
	case threeway.ToTarget:
		err = l.variantToText(r)
	case threeway.ToModel:
		if obstacle == outOfLine && p.winner != "" {
			obstacle = ""
		}
		err = l.variantToRodin(inText, obstacle)
	}
	// A choice that cannot be carried out leaves the conflict as it was.
	if outcome == threeway.Conflict || err != nil && p.winner != "" {
		p.dispute(p.reasonFor(c, "the variant"), spell(base), l.showRodinVariant(), inText.Text)
		carrier{level: l}.leave(p)
	} else if err != nil {
		l.result.Settled.isOpen[Variant] = true
		l.result.Pending = append(l.result.Pending, Pending{Variant, "it differs in Rodin and in B text: " + finding.CauseOf(err), trace.BSystem, inText.Origin})
	}
}

func (l *level) showRodinVariant() string {
	variant, obstacle := l.rodinVariant()
	if obstacle == "" {
		return spell(variant)
	}
	return l.Rodin.Variants[0].Text + " (B cannot say it, as " + obstacle + ")"
}

func (l *level) sameVariant(inRodin, inText *formula.Node) bool {
	return inRodin != nil && inText != nil && l.same(formula.New(formula.Equal, inRodin, inRodin), formula.New(formula.Equal, inText, inText), nil)
}

func (l *level) variantToText(variant *formula.Node) (err error) {
	data := l.withOldVariantInText(variant)
	if data == nil {
		if data, err = l.Document.WithVariant(variant); err != nil {
			return err
		}
	}
	l.result.Data = map[trace.Side][]byte{trace.BSystem: data}
	l.result.Changes = append(l.result.Changes, Change{To: trace.BSystem, Action: finding.Changed, Event: Variant, Deletes: variant == nil})
	return nil
}

// variantToRodin also makes the new events convergent, or ordinary again, as that is what the clause means in B.
func (l *level) variantToRodin(variant *bsystem.Clause, obstacle string) error {
	switch {
	case obstacle != "":
		return fmt.Errorf("Rodin has a variant that B cannot say, as %s", obstacle) //nolint:staticcheck // A proper name.
	case variant.Text != "" && (l.Above == nil || !l.isVariant(variant.Formula, l.Rodin)):
		return fmt.Errorf("a variant is an integer over the variables of a refinement%s", strings.TrimSuffix(": "+variant.Problem, ": "))
	}
	want, convergence := l.Rodin.Clone(), bsystem.Convergent
	if variant.Text == "" {
		want.Variants, convergence = nil, bsystem.Ordinary
	} else {
		want.Variants = append(want.Variants, bsystem.Clause{Label: "vrn1"})[:1]
		if !l.sameVariant(want.Variants[0].Formula, variant.Formula) {
			want.Variants[0].Text, want.Variants[0].Formula = "", variant.Formula
		}
	}
	for i := range want.Events {
		e := &want.Events[i]
		isNew := e.Label != bsystem.Initialisation && len(e.Refines) == 0
		if variant.Text != "" && e.Convergence != bsystem.Ordinary && !isNew {
			return fmt.Errorf("Rodin holds the event %s to a variant, and B would not", e.Label) //nolint:staticcheck // A proper name.
		}
		if err := l.mayEdit(e, e); err != nil {
			return err
		}
		if isNew {
			e.Convergence = convergence
		}
	}
	if data := l.withOldVariantInRodin(want); data != nil {
		l.result.Data = map[trace.Side][]byte{trace.Rodin: data}
	} else {
		l.result.Rodin = want
	}
	l.result.Changes = append(l.result.Changes, Change{To: trace.Rodin, Action: finding.Changed, Event: Variant, Deletes: variant.Text == ""})
	return nil
}
