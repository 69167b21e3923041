package gitmerge

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"kaossync/internal/syntax/textfile"
)

// TestRealFilesKeepEveryByte reads other people's projects, and has each side delete another line of them.
func TestRealFilesKeepEveryByte(t *testing.T) {
	const shared = "../../../../shared"
	if _, err := os.Stat(shared); err != nil {
		t.Skip("the folder of sample projects is absent")
	}
	merges := 0
	err := fs.WalkDir(os.DirFS(shared), ".", func(path string, _ fs.DirEntry, err error) error {
		f, ok := formats[filepath.Ext(path)]
		if err != nil || !ok || strings.HasPrefix(path, "reference") {
			return err
		}
		data, err := os.ReadFile(filepath.Join(shared, path))
		text, _, _ := textfile.Decode(path, data)
		tree, parseErr := f.parse(path, text)
		if err != nil || parseErr != nil {
			return err
		}
		if tree.source("\n") != text {
			t.Errorf("%s is not written as it was read", path)
		}
		lines := slices.Collect(strings.Lines(camilleText().ReplaceAllString(text, "")))
		var elements []int
		for i, line := range lines {
			if strings.HasPrefix(strings.TrimSpace(line), "<"+core) && strings.HasSuffix(strings.TrimSpace(line), "/>") {
				elements = append(elements, i)
			}
		}
		if len(elements) < 4 {
			return nil
		}
		without := func(gone ...int) []byte {
			kept := slices.Clone(lines)
			for _, i := range gone {
				kept[i] = ""
			}
			return []byte(strings.Join(kept, ""))
		}
		a, b := elements[len(elements)/2-1], elements[len(elements)/2]
		if got, clashes := mustMerge(t, path, Versions{without(), without(a), without(b)}); got != string(without(a, b)) {
			t.Errorf("%s without lines %d and %d is otherwise: %q", path, a+1, b+1, clashes)
		}
		merges++
		return nil
	})
	if err != nil || merges == 0 {
		t.Errorf("%d merges, %v", merges, err)
	}
}

var camilleText = pattern(` org\.eventb\.texttools\.text_\w+="[^"]*"`)

// FuzzMerge requires that a file is read without loss, and that a clean merge is well formed.
func FuzzMerge(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	for _, path := range paths {
		story, err := txtar.ParseFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(filepath.Ext(strings.TrimSuffix(path, ".txtar")), story.Files[0].Data, story.Files[1].Data, story.Files[2].Data)
	}
	f.Fuzz(func(t *testing.T, extension string, base, ours, theirs []byte) {
		file := "aa" + extension
		merged, clashes, err := Merge(file, Versions{base, ours, theirs}, 7)
		format, ok := formats[extension]
		if err != nil || !ok {
			return
		}
		for _, data := range [][]byte{ours, theirs} {
			text, _, _ := textfile.Decode(file, data)
			tree, err := format.parse(file, text)
			if err != nil {
				return
			}
			if got := tree.source("\n"); got != text {
				t.Fatalf("%q became %q", text, got)
			}
		}
		text, _, _ := textfile.Decode(file, merged)
		if _, err := format.parse(file, text); err != nil && len(clashes) == 0 {
			t.Fatalf("%v in %q", err, text)
		}
	})
}
