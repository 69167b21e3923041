package jsonsyntax

import (
	"strings"
	"testing"
)

func TestAlignKeepsLayout(t *testing.T) {
	for _, c := range []struct{ text, members, want string }{
		{`[1, 2]`, "0 1 2 3", `[0, 1, 2, 3]`},
		{`[ 1,2,3 ]`, "2 3 4", `[ 2,3,4 ]`},
		{`[1]`, "", `[]`},
		{`[]`, "1 2", "[\n  1,\n  2\n]"},
		{"[ // none\n]", "1", "[\n  // none\n  1\n]"},
		{"[\r\n\t1,\r\n]", "1 2", "[\r\n\t1,\r\n\t2,\r\n]"},
		{"[\n  1 // one\n]", "1 2", "[\n  1, // one\n  2\n]"},
		{"[\n  1, // one\n  2 // two\n]", "2 1", "[\n  2, // two\n  1 // one\n]"},
		{"[\n  1, // one\n  2 // two\n]", "1 3", "[\n  1, // one\n  3 // two\n]"},
		{"[\n  1,\n  // why\n  2 // two\n]", "1", "[\n  1\n  // why\n  // two\n]"},
		{"[\n  1, 2,\n  3, 4\n]", "1 2 4", "[\n  1, 2,\n  4\n]"},
		{"[1, 2 // two\n]", "2 1", "[2, // two\n  1\n]"},
		{"[1 /* a, b */, 2]", "2", "[/* a, b */ 2]"},
		{"[ 1\n, 2\n]", "1", "[ 1\n]"},
	} {
		f := Parse("f", []byte(c.text))
		var have []string
		for _, item := range f.Root.Items {
			have = append(have, item.Text)
		}
		draft := Align(f.Root, have, strings.Fields(c.members), func(old *Value, n string) Draft { return Literal(old, Number, n) })
		if got, err := f.Rewrite(draft); err != nil || string(got) != c.want {
			t.Errorf("%q to %s: got %q, %v", c.text, c.members, got, err)
		}
	}
}
