package mps

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func outline(t testing.TB, name, language string) []byte {
	text, err := os.ReadFile(filepath.Join("testdata", name+".outline"))
	if err != nil {
		t.Fatal(err)
	}
	return mpsFile(language, strings.ReplaceAll(string(text), "\r", ""))
}

// The golden file holds what the import says, the models, and what the model checks then say.
func TestGolden(t *testing.T) {
	for name, language := range map[string]string{"first": firstLanguage, "second": secondLanguage, "faulty": firstLanguage} {
		models, found := Read(name+".mps", outline(t, name, language))
		var got strings.Builder
		var docs []*domainjson.Document
		for _, model := range models {
			data, err := domainjson.New(model.Name + ".json").Update(model)
			if err != nil {
				t.Fatal(err)
			}
			got.Write(data)
			doc, problems := domainjson.Parse(model.Name+".json", data)
			docs, found = append(docs, doc), append(found, problems...)
		}
		checked := new(forward.Translator).Translate(docs, forward.Options{}).Diagnostics
		if diag.HasErrors(checked) != (name == "faulty") {
			t.Errorf("%s: the model checks say %v", name, checked)
		}
		for _, d := range found {
			fmt.Fprintf(&got, "%s %s %s:%d: %s\n", d.Severity, d.Code, d.File, d.Line, d.Message)
		}
		golden := filepath.Join("testdata", name+".golden")
		if *update {
			if err := os.WriteFile(golden, []byte(got.String()), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if want, _ := os.ReadFile(golden); strings.ReplaceAll(string(want), "\r", "") != got.String() {
			t.Errorf("%s differs from its golden file:\n%s", name, &got)
		}
	}
}

func TestUnreadableFiles(t *testing.T) {
	good := string(mpsFile(firstLanguage, "DomainModel m\n concepts:Concept C"))
	for text, want := range map[string]string{
		"":                  "empty",
		good[:len(good)-20]: "3:",
		"<html/>":           "not an MPS model",
		good + "<model/>":   "not an MPS model",
		`<!DOCTYPE model [<!ENTITY a "b">]>` + good:                       "DOCTYPE",
		strings.Replace(good, `value="C"`, `value="&a;"`, 1):              "entity",
		strings.Repeat("<a>", 100000):                                     "nested more than",
		strings.Replace(good, `"9"`, `"8"`, 1):                            `persistence version "8"`,
		strings.Replace(good, `id="C"`, `id="m"`, 1):                      "two nodes",
		strings.Replace(good, `concept="i0"`, `concept="zz"`, 1):          "the registry lacks",
		strings.Replace(good, `<property role="`, `<property role="z`, 1): "the registry lacks",
		string(mpsFile("BSystem", "DomainModel m")):                       "no SysML/KAOS domain model",
	} {
		models, found := Read("m.mps", []byte(text))
		if len(models) > 0 || len(found) != 1 || found[0].File != "m.mps" || !strings.Contains(found[0].Error(), want) {
			t.Errorf("want %q, got %d models and %v", want, len(models), found)
		}
	}
}

func TestFunctionsAreTotalBeforeIsTotal(t *testing.T) {
	models, found := Read("m.mps", mpsFile(firstLanguage, "DomainModel m\n attributes:Attribute f isFunctional=true"))
	if !models[0].Elements[0].IsTotal || len(found) != 1 {
		t.Errorf("got %+v with %v", models[0].Elements[0], found)
	}
}

func TestModelNamesAreSafeAndDistinct(t *testing.T) {
	models, _ := Read("m.mps", mpsFile(firstLanguage,
		"DomainModel#1 ../up\nDomainModel#2 M parentDomainModel>3\nDomainModel#3 m parentDomainModel>2\nDomainModel#4 M_2\nDomainModel"))
	var got []string
	for _, model := range models {
		got = append(got, model.Name+"<"+model.Parent)
	}
	if want := "[___up< m<M_2 M_2<m M_2_2< model<]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

// However unfinished the source, the import can be written, read back and checked.
func TestUnfinishedModelsAreWritten(t *testing.T) {
	for name, language := range map[string]string{"first": firstLanguage, "second": secondLanguage} {
		text, err := os.ReadFile(filepath.Join("testdata", name+".outline"))
		if err != nil {
			t.Fatal(err)
		}
		rapid.Check(t, func(t *rapid.T) {
			var lines []string
			for line := range strings.Lines(string(text)) {
				kind := len(line) - len(strings.TrimLeft(line, " ")) + len(strings.Fields(line)[0])
				fields := slices.DeleteFunc(strings.Fields(line[kind:]), func(string) bool { return rapid.IntRange(0, 4).Draw(t, "drop") == 4 })
				if rapid.IntRange(0, 9).Draw(t, "variable") == 9 {
					fields = append(fields, "isVariable=true")
				}
				lines = append(lines, line[:kind]+" "+strings.Join(fields, " "))
			}
			models, found := Read("m.mps", mpsFile(language, strings.Join(lines, "\n")))
			if len(models) == 0 || diag.HasErrors(found) {
				t.Fatal(found)
			}
			var docs []*domainjson.Document
			for _, model := range models {
				data, err := domainjson.New("m.json").Update(model)
				doc, problems := domainjson.Parse("m.json", data)
				if err != nil || len(problems) > 0 {
					t.Fatal(err, problems)
				}
				docs = append(docs, doc)
			}
			new(forward.Translator).Translate(docs, forward.Options{})
		})
	}
}

func FuzzRead(f *testing.F) {
	f.Add(outline(f, "first", firstLanguage))
	f.Add(outline(f, "faulty", firstLanguage))
	f.Add(outline(f, "second", secondLanguage))
	f.Fuzz(func(t *testing.T, data []byte) {
		models, found := Read("m.mps", data)
		if len(models) == 0 && !diag.HasErrors(found) {
			t.Fatal("no model, and no error")
		}
		for _, model := range models {
			if !filepath.IsLocal(model.Name+".json") || strings.ContainsAny(model.Name, `/\.`) {
				t.Fatalf("unsafe name %q", model.Name)
			}
		}
	})
}
