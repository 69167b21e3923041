package page

import (
	"context"
	"encoding/json"
	"fmt"
	"html"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kaossync/domainjson"
	"kaossync/internal/cli/examples"
	"kaossync/internal/report/view"
	"kaossync/internal/store/workspace"
	"kaossync/internal/testkit/modeltest"
	"kaossync/internal/testkit/reporttest"
	"kaossync/internal/verify/instance"
)

func render(t *testing.T, w *reporttest.Workspace) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, "title", w.View()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// checkLinks requires that anchors are unique, and that every link leads to one.
func checkLinks(t *testing.T, page string) {
	t.Helper()
	ids := map[string]bool{}
	for _, match := range regexp.MustCompile(`<\w[^<>]* id="([^"]*)"`).FindAllStringSubmatch(page, -1) {
		if ids["#"+match[1]] {
			t.Errorf("two anchors are called %s", match[1])
		}
		ids["#"+match[1]] = true
	}
	for _, match := range regexp.MustCompile(`<\w[^<>]* (?:href|src)="([^"]*)"`).FindAllStringSubmatch(page, -1) {
		if !ids[match[1]] {
			t.Errorf("%s is not on the page", match[1])
		}
	}
}

func contains(t *testing.T, page string, texts ...string) {
	t.Helper()
	page = strings.Join(strings.Fields(html.UnescapeString(page)), " ")
	for _, text := range texts {
		if !strings.Contains(page, text) {
			t.Errorf("the page lacks %q", text)
		}
	}
}

func TestALevelThatInheritsMuchShowsWhatItMentions(t *testing.T) {
	var concepts []string
	for i := range 201 {
		concepts = append(concepts, fmt.Sprintf(`{"name": "Kind%d"}`, i))
	}
	v := reporttest.New(t).
		Put("model/top.json", `{"version": 1, "name": "top", "concepts": [`+strings.Join(concepts, ",")+`]}`).
		Put("model/low.json", `{"version": 1, "name": "low", "parent": "top", "concepts": [{"name": "Own"}, {"name": "Part", "parent": "Kind7"}]}`).View()
	levels, noTargets := view.Models(v.Levels), func(context.Context) []instance.Specification { return nil }
	shown := func(level string) (names []string) {
		for _, a := range v.Level(level).Example {
			names = append(names, a.Name)
		}
		return slices.Sorted(slices.Values(names))
	}
	view.Search(t.Context(), new(instance.Searcher), noTargets, levels, levels)(v)
	if got := len(shown("low")); got != 203 {
		t.Errorf("the whole example has %d names", got)
	}
	view.SearchForPage(t.Context(), new(instance.Searcher), noTargets, levels)(v)
	if !slices.Equal(shown("low"), []string{"Kind7", "Own", "Part"}) || len(shown("top")) != 201 {
		t.Errorf("the page shows %v below %d names", shown("low"), len(shown("top")))
	}
	var page strings.Builder
	if err := Write(&page, "title", v); err != nil {
		t.Fatal(err)
	}
	contains(t, page.String(), "kaossync instance low")
}

// checkWithoutCache requires the same page of settled levels, which are read one by one, as of a plan that reads them all.
func checkWithoutCache(t *testing.T, w *reporttest.Workspace) {
	t.Helper()
	const cache = ".kaossync/local/" + workspace.CacheFile
	page, stored := render(t, w), w.Text(cache)
	if page != render(t, w.Put(cache, "")) {
		t.Error("the page differs without the cache")
	}
	w.Put(cache, stored)
}

func TestExamplesGiveWholePages(t *testing.T) {
	for _, name := range examples.Names() {
		page := render(t, reporttest.Example(t, name))
		checkLinks(t, page)
		contains(t, page, Mark, "Nothing to sync", "Proof status unknown")
		if page != render(t, reporttest.Example(t, name)) {
			t.Errorf("two pages of %s differ", name)
		}
		checkWithoutCache(t, reporttest.Example(t, name))
	}
}

func TestGeneratedModelsGiveWholePages(t *testing.T) {
	for seed := range uint64(8) {
		w := reporttest.New(t)
		models := modeltest.Generate(rand.New(rand.NewPCG(seed, 0)), 3, 25)
		for _, model := range models {
			file := "model/" + model.Name + ".json"
			data, err := domainjson.New(file).Update(model)
			if err != nil {
				t.Fatal(err)
			}
			w.Put(file, string(data))
		}
		page := render(t, w.Sync())
		checkLinks(t, page)
		checkWithoutCache(t, w)
		for i, model := range models {
			w.Replace("model/"+model.Name+".json", "{", "{\n")
			if checkWithoutCache(t, w); i%2 == 0 {
				w.Sync()
			}
			for _, e := range model.Elements {
				if !strings.Contains(page, "<td><b>"+e.Name+"</b>") {
					t.Errorf("seed %d: %s has no row", seed, e.Name)
				}
			}
		}
	}
}

const markup = `</title></svg><script>document.title='ran'</script><b id="injected">"'&amp;`

// troubled has a conflict, a pending axiom, an open proof, an outstanding sync, and markup wherever a user may write.
func troubled(t *testing.T) *reporttest.Workspace {
	const model, context = "model/library.json", "rodin/library_ctx.buc"
	quoted, _ := json.Marshal(markup)
	inXML := html.EscapeString(markup)
	w := reporttest.Example(t, "library")
	w.Replace(model, `{ "name": "Person" }`, fmt.Sprintf(`{ "name": "Person", "comment": %s }`, quoted))
	w.Replace(model, `"Exercises the rules that the two case studies leave out."`, string(quoted))
	w.AddToRodin(context, `<@axiom name="a" @label="`+inXML+`" @predicate="near`+"\ue103"+`near = near"/>`).Sync()
	w.Replace(model, `"5"`, `"7"`).Replace(context, "maxLoans = 5", "maxLoans = 6")
	w.Replace(model, `{ "name": "ISBN" }`, `{ "name": "ISBN" }, { "name": "Größe" }`)
	w.AddToRodin(context, `<@axiom name="b" @label="unfinished" @predicate="`+inXML+`"/><@constant name="c" @identifier="&lt;i id='injected'&gt;"/>`)
	return w.Put("rodin/library_ctx.bps", reporttest.Expand(`<@psFile><@psStatus name="`+inXML+`/WD"/></@psFile>`))
}

func TestTroubleIsShownAndTextStaysText(t *testing.T) {
	page := render(t, troubled(t))
	checkLinks(t, page)
	contains(t, page, "A sync is outstanding", "1 conflict<", "2 pending<", "1 open proof obligation<", "value: 6", "near<+near = near",
		`rodin/library_ctx.buc <span class="tag warn">not written yet`, markup+"/WD")
	for _, text := range []string{"<b id=", "<i id=", "<script>document", "\ue103", "Nothing to sync"} {
		if strings.Contains(page, text) {
			t.Errorf("the page has %q", text)
		}
	}
}

func TestAConflictIsNotCalledInSync(t *testing.T) {
	page := render(t, troubled(t).Sync())
	contains(t, page, "1 conflict<", `model:</span> <code>value: 7</code></div><div><span class="quiet">Rodin:`)
	if strings.Contains(page, "Nothing to sync") {
		t.Error("the page says that there is nothing to sync")
	}
}

func TestUsersWithOneLabelAreToldApart(t *testing.T) {
	page := render(t, reporttest.New(t).
		Put("model/a.json", `{"version": 1, "name": "a", "dataValues": [{"name": "n", "type": "NATURAL"}],
			"predicates": [{"name": "p", "formula": "n > 1"}, {"name": "q", "formula": "n < 9"}]}`).
		Put("model/b.json", `{"version": 1, "name": "b", "parent": "a", "predicates": [{"name": "p", "formula": "n > 2"}]}`).Sync())
	contains(t, page, `>p (a)</a> <a href="#axiom-a-q">q</a> <a href="#axiom-b-p">p (b)</a>`)
}

func TestAFaultyModelStillGivesAPage(t *testing.T) {
	page := render(t, reporttest.New(t).Put("model/m.json", `{"version": 1, "name": "m", "parent": "gone",
		"concepts": [{"name": "A", "parent": "B"}, {"name": "B", "parent": "A"}, {"name": "A"}, {"name": "C", "parent": "(("}],
		"individuals": [{"name": "i", "concept": "Nowhere"}, {"name": "j"}], "dataValues": [{"name": "v", "type": "+"}],
		"relations": [{"name": "r", "domain": "dom(s)", "range": "(("}, {"name": "s", "domain": "dom(r)", "range": "A"}, {"name": "u"}],
		"attributes": [{"name": "w", "domain": "((", "range": "(("}],
		"predicates": [{"name": "p", "formula": "1 +"}, {"name": "q"}]}`))
	checkLinks(t, page)
	contains(t, page, "What follows may be incomplete", "1 +")
	if strings.Contains(page, `class="good"`) {
		t.Error("a workspace that could not be read is called well")
	}
}

// large has that many concepts in a chain of relations, and an enumeration as long.
func large(t *testing.T, size int) *reporttest.Workspace {
	var concepts, relations, items []string
	for i := range size {
		concepts, items = append(concepts, fmt.Sprintf(`{"name": "C%d"}`, i)), append(items, fmt.Sprintf(`"item%d"`, i))
		relations = append(relations, fmt.Sprintf(`{"name": "r%d", "domain": "C%d", "range": "C%d"}`, i, i, i/2))
	}
	return reporttest.New(t).Put("model/m.json", fmt.Sprintf(
		`{"version": 1, "name": "m", "concepts": [%s], "relations": [%s], "dataSets": [{"name": "Items", "elements": [%s]}]}`,
		strings.Join(concepts, ","), strings.Join(relations, ","), strings.Join(items, ","))).Sync()
}

func TestALargeModelIsCutShortOnlyInItsDiagram(t *testing.T) {
	small, big := render(t, large(t, 200)), render(t, large(t, 400))
	checkLinks(t, small)
	contains(t, small, "leaves out 141 of the boxes and 140 of the lines", `<tr id="name-m-r199"`)
	if len(big) > 2*len(small) {
		t.Errorf("twice the model gave %d bytes after %d", len(big), len(small))
	}
}
