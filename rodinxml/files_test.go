package rodinxml

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/aymanbagabas/go-udiff"

	"kaossync/bsystem"
	"kaossync/internal/syntax/diag"
)

var updateGolden = flag.Bool("update", false, "rewrite the golden files")

// failer is what *testing.T and *rapid.T have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func readFile(t failer, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return data
}

func checkSame(t failer, got, want []byte) {
	t.Helper()
	if string(got) != string(want) {
		t.Fatalf("%s", udiff.Unified("want", "got", string(want), string(got)))
	}
}

func checkGolden(t *testing.T, path string, got []byte) {
	t.Helper()
	if *updateGolden {
		if err := os.WriteFile(path, got, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	checkSame(t, got, readFile(t, path))
}

func mustParse(t failer, file string, data []byte) *Document {
	t.Helper()
	d, err := Parse(file, data)
	if err != nil {
		t.Fatalf("%v in\n%s", err, data)
	}
	return d
}

func mustUpdate(t failer, d *Document, want *bsystem.Component) []byte {
	t.Helper()
	data, err := d.Update(want)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return data
}

// expand writes out the prefix that @ stands for.
func expand(text string) []byte { return []byte(strings.ReplaceAll(text, "@", core)) }

func machine(children string) []byte {
	return expand(`<@machineFile @configuration="@fwd" version="5">` + children + `</@machineFile>`)
}

// summary gives an error's code and line.
func summary(err error) string {
	var fault *diag.Diagnostic
	if !errors.As(err, &fault) {
		return fmt.Sprint(err)
	}
	return fmt.Sprintf("%s:%d", fault.Code, fault.Line)
}
