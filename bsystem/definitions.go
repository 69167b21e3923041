package bsystem

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
)

// maxExpansion bounds the tokens that the definitions in one formula bring, since each may double the one before.
const maxExpansion = 1 << 20

// A definition is a macro: Atelier B puts its tokens in the place of each use, with no brackets round them or round an argument.
type definition struct {
	name             btoken.Token
	parameters, body []btoken.Token
}

// A definitionFile is the name of a file in DEFINITIONS: "name", or <name> for one on a library's path.
type definitionFile struct {
	name      string
	offset    int
	isLibrary bool
}

// mayBeElsewhere reports whether Atelier B would look for the file outside the folder.
func (f definitionFile) mayBeElsewhere() bool {
	return f.isLibrary || strings.ContainsAny(f.name, `/\`) || !strings.EqualFold(path.Ext(f.name), ".def")
}

// definitions holds those that a component can use.
type definitions struct {
	byName map[string]*definition
	// own has those that stand in the component's own text.
	own []*definition
	// files has the content of the folder's files of definitions, and read names those that the component draws on.
	files map[string][]byte
	read  []string
	// missing has the files that are not in the folder, each at the place where the component names it, or one that does.
	missing []definitionFile
}

func (ds definitions) has(word string) bool { return ds.byName[word] != nil }

// definitionHead returns the size of name [(parameters)] == at the start of r, or zero.
func (r run) definitionHead() int {
	at := 1
	if r.at(at).Text == "(" {
		for at++; r.at(at).IsName() || r.at(at).Text == ","; {
			at++
		}
		at++
	}
	if r.at(0).Kind != btoken.Word || r.at(at).Text != "==" {
		return 0
	}
	return at + 1
}

// fileIn returns the file that r names, if that is all it does.
func fileIn(text string, r run) (definitionFile, bool) {
	first, last := r.at(0), r.at(max(len(r.tokens)-1, 0))
	if first.Kind == btoken.String && len(r.tokens) == 1 {
		return definitionFile{name: first.Text[1 : len(first.Text)-1], offset: first.Start}, true
	} else if first.Text == "<" && last.Text == ">" {
		return definitionFile{text[first.End():last.Start], first.Start, true}, true
	}
	return definitionFile{}, false
}

// parseDefinitions reads what follows the keyword. A body may hold a ; so it ends only at one that another head or a file follows.
func parseDefinitions(text string, tokens []btoken.Token) (own []*definition, files []definitionFile, err error) {
	all, end := run{tokens: tokens}, len(tokens)
	for i := end - 1; i >= 0; i-- {
		if i > 0 && all.at(i-1).Text != ";" {
			continue
		}
		r := all.slice(i, end)
		if file, isFile := fileIn(text, r); isFile {
			files, end = append(files, file), max(i-1, 0)
		} else if head := r.definitionHead(); head > 0 && head <= len(r.tokens) {
			parameters := slices.DeleteFunc(slices.Clone(r.tokens[1:head]), func(t btoken.Token) bool { return !t.IsName() })
			own, end = append(own, &definition{r.at(0), parameters, r.tokens[head:]}), max(i-1, 0)
		}
	}
	if end > 0 {
		return nil, nil, all.at(0).Expected("a definition such as LIMIT == 10, or a file's name in quotes")
	}
	slices.Reverse(own)
	slices.Reverse(files)
	return own, files, nil
}

// parseDefinitionFile reads a whole .def file.
func parseDefinitionFile(text string) ([]*definition, []definitionFile, error) {
	tokens, _, err := btoken.Scan(text)
	if err != nil {
		return nil, nil, err
	} else if tokens[0].Text != "DEFINITIONS" {
		return nil, nil, tokens[0].Expected("DEFINITIONS")
	}
	return parseDefinitions(text, tokens[1:len(tokens)-1])
}

func (o *outline) readDefinitions(files map[string][]byte) error {
	o.definitions = definitions{files: files}
	s := o.bySlot[slotDefinitions]
	if s == nil {
		return nil
	}
	own, named, err := parseDefinitions(o.text, slices.Clone(s.tokens))
	if err != nil {
		return err
	}
	o.definitions.byName, o.definitions.own = map[string]*definition{}, own
	if err := o.definitions.add(own); err != nil {
		return err
	}
	for _, file := range named {
		if err := o.definitions.include(file); err != nil {
			return err
		}
	}
	return nil
}

func (ds *definitions) add(more []*definition) error {
	for _, def := range more {
		if ds.has(def.name.Text) {
			return &btoken.Error{Offset: def.name.Start, Message: def.name.Text + " is defined twice", Hint: "rename or remove one of them"}
		}
		ds.byName[def.name.Text] = def
	}
	return nil
}

// include adds the definitions of a file, and of those that it names. A fault in one is placed where the component names it.
func (ds *definitions) include(file definitionFile) error {
	data, exists := ds.files[file.name]
	if !exists {
		ds.missing = append(ds.missing, file)
		return nil
	} else if slices.Contains(ds.read, file.name) {
		return &btoken.Error{Offset: file.offset, Message: file.name + " is included twice"}
	}
	ds.read = append(ds.read, file.name)
	text, _, err := textfile.Decode(file.name, data)
	if err != nil {
		return &btoken.Error{Offset: file.offset, Message: err.Error()}
	}
	own, named, err := parseDefinitionFile(text)
	if err == nil {
		err = ds.add(own)
	}
	if fault, ok := errors.AsType[*btoken.Error](err); ok {
		place := textfile.NewLines(file.name, text).Place(fault.Offset)
		return &btoken.Error{Offset: file.offset, Message: fmt.Sprintf("%s:%d:%d: %s", file.name, place.Line, place.Column, fault.Message), Hint: fault.Hint}
	}
	for _, next := range named {
		next.offset = file.offset
		if err := ds.include(next); err != nil {
			return err
		}
	}
	return nil
}

// expand returns tokens with each use of a definition replaced. What a use brings stands for all of its text.
func (ds definitions) expand(tokens []btoken.Token) ([]btoken.Token, error) {
	if !slices.ContainsFunc(tokens, func(t btoken.Token) bool { return ds.has(t.Text) }) {
		return tokens, nil
	}
	x := expansion{definitions: ds}
	return x.replace(tokens)
}

// definesAssignment reports whether r is the use of a definition that is one simple assignment, perhaps within BEGIN and END.
func (o *outline) definesAssignment(r run) bool {
	if !o.definitions.has(r.at(0).Text) {
		return false
	}
	tokens, _ := o.definitions.expand(r.tokens)
	inner, _ := run{tokens: tokens}.unwrapped()
	return inner.at(0).IsName() && !inner.has("||") && !inner.has(";") && (inner.has(":=") || inner.has("::") || inner.has(":"))
}

type expansion struct {
	definitions
	// open has the definitions that are being replaced, and size counts the tokens that all have brought.
	open []*definition
	size int
}

func (x *expansion) replace(tokens []btoken.Token) (out []btoken.Token, err error) {
	for r, i := (run{tokens: tokens}), 0; i < len(tokens); i++ {
		use, def := tokens[i], x.byName[tokens[i].Text]
		if def == nil {
			out = append(out, use)
			continue
		}
		var arguments [][]btoken.Token
		if last := r.closer(i + 1); len(def.parameters) > 0 && r.at(i+1).Text == "(" && last < len(tokens) {
			for argument := range r.slice(i+2, last).split(",") {
				replaced, err := x.replace(argument.tokens)
				if err != nil {
					return nil, err
				}
				arguments = append(arguments, replaced)
			}
			i = last
		}
		body, err := x.apply(def, arguments)
		if err != nil {
			return nil, &btoken.Error{Offset: use.Start, Message: err.Error()}
		}
		for _, token := range body {
			out = append(out, token.StandingFor(use.Start, tokens[i].End()))
		}
	}
	return out, nil
}

func (x *expansion) apply(def *definition, arguments [][]btoken.Token) ([]btoken.Token, error) {
	switch name := def.name.Text; {
	case len(arguments) != len(def.parameters):
		return nil, fmt.Errorf("the definition %s takes %d arguments, and is given %d", name, len(def.parameters), len(arguments))
	case slices.Contains(x.open, def):
		return nil, fmt.Errorf("the definition %s uses itself", name)
	}
	var body []btoken.Token
	for _, token := range def.body {
		brought := []btoken.Token{token}
		if i := slices.IndexFunc(def.parameters, func(p btoken.Token) bool { return p.Text == token.Text }); i >= 0 {
			brought = arguments[i]
		}
		if x.size += len(brought); x.size > maxExpansion {
			return nil, fmt.Errorf("its definitions give the formula more than %d symbols", maxExpansion)
		}
		body = append(body, brought...)
	}
	x.open = append(x.open, def)
	defer func() { x.open = x.open[:len(x.open)-1] }()
	return x.replace(body)
}
