package simulation

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/testkit/rodintest"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// A keystroke is one step of an edit to a file's text. The steps of an edit may be saved one by one.
type keystroke func(text string) string

// A typist knows how to edit one side's files.
type typist interface {
	// add returns the steps that add a thing, and the wording of each formula, which has to stay.
	add(k *kind, fill *strings.Replacer) (steps []keystroke, wordings []string)
	remove(name string) keystroke
}

func (w *world) typist(side trace.Side, file string) typist {
	switch side {
	case trace.Model:
		return modelTypist{w, file}
	case trace.Rodin:
		return rodinTypist{w, file}
	default:
		return bTypist{w, file}
	}
}

type modelTypist struct {
	*world
	file string
}

func (m modelTypist) edit(change func(*domainjson.Model)) keystroke {
	return func(text string) string {
		doc, _ := domainjson.Parse(m.file, []byte(text))
		model := doc.Model().Clone()
		change(model)
		data, err := doc.Update(model)
		m.must(err)
		return string(data)
	}
}

func (m modelTypist) add(k *kind, fill *strings.Replacer) ([]keystroke, []string) {
	if k == remark {
		wording := fill.Replace("/*  NAME */")
		return []keystroke{func(text string) string { return strings.Replace(text, `"version"`, wording+` "version"`, 1) }}, []string{wording}
	}
	return []keystroke{m.edit(func(model *domainjson.Model) {
		if k.declares != items {
			model.Elements = append(model.Elements, k.elementWith(fill))
			return
		}
		i := slices.IndexFunc(model.Elements, func(el domainjson.Element) bool { return el.Name == fill.Replace("Enum#") })
		model.Elements[i].Elements = append(model.Elements[i].Elements, fill.Replace("NAME"))
	})}, nil
}

func (m modelTypist) remove(name string) keystroke {
	return m.edit(func(model *domainjson.Model) {
		model.Elements = slices.DeleteFunc(model.Elements, func(el domainjson.Element) bool { return el.Name == name })
		model.Drops = slices.DeleteFunc(model.Drops, func(dropped string) bool { return dropped == name })
		for i := range model.Elements {
			el := &model.Elements[i]
			el.Elements = slices.DeleteFunc(el.Elements, func(item string) bool { return item == name })
			delete(el.Comments, name)
			if el.VariableName == name {
				el.IsVariable, el.VariableName, el.Initial = false, "", domainjson.Initial{}
			}
		}
	})
}

type rodinTypist struct {
	*world
	file string
}

func (r rodinTypist) edit(change func(*bsystem.Component)) keystroke {
	return func(text string) string {
		doc, err := rodinxml.Parse(r.file, []byte(text))
		r.must(err)
		c := doc.Component().Clone()
		change(c)
		data, err := doc.Update(c)
		r.must(err)
		return string(rodintest.Resave(data))
	}
}

func (r rodinTypist) clause(label, text string, category formula.Category) bsystem.Clause {
	node, err := formula.Parse(text, category, formula.Unicode)
	r.must(err)
	return bsystem.Clause{Label: label, Text: text, Formula: node}
}

func (r rodinTypist) add(k *kind, fill *strings.Replacer) (steps []keystroke, inXML []string) {
	name, comment, wording := fill.Replace("NAME"), fill.Replace("NOTE"), fill.Replace(k.rodin)
	switch k {
	case remark:
		data := `<org.example.plugin name="` + name + `"/>`
		return []keystroke{func(text string) string {
			end := strings.LastIndex(text, "</")
			return string(rodintest.Resave([]byte(text[:end] + data + text[end:])))
		}}, []string{data}
	case event:
		return []keystroke{r.edit(func(c *bsystem.Component) {
			c.Events = append(c.Events, bsystem.Event{Label: name, Guards: []bsystem.Clause{r.clause("grd1", wording, formula.Predicate)}})
		})}, []string{wording}
	}
	if k.declares != noList {
		steps = append(steps, r.edit(func(c *bsystem.Component) {
			in := map[list]*[]bsystem.Declaration{sets: &c.Sets, constants: &c.Constants, items: &c.Constants, variables: &c.Variables}[k.declares]
			*in = append(*in, bsystem.Declaration{Name: name, Comment: comment})
		}))
	}
	label := func(role string) string {
		return pick(r.world, []string{name + "." + role, role + strings.Trim(name, "nx")})
	}
	if wording != "" {
		clause := r.clause(label("typing"), wording, formula.Predicate)
		if k.declares == noList {
			clause.Label, clause.Comment = name, comment
		}
		steps = append(steps, r.edit(func(c *bsystem.Component) {
			if c.Kind == bsystem.Context {
				c.Axioms = append(c.Axioms, clause)
			} else {
				c.Invariants = append(c.Invariants, clause)
			}
		}))
	}
	if k.declares == items {
		steps = append(steps, func(text string) string {
			return strings.Replace(text, fill.Replace("{item#}"), fill.Replace("{item#}, {NAME}"), 1)
		})
	}
	if k.rodinStart != "" {
		steps = append(steps, r.edit(func(c *bsystem.Component) {
			start := c.Event(bsystem.Initialisation)
			start.Actions = append(start.Actions, r.clause(label("start"), fill.Replace(k.rodinStart), formula.Assignment))
		}))
	}
	return steps, []string{strings.ReplaceAll(wording, "<", "&lt;"), fill.Replace(k.rodinStart)}
}

func removeFrom(c *bsystem.Component, name string) {
	isNamed := func(d bsystem.Declaration) bool { return d.Name == name || d.Name == "T_"+name }
	c.Sets, c.Constants, c.Variables = slices.DeleteFunc(c.Sets, isNamed), slices.DeleteFunc(c.Constants, isNamed), slices.DeleteFunc(c.Variables, isNamed)
	isAbout := func(clause bsystem.Clause) bool {
		f := clause.Formula
		return clause.Label == name || (f != nil && f.Op != formula.Partition && (formula.Mentions(f, name) || formula.Mentions(f, "T_"+name)))
	}
	c.Events = slices.DeleteFunc(c.Events, func(e bsystem.Event) bool { return e.Label == name })
	c.Axioms, c.Invariants = slices.DeleteFunc(c.Axioms, isAbout), slices.DeleteFunc(c.Invariants, isAbout)
	for i, axiom := range c.Axioms {
		if axiom.Formula != nil && formula.Mentions(axiom.Formula, name) {
			parts := slices.DeleteFunc(slices.Clone(axiom.Formula.Args), func(part *formula.Node) bool { return formula.Mentions(part, name) })
			c.Axioms[i].Text, c.Axioms[i].Formula = "", formula.New(formula.Partition, parts...)
		}
	}
	if start := c.Event(bsystem.Initialisation); start != nil {
		start.Actions = slices.DeleteFunc(start.Actions, isAbout)
	}
}

func (r rodinTypist) remove(name string) keystroke {
	return r.edit(func(c *bsystem.Component) { removeFrom(c, name) })
}

type bTypist struct {
	*world
	file string
}

func after(keyword, addition string) keystroke {
	return func(text string) string {
		return strings.Replace(text, "\n"+keyword+"\n", "\n"+keyword+"\n"+addition, 1)
	}
}

func before(keyword, addition string) keystroke {
	return func(text string) string {
		return strings.Replace(text, "\n"+keyword+"\n", addition+"\n"+keyword+"\n", 1)
	}
}

func (b bTypist) add(k *kind, fill *strings.Replacer) (steps []keystroke, wordings []string) {
	switch k {
	case remark:
		wording := fill.Replace("/* a remark on  NAME, of mine */")
		return []keystroke{func(text string) string { return wording + "\n" + text }}, []string{wording}
	case event:
		wording := fill.Replace("NAME = SELECT " + k.b + " THEN skip END")
		return []keystroke{func(text string) string {
			if strings.Contains(text, "\nEVENTS\n") {
				return after("EVENTS", "  "+wording+";\n")(text)
			}
			return before("END", "\nEVENTS\n  "+wording)(text)
		}}, []string{wording}
	}
	switch name := fill.Replace("NAME"); k.declares {
	case sets:
		steps = append(steps, after("SETS", "  "+name+";\n"))
	case constants:
		steps = append(steps, after("CONSTANTS", "  "+name+",\n"))
	case variables:
		steps = append(steps, after("VARIABLES", "  "+name+",\n"))
	case items:
		steps = append(steps, func(text string) string {
			return strings.Replace(text, fill.Replace("{item#"), fill.Replace("{item#, NAME"), 1)
		})
	}
	label := ""
	if k.declares == noList {
		label = fill.Replace("/* NAME */ ")
	} else if b.oneIn(2) {
		label = "/* typing" + strings.Trim(fill.Replace("NAME"), "nx") + " */ "
	}
	wording := fill.Replace(k.b)
	if k.isDynamic() {
		steps = append(steps, before("INITIALISATION", " &\n  "+label+wording))
	} else if wording != "" {
		steps = append(steps, before("VARIABLES", " &\n  "+label+wording))
	}
	if k.bStart != "" {
		steps = append(steps, after("INITIALISATION", "  "+fill.Replace(k.bStart)+" ||\n"))
	}
	return steps, []string{wording, fill.Replace(k.bStart)}
}

func (b bTypist) remove(name string) keystroke {
	return func(text string) string {
		doc, err := bsystem.Parse(b.file, []byte(text), bsystem.Scope{Types: formula.Types{}})
		b.must(err)
		c := doc.Component().Clone()
		removeFrom(c, name)
		data, err := doc.Update(c, doc.Types())
		b.must(err)
		return string(data)
	}
}
