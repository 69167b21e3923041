package simulation

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"kaossync/domainjson"
	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/testkit/disktest"
)

var (
	runs     = flag.Int("runs", 300, "how many seeds each law is tried on")
	first    = flag.Int("first", 0, "the first of those seeds")
	onlySeed = flag.Int("seed", -1, "try this seed alone, and print its story")
)

// A world is one workspace in memory, and the story of what happened to it.
type world struct {
	*rand.Rand
	fs     *disktest.FS
	config config.Config
	daemon *workspace.Workspace
	story  *[]string
}

// A breach ends a run. It is raised by panic so that a check can stand anywhere.
type breach string

// eachSeed runs a scenario for each seed, and returns the stories of those that broke a law.
func eachSeed(count int, scenario func(*world)) []string {
	from := *first
	if *onlySeed >= 0 {
		from, count = *onlySeed, 1
	}
	breaches := make([]string, count)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range count {
		group.Go(func() error {
			breaches[i] = play(from+i, scenario)
			return nil
		})
	}
	_ = group.Wait() // A breach is a result, not an error.
	return slices.DeleteFunc(breaches, func(story string) bool { return story == "" })
}

func play(seed int, scenario func(*world)) (story string) {
	w := newWorld(rand.New(rand.NewPCG(uint64(seed), 0)), new([]string))
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case breach:
			if story = fmt.Sprintf("seed %d: %s", seed, fault); *onlySeed >= 0 {
				story += "\n" + strings.Join(*w.story, "\n") + "\n" + w.dump()
			}
		default:
			panic(fmt.Sprintf("seed %d: %v", seed, fault))
		}
	}()
	scenario(w)
	return ""
}

func mustHold(t *testing.T, scenario func(*world)) {
	t.Helper()
	breaches := eachSeed(*runs, scenario)
	for _, story := range breaches[:min(len(breaches), 12)] {
		t.Error(story)
	}
	if len(breaches) > 0 {
		t.Errorf("%d of %d runs broke a law", len(breaches), *runs)
	}
}

func newWorld(random *rand.Rand, story *[]string) *world {
	root, err := filepath.Abs(filepath.FromSlash("/workspace"))
	if err != nil {
		panic(err)
	}
	w := &world{Rand: random, fs: disktest.New(), config: config.Default(root), story: story}
	w.restart()
	return w
}

func (w *world) restart() { w.daemon = workspace.Open(w.config, w.fs) }

// fork returns a world with a copy of the files whose paths start with prefix.
func (w *world) fork(prefix string) *world {
	other := newWorld(w.Rand, w.story)
	other.config = w.config
	other.restart()
	for name, text := range w.fs.Files(w.config.Root) {
		if strings.HasPrefix(name, prefix) {
			other.put(name, text)
		}
	}
	return other
}

func (w *world) tell(format string, args ...any) {
	*w.story = append(*w.story, fmt.Sprintf(format, args...))
}

func (w *world) require(holds bool, format string, args ...any) {
	if !holds {
		panic(breach(fmt.Sprintf(format, args...)))
	}
}

func (w *world) must(err error) { w.require(err == nil, "%v", err) }

func (w *world) oneIn(n int) bool { return w.IntN(n) == 0 }

func pick[T any](w *world, from []T) T { return from[w.IntN(len(from))] }

func (w *world) abs(name string) string {
	return filepath.Join(w.config.Root, filepath.FromSlash(name))
}
func (w *world) get(name string) string { return string(w.fs.Get(w.abs(name))) }
func (w *world) put(name, text string)  { w.fs.Put(w.abs(name), []byte(text)) }

// files returns all that is meant to be committed.
func (w *world) files() map[string]string {
	files := w.fs.Files(w.config.Root)
	maps.DeleteFunc(files, func(name, _ string) bool { return strings.HasPrefix(name, ".kaossync/local/") })
	return files
}

func (w *world) filesIn(folder string) []string {
	names := slices.Sorted(maps.Keys(w.files()))
	return slices.DeleteFunc(names, func(name string) bool { return path.Dir(name) != folder || path.Base(name)[0] == '.' })
}

func (w *world) dump() string {
	var all strings.Builder
	files := w.files()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Fprintf(&all, "--- %s\n%s", name, strings.ReplaceAll(files[name], "org.eventb.core.", ""))
	}
	return all.String()
}

func (w *world) model(name string) *domainjson.Document {
	doc, diagnostics := domainjson.Parse(name, []byte(w.get(name)))
	w.require(!diag.HasErrors(diagnostics), "%s cannot be read: %v", name, diagnostics)
	return doc
}

func (w *world) putModel(model *domainjson.Model) {
	name := "model/" + model.Name + ".json"
	doc := domainjson.New(name)
	if w.get(name) != "" {
		doc = w.model(name)
	}
	data, err := doc.Update(model)
	w.must(err)
	w.put(name, string(data))
}

func (w *world) run(request planner.Request) (*planner.Plan, error) {
	outcome, err := w.daemon.Run(context.Background(), workspace.Job{Request: request, Label: "test"})
	if err == nil {
		w.tell("  sync %v\n    changes %v\n    pending %v\n    conflicts %v", request, outcome.Changes, outcome.Pending, outcome.Conflicts)
	}
	return outcome.Plan, err
}

// sync runs one sync, and holds it to law 1 and to the plan that no cache would have helped.
func (w *world) sync() *planner.Plan {
	cold := w.fork("")
	cold.forgetCache()
	_, err := cold.run(planner.Request{})
	w.must(err)
	*w.story = (*w.story)[:len(*w.story)-1]
	plan, err := w.run(planner.Request{})
	w.must(err)
	w.requireSameFiles(cold.files(), w.files(), "a cached sync differs from a cold one")
	w.requireQuiet(plan)
	for _, d := range plan.Diagnostics {
		w.require(d.Severity != diag.Error, "the sync reports %v", &d)
	}
	return plan
}

func (w *world) forgetCache() {
	w.fs.Delete(filepath.Join(w.config.LocalDir(), workspace.CacheFile))
	w.restart()
}

// requireQuiet is law 1: a second sync, even a cold one, writes nothing and has the same to say.
func (w *world) requireQuiet(first *planner.Plan) {
	again := w.fork("")
	again.forgetCache()
	second, err := again.daemon.Preview(context.Background(), planner.Request{})
	w.must(err)
	for _, write := range second.Writes {
		w.require(false, "law 1: a second sync writes %s: %v%s", write.Name, second.Changes, firstDifference(string(write.Before), string(write.After)))
	}
	summary := func(plan *planner.Plan) (all []string) {
		for _, c := range plan.Conflicts {
			all = append(all, "conflict "+c.Name)
		}
		for _, p := range plan.Pending {
			all = append(all, "pending "+p.Element)
		}
		slices.Sort(all)
		return all
	}
	w.require(slices.Equal(summary(first), summary(second.Plan)), "law 1: a second sync reports %v, the first %v", summary(second.Plan), summary(first))
}

func (w *world) requireSameFiles(a, b map[string]string, complaint string) {
	// Backwards, so that a cause is named before its effect on the trace.
	for _, name := range slices.Backward(slices.Concat(slices.Sorted(maps.Keys(a)), slices.Sorted(maps.Keys(b)))) {
		w.require(a[name] == b[name], "%s in %s%s", complaint, name, firstDifference(a[name], b[name]))
	}
}

func firstDifference(a, b string) string {
	as, bs := append(strings.Split(a, "\n"), ""), append(strings.Split(b, "\n"), "")
	for i := range min(len(as), len(bs)) {
		if as[i] != bs[i] && !strings.Contains(as[i], "kaossync.revision") && !strings.HasPrefix(as[i], "file\t") {
			return fmt.Sprintf("\n\t- %s\n\t+ %s", as[i], bs[i])
		}
	}
	return ""
}
