package xmlsyntax

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/beevik/etree"
	"pgregory.net/rapid"

	"kaossync/internal/syntax/diag"
)

const wellFormed = "<?xml version=\"1.0\"?>\r\n<!-- <a> -->\n<?app data?>\n" +
	"<a.b x = 'y\"&#x1F600;&apos;' é:k=\"1 &lt;&#10;2>\r\n\t3\" >t&amp;\n  <c/><![CDATA[<d>]]><c z=\"\"\n></c >\n</a.b>\n<!---->"

var malformed = []struct{ text, want string }{
	{"text", "xml-syntax 1:1"},
	{"<a>\n<b></a>", "xml-syntax 2:4 the XML is malformed: expected </b>"},
	{`<a x="1" x="2"/>`, "xml-syntax 1:10 the XML is malformed: the attribute x is given twice"},
	{`<a x="1"y="2"/>`, "xml-syntax 1:9"},
	{`<a x=1/>`, "xml-syntax 1:6"},
	{`<a x/>`, "xml-syntax 1:5"},
	{`<a x="é < 2"/>`, "xml-syntax 1:9 the XML is malformed: a value cannot hold <"},
	{`<a x="p & q"/>`, "xml-syntax 1:9 the XML is malformed: & must start"},
	{`<a x="&#xZ;"/>`, "xml-syntax 1:7"},
	{`<1/>`, "xml-syntax 1:2"},
	{"<a/><b/>", "xml-syntax 1:5 the XML is malformed: unexpected text after"},
	{"<a/>\njunk", "xml-syntax 2:1"},
	{"<a>]]></a>", "xml-syntax 1:4"},
	{"<a><!-- a -- b --></a>", "xml-syntax 1:13"},
	{"\n<?xml version=\"1.0\"?><a/>", "xml-syntax 2:1 the XML is malformed: nothing may precede"},
	{`<!DOCTYPE a [<!ENTITY e "x">]><a x="&e;"/>`, "xml-doctype 1:1"},
	{`<a x="&nbsp;"/>`, "xml-entity 1:7"},
	{`<a x="&#1;"/>`, "xml-character 1:7 XML cannot hold the character U+0001"},
	{`<a x="&#xD800;"/>`, "xml-character 1:7"},
	{"<a>\x0B</a>", "xml-character 1:4"},
	{"<a>\uFFFF</a>", "xml-character 1:4"},
	{strings.Repeat("<a>", 10*MaxDepth), fmt.Sprintf("too-deep 1:%d", 3*MaxDepth+1)},
}

func describe(text string) string {
	var fault *diag.Diagnostic
	if _, err := Parse("f", text); !errors.As(err, &fault) {
		return "no diagnostic"
	}
	return fmt.Sprintf("%s %d:%d %s", fault.Code, fault.Line, fault.Column, fault.Message)
}

func TestParseRefuses(t *testing.T) {
	for _, c := range malformed {
		if got := describe(c.text); !strings.HasPrefix(got, c.want) {
			t.Errorf("%.50q: got %s, want %s", c.text, got, c.want)
		}
	}
	many := "<a"
	for i := range 2 * fewAttributes {
		many += fmt.Sprintf(` a%d=""`, i)
	}
	if got := describe(many + ` a3=""/>`); !strings.HasSuffix(got, "a3 is given twice") {
		t.Errorf("among many attributes: %s", got)
	}
}

func TestEveryCutIsReportedAsTruncation(t *testing.T) {
	const text = "<?xml version=\"1.0\"?>\n<a x=\"&lt;\">\n<!-- c -->\n<b y='1'/>\n</a>"
	for end := 1; end < len(text); end++ {
		if got := describe(text[:end]); !strings.HasPrefix(got, "truncated") {
			t.Errorf("%q: %s", text[:end], got)
		}
	}
}

func TestValues(t *testing.T) {
	root, err := Parse("f", wellFormed)
	if err != nil {
		t.Fatal(err)
	}
	if x, k := root.Value("x"), root.Value("é:k"); x != `y"😀'` || k != "1 <\n2>  3" {
		t.Errorf("got %q and %q", x, k)
	}
}

func TestEscapeReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := rapid.StringOf(rapid.OneOf(rapid.RuneFrom([]rune("&<>\"'\r\n\t ;#😀")), rapid.Rune()).Filter(IsCharacter)).Draw(t, "value")
		if root, err := Parse("f", `<a x="`+Escape(value)+`"/>`); err != nil || root.Value("x") != value {
			t.Fatalf("%q is spelled %q: %v", value, Escape(value), err)
		}
	})
}

// checkAgainstEtree compares trees, and checks the offsets against the text.
func checkAgainstEtree(t *testing.T, text string, got *Element, want *etree.Element) {
	t.Helper()
	children := want.ChildElements()
	if got.Tag != want.FullTag() || len(got.Attributes) != len(want.Attr) || len(got.Children) != len(children) {
		t.Fatalf("at %d: got %+v, want %+v", got.Start, got, want)
	}
	if !strings.HasPrefix(text[got.Start:], "<"+got.Tag) || text[got.End-1] != '>' || text[got.Content-1] != '>' ||
		strings.TrimSpace(text[got.Lead:got.Start]) != "" {
		t.Fatalf("wrong offsets in %+v", got)
	}
	// etree leaves raw line ends and tabs in a value as they are.
	spaces := strings.NewReplacer("\n", " ", "\t", " ", "\r", " ")
	for i, attribute := range got.Attributes {
		if attribute.Name != want.Attr[i].FullKey() || attribute.Value != want.Attr[i].Value &&
			(!strings.ContainsAny(text[attribute.Quote:attribute.End], "\r\n\t") || spaces.Replace(attribute.Value) != spaces.Replace(want.Attr[i].Value)) {
			t.Fatalf("got %+v, want %+v", attribute, want.Attr[i])
		}
		if strings.Trim(text[attribute.Lead:attribute.Quote], " \t\r\n=") != attribute.Name || text[attribute.Quote] != text[attribute.End-1] {
			t.Fatalf("wrong offsets in %+v", attribute)
		}
	}
	for i, child := range got.Children {
		checkAgainstEtree(t, text, child, children[i])
	}
}

func TestRealFilesReadAsInEtree(t *testing.T) {
	paths, _ := filepath.Glob("../../../../shared/rodin-projects/*/*.bu[cm]")
	if len(paths) == 0 {
		t.Skip("no Rodin projects in ../shared/rodin-projects")
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		root, err := Parse(path, string(data))
		reference := etree.NewDocument()
		if err := errors.Join(err, reference.ReadFromBytes(data)); err != nil {
			t.Fatal(err)
		}
		checkAgainstEtree(t, string(data), root, reference.Root())
	}
}

// FuzzParse holds that etree reads in the same way whatever is accepted.
func FuzzParse(f *testing.F) {
	f.Add(wellFormed)
	for _, c := range malformed {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		root, err := Parse("f", text)
		if err != nil || !utf8.ValidString(text) {
			return
		}
		reference := etree.NewDocument()
		if err := reference.ReadFromString(text); err != nil {
			// Go knows only XML 1.0, the letters of its early editions, and one colon to a name.
			for _, known := range []string{"unsupported version", "invalid XML name", "expected attribute name", "expected element name"} {
				if strings.Contains(err.Error(), known) {
					return
				}
			}
			t.Fatalf("accepted, but etree says %v", err)
		}
		checkAgainstEtree(t, text, root, reference.Root())
	})
}
