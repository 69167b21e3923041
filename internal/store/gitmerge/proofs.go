package gitmerge

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"
)

// HoldsProofs reports whether a file has Rodin's proofs or their status. Merging its lines would damage it.
func HoldsProofs(file string) bool { return path.Ext(file) == ".bpr" || path.Ext(file) == ".bps" }

// A progress is how far a proof has come.
type progress int

const (
	absent progress = iota
	// unattempted is the placeholder that Rodin stores for every obligation.
	unattempted
	unfinished
	reviewed
	discharged
)

// A proof is the proof or the status of one obligation. It refers to nothing outside its own text.
type proof struct {
	progress progress
	// text runs from the end of the element before it.
	text string
}

// A proofFile has its proofs in their order, between head and tail.
type proofFile struct {
	head, tail string
	// version is the root's, within which the proofs have their meaning.
	version string
	names   []string
	proofs  map[string]proof
}

// mergeProofs loses no obligation's proof. Rodin checks each against its obligation before it trusts it.
func mergeProofs(file string, texts versions[string]) (string, error) {
	var files versions[proofFile]
	for v, text := range texts {
		var err error
		if files[v], err = readProofs(text); err != nil && (version(v) != base || text != "") {
			return "", fmt.Errorf("%s is not well-formed XML: %w", file, err)
		}
	}
	if files[ours].version != files[theirs].version {
		return "", fmt.Errorf("%s has another format version on each side", file)
	}
	frame := files[ours]
	if len(frame.names) == 0 {
		frame = files[theirs]
	}
	var merged strings.Builder
	merged.WriteString(frame.head)
	written := map[string]bool{}
	for _, name := range append(files[ours].names, files[theirs].names...) {
		if !written[name] {
			written[name] = true
			merged.WriteString(bestOf(versions[proof]{files[base].proofs[name], files[ours].proofs[name], files[theirs].proofs[name]}))
		}
	}
	return merged.String() + frame.tail, nil
}

// obligationStamp lets Rodin trust a status unchecked, but is counted on each machine by itself.
var obligationStamp = pattern(`\s+org\.eventb\.core\.poStamp="[^"]*"`)

// bestOf takes the proof of the only side that worked on it, else the one that has come further, else ours.
func bestOf(proofs versions[proof]) string {
	var texts versions[string]
	for v, p := range proofs {
		texts[v] = strings.TrimSpace(p.text)
	}
	if texts[ours] == texts[theirs] {
		return proofs[ours].text
	}
	best := changed(texts)
	isContested := texts[best.other()] != texts[base] || proofs[best].progress <= unattempted
	if isContested && proofs[best.other()].progress > proofs[best].progress {
		best = best.other()
	}
	return obligationStamp().ReplaceAllString(proofs[best].text, "")
}

// readProofs does without package xmlsyntax, since a long proof nests deeper than that reads.
func readProofs(text string) (proofFile, error) {
	f := proofFile{proofs: map[string]proof{}}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	from := 0
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && f.head != "" {
			f.tail = text[from:]
			return f, nil
		} else if err != nil {
			return f, err
		}
		start, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		if f.head == "" {
			from = int(decoder.InputOffset())
			f.head, f.version = text[:from], attribute(start, "version")
			continue
		}
		if err := decoder.Skip(); err != nil {
			return f, err
		}
		end, name := int(decoder.InputOffset()), start.Name.Local+" "+attribute(start, internalName)
		// Rodin ignores a second element of the same name.
		if f.proofs[name].progress == absent {
			f.names, f.proofs[name] = append(f.names, name), proof{progressOf(start), text[from:end]}
		}
		from = end
	}
}

func progressOf(start xml.StartElement) progress {
	// The bounds are Rodin's.
	switch confidence, err := strconv.Atoi(attribute(start, core+"confidence")); {
	case err != nil || confidence < 0:
		return unattempted
	case confidence == 0 || attribute(start, core+"psBroken") == "true":
		return unfinished
	case confidence <= 500:
		return reviewed
	}
	return discharged
}

func attribute(start xml.StartElement, name string) string {
	for _, a := range start.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
