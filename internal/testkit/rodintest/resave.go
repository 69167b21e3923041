// Package rodintest imitates Rodin for tests. It shares no code with the
// product's reader and writer, so that each checks the other.
package rodintest

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// Resave returns a UTF-8 component file as Rodin writes it on its next save: an
// element to a line, attributes sorted, no XML comments, no byte order mark.
// It panics if the file is not well formed.
func Resave(data []byte) []byte {
	document := etree.NewDocument()
	if err := document.ReadFromBytes(normaliseValues(data)); err != nil || document.Root() == nil {
		panic(fmt.Sprintf("Rodin could not load this file (%v):\n%s", err, data))
	}
	var out bytes.Buffer
	out.WriteString(`<?xml version="1.0" encoding="UTF-8" standalone="no"?>` + "\n")
	writeElement(&out, document.Root(), "")
	return out.Bytes()
}

// normaliseValues turns raw line ends and tabs in tags into spaces, as XML requires and etree omits.
func normaliseValues(data []byte) []byte {
	data = bytes.ReplaceAll(bytes.TrimPrefix(data, []byte("\uFEFF")), []byte("\r\n"), []byte("\n"))
	normal := bytes.Clone(data)
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for {
		start := decoder.InputOffset()
		token, err := decoder.RawToken()
		if err != nil {
			return normal
		}
		if _, isTag := token.(xml.StartElement); !isTag {
			continue
		}
		for i := start; i < decoder.InputOffset(); i++ {
			if normal[i] == '\n' || normal[i] == '\r' || normal[i] == '\t' {
				normal[i] = ' '
			}
		}
	}
}

func writeElement(out *bytes.Buffer, e *etree.Element, indent string) {
	out.WriteString(indent + "<" + e.FullTag())
	attributes := slices.Clone(e.Attr)
	rank := func(a etree.Attr) int {
		if a.Space == "xmlns" {
			return 0
		}
		return 1
	}
	slices.SortFunc(attributes, func(a, b etree.Attr) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), strings.Compare(a.FullKey(), b.FullKey()))
	})
	for _, attribute := range attributes {
		out.WriteString(" " + attribute.FullKey() + `="`)
		writeValue(out, attribute.Value)
		out.WriteString(`"`)
	}
	children := e.ChildElements()
	if len(children) == 0 {
		out.WriteString("/>\n")
		return
	}
	out.WriteString(">\n")
	for _, child := range children {
		writeElement(out, child, indent+"    ")
	}
	out.WriteString(indent + "</" + e.FullTag() + ">\n")
}

func writeValue(out *bytes.Buffer, value string) {
	for _, r := range value {
		if i := strings.IndexRune(`&<>"`, r); i >= 0 {
			out.WriteString([...]string{"&amp;", "&lt;", "&gt;", "&quot;"}[i])
		} else if r < ' ' || r > 0xFFFF {
			fmt.Fprintf(out, "&#%d;", r)
		} else {
			out.WriteRune(r)
		}
	}
}
