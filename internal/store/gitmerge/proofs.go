package gitmerge

import (
	"fmt"
	"path"
	"strconv"
	"strings"

	"kaossync/internal/syntax/xmlsyntax"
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
		if files[v], err = readProofs(file, text); err != nil && (version(v) != base || text != "") {
			return "", err
		}
	}
	if len(files[ours].names) > 0 && len(files[theirs].names) > 0 && files[ours].version != files[theirs].version {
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

// proofDepth is far more than a component needs, since a proof nests two elements for each of its steps.
const proofDepth = 20_000

func readProofs(file, text string) (proofFile, error) {
	root, err := xmlsyntax.ParseDeep(file, text, proofDepth)
	if err != nil {
		return proofFile{}, err
	}
	f, from := proofFile{head: text[:root.Content], version: root.Value("version"), proofs: map[string]proof{}}, root.Content
	for _, e := range root.Children {
		// Rodin ignores a second element of the same name.
		if name := e.Tag + " " + e.Value(internalName); f.proofs[name].progress == absent {
			f.names, f.proofs[name] = append(f.names, name), proof{progressOf(e), text[from:e.End]}
		}
		from = e.End
	}
	f.tail = text[from:]
	return f, nil
}

func progressOf(e *xmlsyntax.Element) progress {
	// The bounds are Rodin's.
	switch confidence, err := strconv.Atoi(e.Value(core + "confidence")); {
	case err != nil || confidence < 0:
		return unattempted
	case confidence == 0 || e.Value(core+"psBroken") == "true":
		return unfinished
	case confidence <= 500:
		return reviewed
	}
	return discharged
}
