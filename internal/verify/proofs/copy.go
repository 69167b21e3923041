package proofs

import (
	"slices"
	"strings"

	"kaossync/internal/syntax/textfile"
	"kaossync/internal/syntax/xmlsyntax"
)

const emptyFile = `<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<org.eventb.core.prFile version="1"/>
`

// File is the name and the content of a file. Data is nil if it is absent.
type File struct {
	Name string
	Data []byte
}

// Copy copies stored proofs from one .bpr file to another. names maps the name of an obligation in from to its name in to.
// It returns the new content of to, which is to.Data if there was nothing to copy, and the new names of the proofs copied.
//
// An attempt that to already has stays. Rodin checks a copy against its new obligation before it trusts it.
func Copy(from, to File, names map[string]string) (data []byte, copied []string, err error) {
	if from.Data == nil {
		return to.Data, nil, nil
	}
	source, err := parseFile(from.Name, from.Data)
	if err != nil {
		return to.Data, nil, err
	}
	target, err := parseTarget(to)
	if err != nil {
		return to.Data, nil, err
	}
	var edits []textfile.Edit
	var added strings.Builder
	for _, p := range source.proofs {
		name, isWanted := names[p.name()]
		held := target.named[name]
		if !isWanted || p.confidence() == unattempted || held.confidence() != unattempted || slices.Contains(copied, name) {
			continue
		}
		if held.Element != nil {
			edits = append(edits, textfile.Edit{Start: held.Lead, End: held.End})
		}
		text := textfile.Splice(source.text, p.Lead, p.End, []textfile.Edit{source.setValue(p.Attribute("name"), name)})
		added.WriteString(target.encoding.Escape(text, xmlsyntax.Reference))
		copied = append(copied, name)
	}
	if len(copied) == 0 {
		return to.Data, nil, nil
	}
	if data, err = target.edited(append(edits, target.appending(added.String()))); err != nil {
		return to.Data, nil, err
	}
	return data, copied, nil
}

// parseTarget takes a file without proofs for a new one, since it may lack the version that proofs need.
func parseTarget(to File) (*file, error) {
	if to.Data != nil {
		if f, err := parseFile(to.Name, to.Data); err != nil || len(f.root.Children) > 0 {
			return f, err
		}
	}
	return parseFile(to.Name, []byte(emptyFile))
}

// appending returns the edit that puts elements last in the root, which has children or is an empty-element tag.
func (f *file) appending(elements string) textfile.Edit {
	if children := f.root.Children; len(children) > 0 {
		end := children[len(children)-1].End
		return textfile.Edit{Start: end, End: end, Text: elements}
	}
	return textfile.Edit{Start: f.root.AttributesEnd(), End: f.root.End, Text: ">" + elements + "\n</" + f.root.Tag + ">"}
}
