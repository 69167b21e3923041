package jsonsyntax

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"kaossync/internal/syntax/diag"
)

// String names the type as messages do.
func (k Kind) String() string {
	return [...]string{"nothing", "null", "true or false", "a number", "a string", "a list", "an object"}[k]
}

// Expect reports whether v has that type, and records an error if not.
func (f *File) Expect(v *Value, kind Kind) bool {
	if v.Kind == kind {
		return true
	}
	hint := [...]string{
		Null: "write null", Bool: "write true or false, without quotes", Number: "write a number, without quotes",
		String: `write it in double quotes: "…"`, Array: "write it in square brackets: [ … ]", Object: `write { "key": value, … }`,
	}[kind]
	f.Mismatch(v, kind.String(), hint)
	return false
}

// Mismatch records that v is not of the wanted type.
func (f *File) Mismatch(v *Value, wanted, hint string) {
	found := v.Kind.String()
	if v.Kind == Bool {
		found = v.Text
	}
	f.Report(v, "wrong-type", fmt.Sprintf("%s must be %s, not %s", v.subject(), wanted, found), hint)
}

func (v *Value) subject() string {
	switch {
	case v.parent == nil:
		return "the top level"
	case v.parent.Kind == Array:
		return "an entry of " + v.parent.subject()
	}
	return fmt.Sprintf("%q", v.Key)
}

// String returns a string's text, or records an error.
func (f *File) String(v *Value) string {
	if !f.Expect(v, String) {
		return ""
	}
	return v.Text
}

// Bool returns a Boolean's value, or records an error.
func (f *File) Bool(v *Value) bool { return f.Expect(v, Bool) && v.Text == "true" }

// List returns an array's items, or records an error.
func (f *File) List(v *Value) []Value {
	if !f.Expect(v, Array) {
		return nil
	}
	return v.Items
}

// Strings returns an array of strings, nil if it is empty, or records errors.
func (f *File) Strings(v *Value) []string {
	items := f.List(v)
	if len(items) == 0 {
		return nil
	}
	texts := make([]string, 0, len(items))
	for i := range items {
		if f.Expect(&items[i], String) {
			texts = append(texts, items[i].Text)
		}
	}
	return texts
}

// Shape lists the keys of one kind of object.
type Shape struct {
	// Name goes in messages, with its article: "a concept".
	Name           string
	Keys, Required []string
}

// Members yields the members of an object, each with the index of its key in
// the shape, and records unknown and missing keys. It passes over "$schema"
// and keys that start with "x-". A misspelt key is also yielded, as the key it
// stands for, so that one slip gives one error.
func (f *File) Members(v *Value, shape *Shape) iter.Seq2[int, *Value] {
	return func(yield func(int, *Value) bool) {
		if !f.Expect(v, Object) {
			return
		}
		var misspelt []string
		for i := range v.Items {
			member := &v.Items[i]
			index := slices.Index(shape.Keys, member.Key)
			if index < 0 && member.Key != "$schema" && !strings.HasPrefix(member.Key, "x-") {
				meant := f.reportUnknown(member, shape)
				if meant != "" && !slices.Contains(misspelt, meant) {
					misspelt = append(misspelt, meant)
					if v.Member(meant) == nil {
						index = slices.Index(shape.Keys, meant)
					}
				}
			}
			if index >= 0 && !yield(index, member) {
				return
			}
		}
		for _, key := range shape.Required {
			if v.Member(key) == nil && !slices.Contains(misspelt, key) {
				f.Report(v, "missing-key", fmt.Sprintf("%s needs the key %q", shape.Name, key), fmt.Sprintf("add %q: …", key))
			}
		}
	}
}

func (f *File) reportUnknown(member *Value, shape *Shape) (meant string) {
	hint := "the keys are " + strings.Join(shape.Keys, ", ") + `; start a key of your own with "x-"`
	if meant = diag.Nearest(member.Key, shape.Keys); meant != "" {
		hint = fmt.Sprintf("did you mean %q?", meant)
	}
	f.ReportKey(member, "unknown-key", fmt.Sprintf("%s has no key %q", shape.Name, member.Key), hint)
	return meant
}

// CheckVersion records an error unless the root's "version" is the supported
// one. It returns false for a newer file, whose keys cannot be judged.
func (f *File) CheckVersion(supported int) (readable bool) {
	version, wanted := f.Root.Member("version"), fmt.Sprint(supported)
	var number float64
	if version == nil {
		f.Report(f.Root, "missing-version", "the file does not give the version of its format", `add "version": `+wanted)
	} else if _, err := fmt.Sscan(version.Text, &number); err == nil && version.Kind == Number && number > float64(supported) {
		f.Report(version, "newer-version",
			fmt.Sprintf("the file has format version %s, and this kaossync reads version %s", version.Text, wanted), "upgrade kaossync")
		return false
	} else if version.Kind != Number || number != float64(supported) {
		f.Report(version, "bad-version", `"version" must be the number `+wanted, `write "version": `+wanted)
	}
	return true
}
