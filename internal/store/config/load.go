package config

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
)

// A source is where a setting got its value.
type source struct {
	// place names the flag or variable as its file.
	place diag.Place
	// base is where a relative path starts; it is empty for a default.
	base string
}

// Load reads the settings of the workspace that dir lies in. Relative paths in variables and
// flags start at dir. Flags may be nil, or lack some of RegisterFlags. The error is a *diag.Diagnostic.
func Load(dir string, flags *pflag.FlagSet) (Config, error) {
	start, err := filepath.Abs(dir)
	if err != nil || !isDir(start) {
		return Config{}, fault("no-workspace", diag.Place{File: dir}, "there is no such folder", "")
	}
	return LoadAt(Find(start), start, flags)
}

// LoadAt is Load for the workspace at root, with relative paths in variables and flags
// starting at start. Both are absolute, and need not exist.
func LoadAt(root, start string, flags *pflag.FlagSet) (Config, error) {
	c := Default(root)
	all := settings(&c)
	entries, err := readFile(c.File)
	if err != nil {
		return Config{}, err
	}
	layers := viper.New()
	sources := map[string]source{}
	for _, s := range all {
		from, err := s.layer(layers, entries, flags, start, c.Root)
		if err != nil {
			return Config{}, fault("config-value", from.place, err.Error(), "")
		}
		// Key by key, since viper's Unmarshal misses what only the environment sets.
		if sources[s.key] = from; from.base != "" {
			if err := s.assign(layers.GetString(s.key), from); err != nil {
				return Config{}, err
			}
			if doubt := s.doubt(layers.GetString(s.key), from); doubt != nil && doubt.Severity == diag.Error {
				return Config{}, doubt
			} else if doubt != nil {
				c.Warnings = append(c.Warnings, *doubt)
			}
		}
	}
	if err := checkFolders(c, sources); err != nil {
		return Config{}, err
	}
	for _, s := range all {
		c.Warnings = append(c.Warnings, entries[s.key].warnings...)
	}
	c.Warnings = append(slices.Compact(c.Warnings), unknownVariables(all)...)
	return c, nil
}

// layer gives viper each source that sets the key, and returns the one that prevails.
func (s setting) layer(layers *viper.Viper, entries map[string]entry, flags *pflag.FlagSet, start, root string) (from source, err error) {
	if e, ok := entries[s.key]; ok {
		from = source{e.place, root}
		section, name, _ := strings.Cut(s.key, ".")
		err = layers.MergeConfigMap(map[string]any{section: map[string]any{name: e.text}})
	}
	if err == nil && os.Getenv(s.variable()) != "" {
		from = source{diag.Place{File: s.variable()}, start}
		err = layers.BindEnv(s.key, s.variable())
	}
	if err == nil && flags != nil && flags.Changed(s.flag()) {
		from = source{diag.Place{File: "--" + s.flag()}, start}
		err = layers.BindPFlag(s.key, flags.Lookup(s.flag()))
	}
	return from, err
}

func (s setting) assign(text string, from source) error {
	if expected := s.set(text, from.base); expected != nil {
		return fault("config-value", from.place, fmt.Sprintf("%s must be %v, not %q", s.key, expected, text),
			cmp.Or(quotesHint(text), suggest(text, strings.Split(s.kind, "|"))))
	}
	return nil
}

func fault(code string, place diag.Place, message, hint string) *diag.Diagnostic {
	return &diag.Diagnostic{Severity: diag.Error, Code: code, Place: place, Message: message, Hint: hint}
}

func suggest(word string, candidates []string) string {
	if nearest := diag.Nearest(word, candidates); nearest != "" && len(candidates) > 1 {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return ""
}

// checkFolders keeps the user's files out of the state folder, where they would be pruned.
func checkFolders(c Config, sources map[string]source) error {
	state := canonical(c.StateDir)
	for _, folder := range []struct{ key, path string }{
		{"model.dir", c.Model.Dir}, {"rodin.dir", c.Rodin.Dir}, {"bsystem.dir", c.BSystem.Dir}, {"goals.file", c.Goals.File},
	} {
		if !strings.HasPrefix(canonical(folder.path), state) {
			continue
		}
		place := sources[folder.key].place
		if place.File == "" {
			place.File = filepath.Base(folder.path)
		}
		return fault("config-value", place, folder.key+" leads into "+stateDirName+", which kaossync keeps for its own state",
			"choose a place outside it")
	}
	return nil
}

// canonical spells a folder so that all that lies in it, on any system, starts the same way.
func canonical(path string) string {
	if resolved, err := (disk.OS{}).Resolve(path); err == nil {
		path = resolved
	}
	return strings.ToLower(path) + string(filepath.Separator)
}

func unknownVariables(all []setting) []diag.Diagnostic {
	known := make([]string, len(all))
	for i, s := range all {
		known[i] = s.variable()
	}
	var warnings []diag.Diagnostic
	for _, pair := range os.Environ() {
		name, _, _ := strings.Cut(pair, "=")
		if strings.HasPrefix(name, envPrefix) && !slices.Contains(known, name) {
			warnings = append(warnings, diag.Diagnostic{Severity: diag.Warning, Code: "config-variable",
				Place: diag.Place{File: name}, Message: "this variable is not a setting, and is ignored", Hint: suggest(name, known)})
		}
	}
	slices.SortFunc(warnings, func(a, b diag.Diagnostic) int { return strings.Compare(a.File, b.File) })
	return warnings
}
