// Package config finds a workspace and reads its settings from kaossync.yaml,
// KAOSSYNC_* variables and flags, in rising order of precedence.
package config

import (
	"log/slog"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"kaossync/internal/syntax/diag"
)

// FileName is the name of the configuration file, at the root of the workspace.
const FileName = "kaossync.yaml"

const (
	stateDirName = ".kaossync"
	modelDirName = "model"
)

// Config is the settings of one workspace. All paths are absolute.
type Config struct {
	Root string
	// File is where the configuration file is, or would be.
	File     string
	StateDir string

	Model       Model
	Goals       Goals
	Rodin       Rodin
	BSystem     BSystem
	Translation Translation
	Sync        Sync
	Watch       Watch
	Log         Log

	// Warnings are about settings that were ignored.
	Warnings []diag.Diagnostic
}

// Model says where the domain models are.
type Model struct{ Dir string }

// Goals says where the goal model is, if there is one.
type Goals struct{ File string }

// Target is a folder of specifications that is kept in step with the models.
type Target struct {
	Dir     string
	Enabled bool
}

// Rodin is the target of contexts and machines.
type Rodin struct {
	Target
	// AutoAdopt has a sync adopt what Rodin's Refine and Extend make.
	AutoAdopt bool
	// Ignore has patterns of the files that are no part of the project, such as backup copies.
	Ignore []string
}

// Ignores reports whether a pattern matches a file's name, with or without its extension.
func (r Rodin) Ignores(file string) bool {
	return slices.ContainsFunc(r.Ignore, func(pattern string) bool {
		// A pattern is checked when it is set.
		isFile, _ := path.Match(pattern, file)
		isComponent, _ := path.Match(pattern, strings.TrimSuffix(file, path.Ext(file)))
		return isFile || isComponent
	})
}

// BSystem is the target of B System text.
type BSystem struct {
	Target
	// Events says whether events go between Rodin and B text. Auto is as at the last sync, and on in a new workspace.
	Events Switch
}

// Switch is a Boolean setting whose default depends on the workspace.
type Switch string

// The values of a Switch.
const (
	Auto Switch = "auto"
	On   Switch = "true"
	Off  Switch = "false"
)

// Translation tunes the forward rules.
type Translation struct{ TypeConstants bool }

// Sync tunes reconciling.
type Sync struct {
	Deletions Deletions
	// History is how many syncs can be undone.
	History int
}

// Deletions says what becomes of an element that was deleted in a target.
type Deletions string

// The values of sync.deletions.
const (
	DeletionsConflict  Deletions = "conflict"
	DeletionsPropagate Deletions = "propagate"
)

// Watch tunes the daemon.
type Watch struct {
	Settle       time.Duration
	PollInterval time.Duration
	Poll         bool
	Notify       bool
}

// Log tunes the daemon's output.
type Log struct {
	Format LogFormat
	Level  slog.Level
}

// LogFormat is the form of a log line.
type LogFormat string

// The values of log.format.
const (
	LogText LogFormat = "text"
	LogJSON LogFormat = "json"
)

// TraceDir holds the state that is meant to be committed.
func (c Config) TraceDir() string { return filepath.Join(c.StateDir, "trace") }

// LocalDir holds the state of this copy of the workspace.
func (c Config) LocalDir() string { return filepath.Join(c.StateDir, "local") }

// Default returns the settings of a workspace that sets nothing. Root is absolute.
func Default(root string) Config {
	c := Config{Root: root, File: filepath.Join(root, FileName), StateDir: filepath.Join(root, stateDirName)}
	for _, s := range settings(&c) {
		_ = s.set(s.initial, root) // a test checks that every default is valid
	}
	return c
}

// Find returns the root of the workspace that start lies in: the nearest folder upwards that
// holds kaossync.yaml or .kaossync, else the nearest that holds a model folder, else start.
func Find(start string) string {
	if abs, err := filepath.Abs(start); err == nil {
		start = abs
	}
	withModel := ""
	for dir := start; ; dir = filepath.Dir(dir) {
		if _, err := os.Lstat(filepath.Join(dir, FileName)); err == nil || isDir(filepath.Join(dir, stateDirName)) {
			return dir
		}
		if withModel == "" && isDir(filepath.Join(dir, modelDirName)) {
			withModel = dir
		}
		if filepath.Dir(dir) == dir {
			break
		}
	}
	if withModel != "" {
		return withModel
	}
	return start
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
