package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

const checkout = "../.."

// A reader does what the README says, in a folder of their own.
type reader struct {
	*testing.T
	// The paths of edits start at top, and commands run in dir.
	top, dir string
	// installed is the folder that `go install` writes to.
	installed string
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

// TestReadme follows the README's blocks: the commands of "sh" and "console", the edits
// of "diff", and the comments that spell for editComponent what the text does in Rodin.
func TestReadme(t *testing.T) {
	t.Parallel()
	r := &reader{T: t, top: t.TempDir(), installed: t.TempDir()}
	r.dir = r.top
	blocks := regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$|^<!-- (rodin): (.*?) -->$").FindAllStringSubmatch(readDocument(t, "README.md"), -1)
	for _, block := range blocks {
		switch kind, text := block[1]+block[3], block[2]+block[4]; kind {
		case "sh":
			for line := range strings.Lines(text) {
				r.enter(line, "...\n")
			}
		case "console":
			for _, exchange := range regexp.MustCompile(`(?m)^\$ `).Split(text, -1)[1:] {
				line, output, _ := strings.Cut(exchange, "\n")
				r.enter(line, output)
			}
		case "diff":
			r.applyDiff(text)
		case "rodin":
			words := strings.Split(text, " | ")
			r.must(editComponent(filepath.Join(r.top, words[0]), words[1:]...))
		default:
			t.Fatalf("a block of the kind %q cannot be followed", kind)
		}
	}
	if _, err := os.Stat(filepath.Join(r.top, "adopted", "model")); err != nil {
		t.Errorf("the walk did not come to its end: %v", err)
	}
}

func (r *reader) applyDiff(diff string) {
	header, body, _ := strings.Cut(diff, "\n")
	lines := map[byte][]string{}
	for line := range strings.Lines(body) {
		lines[line[0]] = append(lines[line[0]], strings.TrimSuffix(line[1:], "\n"))
	}
	r.must(replaceIn(filepath.Join(r.top, strings.TrimPrefix(header, "--- ")), strings.Join(lines['-'], "\n"), strings.Join(lines['+'], "\n")))
}

// enter runs a line, and expects that output, in which "..." stands for any text.
func (r *reader) enter(line, output string) {
	line, comment, _ := strings.Cut(strings.Replace(line, "go run ./cmd/kaossync", "kaossync", 1), "#")
	want := regexp.MustCompile(`(?s)\A` + strings.NewReplacer(`\.\.\.`+"\n", ".*", `\.\.\.`, ".*").Replace(regexp.QuoteMeta(output)) + `\z`)
	switch words := strings.Fields(line); {
	case strings.Join(words, " ") == "go test ./...": // That is what is running.
	case words[0] == "go" && words[1] == "install":
		if _, err := exec.LookPath("go"); err != nil { // Under Wine, the test's own copy of the program stands in.
			own, err := exec.LookPath("kaossync")
			r.must(err)
			r.installed = filepath.Dir(own)
			return
		}
		install := exec.Command("go", words[1:]...)
		install.Dir, install.Env = checkout, append(os.Environ(), "GOBIN="+r.installed)
		if out, err := install.CombinedOutput(); err != nil {
			r.Fatalf("%s: %v\n%s", line, err, out)
		}
	case words[0] == "cd":
		r.dir = filepath.Join(r.dir, words[1])
	case words[0] == "mkdir":
		r.must(os.Mkdir(filepath.Join(r.dir, words[1]), 0o777))
	case words[0] == "kaossync" && words[1] == "watch":
		log := filepath.Join(r.TempDir(), "log")
		d, err := startDaemon(r.dir, log, nil, words[2:]...)
		r.must(err)
		defer d.kill()
		r.must(awaitMatch(log, want, true))
	case words[0] == "kaossync":
		command := exec.Command(filepath.Join(r.installed, "kaossync"), words[1:]...)
		command.Dir = r.dir
		out, err := command.CombinedOutput()
		exit, _ := errors.AsType[*exec.ExitError](err)
		if needsUser := strings.Contains(comment, "exits with 1"); (needsUser && (exit == nil || exit.ExitCode() != exitNeedsUser)) || (!needsUser && err != nil) || !want.Match(out) {
			r.Fatalf("%s: %v\n%s\nwant\n%s", line, err, out, output)
		}
	default:
		r.Fatalf("%q cannot be followed", line)
	}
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
