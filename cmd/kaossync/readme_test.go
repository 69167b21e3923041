package main

import (
	"cmp"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/spf13/pflag"
)

const checkout = "../.."

// A reader does what a page says, in a folder of their own.
type reader struct {
	*testing.T
	dir string
	// program is the test's own copy of kaossync, until the page installs one.
	program string
}

func newReader(t *testing.T) *reader {
	program, err := exec.LookPath("kaossync")
	r := &reader{T: t, dir: t.TempDir(), program: program}
	r.must(err)
	return r
}

func (r *reader) must(err error) {
	if r.Helper(); err != nil {
		r.Fatal(err)
	}
}

func readDocument(t *testing.T, name string) string {
	data, err := os.ReadFile(filepath.Join(checkout, name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func TestReadme(t *testing.T) {
	t.Parallel()
	r := newReader(t)
	r.follow("README.md")
	r.enter("kaossync -C demo trace delay", "delay in lg_system_ref_0: ...\n")
}

func TestTutorial(t *testing.T) {
	t.Parallel()
	r := newReader(t)
	r.follow("docs/tutorial.md")
	r.enter("kaossync check --targets --strict", "...\n")
	r.enter("kaossync git-show rodin/entrance.bum", "...@checked barrier = up ⇒ nextCar ∈ Resident\n...\n")
	r.enter("kaossync git-show rodin/park.bum", "...@onlyResidents parked ⊆ Resident\n...\n")
}

// TestPictureShowsRealOutput syncs the model of the README's picture, and expects the other two panels but for their layout.
func TestPictureShowsRealOutput(t *testing.T) {
	t.Parallel()
	r, picture := newReader(t), etree.NewDocument()
	r.must(picture.ReadFromString(readDocument(t, "docs/overview.svg")))
	panels := map[string]string{}
	for _, line := range picture.FindElements("//text") {
		panels[line.SelectAttrValue("class", "")] += line.Text() + "\n"
	}
	r.enter("mkdir model", "")
	r.save("model/park.json", panels["model"])
	r.enter("kaossync once --quiet", "")
	text, err := os.ReadFile(filepath.Join(r.dir, "bsystem", "park.sys"))
	r.must(err)
	eventB := r.run([]string{"git-show", "rodin/park_ctx.buc"}, 0) + r.run([]string{"git-show", "rodin/park.bum"}, 0)
	for panel, want := range map[string]string{"rodin": eventB, "bsystem": string(text)} {
		if !slices.Equal(strings.Fields(panels[panel]), strings.Fields(want)) {
			t.Errorf("the picture has\n%s\nwant\n%s", panels[panel], want)
		}
	}
}

// follow goes through a page's blocks: the commands of "sh" and "console", the files of "json NAME",
// the edits of "diff", and the comments that spell for editComponent what the text does in Rodin.
func (r *reader) follow(page string) {
	blocks := regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```$|^<!-- (rodin): (.*?) -->$").FindAllStringSubmatch(readDocument(r.T, page), -1)
	for _, block := range blocks {
		switch kind, text := block[1]+block[4], block[3]+block[5]; kind {
		case "sh":
			for line := range strings.Lines(text) {
				r.enter(line, "...\n")
			}
		case "console":
			for _, exchange := range regexp.MustCompile(`(?m)^\$ `).Split(text, -1)[1:] {
				line, output, _ := strings.Cut(exchange, "\n")
				r.enter(line, output)
			}
		case "json":
			r.save(block[2], text)
		case "diff":
			r.applyDiff(text)
		case "rodin":
			words := strings.Split(text, " | ")
			r.must(editComponent(filepath.Join(r.dir, words[0]), words[1:]...))
		default:
			r.Fatalf("a block of the kind %q cannot be followed", kind)
		}
	}
}

func (r *reader) save(name, text string) {
	r.must(os.WriteFile(filepath.Join(r.dir, name), []byte(text), 0o666))
}

func (r *reader) applyDiff(diff string) {
	header, body, _ := strings.Cut(diff, "\n")
	lines := map[byte][]string{}
	for line := range strings.Lines(body) {
		lines[line[0]] = append(lines[line[0]], strings.TrimSuffix(line[1:], "\n"))
	}
	r.must(replaceIn(filepath.Join(r.dir, strings.TrimPrefix(header, "--- ")), strings.Join(lines['-'], "\n"), strings.Join(lines['+'], "\n")))
}

// enter runs a line, and expects that output, in which "..." stands for any text.
func (r *reader) enter(line, output string) {
	line, comment, _ := strings.Cut(line, "#")
	want := regexp.MustCompile(`(?s)\A` + strings.NewReplacer(`\.\.\.`+"\n", ".*", `\.\.\.`, ".*").Replace(regexp.QuoteMeta(output)) + `\z`)
	switch words := strings.Fields(line); {
	case strings.Join(words, " ") == "go test ./...": // That is what is running.
	case words[0] == "go" && words[1] == "install":
		r.install(words[1:])
	case words[0] == "cd":
		r.dir = filepath.Join(r.dir, words[1])
	case words[0] == "mkdir":
		r.must(os.Mkdir(filepath.Join(r.dir, words[1]), 0o777))
	case words[0] == "kaossync" && words[len(words)-1] == "watch":
		log := filepath.Join(r.TempDir(), "log")
		d, err := startDaemon(r.dir, log, nil, words[1:len(words)-1]...)
		r.must(err)
		defer d.kill()
		r.must(awaitMatch(log, want, true))
	case words[0] == "kaossync":
		status := 0
		if strings.Contains(comment, "exits with 1") {
			status = exitNeedsUser
		}
		if out := r.run(words[1:], status); !want.MatchString(out) {
			r.Fatalf("%s:\n%s\nwant\n%s", line, out, output)
		}
	default:
		r.Fatalf("%q cannot be followed", line)
	}
}

func (r *reader) install(args []string) {
	if _, err := exec.LookPath("go"); err != nil { // Under Wine, the test's own copy of the program stands in.
		return
	}
	folder := r.TempDir()
	install := exec.Command("go", args...)
	install.Dir, install.Env = checkout, append(os.Environ(), "GOBIN="+folder)
	if out, err := install.CombinedOutput(); err != nil {
		r.Fatalf("go %s: %v\n%s", args, err, out)
	}
	r.program = filepath.Join(folder, "kaossync")
}

// run expects kaossync to exit with that status, and returns all that it printed.
func (r *reader) run(args []string, status int) string {
	command := exec.Command(r.program, args...)
	command.Dir = r.dir
	out, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != status {
		r.Fatalf("kaossync %s: %v, want the status %d\n%s", args, err, status, out)
	}
	return string(out)
}

// TestLinksLeadSomewhere follows each relative link of the manual to its file and its heading.
func TestLinksLeadSomewhere(t *testing.T) {
	pages, err := fs.Glob(os.DirFS(checkout), "docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	code, links := regexp.MustCompile("(?ms)^```.*?^```$|`[^`\n]*`"), regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	for _, page := range append(pages, "README.md", "CONTRIBUTING.md") {
		for _, link := range links.FindAllStringSubmatch(code.ReplaceAllString(readDocument(t, page), ""), -1) {
			file, anchor := path.Join(path.Dir(page), cmp.Or(link[1], path.Base(page))), link[2]
			if _, err := os.Stat(filepath.Join(checkout, file)); err != nil {
				t.Errorf("%s links to %s: %v", page, file, err)
			} else if anchor != "" && !slices.Contains(anchorsOf(readDocument(t, file)), anchor) {
				t.Errorf("%s links to #%s, which %s lacks", page, anchor, file)
			}
		}
	}
}

// anchorsOf spells a page's headings as GitHub does in a link.
func anchorsOf(page string) (anchors []string) {
	signs := regexp.MustCompile(`[^\w -]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(page, -1) {
		anchors = append(anchors, strings.ReplaceAll(signs.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return anchors
}

func TestManualNamesEveryCommandAndFlag(t *testing.T) {
	manual := readDocument(t, "docs/commands.md")
	for _, constructor := range commands {
		command := constructor(&app{})
		row := regexp.MustCompile("(?m)^\\| `" + command.Name() + "\\b.*").FindString(manual)
		if row == "" {
			t.Errorf("%s has no row", command.Name())
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if !strings.Contains(row, "--"+flag.Name) {
				t.Errorf("the row of %s lacks --%s", command.Name(), flag.Name)
			}
		})
	}
}
