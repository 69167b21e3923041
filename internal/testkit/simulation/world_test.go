package simulation

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"path"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"kaossync/domainjson"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/testkit/disktest"
	"kaossync/internal/verify/static"
)

var (
	runs     = flag.Int("runs", 0, "how many seeds each law is tried on, in place of its usual few")
	first    = flag.Int("first", 0, "the first of those seeds")
	onlySeed = flag.Int("seed", -1, "try this seed alone, and print its story")
)

func TestMain(m *testing.M) {
	// Little outlives a run, so with the usual setting the collector would hardly rest.
	debug.SetGCPercent(1000)
	m.Run()
}

// A world is one workspace in memory, and the story of what happened to it.
type world struct {
	*rand.Rand
	fs     *disktest.FS
	config config.Config
	daemon *workspace.Workspace
	// index is nil outside git.
	index gitIndex
	*record
}

// A record is what the worlds of one run share.
type record struct {
	story []func() string
	tally
	// checked spares the static checker the files that it has seen.
	checked static.Memo
}

// A breach ends a run. It is raised by panic so that a check can stand anywhere.
type breach string

// An earlyEnd ends a run that has broken no law.
type earlyEnd struct{}

// eachSeed runs a scenario for each seed, and returns the stories of those that broke a law.
func eachSeed(count int, scenario func(*world)) ([]string, tally) {
	from := *first
	if *onlySeed >= 0 {
		from, count = *onlySeed, 1
	}
	breaches, tallies := make([]string, count), make([]tally, count)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range count {
		group.Go(func() error {
			breaches[i], tallies[i] = play(from+i, scenario)
			return nil
		})
	}
	_ = group.Wait() // A breach is a result, not an error.
	return slices.DeleteFunc(breaches, func(story string) bool { return story == "" }), sum(tallies)
}

func play(seed int, scenario func(*world)) (story string, counted tally) {
	w := newWorld(rand.New(rand.NewPCG(uint64(seed), 0)))
	defer func() {
		counted = w.tally
		switch fault := recover().(type) {
		case nil, earlyEnd:
		case breach:
			if story = fmt.Sprintf("seed %d: %s", seed, fault); *onlySeed >= 0 {
				for _, line := range w.story {
					story += "\n" + line()
				}
			}
		default:
			panic(fmt.Sprintf("seed %d: %v", seed, fault))
		}
	}()
	scenario(w)
	return "", w.tally
}

func mustHold(t *testing.T, usualRuns int, scenario func(*world)) {
	t.Helper()
	breaches, counted := eachSeed(cmp.Or(*runs, usualRuns), scenario)
	t.Log(counted)
	for _, story := range breaches {
		t.Error(story)
	}
	if len(breaches) > 0 {
		t.Errorf("%d of %d runs broke a law", len(breaches), counted.runs)
	}
}

func newWorld(random *rand.Rand) *world {
	root, err := filepath.Abs(filepath.FromSlash("/workspace"))
	if err != nil {
		panic(err)
	}
	w := &world{Rand: random, fs: disktest.New(), config: config.Default(root), record: &record{}}
	w.restart()
	return w
}

func (w *world) restart() { w.daemon = w.process(w.fs) }

// process returns a new syncer, which reads the files through fs.
func (w *world) process(fs disk.FS) *workspace.Workspace {
	process := workspace.Open(w.config, fs)
	if w.index != nil {
		process.Git = w.askGit
	}
	return process
}

// fork returns a world with a copy of the files whose paths start with prefix.
func (w *world) fork(prefix string) *world {
	if prefix == "" {
		other := w.on(w.fs.Clone())
		other.index = w.index
		other.restart()
		return other
	}
	other := w.on(disktest.New())
	for name, text := range w.files() {
		if strings.HasPrefix(name, prefix) {
			other.put(name, text)
		}
	}
	return other
}

func (w *world) on(fs *disktest.FS) *world {
	other := &world{Rand: w.Rand, fs: fs, config: w.config, record: w.record}
	other.restart()
	return other
}

// tell adds to the story, which is spelt out only if it is asked for.
func (w *world) tell(format string, args ...any) {
	w.story = append(w.story, func() string { return fmt.Sprintf(format, args...) })
}

func (w *world) require(holds bool, format string, args ...any) {
	if !holds {
		w.tell("%s", w.dump())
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

func (w *world) requireSameFiles(a, b map[string]string, complaint string) {
	// Backwards, so that a cause is named before its effect on the trace.
	for _, name := range slices.Backward(slices.Concat(slices.Sorted(maps.Keys(a)), slices.Sorted(maps.Keys(b)))) {
		w.require(a[name] == b[name], "%s in %s%s", complaint, name, firstDifference(a[name], b[name]))
	}
}

func firstDifference(a, b string) string {
	as, bs := append(strings.Split(a, "\n"), ""), append(strings.Split(b, "\n"), "")
	for i := range min(len(as), len(bs)) {
		if as[i] != bs[i] && !strings.Contains(as[i], "kaossync.revision") {
			return fmt.Sprintf("\n\t- %s\n\t+ %s", as[i], bs[i])
		}
	}
	return ""
}
