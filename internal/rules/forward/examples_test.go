package forward_test

import (
	"io/fs"
	"os"
	"strings"
	"testing"

	"kaossync/domainjson"
	"kaossync/internal/cli/examples"
	"kaossync/internal/rules/forward"
)

func TestExamples(t *testing.T) {
	for _, name := range examples.Names() {
		t.Run(name, func(t *testing.T) {
			var docs []*domainjson.Document
			files, _ := fs.Glob(examples.Files(name), "model/*.json")
			for _, file := range files {
				data, err := fs.ReadFile(examples.Files(name), file)
				if err != nil {
					t.Fatal(err)
				}
				docs = append(docs, parseFile(t, file, data))
			}
			result := new(forward.Translator).Translate(docs, forward.Options{TypeConstants: true})
			if len(result.Diagnostics) > 0 {
				t.Errorf("diagnostics: %v", result.Diagnostics)
			}
			want, err := os.ReadFile("testdata/" + name + ".txt")
			if err != nil {
				t.Fatal(err)
			}
			if got := listing(result.Levels...); got != strings.ReplaceAll(string(want), "\r\n", "\n") {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
		})
	}
}
