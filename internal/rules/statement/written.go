package statement

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"kaossync/domainjson"
)

// Written is a statement as a model has it. Those with one label make one formula.
type Written struct {
	Form           Form
	Subject        string
	Operands       []string
	Label, Comment string
	// Entry is the ID of the element that has it, or zero. Item is its index in a key that lists several.
	Entry, Item int
}

// DefaultLabel returns the label that a statement has unless "labels" gives another.
func DefaultLabel(subject string, form Form) string { return subject + "." + form.Key() }

// Spot returns where the model has one of the operands.
func (w Written) Spot(operand int) domainjson.Spot {
	spot := domainjson.Spot{Element: w.Entry, Key: w.Form.Key()}
	switch rules[w.Form].slot(&element{}).(type) {
	case *list:
		spot.Index = []int{w.Item + operand}
	case *pairs:
		spot.Index = []int{w.Item + operand/2, operand % 2}
	}
	return spot
}

func (w Written) saysSame(other Written) bool {
	return w.Label == other.Label && w.Comment == other.Comment && slices.Equal(w.Operands, other.Operands)
}

// itemKey is the key in "labels" of one item alone.
func (w Written) itemKey() string { return w.Form.Key() + " " + w.Operands[0] }

// mayHave reports whether the form's key is a statement in an element. A relation's own maplets are its value or its first value.
func mayHave(kind domainjson.Kind, form Form) bool {
	return kind.HasKey(form.Key()) && (form != Maplets || kind == domainjson.Addition)
}

// In lists the statements of a model, entry by entry.
func In(model *domainjson.Model) (all []Written) {
	for i := range model.Elements {
		all = append(all, Of(&model.Elements[i])...)
	}
	return all
}

// Of lists the statements of one element.
func Of(el *domainjson.Element) (all []Written) {
	for form := range formCount {
		all = append(all, under(el, form)...)
	}
	return all
}

// under returns the statements that one key of an element makes.
func under(el *element, form Form) (all []Written) {
	operands, isSet := rules[form].slot(el).get()
	if !isSet || !mayHave(el.Kind, form) {
		return nil
	}
	items := [][]string{operands}
	if form.is(itemised) {
		items = slices.Collect(slices.Chunk(operands, form.width()))
	}
	for i, item := range items {
		all = append(all, Written{Form: form, Subject: el.Name, Operands: item, Entry: el.ID, Item: i})
	}
	// The label of an item that is gone passes to one that has none, so that editing an item edits its formula.
	spare := spareLabels(el, all)
	for i := range all {
		w := &all[i]
		if form.is(itemised) {
			if w.Label = el.Labels[w.itemKey()]; w.Label == "" && len(spare) > 0 {
				w.Label, spare = spare[0], spare[1:]
			}
		}
		w.Label = cmp.Or(w.Label, el.Labels[form.Key()], DefaultLabel(el.Name, form))
		w.Comment = el.Comments[w.Label]
	}
	return all
}

func spareLabels(el *element, items []Written) (labels []string) {
	if len(el.Labels) == 0 || !items[0].Form.is(itemised) {
		return nil
	}
	isUsed := make(map[string]bool, len(items))
	for _, w := range items {
		isUsed[w.itemKey()] = true
	}
	for _, key := range slices.Sorted(maps.Keys(el.Labels)) {
		if strings.HasPrefix(key, items[0].Form.Key()+" ") && !isUsed[key] {
			labels = append(labels, el.Labels[key])
		}
	}
	return labels
}

// IsLabelKey reports whether a key of "labels" starts with the key of a form.
func IsLabelKey(key string) bool {
	key, _, _ = strings.Cut(key, " ")
	return slices.ContainsFunc(rules[:], func(r rule) bool { return r.key == key })
}

// Definition returns the label of the formula that defines a data set, or "".
func Definition(el *domainjson.Element) string {
	if el.Kind != domainjson.DataSet || el.DefinedBy != "" || el.Value == "" || len(el.Elements) > 0 {
		return el.DefinedBy
	}
	return under(el, Value)[0].Label
}

// Take returns a model's statements, to be Put back once the model or they are edited.
// Until then, each data set that its value defines says so in DefinedBy.
func Take(model *domainjson.Model) []Written {
	for i := range model.Elements {
		model.Elements[i].DefinedBy = Definition(&model.Elements[i])
	}
	return In(model)
}

// A place is one key of the element with that index.
type place struct {
	element int
	form    Form
}

// Put makes these the model's statements, and leaves alone each key that already says its own.
// One stays in its entry if it can, else goes to its subject's, else to an addition.
func Put(model *domainjson.Model, all []Written) {
	placed, entries := map[place][]Written{}, map[string][]int{}
	for i, el := range model.Elements {
		if el.Kind != domainjson.Predicate {
			entries[el.Name] = append(entries[el.Name], i)
		}
	}
	for _, w := range all {
		fits := func(i int) bool {
			el := &model.Elements[i]
			// A value would make an abstract data set a defined one.
			isForbidden := w.Form == Value && el.Kind == domainjson.DataSet && el.DefinedBy == "" && len(el.Elements) == 0
			return mayHave(el.Kind, w.Form) && !isForbidden && hasRoom(placed[place{i, w.Form}], w)
		}
		candidates := entries[w.Subject]
		at := slices.IndexFunc(candidates, func(i int) bool { return w.Entry != 0 && model.Elements[i].ID == w.Entry && fits(i) })
		if at < 0 {
			at = slices.IndexFunc(candidates, fits)
		}
		if at < 0 {
			at, entries[w.Subject] = len(candidates), append(candidates, len(model.Elements))
			model.Elements = append(model.Elements, element{Kind: domainjson.Addition, Name: w.Subject})
		}
		key := place{entries[w.Subject][at], w.Form}
		placed[key] = append(placed[key], w)
	}
	kept := model.Elements[:0]
	for i, el := range model.Elements {
		isChanged := rewrite(&el, func(form Form) []Written { return placed[place{i, form}] })
		if el.Kind != domainjson.Addition || !isChanged || el.Comment != "" || len(Of(&el)) > 0 {
			kept = append(kept, el)
		}
	}
	model.Elements = kept
}

// hasRoom reports whether a key can make one more statement. Items that start alike could not be given two labels.
func hasRoom(present []Written, w Written) bool {
	return every(present, func(other Written) bool {
		return w.Form.is(itemised) && (other.Operands[0] != w.Operands[0] || other.Label == w.Label)
	})
}

// rewrite gives an element's keys the wanted statements, and reports whether any had others.
func rewrite(el *element, wanted func(Form) []Written) (isChanged bool) {
	was := Of(el)
	for form := range formCount {
		if want := wanted(form); !slices.EqualFunc(under(el, form), want, Written.saysSame) {
			isChanged = true
			setKey(el, form, want)
		}
	}
	if isChanged {
		for _, w := range was {
			delete(el.Comments, w.Label)
		}
		for form := range formCount {
			for _, w := range wanted(form) {
				el.Comments = withEntry(el.Comments, w.Label, w.Comment)
			}
		}
	}
	if value := wanted(Value); len(value) > 0 && value[0].Label == el.DefinedBy {
		el.DefinedBy = ""
	}
	return isChanged
}

func setKey(el *element, form Form, want []Written) {
	maps.DeleteFunc(el.Labels, func(key, _ string) bool { return key == form.Key() || strings.HasPrefix(key, form.Key()+" ") })
	isOneFormula := every(want, func(w Written) bool { return w.Label == want[0].Label })
	var operands []string
	for _, w := range want {
		switch operands = append(operands, w.Operands...); {
		case w.Label == DefaultLabel(el.Name, form):
		case isOneFormula:
			el.Labels = withEntry(el.Labels, form.Key(), w.Label)
		default:
			el.Labels = withEntry(el.Labels, w.itemKey(), w.Label)
		}
	}
	rules[form].slot(el).set(operands, len(want) > 0)
}

func withEntry(m map[string]string, key, value string) map[string]string {
	if value == "" {
		return m
	}
	if m == nil {
		m = map[string]string{}
	}
	m[key] = value
	return m
}
