package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

const mainPackage = "./cmd/kaossync"

// A member is one file of an archive.
type member struct {
	name string
	mode fs.FileMode
	data []byte
}

// contents returns the program, its manual, and the licences of what it links.
func (r release) contents(p platform) ([]member, error) {
	program, err := r.program(p)
	if err != nil {
		return nil, err
	}
	manual, err := collect(r.root, "", "README.md", "CONTRIBUTING.md", "config.example.yaml", "docs/*")
	if err != nil {
		return nil, err
	}
	licences, err := r.licences(p)
	return slices.Concat([]member{program}, manual, licences), err
}

func (r release) program(p platform) (member, error) {
	scratch, err := os.MkdirTemp("", "kaossync-release")
	if err != nil {
		return member{}, err
	}
	defer func() { _ = os.RemoveAll(scratch) }() // The system clears what is left.
	program := member{name: "kaossync", mode: 0o755}
	if p.os == "windows" {
		program.name += ".exe"
	}
	file := filepath.Join(scratch, program.name)
	if _, err := r.run(p.env(), "go", "build", "-trimpath", "-buildvcs=false", "-ldflags", "-s -w -X main.version="+r.version, "-o", file, mainPackage); err != nil {
		return member{}, err
	}
	program.data, err = os.ReadFile(file)
	return program, err
}

func (r release) licences(p platform) ([]member, error) {
	goRoot, err := r.run(nil, "go", "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	list, err := r.run(p.env(), "go", "list", "-deps", "-f", `{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}`, mainPackage)
	if err != nil {
		return nil, err
	}
	var licences []member
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(strings.TrimSpace("go "+goRoot+"\n"+list), "\n"))) {
		module, dir, _ := strings.Cut(line, " ")
		found, err := collect(dir, path.Join("licences", module), "LICEN[CS]E*", "Licen[cs]e*", "COPYING*", "NOTICE*")
		if err != nil {
			return nil, err
		}
		licences = append(licences, found...)
	}
	return licences, nil
}

// collect reads the files of dir that match the patterns, as members below folder.
func collect(dir, folder string, patterns ...string) ([]member, error) {
	var members []member
	files := os.DirFS(dir)
	for _, pattern := range patterns {
		names, err := fs.Glob(files, pattern)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			if info, err := fs.Stat(files, name); err == nil && info.IsDir() {
				continue
			}
			data, err := fs.ReadFile(files, name)
			if err != nil {
				return nil, err
			}
			members = append(members, member{path.Join(folder, name), 0o644, data})
		}
	}
	return members, nil
}

func (p platform) env() []string {
	return []string{"CGO_ENABLED=0", "GOOS=" + p.os, "GOARCH=" + p.arch}
}

// run returns the output of a command in the clone.
func (r release) run(env []string, name string, args ...string) (string, error) {
	var complaint bytes.Buffer
	command := exec.Command(name, args...)
	command.Dir, command.Env, command.Stderr = r.root, append(os.Environ(), env...), &complaint
	out, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w\n%s", name, args[0], err, bytes.TrimSpace(complaint.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}
