package modeltest

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
)

func TestGeneratedModelsCheckClean(t *testing.T) {
	for seed := range uint64(150) {
		docs, err := Documents(Generate(rand.New(rand.NewPCG(seed, 0)), 1+int(seed%5), int(seed%40)))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		result := new(forward.Translator).Translate(docs, forward.Options{TypeConstants: seed%2 == 0})
		for _, level := range result.Levels {
			if _, err := level.System(); err != nil || level.Broken || len(result.Diagnostics) > 0 {
				t.Fatalf("seed %d: %v %v", seed, err, result.Diagnostics)
			}
		}
	}
}

func TestSeedDecidesAll(t *testing.T) {
	generate := func(seed uint64) []*domainjson.Model { return Generate(rand.New(rand.NewPCG(seed, 0)), 3, 30) }
	if first, again := generate(1), generate(1); !reflect.DeepEqual(first, again) || reflect.DeepEqual(first, generate(2)) {
		t.Error("equal seeds must give equal models, and others other models")
	}
}

func TestEveryFieldIsUsed(t *testing.T) {
	used := map[string]bool{"Element.ID": true}
	note := func(value any) {
		for field, content := range reflect.ValueOf(value).Fields() {
			key := reflect.TypeOf(value).Name() + "." + field.Name
			used[key] = used[key] || !content.IsZero()
		}
	}
	forms := map[domainjson.InitialForm]bool{}
	for seed := range uint64(20) {
		for _, m := range Generate(rand.New(rand.NewPCG(seed, 0)), 4, 40) {
			note(*m)
			for _, e := range m.Elements {
				note(e)
				forms[e.Initial.Form] = true
			}
		}
	}
	for key, isUsed := range used {
		if !isUsed {
			t.Errorf("%s is never set", key)
		}
	}
	if len(forms) != int(domainjson.InitialSuchThat)+1 {
		t.Errorf("only these forms of initial value occur: %v", forms)
	}
}
