package static_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
	"kaossync/rodinxml"
)

func TestPublicProjectsHaveNoErrors(t *testing.T) {
	folders, _ := filepath.Glob("../../../../shared/rodin-projects/*--*")
	if len(folders) == 0 {
		t.Skip("the public projects are not beside this checkout")
	}
	for _, folder := range folders {
		paths, _ := filepath.Glob(filepath.Join(folder, "*.bu[cm]"))
		var files []static.File
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			file := static.File{Path: filepath.ToSlash(path)}
			if doc, err := rodinxml.Parse(file.Path, data); err == nil {
				file.Component = doc.Component()
			}
			files = append(files, file)
		}
		theory := static.Rodin(files, static.Options{}).SuggestsTheory()
		if want := strings.HasSuffix(folder, "TheoryWDTest") || strings.HasSuffix(folder, "BDI-robot"); theory != want {
			t.Errorf("%s: SuggestsTheory is %v", folder, theory)
		}
		for _, fault := range static.Rodin(files, static.Options{Theory: theory}).Faults() {
			if fault.Kind.Severity() == diag.Error {
				t.Errorf("%s:%d: %s", fault.Place.File, fault.Place.Line, fault.Message)
			}
		}
	}
}
