package disk

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func writing(text string, failure error) func(io.Writer) error {
	return func(to io.Writer) error {
		_, err := io.WriteString(to, text)
		return errors.Join(err, failure)
	}
}

func TestAFailedWriteLeavesTheFolderAsItWas(t *testing.T) {
	dir, failure := t.TempDir(), errors.New("cannot render")
	old := filepath.Join(dir, "old")
	check(t, OS{}.WriteFile(old, writing("whole", nil)))
	for _, path := range []string{old, filepath.Join(dir, "new")} {
		err := OS{}.WriteFile(path, writing("half", failure))
		data, _ := os.ReadFile(old)
		if files, _ := os.ReadDir(dir); !errors.Is(err, failure) || string(data) != "whole" || len(files) != 1 {
			t.Errorf("%s: got %v, %q and %v", path, err, data, files)
		}
	}
}

func TestWriteFileKeepsALinkAndTheMode(t *testing.T) {
	file, link := filepath.Join(t.TempDir(), "file"), filepath.Join(t.TempDir(), "link")
	check(t, os.WriteFile(file, []byte("old and long"), 0o600))
	// Wine reports success and makes no link.
	errLink := os.Symlink(file, link)
	if _, err := os.Lstat(link); errors.Join(errLink, err) != nil {
		t.Skip("no links here:", errLink, err)
	}
	before, errBefore := os.Stat(file)
	check(t, errBefore, OS{}.WriteFile(link, writing("new", nil)))
	after, errAfter := os.Stat(file)
	check(t, errAfter)
	if data, _ := os.ReadFile(file); string(data) != "new" || after.Mode() != before.Mode() {
		t.Errorf("got %q with mode %v", data, after.Mode())
	}
}
