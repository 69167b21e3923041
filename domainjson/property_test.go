package domainjson

import (
	"bytes"
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func drawText(t *rapid.T) string {
	return rapid.SampledFrom([]string{"a", "b", "c", "7", "TRUE", `A \/ B`, "x<y&z>\"", "é∈😀", "// ]\n\x01"}).Draw(t, "text")
}

func drawList[T any](t *rapid.T, member func(*rapid.T) T) (list []T) {
	for range rapid.IntRange(0, 3).Draw(t, "length") {
		list = append(list, member(t))
	}
	return list
}

func drawOptional[T any](t *rapid.T, values ...T) *T {
	if i := rapid.IntRange(0, len(values)).Draw(t, "choice"); i > 0 {
		return &values[i-1]
	}
	return nil
}

func redraw(t *rapid.T, s slot) {
	optional := func() string { return drawText(t) }
	if rapid.Bool().Draw(t, "clear") {
		optional = func() string { return "" }
	}
	switch s := s.(type) {
	case *requiredText:
		*s = requiredText(drawText(t))
	case *text:
		*s = text(optional())
	case *textOrNull:
		*s = textOrNull(optional())
	case *boolean:
		*s = !*s
	case choice:
		*s.value = drawOptional(t, true, false)
	case cardinality:
		*s.value = drawOptional(t, Cardinality{1, 1}, Cardinality{0, 2}, Cardinality{0, Unbounded})
	case lexicalForm:
		*s.value = drawOptional(t, "", "5", "x")
	case *initial:
		*s = rapid.SampledFrom([]initial{{}, {Form: InitialAny}, {InitialValue, "a"}, {InitialIn, "a"}, {InitialSuchThat, "b"}}).Draw(t, "initial")
	case *texts:
		*s = drawList(t, drawText)
	case *term:
		*s = term(optional())
	case *terms:
		*s = drawList(t, drawText)
	case *maplets:
		*s = drawList(t, func(t *rapid.T) Maplet { return Maplet{drawText(t), drawText(t)} })
	case *dictionary:
		*s = nil
		if names := drawList(t, drawText); names != nil {
			*s = dictionary{names[0]: optional(), names[len(names)-1]: optional()}
		}
	case *rodinNames:
		s.Context, s.Machine = drawOptional(t, "", "c"), drawOptional(t, "", "m")
	default:
		t.Fatalf("no generator for %T", s)
	}
}

// changeElement redraws the missing and a few other fields of e, unless that makes it invalid.
func changeElement(t *rapid.T, e Element) Element {
	if e.Kind == Predicate && e.Formula == "" && e.Head == nil {
		e.Formula = "f"
	}
	shape := shapeOf(e.Kind)
	for _, f := range shape.fields {
		if f.required.has(e.Kind) && !f.slot(&e).isSet() {
			redraw(t, f.slot(&e))
		}
	}
	for range rapid.IntRange(0, 4).Draw(t, "fields") {
		changed := e
		if redraw(t, shape.fields[rapid.IntRange(0, len(shape.fields)-1).Draw(t, "field")].slot(&changed)); findClash(&changed) == nil {
			e = changed
		}
	}
	return e
}

func changeModel(t *rapid.T, m *Model, edits int) *Model {
	m = m.Clone()
	for range rapid.IntRange(1, edits).Draw(t, "edits") {
		kind, i := Kind(rapid.IntRange(int(Concept), int(Predicate)).Draw(t, "kind")), rapid.IntRange(0, len(m.Elements)).Draw(t, "index")
		switch verb := rapid.SampledFrom([]string{"add", "change", "remove", "move", "retype", "header"}).Draw(t, "verb"); {
		case verb == "header":
			redraw(t, headers[rapid.IntRange(0, len(headers)-1).Draw(t, "header")].slot(m))
		case verb == "add" || i == len(m.Elements):
			m.Elements = slices.Insert(m.Elements, i, changeElement(t, Element{Kind: kind}))
		case verb == "change":
			m.Elements[i] = changeElement(t, m.Elements[i])
		case verb == "remove":
			m.Elements = slices.Delete(m.Elements, i, i+1)
		case verb == "move":
			m.Elements[0], m.Elements[i] = m.Elements[i], m.Elements[0]
		default:
			m.Elements[i] = changeElement(t, Element{Kind: kind, ID: m.Elements[i].ID, Name: m.Elements[i].Name})
		}
	}
	return m
}

// scatter lays a file out anew, with any white space, numbered comments and trailing commas between its tokens.
func scatter(t *rapid.T, data []byte) []byte {
	var out bytes.Buffer
	tokens := regexp.MustCompile(`"(\\.|[^"\\])*"|\w+|\S`).FindAllString(string(data), -1)
	trivia := rapid.SampledFrom([]string{"", "", " ", " ", "\n  ", "\r\n\t", "\u00A0", "/*#,\"*/", " //#]\n", "\n/*#\n*/ "})
	for i, token := range tokens {
		if strings.Contains("]}", token) && !strings.Contains("[{", tokens[i-1]) && rapid.Bool().Draw(t, "comma") {
			out.WriteString(",")
		}
		out.WriteString(strings.Replace(trivia.Draw(t, "trivia"), "#", fmt.Sprintf("#%d#", i), 1) + token)
	}
	return out.Bytes()
}

func checkReadsBack(t failer, data []byte, want *Model) {
	t.Helper()
	normal := func(m *Model) *Model {
		m = m.Clone()
		m.Elements = append([]Element{}, m.Elements...)
		slices.SortStableFunc(m.Elements, func(a, b Element) int { return cmp.Compare(a.Kind, b.Kind) })
		for i := range m.Elements {
			m.Elements[i].ID = 0
		}
		return m
	}
	if got, want := normal(mustParse(t, data).Model()), normal(want); !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v\nwant %+v\nin %s", got, want, data)
	}
}

func drawFile(t *rapid.T) []byte {
	m := changeModel(t, &Model{Name: "m"}, 12)
	data := mustUpdate(t, New("m.json"), m)
	checkReadsBack(t, data, m)
	return data
}

func TestEditsReadBackAndKeepEveryComment(t *testing.T) {
	numbered := regexp.MustCompile(`#\d+#`)
	commentsOf := func(data []byte) []string {
		return slices.Sorted(slices.Values(numbered.FindAllString(string(data), -1)))
	}
	rapid.Check(t, func(t *rapid.T) {
		data := scatter(t, drawFile(t))
		for range 3 {
			d := mustParse(t, data)
			if same := mustUpdate(t, d, d.Model()); !bytes.Equal(same, data) {
				t.Fatalf("with no edit\n%s\nbecame\n%s", data, same)
			}
			want := changeModel(t, d.Model(), 4)
			edited := mustUpdate(t, d, want)
			checkReadsBack(t, edited, want)
			if !slices.Equal(commentsOf(edited), commentsOf(data)) {
				t.Fatalf("comments changed from\n%s\nto\n%s", data, edited)
			}
			data = edited
		}
	})
}

// TestChangeOfKindReadsBack goes from an entry with many keys of each kind to one of each other.
func TestChangeOfKindReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := New("m.json")
		for _, kind := range rapid.Permutation(new(kinds())[:]).Draw(t, "kinds") {
			e := Element{Kind: kind, ID: 1}
			for range 8 {
				e = changeElement(t, e)
			}
			want := &Model{Name: "m", Elements: []Element{e}}
			data := mustUpdate(t, d, want)
			checkReadsBack(t, data, want)
			d = mustParse(t, data)
		}
	})
}

func TestRenameKeepsAllOtherBytes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := changeModel(t, &Model{Name: "m"}, 8)
		m.Elements = append(m.Elements, Element{Kind: Concept, Name: "last"})
		data := scatter(t, mustUpdate(t, New("m.json"), m))
		d := mustParse(t, data)
		want := d.Model().Clone()
		i := rapid.IntRange(0, len(want.Elements)-1).Draw(t, "index")
		want.Elements[i].Name = "renamed"
		renamed := mustUpdate(t, d, want)
		before, after, _ := bytes.Cut(renamed, []byte(`"renamed"`))
		if !bytes.HasPrefix(data, before) || !bytes.HasSuffix(data, after) || !regexp.MustCompile(`^"(\\.|[^"\\])*"$`).Match(data[len(before):len(data)-len(after)]) {
			t.Fatalf("a rename changed\n%s\nto\n%s", data, renamed)
		}
	})
}
