package domainjson

import (
	"flag"
	"os"
	"testing"

	"github.com/aymanbagabas/go-udiff"
)

var updateGolden = flag.Bool("update", false, "rewrite the golden files")

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func checkGolden(t *testing.T, path string, got []byte) {
	t.Helper()
	if *updateGolden {
		if err := os.WriteFile(path, got, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if diff := udiff.Unified(path, "got", string(readFile(t, path)), string(got)); diff != "" {
		t.Error(diff)
	}
}

// failer is what *testing.T and *rapid.T have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func mustParse(t failer, data []byte) *Document {
	t.Helper()
	d, diagnostics := Parse("m.json", data)
	if d == nil || d.fault != nil {
		t.Fatalf("%v in\n%s", diagnostics, data)
	}
	return d
}

func mustUpdate(t failer, d *Document, want *Model) []byte {
	t.Helper()
	data, err := d.Update(want)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return data
}
