package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
)

func must(t *testing.T, err error) {
	if t.Helper(); err != nil {
		t.Fatal(err)
	}
}

// smallClone has this project's layout and a program that builds quickly. CI builds the real one, for every system.
func smallClone(t *testing.T) string {
	files := fstest.MapFS{}
	for name, text := range map[string]string{
		"go.mod":               "module kaossync\n\ngo 1.21\n\nrequire example.test/lib v0.0.0\n\nreplace example.test/lib => ./lib\n",
		"cmd/kaossync/main.go": "package main\n\nimport _ \"example.test/lib\"\n\nvar version string\n\nfunc main() { print(version) }\n",
		"lib/go.mod":           "module example.test/lib\n", "lib/lib.go": "package lib\n", "lib/LICENSE.txt": "terms",
		"README.md": "read me", "config.example.yaml": "# settings", "docs/running.md": "how to run",
	} {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	root := t.TempDir()
	must(t, os.CopyFS(root, files))
	return root
}

func unpack(t *testing.T, name string, data []byte) fs.FS {
	if strings.HasSuffix(name, ".zip") {
		files, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		must(t, err)
		return files
	}
	uncompressed, err := gzip.NewReader(bytes.NewReader(data))
	must(t, err)
	files := fstest.MapFS{}
	for archive := tar.NewReader(uncompressed); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return files
		}
		must(t, err)
		content, err := io.ReadAll(archive)
		must(t, err)
		files[header.Name] = &fstest.MapFile{Data: content, Mode: header.FileInfo().Mode()}
	}
}

func TestArchives(t *testing.T) {
	r := release{root: smallClone(t), version: "v1.2.3", out: t.TempDir()}
	platforms := fmt.Sprintf("linux/%s,windows/%[1]s", runtime.GOARCH)
	must(t, r.publish(platforms, io.Discard))
	sums, err := os.ReadFile(filepath.Join(r.out, "SHA256SUMS"))
	must(t, err)
	for system, want := range map[string]struct{ extension, program, magic string }{
		"linux": {".tar.gz", "kaossync", "\x7fELF"}, "windows": {".zip", "kaossync.exe", "MZ"},
	} {
		folder := "kaossync_v1.2.3_" + system + "_" + runtime.GOARCH
		name := folder + want.extension
		data, err := os.ReadFile(filepath.Join(r.out, name))
		must(t, err)
		if !bytes.Contains(sums, fmt.Appendf(nil, "%x  %s\n", sha256.Sum256(data), name)) {
			t.Errorf("the checksum of %s is not in\n%s", name, sums)
		}
		files := unpack(t, name, data)
		for file, start := range map[string]string{
			want.program: want.magic, "README.md": "read me", "config.example.yaml": "# settings",
			"docs/running.md": "how to run", "licences/example.test/lib/LICENSE.txt": "terms",
		} {
			if content, err := fs.ReadFile(files, folder+"/"+file); err != nil || !bytes.HasPrefix(content, []byte(start)) {
				t.Errorf("%s: %s does not start with %q: %v", name, file, start, err)
			}
		}
		if system == runtime.GOOS {
			installed := t.TempDir()
			must(t, os.CopyFS(installed, files))
			if out, err := exec.Command(filepath.Join(installed, folder, want.program)).CombinedOutput(); err != nil || string(out) != r.version {
				t.Errorf("the unpacked program says %q: %v", out, err)
			}
		}
	}

	r.root = smallClone(t)
	must(t, r.publish(platforms, io.Discard))
	if again, err := os.ReadFile(filepath.Join(r.out, "SHA256SUMS")); err != nil || !bytes.Equal(again, sums) {
		t.Errorf("another clone gives other archives: %v\n%s\n%s", err, sums, again)
	}
}

func TestRefusalsWriteNothing(t *testing.T) {
	for _, c := range []struct{ version, platforms, want string }{
		{"v1", "linux", `"linux" is no platform`}, {"v1", "linux/abacus", "linux/abacus: go build"}, {"v 1", "linux/amd64", "file name"},
	} {
		r := release{root: smallClone(t), version: c.version, out: filepath.Join(t.TempDir(), "dist")}
		if err := r.publish(c.platforms, io.Discard); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v gives %v", c, err)
		}
		if _, err := os.Stat(r.out); err == nil {
			t.Errorf("%v leaves a folder", c)
		}
	}
}
