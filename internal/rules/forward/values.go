package forward

import (
	"fmt"
	"math/big"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
)

var lexicalField = field{key: "lexicalForm"}

// readValues reads and types what an element says beyond its typing.
func (b *builder) readValues(u *unit) {
	if isRelation(u.Element) {
		b.readParent(u)
		b.readMaplets(u)
	}
	if u.LexicalForm != nil && u.variable == nil {
		u.main.entity.Value = b.readLexicalForm(u)
	}
	if u.variable != nil {
		b.readInitial(u)
	} else if u.Initial.Form != domainjson.InitialDefault {
		b.report(u, initialField(u.Initial.Form), problem{
			code: codeBadField, message: u.Name + " is a constant, which has no initial value", hint: `remove this, or set "isVariable"`,
		})
	}
}

func (b *builder) readParent(u *unit) {
	if u.Parent == "" {
		return
	}
	parent := text{node: formula.Name(u.Parent), names: []string{u.Parent}, at: field{key: "parent"}}
	if b.resolve(u, &parent) && (u.variable != nil || b.checkStatic(u, &parent, u.Name)) {
		b.expectType(u, &parent, u.main.typ, problem{code: codeType, message: "cannot include " + u.Name, hint: "a parent relates the same types"})
	}
}

// readMaplets builds the set of pairs, if all of them have the right types.
func (b *builder) readMaplets(u *unit) {
	if len(u.Maplets) == 0 {
		return
	}
	var types [2]*formula.Type
	if typ := u.main.typ; typ != nil {
		types = [2]*formula.Type{typ.Left.Left, typ.Left.Right}
	}
	outside := [2]problem{
		{code: codeMapletOutside, message: "is outside the domain", hint: "a maplet is [antecedent, image]"},
		{code: codeMapletOutside, message: "is outside the range", hint: "a maplet is [antecedent, image]"},
	}
	pairs, sound := make([]*formula.Node, len(u.Maplets)), true
	for i, maplet := range u.Maplets {
		ends := make([]*formula.Node, 2)
		for side, source := range [2]string{maplet.Antecedent, maplet.Image} {
			end := b.read(u, mapletEnd(i, side), source, formula.Expression)
			sound = b.resolve(u, &end) && b.checkReadsNoVariable(u, &end) && b.expectType(u, &end, types[side], outside[side]) && sound
			ends[side] = end.node
		}
		pairs[i] = formula.New(formula.Maplet, ends...)
	}
	if !sound {
		return
	}
	u.maplets = formula.New(formula.SetExtension, pairs...)
	if u.variable == nil {
		u.main.entity.Value = u.maplets
	}
}

// checkReadsNoVariable holds for the value of a constant, and for the first value of a variable.
func (b *builder) checkReadsNoVariable(u *unit, t *text) bool {
	if u.variable == nil {
		return b.checkStatic(u, t, u.Name)
	}
	variable := b.firstVariable(t)
	if variable != "" {
		b.report(u, t.placeOf(variable), problem{
			code:    codeInitialReads,
			message: fmt.Sprintf("the initial value of %s reads the variable %s, which has no value yet", u.variable.name, variable),
			hint:    fmt.Sprintf(`write that value out, or give both variables one "initialSuchThat" that says %s'`, variable),
		})
	}
	return variable == ""
}

// expectType checks an expression against a type, which is nil after a fault.
// The mismatch's message continues a sentence about the expression.
func (b *builder) expectType(u *unit, t *text, want *formula.Type, mismatch problem) bool {
	if want == nil {
		return false
	}
	got, err := b.typeOf(t.node)
	if err != nil {
		// ∅ and its like have a type only in their place.
		_, err = formula.Check(formula.New(formula.In, t.node, want.Set()), b)
		if err != nil {
			b.reportError(u, t, codeType, err)
		}
		return err == nil
	}
	if !got.Equal(want) {
		mismatch.message = fmt.Sprintf("%s %s: its type is %s, not %s", brief(t.node), mismatch.message, got, want)
		b.report(u, t.at, mismatch)
		return false
	}
	return true
}

// brief prints a formula for a message.
func brief(n *formula.Node) string {
	const limit = 60
	if text := []rune(n.String()); len(text) > limit {
		return string(text[:limit]) + "…"
	}
	return n.String()
}

// readLexicalForm returns the literal of an integer or Boolean value. Other types have none in Event-B.
func (b *builder) readLexicalForm(u *unit) *formula.Node {
	typ := u.main.typ
	if typ == nil || typ.Kind != formula.IntegerType && typ.Kind != formula.BoolType {
		return nil
	}
	literal := lexicalLiteral(*u.LexicalForm, typ)
	if literal == nil {
		b.report(u, lexicalField, problem{
			warning: true, code: codeIgnoredField,
			message: fmt.Sprintf("%q is no literal of the type %s, so it says nothing about %s", *u.LexicalForm, typ, u.Name),
			hint:    "write an integer in decimal, or TRUE or FALSE",
		})
	}
	return literal
}

func lexicalLiteral(form string, typ *formula.Type) *formula.Node {
	form = strings.TrimSpace(form)
	switch {
	case typ == nil:
	case typ.Kind == formula.IntegerType:
		if value, ok := new(big.Int).SetString(strings.Replace(form, "−", "-", 1), 10); ok {
			return &formula.Node{Op: formula.Int, Name: value.String()}
		}
	case typ.Kind == formula.BoolType && strings.EqualFold(form, "true"):
		return formula.New(formula.True)
	case typ.Kind == formula.BoolType && strings.EqualFold(form, "false"):
		return formula.New(formula.False)
	}
	return nil
}

func initialField(form domainjson.InitialForm) field {
	switch form {
	case domainjson.InitialIn:
		return field{key: "initialIn"}
	case domainjson.InitialSuchThat:
		return field{key: "initialSuchThat"}
	default:
		return field{key: "initial"}
	}
}

// readInitial reads "initial" and "initialIn". An "initialSuchThat" is read with its partners.
func (b *builder) readInitial(u *unit) {
	at := initialField(u.Initial.Form)
	if u.Initial.Form != domainjson.InitialDefault && len(u.Maplets) > 0 {
		b.report(u, field{key: "maplets"}, problem{
			warning: true, code: codeIgnoredField,
			message: fmt.Sprintf("%s starts as %q says, so its maplets have no effect", u.Name, at.key), hint: "remove one of the two",
		})
	}
	if u.LexicalForm != nil {
		b.readLexicalForm(u)
	}
	if u.Initial.Form != domainjson.InitialValue && u.Initial.Form != domainjson.InitialIn {
		return
	}
	want := u.variable.typ
	if u.Initial.Form == domainjson.InitialIn && want != nil {
		want = powerOf(want)
	}
	t := b.read(u, at, u.Initial.Text, formula.Expression)
	mismatch := problem{code: codeType, message: "cannot initialise " + u.variable.name, hint: `"initial" is one value, "initialIn" a set of values`}
	if b.resolve(u, &t) && b.checkReadsNoVariable(u, &t) && b.expectType(u, &t, want, mismatch) {
		u.initial = t.node
		b.checkLegibility(u, &t, true)
	}
}

// readSuchThats groups the variables that give the same predicate, and checks each group's action.
func (b *builder) readSuchThats() {
	var first []*unit
	groups, texts := map[string]*unit{}, map[*unit]*text{}
	for _, name := range b.variables {
		u := b.names[name].unit
		if u.Initial.Form != domainjson.InitialSuchThat {
			continue
		}
		// Partners nearly always spell it alike, and then it is parsed once.
		leader := groups[u.Initial.Text]
		if leader == nil {
			t := b.read(u, initialField(u.Initial.Form), u.Initial.Text, formula.Predicate)
			if t.node == nil {
				continue
			}
			printed := t.node.String()
			if leader = groups[printed]; leader == nil {
				leader, texts[u], first = u, &t, append(first, u)
			}
			groups[printed], groups[u.Initial.Text] = leader, leader
		}
		leader.partners = append(leader.partners, u.variable)
	}
	for _, u := range first {
		sound := b.checkSuchThat(u, texts[u])
		for _, partner := range u.partners {
			partner.unit.partners = u.partners
			if sound {
				partner.unit.initial = texts[u].node
			} else {
				b.blame(partner.unit, u.fault)
			}
		}
	}
}

func (b *builder) checkSuchThat(u *unit, t *text) bool {
	var assigned []string
	primed, sound := map[string]bool{}, true
	for _, partner := range u.partners {
		assigned, primed[partner.name+"'"] = append(assigned, partner.name), true
		if partner.fault != nil {
			b.blame(u, partner.fault)
			sound = false
		}
	}
	unprimed := *t
	unprimed.names = nil
	for _, name := range t.names {
		if !strings.HasSuffix(name, "'") {
			unprimed.names = append(unprimed.names, name)
		} else if !primed[name] {
			sound = false
			b.report(u, t.placeOf(name), problem{
				code:    codeInitialReads,
				message: fmt.Sprintf("%s is not the first value of a variable that this predicate initialises", name),
				hint:    `give each of its variables the same "initialSuchThat"`,
			})
		}
	}
	if !b.resolve(u, &unprimed) || !b.checkReadsNoVariable(u, &unprimed) || !sound {
		return false
	}
	_, err := formula.Check(formula.Bind(formula.BecomesSuchThat, assigned, t.node), b)
	if err != nil {
		b.reportError(u, t, codeType, err)
		return false
	}
	b.checkLegibility(u, t, true)
	return true
}
