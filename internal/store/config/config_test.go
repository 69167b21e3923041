package config

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"kaossync/internal/syntax/diag"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func workspace(t testing.TB, yaml string) string {
	root := t.TempDir()
	check(t, os.WriteFile(filepath.Join(root, FileName), []byte(yaml), 0o666))
	return root
}

func parse(t testing.TB, args ...string) *pflag.FlagSet {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	RegisterFlags(flags)
	check(t, flags.Parse(args))
	return flags
}

func TestExampleAndDocsGiveEveryDefault(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("watch.settle has another default here")
	}
	example, err := os.ReadFile("../../../config.example.yaml")
	check(t, err)
	docs, err := os.ReadFile("../../../docs/configuration.md")
	check(t, err)
	root := workspace(t, string(example))
	if got, err := Load(root, nil); err != nil || !reflect.DeepEqual(got, Default(root)) {
		t.Errorf("the example gives %+v, %v", got, err)
	}
	entries, err := readFile(filepath.Join(root, FileName))
	check(t, err)
	for _, s := range settings(&Config{}) {
		if entries[s.key].text != s.initial || !strings.Contains(string(docs), fmt.Sprintf("| `%s` | `%s` |", s.key, cmp.Or(s.initial, "[]"))) {
			t.Errorf("the example or the docs lack %s: %s", s.key, s.initial)
		}
	}
}

func TestEveryKeyAndPrecedence(t *testing.T) {
	root := workspace(t, `
model: {dir: 010}
goals.file: ../my goals.json
rodin: {dir: file, enabled: false, ignore: ["*_old.bum", Copy of *]}
bsystem: {dir: file, enabled: false}
translation: {type_constants: false}
sync: {deletions: propagate}
watch: {settle: 1s, poll_interval: 1m, notify: true}
log:
`)
	sub := filepath.Join(root, "sub")
	check(t, os.Mkdir(sub, 0o777))
	for name, text := range map[string]string{"RODIN_DIR": "env", "BSYSTEM_DIR": "env", "SYNC_HISTORY": "0", "MODEL_DIR": "", "LOG_FORMAT": "json"} {
		t.Setenv(envPrefix+name, text)
	}
	got, err := Load(sub, parse(t, "--bsystem-dir", "flag", "--bsystem-enabled", "--bsystem-events", "--watch-poll", "--log-level=debug"))
	want := Config{Root: root, File: filepath.Join(root, FileName), StateDir: filepath.Join(root, ".kaossync"),
		Model: Model{filepath.Join(root, "010")}, Goals: Goals{filepath.Join(root, "..", "my goals.json")},
		Rodin: Rodin{Target{filepath.Join(sub, "env"), false}, true, []string{"*_old.bum", "Copy of *"}}, BSystem: BSystem{Target{filepath.Join(sub, "flag"), true}, On},
		Sync: Sync{DeletionsPropagate, 0}, Watch: Watch{time.Second, time.Minute, true, true}, Log: Log{LogJSON, slog.LevelDebug}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v, %v\nwant %+v", got, err, want)
	}
}

func expectFault(t *testing.T, err error, parts ...string) {
	t.Helper()
	d, ok := errors.AsType[*diag.Diagnostic](err)
	for _, part := range parts {
		if !ok || !strings.Contains(d.Error()+" "+d.Hint, part) {
			t.Errorf("%#v lacks %q", err, part)
		}
	}
}

func TestBadFiles(t *testing.T) {
	for yaml, parts := range map[string][]string{
		"modxl:\n  dir: x":                 {":1:1: unknown key", `mean "model"`},
		"rodin:\n  Dir: x":                 {":2:3: unknown key", `mean "rodin.dir"`},
		"watch:\n  pollInterval: 1s":       {":2:3:", `mean "watch.poll_interval"`},
		"sync:\nhistory: 3":                {":2:1:", `mean "sync.history"`},
		"colour: red":                      {":1:1:", "the keys here are model, goals"},
		"sync:\n  deletions: propagatx":    {":2:14:", `mean "propagate"`},
		"sync:\n  history: -1":             {":2:12:", "whole number"},
		"watch:\n  settle: 20":             {":2:11:", "unit"},
		"rodin:\n  enabled: maybe":         {":2:12:", "true or false"},
		"rodin: spec":                      {":1:8:", "dir, enabled"},
		"rodin:\n  dir:":                   {":2:3:", "needs one value"},
		"rodin:\n  dir: [a]":               {":2:3:", "needs one value"},
		"rodin:\n  dir: \"a\\tb\"":         {":2:8:", "single quotes"},
		"rodin:\n  dir: a\nrodin.dir: b":   {":3:1:", "already set on line 2"},
		"rodin:\n\tdir: a":                 {":2:", "not tabs"},
		"rodin:\n  dir: .kaossync":         {":2:8:", "its own state"},
		"model:\n  dir: a/../.kaossync/b/": {":2:8:", "its own state"},
		"log: {}\n---\nlgo: {}":            {":3:1:", "unknown key"},
		"rodin:\n  dir: “spec”":            {":2:8:", "curly quotes in “spec”", "straight quotes"},
		"rodin:\n  enabled: ‘false’":       {":2:12:", "straight quotes"},
		"“rodin”:\n  dir: spec":            {":1:1:", "straight quotes"},
		"&a {log: *a}":                     {"unknown key"},
	} {
		_, err := Load(workspace(t, yaml), nil)
		expectFault(t, err, append(parts, FileName)...)
	}
}

func TestValuesThatAreOddButStand(t *testing.T) {
	for yaml, want := range map[string]struct{ dir, code string }{
		"rodin.dir: l’atelier":    {"l’atelier", ""},
		`rodin.dir: spec\rodin`:   {"spec/rodin", ""},
		"rodin.dir: “there”":      {"“there”", "config-quotes"},
		"rodin.ignore: [“old_*”]": {"rodin", "config-quotes"},
	} {
		root := workspace(t, yaml)
		check(t, os.Mkdir(filepath.Join(root, "“there”"), 0o777))
		c, err := Load(root, nil)
		code := ""
		for _, d := range c.Warnings {
			if code += d.Code; d.Severity != diag.Info {
				t.Errorf("%s gives %v", yaml, d)
			}
		}
		if err != nil || c.Rodin.Dir != filepath.Join(root, want.dir) || code != want.code {
			t.Errorf("%s gives %s, %q, %v", yaml, c.Rodin.Dir, code, err)
		}
	}
}

func TestBadFlagsVariablesAndFolder(t *testing.T) {
	root := workspace(t, "")
	_, err := Load(filepath.Join(root, "missing"), nil)
	expectFault(t, err, "no such folder")
	_, err = Load(root, parse(t, "--log-format=xml"))
	expectFault(t, err, "--log-format: log.format must be one of text, json")
	t.Setenv("KAOSSYNC_RODIN_DRI", "x")
	if c, err := Load(root, nil); err != nil || len(c.Warnings) != 1 || !strings.Contains(c.Warnings[0].Hint, "KAOSSYNC_RODIN_DIR") {
		t.Errorf("warnings %v, %v", c.Warnings, err)
	}
	t.Setenv("KAOSSYNC_WATCH_POLL", "perhaps")
	_, err = Load(root, nil)
	expectFault(t, err, "KAOSSYNC_WATCH_POLL: watch.poll must be true or false")
}

func TestEncodings(t *testing.T) {
	const text = "model:\r\n  dir: modèle\r\n"
	utf16 := []byte{0xff, 0xfe}
	for _, r := range text {
		utf16 = append(utf16, byte(r), 0)
	}
	for data, want := range map[string]string{text: "modèle", "\ufeff" + text: "modèle", string(utf16): "modèle",
		"": "model", "\ufeff\r\n": "model", "\xff\xfe": "model", "\xff\xfe\r\x00\n\x00": "model", "# nothing": "model",
		"model:\u00a0\r\n\u00a0\u00a0dir:\u00a0a\u00a0b\u00a0# c\n": "a\u00a0b", "model\u00a0:\n  dir: a\u00a0\n": "a"} {
		if c, err := Load(workspace(t, data), nil); err != nil || filepath.Base(c.Model.Dir) != want {
			t.Errorf("%q gives %q, %v", data, c.Model.Dir, err)
		}
	}
}

func TestGuessedEncodingIsToldWhereAValueDependsOnIt(t *testing.T) {
	c, err := Load(workspace(t, "model:\n  dir: mod\xE8le\nrodin:\n  dir: sp\xE9c\n"), nil)
	if err != nil || filepath.Base(c.Model.Dir) != "modèle" || len(c.Warnings) != 1 || c.Warnings[0].Code != "encoding-guessed" {
		t.Errorf("got %q, %v, %v", c.Model.Dir, c.Warnings, err)
	}
	if c, err := Load(workspace(t, "# r\xE9glages\nmodel:\n  dir: m\n"), nil); err != nil || len(c.Warnings) > 0 {
		t.Errorf("a comment gives %v, %v", c.Warnings, err)
	}
}

func TestFind(t *testing.T) {
	top := t.TempDir()
	start := filepath.Join(top, "a", "b", "c")
	for _, c := range []struct{ create, want string }{{"a/b/c", "a/b/c"}, {"a/b/model", "a/b"}, {".kaossync", "."}, {"a/" + FileName, "a"}} {
		check(t, os.MkdirAll(filepath.Join(top, c.create), 0o777))
		if got := Find(start); got != filepath.Join(top, c.want) {
			t.Errorf("with %s the root is %s, want %s", c.create, got, c.want)
		}
	}
}

func BenchmarkLoadWithoutFile(b *testing.B) {
	dir, flags := b.TempDir(), parse(b)
	for b.Loop() {
		_, err := Load(dir, flags)
		check(b, err)
	}
}
