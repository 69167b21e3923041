package config

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/syntax/textfile"
)

// An entry is a value as the file spells it.
type entry struct {
	text  string
	place diag.Place
	// warnings say that the text depends on a guess at the file's encoding.
	warnings []diag.Diagnostic
}

// A fileReader walks the YAML itself: viper would fold the case of keys, accept unknown
// ones, forget their places, and read a folder named 010 as the number 8.
type fileReader struct {
	// settings are bound to a spare Config, to check values that a flag overrides too.
	settings []setting
	root     string
	encoding textfile.Encoding
	lines    []string
	entries  map[string]entry
}

func readFile(path string) (map[string]entry, error) {
	data, err := disk.OS{}.ReadFile(path)
	if err != nil {
		if _, err := os.Lstat(path); disk.IsAbsent(err) {
			return nil, nil
		}
		if pathError, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathError.Err
		}
		return nil, fault("config-unreadable", diag.Place{File: FileName}, "cannot read it: "+err.Error(), "")
	}
	return parseFile(data, filepath.Dir(path))
}

func parseFile(data []byte, root string) (map[string]entry, error) {
	// An empty file is a fair way to mark a workspace, but Decode takes it for half a save.
	if isBlank(data) {
		return nil, nil
	}
	text, encoding, err := textfile.Decode(FileName, data)
	if err != nil {
		return nil, err
	}
	r := &fileReader{settings: settings(&Config{}), root: root, encoding: encoding, lines: strings.Split(text, "\n"), entries: map[string]entry{}}
	return r.entries, r.read(withPlainSpaces(text))
}

// withPlainSpaces replaces the no-break spaces of text copied from a web page: those that
// indent, stand beside a key's colon or before a comment, or end a line. One within a value stays.
func withPlainSpaces(text string) string {
	const noBreak = "\u00a0"
	if !strings.Contains(text, noBreak) {
		return text
	}
	layout := regexp.MustCompile(`(?m)^[ \xA0]*([\w.]+[ \xA0]*:[ \xA0]*)?|[ \xA0]+(#|\r?$)`)
	return layout.ReplaceAllStringFunc(text, func(spaces string) string { return strings.ReplaceAll(spaces, noBreak, " ") })
}

// isBlank accepts white space in UTF-8 and UTF-16, but not the zeros that a power cut leaves.
func isBlank(data []byte) bool {
	text := string(data)
	if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") {
		text = strings.ReplaceAll(text[2:], "\x00", "")
	}
	return strings.Trim(text, " \t\r\n\ufeff") == ""
}

func (r *fileReader) read(text string) error {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return r.syntaxFault(err)
		}
		if err := r.section("", document.Content[0]); err != nil {
			return err
		}
	}
}

func (r *fileReader) syntaxFault(err error) error {
	message := strings.TrimPrefix(err.Error(), "yaml: ")
	line := 1
	if rest, ok := strings.CutPrefix(message, "line "); ok {
		var digits string
		digits, message, _ = strings.Cut(rest, ": ")
		line, _ = strconv.Atoi(digits)
	}
	place, hint := r.place(&yaml.Node{Line: line, Column: 1}), ""
	if strings.Contains(place.Source, "\t") {
		hint = "indent with spaces, not tabs"
	} else if strings.ContainsAny(place.Source, curlyQuotes) {
		hint = straightQuotesHint
	} else if strings.Contains(place.Source, `\`) {
		hint = "put a path with backslashes in single quotes"
	} else if strings.Contains(place.Source, "*") || strings.Contains(message, "anchor") {
		hint = "put a pattern that starts with * in quotes"
	}
	return fault("config-syntax", place, "not valid YAML: "+message, hint)
}

func (r *fileReader) place(node *yaml.Node) diag.Place {
	place := diag.Place{File: FileName, Line: node.Line, Column: node.Column}
	if node.Line >= 1 && node.Line <= len(r.lines) {
		place.Source = strings.TrimSuffix(r.lines[node.Line-1], "\r")
	}
	return place
}

// section reads a mapping whose keys start with prefix, which is empty or ends in a dot.
func (r *fileReader) section(prefix string, node *yaml.Node) error {
	if node.Tag == "!!null" {
		return nil
	}
	if node.Kind != yaml.MappingNode {
		return fault("config-value", r.place(node), "expected lines of the form \"key: value\"", r.keysHint(prefix))
	}
	for i := 0; i < len(node.Content); i += 2 {
		name, content := node.Content[i], node.Content[i+1]
		if content.Kind == yaml.AliasNode {
			content = content.Alias
		}
		key := prefix + name.Value
		var err error
		if at := slices.IndexFunc(r.settings, func(s setting) bool { return s.key == key }); at >= 0 {
			err = r.entry(r.settings[at], name, content)
		} else if len(r.keys(key+".")) > 0 {
			err = r.section(key+".", content)
		} else {
			err = fault("config-key", r.place(name), fmt.Sprintf("unknown key %q", key), r.keyHint(prefix, name.Value))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *fileReader) entry(s setting, name, content *yaml.Node) error {
	if first, ok := r.entries[s.key]; ok {
		return fault("config-key", r.place(name), fmt.Sprintf("%s is already set on line %d", s.key, first.place.Line), "keep one of the two")
	}
	if s.kind == listKind {
		content = joined(content)
	}
	if content.Kind != yaml.ScalarNode || content.Tag == "!!null" {
		return fault("config-value", r.place(name), s.key+" needs one value", "its default is "+s.initial)
	}
	e := entry{text: content.Value, place: r.place(content)}
	if strings.ContainsFunc(e.text, func(r rune) bool { return r > unicode.MaxASCII }) {
		e.warnings = r.encoding.Warnings()
	}
	r.entries[s.key] = e
	return s.assign(content.Value, source{r.place(content), r.root})
}

// joined spells a list of values, which may be empty, as a flag would.
func joined(list *yaml.Node) *yaml.Node {
	if list.Kind != yaml.SequenceNode && list.Tag != "!!null" {
		return list
	}
	var items []string
	for _, item := range list.Content {
		if item.Kind != yaml.ScalarNode {
			return list
		}
		items = append(items, item.Value)
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Value: strings.Join(items, ","), Line: list.Line, Column: list.Column}
}

// keys lists the keys that start with prefix.
func (r *fileReader) keys(prefix string) []string {
	var keys []string
	for _, s := range r.settings {
		if strings.HasPrefix(s.key, prefix) {
			keys = append(keys, s.key)
		}
	}
	return keys
}

// names lists what may follow prefix: the sections, or the keys of one.
func (r *fileReader) names(prefix string) []string {
	names := r.keys(prefix)
	for i, key := range names {
		names[i], _, _ = strings.Cut(strings.TrimPrefix(key, prefix), ".")
	}
	return slices.Compact(names)
}

func (r *fileReader) keysHint(prefix string) string {
	return "the keys here are " + strings.Join(r.names(prefix), ", ")
}

func (r *fileReader) keyHint(prefix, name string) string {
	if hint := quotesHint(name); hint != "" {
		return hint
	}
	if nearest := diag.Nearest(name, r.names(prefix)); nearest != "" {
		return fmt.Sprintf("did you mean %q?", prefix+nearest)
	}
	for _, key := range r.keys("") {
		if strings.HasSuffix(key, "."+name) { // in the wrong section, or not indented
			return fmt.Sprintf("did you mean %q?", key)
		}
	}
	if hint := suggest(prefix+name, r.keys("")); hint != "" {
		return hint
	}
	return r.keysHint(prefix)
}
