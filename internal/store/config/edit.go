package config

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"kaossync/internal/syntax/diag"
	"kaossync/internal/syntax/textfile"
)

// Template is the file that a new workspace starts with. It sets nothing.
const Template = `# The settings of this kaossync workspace; "kaossync --help" lists them all.
# Paths are relative to this file. For example:
#
#   bsystem:
#     enabled: false        # keep no B System text
#   sync:
#     deletions: propagate  # a deletion in Rodin reaches the model unasked
`

// Sets reports whether the content of a configuration file gives the key a value.
func Sets(data []byte, key string) bool {
	entries, _ := parseFile(data, "") // A file that cannot be read sets nothing.
	_, ok := entries[key]
	return ok
}

func setKey(data []byte, key, value string) ([]byte, error) {
	before, err := parseFile(data, "")
	if err != nil {
		return nil, err
	}
	text, encoding := "", textfile.Encoding{}
	if !isBlank(data) {
		if text, encoding, err = textfile.Decode(FileName, data); err != nil {
			return nil, err
		}
	}
	want := map[string]entry{}
	maps.Copy(want, before)
	want[key] = entry{text: value}
	for _, candidate := range edits(text, before, key, scalar(value)) {
		edited, err := encoding.Encode(candidate)
		if err != nil {
			continue
		}
		if after, err := parseFile(edited, ""); err == nil && maps.EqualFunc(after, want, func(a, b entry) bool { return a.text == b.text }) {
			return edited, nil
		}
	}
	return nil, fault("config-edit", diag.Place{File: FileName}, "it is laid out in a way that kaossync cannot edit without loss",
		fmt.Sprintf("set %s to %s by hand, and try again", key, scalar(value)))
}

// Set returns the content of a configuration file with those keys set, and every other
// byte as it was. It fails, with a *diag.Diagnostic, where the layout does not allow that.
func Set(data []byte, settings map[string]string) (edited []byte, err error) {
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if data, err = setKey(data, key, settings[key]); err != nil {
			return nil, err
		}
	}
	return data, nil
}

// edits lists the ways to set a key in a text, the best first. setKey checks each by reading it back.
func edits(text string, entries map[string]entry, key, value string) []string {
	newline := textfile.Newline(text)
	if text != "" && !strings.HasSuffix(text, "\n") {
		text += newline
	}
	lines := strings.SplitAfter(text, "\n")
	if old, ok := entries[key]; ok {
		line := []rune(lines[old.place.Line-1])
		head, tail := string(line[:min(old.place.Column-1, len(line))]), string(line[min(old.place.Column-1, len(line)):])
		for _, spelling := range []string{strconv.Quote(old.text), "'" + strings.ReplaceAll(old.text, "'", "''") + "'", old.text} {
			if rest, ok := strings.CutPrefix(tail, spelling); ok {
				lines[old.place.Line-1] = head + value + rest
				return []string{strings.Join(lines, "")}
			}
		}
		return nil
	}
	section, name, _ := strings.Cut(key, ".")
	at := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, section+":") })
	if at < 0 {
		return []string{text + section + ":" + newline + "  " + name + ": " + value + newline}
	}
	var candidates []string
	for _, indent := range []int{2, 4, 1, 3, 8} {
		added := strings.Repeat(" ", indent) + name + ": " + value + newline
		candidates = append(candidates, strings.Join(slices.Insert(slices.Clone(lines), at+1, added), ""))
	}
	return candidates
}

// scalar spells a value on one line, with quotes only where YAML needs them.
func scalar(value string) string {
	var node yaml.Node
	if yaml.Unmarshal([]byte("k: "+value), &node) == nil && len(node.Content) == 1 && len(node.Content[0].Content) == 2 {
		if read := node.Content[0].Content[1]; read.Value == value && read.Tag != "!!null" {
			return value
		}
	}
	return strconv.Quote(value)
}

// Spell returns an absolute path as a configuration file at root should give it.
func Spell(root, path string) string {
	relative, err := filepath.Rel(root, path)
	if err != nil {
		return filepath.ToSlash(path) // It is on another drive.
	}
	if relative = filepath.ToSlash(relative); relative == "~" || strings.HasPrefix(relative, "~/") {
		return "./" + relative
	}
	return relative
}

// RodinDir returns the Rodin folder that the content of a configuration file at root gives by itself.
func RodinDir(data []byte, root string) string {
	return dirIn(data, root, "rodin.dir", Default(root).Rodin.Dir)
}

// BSystemDir is RodinDir for the folder of the B text.
func BSystemDir(data []byte, root string) string {
	return dirIn(data, root, "bsystem.dir", Default(root).BSystem.Dir)
}

func dirIn(data []byte, root, key, dir string) string {
	if entries, err := parseFile(data, root); err == nil && entries[key].text != "" {
		_ = pathValue(&dir).set(entries[key].text, root) // Parsing has checked it.
	}
	return dir
}
