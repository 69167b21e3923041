package events_test

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/internal/plan/mirror"
	"kaossync/internal/plan/planner"
	p "kaossync/internal/testkit/plantest"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// A story is saves, each but the last followed by a sync that settles, and what the files hold after the last one.
// The levels are plantest's: top has the variables load and lamp, and low also has gear.
type story struct {
	saves [][]p.Edit
	// take, if set, is then taken in every conflict.
	take      trace.Side
	mayDelete bool
	// top and low are Rodin's events, and topText and lowText those of the B text. "" is not looked at, and "-" is none.
	top, low, topText, lowText string
	// listed has a part of each conflict, pending item and notice.
	listed []string
}

func start(t testing.TB) *p.Files {
	f := p.Synced(t,
		edit(p.Top, `"initial": "0" }`, `"initial": "0" }, { "name": "lamp", "type": "Tint", "isVariable": true, "initialIn": "Tint" }`),
		edit(p.Low, `"dataValues": [`, `"dataValues": [{ "name": "gear", "type": "NATURAL", "isVariable": true, "initial": "0" }, `))
	f.Sync()
	return f
}

func (s story) run(t *testing.T) {
	f := start(t)
	f.PropagateDeletions = s.mayDelete
	var plan *planner.Plan
	for i, save := range s.saves {
		if plan = f.Edit(save...).Sync(); i < len(s.saves)-1 && len(plan.Conflicts)+len(plan.Pending) > 0 {
			t.Fatalf("save %d leaves %q", i, listed(plan))
		}
	}
	if s.take != "" {
		if len(plan.Conflicts) == 0 {
			t.Error("there is no conflict to end")
		}
		f.Request = planner.Request{TakeAll: s.take}
		plan, f.Request = f.Sync(), planner.Request{}
	}
	for _, file := range [][3]string{
		{p.TopMachine, s.top, inRodin(t, f, p.TopMachine)}, {p.LowMachine, s.low, inRodin(t, f, p.LowMachine)},
		{p.TopText, s.topText, inText(f, p.TopText)}, {p.LowText, s.lowText, inText(f, p.LowText)},
	} {
		if file[1] != "" && file[1] != file[2] {
			t.Errorf("%s has\n%s\nwant\n%s", file[0], file[2], file[1])
		}
	}
	if !slices.EqualFunc(listed(plan), s.listed, strings.Contains) {
		t.Errorf("listed:\n%s\nwant %q", strings.Join(listed(plan), "\n"), s.listed)
	}
	if f.Settled = nil; len(f.Sync().Writes) > 0 {
		t.Error("a second sync writes")
	}
}

func runAll(t *testing.T, stories map[string]story) {
	for name, s := range stories {
		t.Run(name, s.run)
	}
}

func listed(plan *planner.Plan) (all []string) {
	for _, c := range plan.Conflicts {
		all = append(all, fmt.Sprintf("conflict %s:%s: %s", c.Model, c.Name, c.Reason))
	}
	for _, pending := range plan.Pending {
		all = append(all, fmt.Sprintf("pending %s:%s: %s", pending.Model, pending.Element, pending.Reason))
	}
	for _, d := range plan.Diagnostics {
		if !planner.IsPassing(d) && d.Code != mirror.OffNotice().Code {
			all = append(all, d.Message)
		}
	}
	return all
}

func edit(file, old, with string) p.Edit { return p.Edit{File: file, Old: old, New: with} }

func saves(each ...[]p.Edit) [][]p.Edit { return each }

func save(edits ...p.Edit) []p.Edit { return edits }

// text gives B text its first events.
func text(file, events string) p.Edit { return edit(file, "\nEND\n", "\nEVENTS\n  "+events+"\nEND\n") }

// inText returns the events of B text on one line.
func inText(f *p.Files, file string) string {
	_, events, _ := strings.Cut(strings.TrimSuffix(f.Text(file), "END\n"), "EVENTS")
	return cmp.Or(strings.Join(strings.Fields(events), " "), "-")
}

var eventSyntax = regexp.MustCompile(`^(\S+)(?: (refines|extends) (\S+))?( convergent)?(?:: (.*))?$`)

// rodin adds events to a machine. They are spelt as inRodin does: "go extends go: any x, grd1 x > 0, act1 load ≔ x".
func rodin(file string, events ...string) p.Edit {
	var xml strings.Builder
	for _, event := range events {
		m := eventSyntax.FindStringSubmatch(event)
		fmt.Fprintf(&xml, `<@event name="%s" @convergence="%d" @extended="%t" @label="%[1]s">`, m[1], min(len(m[4]), 1), m[2] == "extends")
		for _, target := range strings.FieldsFunc(m[3], func(r rune) bool { return r == ',' }) {
			fmt.Fprintf(&xml, `<@refinesEvent name="%s" @target="%[1]s"/>`, target)
		}
		for part := range strings.SplitSeq(m[5], ", ") {
			xml.WriteString(partInXML(part))
		}
		xml.WriteString("</@event>")
	}
	return p.Append(file, xml.String())
}

func partInXML(part string) string {
	label, formula, _ := strings.Cut(strings.ReplaceAll(part, "<", "&lt;"), " ")
	switch {
	case part == "":
		return ""
	case label == "any":
		return fmt.Sprintf(`<@parameter name="%s" @identifier="%[1]s"/>`, formula)
	case label == "with":
		label, formula, _ = strings.Cut(formula, " ")
		return fmt.Sprintf(`<@witness name="%s" @label="%[1]s" @predicate="%s"/>`, label, formula)
	case strings.HasPrefix(label, "act"):
		return fmt.Sprintf(`<@action name="%s" @label="%[1]s" @assignment="%s"/>`, label, formula)
	}
	return fmt.Sprintf(`<@guard name="%s" @label="%[1]s" @predicate="%s" @theorem="%t"/>`, label, formula, strings.HasPrefix(label, "thm"))
}

// before puts a part in front of the Rodin element that has a label.
func before(file, tag, label, part string) p.Edit {
	at := `<org.eventb.core.` + tag + ` name="` + label + `"`
	return edit(file, at, strings.ReplaceAll(partInXML(part), "@", "org.eventb.core.")+at)
}

func machine(t testing.TB, f *p.Files, file string) *bsystem.Component {
	doc, err := rodinxml.Parse(file, []byte(f.Text(file)))
	if err != nil {
		t.Fatal(err)
	}
	return doc.Component()
}

func inRodin(t *testing.T, f *p.Files, file string) string {
	var events []string
	for _, e := range machine(t, f, file).Events[1:] {
		header, parts := e.Label, []string{}
		if len(e.Refines) > 0 {
			header += map[bool]string{true: " extends ", false: " refines "}[e.Extended] + strings.Join(e.Refines, ",")
		}
		header += map[bool]string{true: " convergent"}[e.Convergence == bsystem.Convergent]
		for _, parameter := range e.Parameters {
			parts = append(parts, "any "+parameter.Name)
		}
		for i, c := range slices.Concat(e.Guards, e.Witnesses, e.Actions) {
			isWitness := len(e.Guards) <= i && i < len(e.Guards)+len(e.Witnesses)
			parts = append(parts, map[bool]string{true: "with "}[isWitness]+c.Label+" "+c.Text)
		}
		events = append(events, strings.TrimSuffix(header+": "+strings.Join(parts, ", "), ": "))
	}
	return cmp.Or(strings.Join(events, "; "), "-")
}
