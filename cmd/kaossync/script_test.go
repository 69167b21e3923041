package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"kaossync/internal/testkit/gittest"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"kaossync": main}) }

// TestScripts runs the stories in testdata/script. Beyond testscript's own commands they have:
//
//	exits N ARGS...           run kaossync, and expect that exit status
//	insync                    expect all to be in sync, and a sync to write nothing
//	json                      expect one JSON object on stdout, and respell it an item to a line
//	rodin FILE EDIT [+ EDIT]  edit a component and save it as Rodin does: see editComponent
//	replace FILE OLD NEW      replace text that must be there; \n is a line end
//	transcode FILE to|from ENCODING
//	snapshot [DIR], unchanged [DIR]
//	daemon start [ARGS] | stop INT|TERM   with the log in $WORK/log
//	[!] await REGEXP FILE     wait until the file matches
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"), RequireExplicitExec: true, RequireUniqueNames: true,
		Setup: func(env *testscript.Env) error {
			env.Values[stateKey{}] = &scriptState{snapshots: map[string]map[string]string{}}
			env.Vars = append(env.Vars, gittest.Environment...)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": positive(exits), "insync": positive(insync), "json": positive(respellJSON),
			"rodin": positive(func(ts *testscript.TestScript, args []string) {
				ts.Check(editComponent(ts.MkAbs(args[0]), args[1:]...))
			}),
			"replace": positive(func(ts *testscript.TestScript, args []string) {
				lineEnds := strings.NewReplacer(`\n`, "\n")
				ts.Check(replaceIn(ts.MkAbs(args[0]), lineEnds.Replace(args[1]), lineEnds.Replace(args[2])))
			}),
			"transcode": positive(transcode), "snapshot": positive(snapshot), "unchanged": positive(unchanged),
			"daemon": positive(scriptDaemon), "await": scriptAwait,
		},
	})
}

type stateKey struct{}

type scriptState struct {
	snapshots map[string]map[string]string
	daemon    *daemon
}

func scriptStateOf(ts *testscript.TestScript) *scriptState {
	return ts.Value(stateKey{}).(*scriptState)
}

func positive(command func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated {
			ts.Fatalf("this command cannot be negated")
		}
		command(ts, args)
	}
}

func exits(ts *testscript.TestScript, args []string) {
	status, err := 0, ts.Exec("kaossync", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status, err = exit.ExitCode(), nil
	}
	if ts.Check(err); strconv.Itoa(status) != args[0] {
		ts.Fatalf("kaossync %s exits with %d, want %s", strings.Join(args[1:], " "), status, args[0])
	}
}

func insync(ts *testscript.TestScript, _ []string) {
	// Without its cache a sync has to come to the same verdict.
	ts.Check(os.RemoveAll(ts.MkAbs(".kaossync/local/cache.json")))
	exits(ts, []string{"0", "status", "--exit-code"})
	before := readTree(ts, ".")
	exits(ts, []string{"0", "once"})
	after := readTree(ts, ".")
	for _, tree := range []map[string]string{before, after} {
		maps.DeleteFunc(tree, func(path, _ string) bool { return strings.Contains(filepath.ToSlash(path), ".kaossync/local") })
	}
	compareTrees(ts, before, after)
}

func respellJSON(ts *testscript.TestScript, _ []string) {
	decoder := json.NewDecoder(strings.NewReader(ts.ReadFile("stdout")))
	var object map[string]json.RawMessage
	ts.Check(decoder.Decode(&object))
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		ts.Fatalf("there is more than one object on stdout")
	}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		var items []json.RawMessage
		if json.Unmarshal(object[key], &items) != nil || len(items) == 0 {
			items = []json.RawMessage{object[key]}
		}
		for _, item := range items {
			var compact bytes.Buffer
			ts.Check(json.Compact(&compact, item))
			_, err := fmt.Fprintf(ts.Stdout(), "%s: %s\n", key, &compact)
			ts.Check(err)
		}
	}
}

func replaceIn(path, old, with string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if !bytes.Contains(data, []byte(old)) {
		return fmt.Errorf("%s does not hold %q:\n%s", path, old, data)
	}
	return os.WriteFile(path, bytes.ReplaceAll(data, []byte(old), []byte(with)), 0o666)
}

func transcode(ts *testscript.TestScript, args []string) {
	path, text := ts.MkAbs(args[0]), ts.ReadFile(args[0])
	encodings := map[string]encoding.Encoding{
		"utf16": unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM), "bom": unicode.UTF8BOM, "cp1252": charmap.Windows1252,
	}
	var err error
	switch to := args[1] == "to"; {
	case args[2] == "crlf" && to:
		text = strings.ReplaceAll(text, "\n", "\r\n")
	case args[2] == "crlf" && strings.Count(text, "\n") != strings.Count(text, "\r\n"):
		ts.Fatalf("%s has a bare line feed", path)
	case args[2] == "crlf":
		text = strings.ReplaceAll(text, "\r\n", "\n")
	case to:
		text, err = encodings[args[2]].NewEncoder().String(text)
	case args[2] == "bom" && !strings.HasPrefix(text, "\ufeff"):
		ts.Fatalf("%s has lost its byte order mark", path)
	default:
		text, err = encodings[args[2]].NewDecoder().String(text)
	}
	ts.Check(err)
	ts.Check(os.WriteFile(path, []byte(text), 0o666))
}

func snapshot(ts *testscript.TestScript, args []string) {
	dir := append(args, ".")[0]
	scriptStateOf(ts).snapshots[dir] = readTree(ts, dir)
}

func unchanged(ts *testscript.TestScript, args []string) {
	dir := append(args, ".")[0]
	compareTrees(ts, scriptStateOf(ts).snapshots[dir], readTree(ts, dir))
}

func readTree(ts *testscript.TestScript, dir string) map[string]string {
	tree := map[string]string{}
	ts.Check(filepath.WalkDir(ts.MkAbs(dir), func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if tree[path] = entry.Type().String(); entry.Type().IsRegular() {
			tree[path] += ts.ReadFile(path)
		}
		return nil
	}))
	return tree
}

func compareTrees(ts *testscript.TestScript, before, after map[string]string) {
	for _, path := range slices.Concat(slices.Sorted(maps.Keys(before)), slices.Sorted(maps.Keys(after))) {
		if before[path] != after[path] {
			ts.Fatalf("%s changed from\n%s\nto\n%s", path, before[path], after[path])
		}
	}
}

func scriptDaemon(ts *testscript.TestScript, args []string) {
	state := scriptStateOf(ts)
	if args[0] == "stop" {
		ts.Check(state.daemon.stop(args[1]))
		return
	}
	// The daemon finds the script's desktop, and never the real one.
	var env []string
	for _, name := range []string{"WORK", "PATH", "DBUS_SESSION_BUS_ADDRESS", "DISPLAY", "WAYLAND_DISPLAY", "XDG_RUNTIME_DIR"} {
		env = append(env, name+"="+ts.Getenv(name))
	}
	d, err := startDaemon(ts.MkAbs("."), filepath.Join(ts.Getenv("WORK"), "log"), env, args[1:]...)
	ts.Check(err)
	ts.Defer(d.kill)
	state.daemon = d
}

func scriptAwait(ts *testscript.TestScript, negated bool, args []string) {
	if err := awaitMatch(ts.MkAbs(args[1]), regexp.MustCompile("(?m)"+args[0]), !negated); err != nil {
		log, _ := os.ReadFile(filepath.Join(ts.Getenv("WORK"), "log"))
		ts.Fatalf("%v\nlog:\n%s", err, log)
	}
}
