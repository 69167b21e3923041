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
		return nil, "the convergent events must be exactly the new ones"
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

func (l *level) carryVariant() {
	r, obstacle := l.rodinVariant()
	link, inText := l.Links[variantKey], cmp.Or(l.Document.Variant(), &bsystem.Clause{})
	p := &pair{level: l, label: Variant, choice: l.Choice(Variant), base: &agreed{isDisputed: link.Disputed}}
	base, _ := formula.Parse(strings.TrimPrefix(link.Model.Get(string(VariantLink)), labelEnd), formula.Expression, formula.Unicode) // With no link there is none.
	isInText := func(f *formula.Node) bool {
		if f == nil || inText.Formula == nil {
			return f == nil && inText.Text == ""
		}
		return l.same(formula.New(formula.Equal, f, f), formula.New(formula.Equal, inText.Formula, inText.Formula), nil)
	}
	c := threeway.Case{
		Same: isInText(r), ModelChanged: !formula.Same(base, r) && !l.Rodin.IsNew, TargetChanged: !isInText(base) || l.Rodin.IsNew,
		Locked: l.Rodin.Unseen.any(Variant), Doubtful: l.Text.Unseen.any(Variant),
	}
	if p.isOverwritten(c) {
		if p.choice == "" || l.variantToRodin(&bsystem.Clause{Text: spell(base), Formula: base}, obstacle) != nil {
			p.disputeOverwritten("the variant", spell(base), spell(r), inText.Text)
			carrier{level: l}.leave(p)
		}
		return
	}
	var err error
	switch p.weigh(c) {
	case threeway.Agreed:
		if link = (trace.Link{}); r != nil {
			link = trace.Link{Origin: trace.Rodin, Model: trace.NewState(trace.Pair{Key: string(VariantLink), Value: labelEnd + r.String()})}
		}
		l.setLink(variantKey, link)
	case threeway.Conflict:
		p.dispute(p.reasonFor(c, "the variant"), spell(base), spell(r), inText.Text)
		carrier{level: l}.leave(p)
	case threeway.ToTarget:
		if l.result.Data, err = l.Document.WithVariant(r); err == nil {
			l.change(trace.BSystem, finding.Changed, Variant, "")
		}
	case threeway.ToModel:
		err = l.variantToRodin(inText, obstacle)
	}
	if err != nil {
		l.result.Settled.isOpen[Variant] = true
		l.result.Pending = append(l.result.Pending, Pending{Variant, "it differs in Rodin and in B text: " + finding.CauseOf(err), trace.BSystem, inText.Origin})
	}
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
		want.Variants[0].Text, want.Variants[0].Formula = "", variant.Formula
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
	l.result.Rodin = want
	l.change(trace.Rodin, finding.Changed, Variant, "")
	return nil
}
