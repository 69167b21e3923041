// Package gitsetup makes a repository use kaossync's merge driver and diff view. It writes only
// inside git's own folder, so nothing is committed and no other clone is affected.
package gitsetup

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/git"
)

// The commands of the program that git is told to run.
const (
	MergeCommand = "git-merge"
	ShowCommand  = "git-show"
)

const (
	merged         = "merge=kaossync"
	mergedAndShown = merged + " diff=kaossync"
)

// Written is a file of git's, with the lines that were put in it.
type Written struct {
	File  string
	Lines []string
}

// Install sets up each repository that holds files of the workspace, to run the program at that path.
// It leaves what is already so, and returns what it wrote, also with an error.
func Install(ctx context.Context, cfg config.Config, program string) ([]Written, error) {
	repositories, attributes := attributesOf(cfg)
	if len(repositories) == 0 {
		return nil, fmt.Errorf("%s is not in a git repository; start one with `git init`", cfg.Root)
	}
	var written []Written
	note := func(file string, lines []string) {
		if len(lines) > 0 {
			written = append(written, Written{file, lines})
		}
	}
	for _, r := range repositories {
		file := filepath.Join(r.CommonDir, "config")
		lines, err := configure(ctx, file, program)
		if note(file, lines); err != nil {
			return written, err
		}
		file = filepath.Join(r.CommonDir, "info", "attributes")
		if lines, err = appendMissing(file, attributes[r]); err != nil {
			return written, err
		}
		note(file, lines)
	}
	return written, nil
}

// attributesOf names only the workspace's own folders: a .json or .sys file elsewhere is none of ours.
func attributesOf(cfg config.Config) (repositories []git.Repository, lines map[git.Repository][]string) {
	lines = map[git.Repository][]string{}
	add := func(place, attributes string, globs ...string) {
		r, ok := git.Find(place)
		if !ok {
			return
		}
		if lines[r] == nil {
			repositories = append(repositories, r)
		}
		for _, glob := range globs {
			lines[r] = append(lines[r], quotePattern(path.Join("/", globEscaper.Replace(r.Name(place)), glob))+" "+attributes)
		}
	}
	// addFolder also names the files that links in the folder lead to, since git merges those where they lie.
	addFolder := func(folder, attributes string, globs ...string) {
		add(folder, attributes, globs...)
		entries, _ := os.ReadDir(folder) // It need not exist yet.
		for _, entry := range entries {
			if entry.Type()&os.ModeSymlink != 0 && slices.Contains(globs, "*"+filepath.Ext(entry.Name())) {
				add(filepath.Join(folder, entry.Name()), attributes, "")
			}
		}
	}
	addFolder(cfg.Model.Dir, merged, "*.json")
	add(cfg.Goals.File, merged, "")
	if cfg.Rodin.Enabled {
		addFolder(cfg.Rodin.Dir, mergedAndShown, "*.buc", "*.bum")
		addFolder(cfg.Rodin.Dir, merged, "*.bpr", "*.bps")
	}
	if cfg.BSystem.Enabled {
		addFolder(cfg.BSystem.Dir, merged, "*.sys", "*.ref", "*.mch")
	}
	return repositories, lines
}

var (
	globEscaper   = strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`)
	stringEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
)

func quotePattern(pattern string) string {
	if strings.ContainsAny(pattern, " \t\n\"") {
		return `"` + stringEscaper.Replace(pattern) + `"`
	}
	return pattern
}

// settings fall back on git's own ways if the program has gone. Git would else leave our side
// of a file, with no markers, and whoever added that would drop the other side unseen.
func settings(program string) [][2]string {
	run := func(program, arguments, fallback string) string {
		return fmt.Sprintf("if test -x %[1]s; then %[1]s %s; else %s; fi", program, arguments, fallback)
	}
	program = "'" + strings.ReplaceAll(filepath.ToSlash(program), "'", `'\''`) + "'"
	return [][2]string{
		{"merge.kaossync.name", "kaossync, element by element"},
		{"merge.kaossync.driver", run(strings.ReplaceAll(program, "%", "%%"), MergeCommand+" --marker-size %L -- %O %A %B %P",
			"git merge-file -L ours -L base -L theirs --marker-size %L %A %O %B")},
		{"diff.kaossync.textconv", "show() { " + run(program, ShowCommand+` -- "$1"`, `cat "$1"`) + "; }; show"},
	}
}

// configure leaves the editing of git's settings, and their lock, to git.
func configure(ctx context.Context, file, program string) (lines []string, err error) {
	for _, setting := range settings(program) {
		key, value := setting[0], setting[1]
		if now, err := exec.CommandContext(ctx, "git", "config", "--file", file, "--get", key).Output(); err == nil && strings.TrimSpace(string(now)) == value {
			continue
		}
		out, err := exec.CommandContext(ctx, "git", "config", "--file", file, "--replace-all", key, value).CombinedOutput()
		if errors.Is(err, exec.ErrNotFound) {
			return lines, errors.New("the program git is not on the PATH")
		} else if err != nil {
			return lines, fmt.Errorf("git cannot set %s: %s: %w", key, bytes.TrimSpace(out), err)
		}
		lines = append(lines, key+" = "+value)
	}
	return lines, nil
}

// appendMissing adds to a file those of the lines that it lacks, and returns them.
func appendMissing(file string, lines []string) ([]string, error) {
	data, err := os.ReadFile(file)
	if err != nil && !disk.IsAbsent(err) {
		return nil, err
	}
	present := strings.Split(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n")
	if lines = slices.DeleteFunc(lines, func(line string) bool { return slices.Contains(present, line) }); len(lines) == 0 {
		return nil, nil
	}
	text := strings.Join(lines, "\n") + "\n"
	if present[len(present)-1] != "" {
		text = "\n" + text
	}
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		return nil, err
	}
	f, err := os.OpenFile(file, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	_, err = f.WriteString(text)
	return lines, errors.Join(err, f.Close())
}
