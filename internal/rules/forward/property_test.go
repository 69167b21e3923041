package forward_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/testkit/modeltest"
)

func documents(t testing.TB, models ...*domainjson.Model) []*domainjson.Document {
	t.Helper()
	docs, err := modeltest.Documents(models)
	if err != nil {
		t.Fatal(err)
	}
	return docs
}

// checkLikeRodin types the formulas one at a time, each from those before it.
func checkLikeRodin(t *testing.T, result *forward.Result) {
	t.Helper()
	for _, level := range result.Levels {
		known := ownTypes{level, formula.Types{}}
		context, machine := level.Components()
		for _, c := range slices.DeleteFunc([]*bsystem.Component{context, machine}, func(c *bsystem.Component) bool { return c == nil }) {
			for _, set := range c.Sets {
				known.own[set.Name] = formula.CarrierSet(set.Name)
			}
			clauses := slices.Concat(c.Axioms, c.Invariants)
			for _, event := range c.Events {
				clauses = append(clauses, event.Actions...)
			}
			for _, clause := range clauses {
				inferred, err := formula.Check(clause.Formula, known)
				if err != nil {
					t.Fatalf("%s: %s: %v", clause.Label, clause.Formula, err)
				}
				for name, typ := range inferred {
					if known.own[name] = typ; level.TypeOf(name) == nil || !typ.Equal(level.TypeOf(name)) {
						t.Fatalf("%s gives %s the type %s, not %v", clause.Label, name, typ, level.TypeOf(name))
					}
				}
			}
			for _, name := range declared(slices.Concat(c.Constants, c.Variables)) {
				if known.TypeOf(name) == nil {
					t.Fatalf("nothing types %s", name)
				}
			}
		}
	}
}

// ownTypes knows the inherited names, and only those of the level that are typed so far.
type ownTypes struct {
	level *forward.Level
	own   formula.Types
}

func (o ownTypes) TypeOf(name string) *formula.Type {
	if o.level.Source(meaning.Key{Name: name}) != nil {
		return o.own[name]
	}
	return o.level.TypeOf(name)
}

// mutate makes one edit that may or may not leave the model valid.
func mutate(r *rand.Rand, models []*domainjson.Model, m *domainjson.Model) {
	anyName := func() string {
		other := models[r.IntN(len(models))]
		return other.Elements[r.IntN(len(other.Elements))].Name
	}
	i := r.IntN(len(m.Elements))
	e := &m.Elements[i]
	switch r.IntN(10) {
	case 0:
		if len(m.Elements) > 1 {
			m.Elements = slices.Delete(m.Elements, i, i+1)
		}
	case 1:
		e.Name = []string{anyName(), "from", "xx", "STRING", "NATURAL", "or"}[r.IntN(6)]
	case 2:
		e.IsVariable = !e.IsVariable && e.Kind != domainjson.DataSet && e.Kind != domainjson.Predicate
	case 3:
		m.Drops = []string{anyName()}
	case 4:
		for _, set := range []*string{&e.Parent, &e.Domain, &e.Type, &e.Concept} {
			if *set != "" {
				*set = anyName()
			}
		}
	case 5:
		m.Parent = models[r.IntN(len(models))].Name
	case 6:
		m.TypeConstants = new(r.IntN(2) == 0)
	case 7:
		if len(e.Individuals) > 0 {
			e.Individuals, e.Comments = append(e.Individuals, fmt.Sprint("more", r.Int())), nil
		}
	default:
		for i := range m.Elements {
			if e := &m.Elements[i]; e.IsVariable && len(e.Maplets) == 0 && r.IntN(3) == 0 {
				e.Initial = domainjson.Initial{Form: domainjson.InitialForm(r.IntN(2))}
			}
		}
	}
}

func snapshot(result *forward.Result) string {
	var out strings.Builder
	fmt.Fprintln(&out, result.Diagnostics)
	for _, level := range result.Levels {
		_, err := level.System()
		fmt.Fprintln(&out, level.Broken, level.Faults, err, listing(level))
	}
	return out.String()
}

func TestWarmEqualsColdAndCleanMeansTyped(t *testing.T) {
	reused := 0
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 1))
		models := modeltest.Generate(r, 4, 12)
		docs, options := documents(t, models...), forward.Options{TypeConstants: seed%2 == 0}
		var warm forward.Translator
		last := warm.Translate(docs, options)
		for step := range 12 {
			i := r.IntN(len(models))
			oldModel, oldDoc := models[i], docs[i]
			models[i] = oldModel.Clone()
			mutate(r, models, models[i])
			docs[i] = documents(t, models[i])[0]
			got := warm.Translate(docs, options)
			if want := snapshot(new(forward.Translator).Translate(docs, options)); snapshot(got) != want {
				t.Fatalf("seed %d, step %d: warm\n%s\ncold\n%s", seed, step, snapshot(got), want)
			}
			if name := models[len(models)-1].Name; i < len(models)-1 && got.Level(name).Entities[0] == last.Level(name).Entities[0] {
				reused++
			}
			if last = got; slices.ContainsFunc(got.Levels, func(l *forward.Level) bool { return l.Broken }) {
				models[i], docs[i] = oldModel, oldDoc
			} else {
				checkLikeRodin(t, got)
			}
		}
	}
	if reused == 0 {
		t.Error("no level was ever reused")
	}
}

func TestReuseFollowsNames(t *testing.T) {
	const child = `b:"parent": "a", "individuals": [{"name": "i", "concept": "Used"}], "predicates": [{"name": "p", "head": ["Used(?u)"]}]`
	docs := parse(t, `a:"concepts": [{"name": "S"}, {"name": "Used", "parent": "S"}]`, child)
	for concepts, wantReuse := range map[string]bool{
		`{"name": "S"}, {"name": "Used", "parent": "S", "comment": "new"}, {"name": "More"}`: true,
		`{"name": "S"}, {"name": "Used"}`:                               false,
		`{"name": "S"}, {"name": "Used", "parent": "S"}, {"name": "u"}`: false,
		`{"name": "S"}, {"name": "Used", "parent": "S"}, {"name": "i"}`: false,
	} {
		var translator forward.Translator
		before := translator.Translate(docs, forward.Options{}).Level("b")
		after := translator.Translate(append(parse(t, `a:"concepts": [`+concepts+`]`), docs[1]), forward.Options{}).Level("b")
		if reused := before.Entities[0] == after.Entities[0]; reused != wantReuse {
			t.Errorf("%s: reused is %v", concepts, reused)
		}
	}
}

func TestDefaultInitPredictsTheAction(t *testing.T) {
	for seed := range uint64(40) {
		models := modeltest.Generate(rand.New(rand.NewPCG(seed, 2)), 3, 25)
		for _, level := range new(forward.Translator).Translate(documents(t, models...), forward.Options{}).Levels {
			for _, e := range level.Entities {
				if e.Sort != meaning.Variable {
					continue
				}
				byDefault, anyValue := level.DefaultInit(e.Name)
				form := level.Source(e.Key()).Initial.Form
				if form == domainjson.InitialDefault && !formula.Same(byDefault, e.Init) || form == domainjson.InitialAny && !formula.Same(anyValue, e.Init) {
					t.Fatalf("seed %d: %s has %s, but DefaultInit gives %s and %s", seed, e.Name, e.Init, byDefault, anyValue)
				}
			}
		}
	}
}

func TestRenameKeepsModelsValidAndCanBeUndone(t *testing.T) {
	renameAll := func(models []*domainjson.Model, from, to string) (renamed []*domainjson.Model) {
		for _, m := range models {
			m, err := forward.Rename(m, from, to)
			if err != nil {
				t.Fatal(err)
			}
			renamed = append(renamed, m)
		}
		return renamed
	}
	for seed := range uint64(10) {
		models := modeltest.Generate(rand.New(rand.NewPCG(seed, 3)), 2, 20)
		before := new(forward.Translator).Translate(documents(t, models...), forward.Options{})
		for _, e := range before.Levels[0].Entities {
			if !e.Sort.IsName() || before.Levels[0].Source(e.Key()) == nil {
				continue
			}
			renamed := renameAll(models, e.Name, "renamed")
			after := new(forward.Translator).Translate(documents(t, renamed...), forward.Options{})
			if after.Levels[1].Broken || after.Levels[0].TypeOf(e.Name) != nil || after.Levels[0].TypeOf("renamed") == nil {
				t.Fatalf("seed %d, %s: %v", seed, e.Name, after.Diagnostics)
			}
			if back := renameAll(renamed, "renamed", e.Name); !reflect.DeepEqual(back, models) {
				t.Fatalf("seed %d: renaming %s there and back changes the models", seed, e.Name)
			}
		}
	}
}

func benchmarkTranslate(b *testing.B, docs []*domainjson.Document) {
	b.ReportAllocs()
	for b.Loop() {
		if result := new(forward.Translator).Translate(docs, forward.Options{TypeConstants: true}); len(result.Diagnostics) > 0 {
			b.Fatal(result.Diagnostics[0])
		}
	}
}

func BenchmarkChain(b *testing.B) {
	for _, size := range [][2]int{{1, 10_000}, {20, 500}, {20, 5_000}} {
		b.Run(fmt.Sprintf("%dx%d", size[0], size[1]), func(b *testing.B) {
			benchmarkTranslate(b, documents(b, modeltest.Generate(rand.New(rand.NewPCG(1, 1)), size[0], size[1])...))
		})
	}
}

func BenchmarkMaplets(b *testing.B) {
	concept := domainjson.Element{Kind: domainjson.Concept, Name: "C"}
	attribute := domainjson.Element{Kind: domainjson.Attribute, Name: "f", Domain: "C", Range: "C", IsFunctional: true, IsTotal: true}
	for i := range 20_000 {
		name := fmt.Sprint("i", i)
		concept.Individuals = append(concept.Individuals, name)
		attribute.Maplets = append(attribute.Maplets, domainjson.Maplet{Antecedent: name, Image: name})
	}
	benchmarkTranslate(b, documents(b, &domainjson.Model{Name: "m", Elements: []domainjson.Element{concept, attribute}}))
}

func BenchmarkCommentInRoot(b *testing.B) {
	models := modeltest.Generate(rand.New(rand.NewPCG(1, 1)), 20, 5_000)
	docs := documents(b, models...)
	models[0].Elements[0].Comment = "changed"
	roots := [2]*domainjson.Document{docs[0], documents(b, models[0])[0]}
	var translator forward.Translator
	translator.Translate(docs, forward.Options{})
	for i := 1; b.Loop(); i++ {
		docs[0] = roots[i%2]
		translator.Translate(docs, forward.Options{})
	}
}
