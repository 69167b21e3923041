package rodinxml

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem"
	"kaossync/internal/testkit/rodintest"
)

func drawText(t *rapid.T) string {
	return rapid.SampledFrom([]string{"a", "b", "a b", "x<y&z>\"'", "é∈😀", "1\r\n\t2"}).Draw(t, "text")
}

func drawOptional(t *rapid.T) string {
	if rapid.Bool().Draw(t, "empty") {
		return ""
	}
	return drawText(t)
}

// changeList adds, changes, removes and moves a few items.
func changeList[T any](t *rapid.T, list *[]T, change func(*T)) {
	for range rapid.IntRange(0, 3).Draw(t, "edits") {
		i := rapid.IntRange(0, len(*list)).Draw(t, "index")
		switch verb := rapid.SampledFrom([]string{"add", "change", "remove", "move"}).Draw(t, "verb"); {
		case verb == "add" || i == len(*list):
			*list = slices.Insert(*list, i, *new(T))
			change(&(*list)[i])
		case verb == "change":
			change(&(*list)[i])
		case verb == "remove":
			*list = slices.Delete(*list, i, i+1)
		default:
			(*list)[0], (*list)[i] = (*list)[i], (*list)[0]
		}
	}
}

func changeComponent(t *rapid.T, c *bsystem.Component) *bsystem.Component {
	name := func(s *string) { *s = drawText(t) }
	declaration := func(d *bsystem.Declaration) { d.Name, d.Comment = drawText(t), drawOptional(t) }
	clause := func(c *bsystem.Clause) { c.Label, c.Text, c.Comment = drawOptional(t), drawText(t), drawOptional(t) }
	predicate := func(c *bsystem.Clause) { clause(c); c.Theorem = rapid.Bool().Draw(t, "theorem") }
	c = c.Clone()
	c.Revision, c.Comment = drawOptional(t), drawOptional(t)
	changeList(t, &c.Sees, name)
	if c.Kind == bsystem.Context {
		changeList(t, &c.Sets, declaration)
		changeList(t, &c.Constants, declaration)
		changeList(t, &c.Axioms, predicate)
		return c
	}
	c.Refines = drawOptional(t)
	changeList(t, &c.Variables, declaration)
	changeList(t, &c.Invariants, predicate)
	changeList(t, &c.Variants, clause)
	changeList(t, &c.Events, func(e *bsystem.Event) {
		e.Label, e.Comment, e.Extended = drawText(t), drawOptional(t), rapid.Bool().Draw(t, "extended")
		e.Convergence = bsystem.Convergence(rapid.IntRange(0, 2).Draw(t, "convergence"))
		changeList(t, &e.Refines, name)
		changeList(t, &e.Parameters, declaration)
		changeList(t, &e.Guards, predicate)
		changeList(t, &e.Witnesses, clause)
		changeList(t, &e.Actions, clause)
	})
	return c
}

// spell prints what a file holds of a component, leaving out what reading derives.
func spell(v reflect.Value) string {
	var parts []string
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if name := v.Type().Field(i).Name; name != "Origin" && name != "Formula" && name != "Problem" {
				parts = append(parts, name+": "+spell(v.Field(i)))
			}
		}
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, spell(v.Index(i)))
		}
	default:
		return fmt.Sprintf("%#v", v)
	}
	return "{" + strings.Join(parts, "\n") + "}"
}

func checkReadsBack(t failer, file string, data []byte, want *bsystem.Component) {
	t.Helper()
	checkSame(t, []byte(spell(reflect.ValueOf(*mustParse(t, file, data).Component()))), []byte(spell(reflect.ValueOf(*want))))
}

func TestEditsReadBackInRodinsOwnLayout(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := New(rapid.SampledFrom([]string{"c.buc", "m.bum"}).Draw(t, "file"))
		for range 4 {
			want := changeComponent(t, d.Component())
			data := mustUpdate(t, d, want)
			checkReadsBack(t, d.file, data, want)
			checkSame(t, data, rodintest.Resave(data))
			d = mustParse(t, d.file, data)
		}
	})
}

func TestEditsKeepForeignContent(t *testing.T) {
	foreign := regexp.MustCompile(`<!--\d+-->|<plugin n='\d+' />`)
	rapid.Check(t, func(t *rapid.T) {
		fresh := New("m.bum")
		tidy := string(mustUpdate(t, fresh, changeComponent(t, fresh.Component())))
		count := 0
		data := []byte(regexp.MustCompile(`\n {4}<org`).ReplaceAllStringFunc(tidy, func(string) string {
			count++
			before := rapid.SampledFrom([]string{"", "\r\n", "\n\n\t", " <!--#-->\n", "\n<plugin n='#' />"}).Draw(t, "before")
			return strings.Replace(before, "#", fmt.Sprint(count), 1) + "<org"
		}))
		d := mustParse(t, "m.bum", data)
		checkSame(t, mustUpdate(t, d, d.Component()), data)
		want := changeComponent(t, d.Component())
		edited := mustUpdate(t, d, want)
		checkReadsBack(t, "m.bum", edited, want)
		if !slices.Equal(foreign.FindAllString(string(edited), -1), foreign.FindAllString(string(data), -1)) {
			t.Fatalf("foreign content changed from\n%s\nto\n%s", data, edited)
		}
		for i, e := range d.children(d.whole().root, tagInvariant) {
			if slices.Contains(want.Invariants, d.Component().Invariants[i]) && !strings.Contains(string(edited), d.text[e.Start:e.End]) {
				t.Fatalf("an untouched invariant changed from\n%s\nto\n%s", data, edited)
			}
		}
	})
}
