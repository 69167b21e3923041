package domainjson

import (
	"fmt"
	"strconv"
	"strings"

	"kaossync/internal/syntax/jsonsyntax"
)

// slot is a field of a Model or an Element, seen as the value of its key.
type slot interface {
	read(f *jsonsyntax.File, v *jsonsyntax.Value)
	// isSet reports whether the field differs from what a missing key means.
	isSet() bool
	// draft gives the value for the field: old, which may be nil, if that already means the same.
	draft(old *jsonsyntax.Value) jsonsyntax.Draft
}

type text string

func (t *text) read(f *jsonsyntax.File, v *jsonsyntax.Value) { *t = text(f.String(v)) }
func (t *text) isSet() bool                                  { return *t != "" }

func (t *text) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	switch {
	case t.isSet():
		return draftString(old, string(*t))
	case old != nil && (old.Text == "" || old.Kind == jsonsyntax.Null):
		return jsonsyntax.Keep(old)
	}
	return jsonsyntax.Draft{}
}

func draftString(old *jsonsyntax.Value, s string) jsonsyntax.Draft {
	return jsonsyntax.Literal(old, jsonsyntax.String, s)
}

type requiredText string

func (t *requiredText) isSet() bool                                  { return *t != "" }
func (t *requiredText) draft(old *jsonsyntax.Value) jsonsyntax.Draft { return (*text)(t).draft(old) }

func (t *requiredText) read(f *jsonsyntax.File, v *jsonsyntax.Value) {
	if (*text)(t).read(f, v); v.Kind == jsonsyntax.String && v.Text == "" {
		f.Report(v, "empty-value", fmt.Sprintf("%q is empty", v.Key), "write it between the quotes")
	}
}

type textOrNull string

func (t *textOrNull) isSet() bool                                  { return *t != "" }
func (t *textOrNull) draft(old *jsonsyntax.Value) jsonsyntax.Draft { return (*text)(t).draft(old) }

func (t *textOrNull) read(f *jsonsyntax.File, v *jsonsyntax.Value) {
	if v.Kind != jsonsyntax.Null {
		(*text)(t).read(f, v)
	}
}

// boolean is false by default.
type boolean bool

func (b *boolean) read(f *jsonsyntax.File, v *jsonsyntax.Value) { *b = boolean(f.Bool(v)) }
func (b *boolean) isSet() bool                                  { return bool(*b) }

func (b *boolean) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	if !b.isSet() && (old == nil || old.Text == "true") {
		return jsonsyntax.Draft{}
	}
	return jsonsyntax.Literal(old, jsonsyntax.Bool, strconv.FormatBool(bool(*b)))
}

// choice is a Boolean whose default depends on other keys.
type choice struct{ value **bool }

func (c choice) isSet() bool { return *c.value != nil }

func (c choice) read(f *jsonsyntax.File, v *jsonsyntax.Value) {
	if f.Expect(v, jsonsyntax.Bool) {
		*c.value = new(f.Bool(v))
	}
}

func (c choice) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	if !c.isSet() {
		return jsonsyntax.Draft{}
	}
	return jsonsyntax.Literal(old, jsonsyntax.Bool, strconv.FormatBool(**c.value))
}

type cardinality struct{ value **Cardinality }

func (c cardinality) isSet() bool { return *c.value != nil }

func (c cardinality) read(f *jsonsyntax.File, v *jsonsyntax.Value) {
	const hint = `write a number or a range, such as "1", "0..1" or "2..*"`
	if v.Kind != jsonsyntax.String && v.Kind != jsonsyntax.Number {
		f.Mismatch(v, "a cardinality", hint)
	} else if bounds, err := parseCardinality(v.Text); err != nil {
		f.Report(v, "bad-cardinality", fmt.Sprintf("%q is not a cardinality: %v", v.Text, err), hint)
	} else {
		*c.value = &bounds
	}
}

func (c cardinality) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	if !c.isSet() {
		return jsonsyntax.Draft{}
	}
	if old != nil {
		if bounds, _ := parseCardinality(old.Text); bounds == **c.value {
			return jsonsyntax.Keep(old)
		}
	}
	return draftExpression(old, (*c.value).String())
}

type lexicalForm struct{ value **string }

func (l lexicalForm) isSet() bool { return *l.value != nil }

func (l lexicalForm) read(f *jsonsyntax.File, v *jsonsyntax.Value) {
	if checkExpression(f, v) {
		*l.value = new(expression(v))
	}
}

func (l lexicalForm) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	if !l.isSet() {
		return jsonsyntax.Draft{}
	}
	return draftExpression(old, **l.value)
}

// term is an expression that may be left out.
type term string

func (t *term) isSet() bool { return *t != "" }

func (t *term) read(f *jsonsyntax.File, v *jsonsyntax.Value) {
	if checkExpression(f, v) {
		*t = term(expression(v))
	}
}

func (t *term) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	if !t.isSet() {
		return (*text)(t).draft(old)
	}
	return draftExpression(old, string(*t))
}

// checkExpression accepts a number or a Boolean for the string that spells it.
func checkExpression(f *jsonsyntax.File, v *jsonsyntax.Value) bool {
	return v.Kind == jsonsyntax.Number || v.Kind == jsonsyntax.Bool || f.Expect(v, jsonsyntax.String)
}

func expression(v *jsonsyntax.Value) string {
	if v.Kind == jsonsyntax.Bool {
		return strings.ToUpper(v.Text)
	}
	return v.Text
}

// draftExpression stays with a bare number or Boolean where the user wrote one.
func draftExpression(old *jsonsyntax.Value, s string) jsonsyntax.Draft {
	if old == nil || old.Kind == jsonsyntax.Null {
		return draftString(old, s)
	}
	if expression(old) == s {
		return jsonsyntax.Keep(old)
	}
	if old.Kind == jsonsyntax.Bool && (s == "TRUE" || s == "FALSE") {
		return jsonsyntax.Literal(old, jsonsyntax.Bool, strings.ToLower(s))
	}
	if n, err := strconv.Atoi(s); old.Kind == jsonsyntax.Number && err == nil && strconv.Itoa(n) == s {
		return jsonsyntax.Literal(old, jsonsyntax.Number, s)
	}
	return draftString(old, s)
}

// The keys that give a variable's first value. They share one field.
const (
	keyInitial         = "initial"
	keyInitialIn       = "initialIn"
	keyInitialSuchThat = "initialSuchThat"
)

type initial Initial

func (i *initial) isSet() bool { return i.Form != InitialDefault }

func (i *initial) key() string {
	switch i.Form {
	case InitialIn:
		return keyInitialIn
	case InitialSuchThat:
		return keyInitialSuchThat
	}
	return keyInitial
}

func (i *initial) read(f *jsonsyntax.File, v *jsonsyntax.Value) {
	switch {
	case i.isSet() && i.key() != v.Key:
		f.ReportKey(v, codeExclusive, fmt.Sprintf("%q and %q both give the first value", i.key(), v.Key), "keep one of the two")
	case v.Key == keyInitialIn:
		*i = initial{InitialIn, f.String(v)}
	case v.Key == keyInitialSuchThat:
		*i = initial{InitialSuchThat, f.String(v)}
	case v.Kind == jsonsyntax.Null:
		*i = initial{Form: InitialAny}
	case checkExpression(f, v):
		*i = initial{InitialValue, expression(v)}
	}
}

func (i *initial) draft(old *jsonsyntax.Value) jsonsyntax.Draft {
	switch i.Form {
	case InitialDefault:
		return jsonsyntax.Draft{}
	case InitialAny:
		return jsonsyntax.Literal(old, jsonsyntax.Null, "null")
	case InitialValue:
		return draftExpression(old, i.Text)
	}
	return draftString(old, i.Text)
}

// member finds the value of a key in an entry. "initial" stands for all three of its keys.
func member(entry *jsonsyntax.Value, key string) *jsonsyntax.Value {
	v := entry.Member(key)
	if v == nil && key == keyInitial {
		if v = entry.Member(keyInitialIn); v == nil {
			v = entry.Member(keyInitialSuchThat)
		}
	}
	return v
}
