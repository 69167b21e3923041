package lsp

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"kaossync/internal/testkit/reporttest"
)

func TestDiagnosticsCoverTheirTextAsOneTypes(t *testing.T) {
	c := newClient(t, "{}")
	for _, edit := range []struct{ file, old, with, want string }{
		{port, "berths > 0", "berthz > 0", "unknown-name berthz"},
		{port, "berths > 0", `berths + (Ship \u222a Ship) > 0`, `type-error Ship \u222a Ship`},
		{port, "berths > 0", "berths > 0 🚢", "formula-syntax 🚢"},
		{port, `"range": "Ship"`, `"range": "Shp"`, "unknown-name Shp"},
		{port, `"isVariable"`, `"isVarible"`, `unknown-key "isVarible"`},
		{port, `"isVariable": true`, `"isVariable": tru`, "json-syntax tru"},
		{quay, `"port"`, `"port-side"`, "unknown-model port-side"},
		{goals, `"quay"`, `"key"`, "unknown-level key"},
		{portText, "< berths THEN", "< /* 🚢 */ berthz THEN", "undeclared-name berthz"},
	} {
		saved := c.text(edit.file)
		c.typeOver(edit.file, edit.old, edit.with)
		c.awaitMarks(edit.file, edit.want)
		c.set(edit.file, saved)
		c.awaitMarks(edit.file)
	}
}

func TestAnEditShowsInOtherFilesUntilItIsDropped(t *testing.T) {
	c := newClient(t, "{}")
	c.typeOver(port, `"name": "berths"`, `"name": "places"`)
	c.awaitMarks(quay, "unknown-name berths")
	check(c.DidClose(t.Context(), &protocol.DidCloseTextDocumentParams{TextDocument: c.document(port)}))
	c.awaitMarks(quay)

	c.open("model/new.json", "{\r\n\"version\": 1, \"name\": \"new\",\r\n\"parent\": \"quay\", \"dataValues\": [{\"name\": \"m\", \"type\": \"n..lost\"}]}")
	c.awaitMarks("model/new.json", "unknown-name lost")
	c.write("kaossync.yaml", "colour: {dir: x}\n")
	c.awaitMarks("kaossync.yaml", "config-key colour: {dir: x}")
}

func TestTheSearchForInstancesFollowsUnsavedText(t *testing.T) {
	c := newClient(t, "{}")
	c.typeOver(quay, `"0..berths" }]`, `"0..berths" }], "predicates": [{ "name": "big", "theorem": true, "formula": "n > 99" }]`)
	c.awaitMarks(quay, "false-theorem n > 99")
}

func (c *client) completions(at protocol.TextDocumentPositionParams) (labels []string, replaced string) {
	for _, item := range must(c.Completion(c.Context(), &protocol.CompletionParams{TextDocumentPositionParams: at})).(*protocol.CompletionList).Items {
		if detail, _ := item.Detail.Get(); detail != "built in" {
			labels = append(labels, item.Label)
		}
		replaced = c.covered(c.nameOf(at.TextDocument.URI), item.TextEdit.(*protocol.TextEdit).Range)
	}
	slices.Sort(labels)
	return labels, replaced
}

func TestCompletion(t *testing.T) {
	c := newClient(t, "{}")
	const inPort = "Ship T_tows Tide berths high low moored tows"
	for _, edit := range []struct{ file, old, with, want, replaced string }{
		{port, "berths > 0", "be‸r > 0", strings.Replace(inPort, " tows", " s tows", 1), "ber"},
		{port, `"1..10"`, `"‸"`, inPort, ""},
		{quay, `"0..berths" }]`, `"0..b‸`, strings.Replace(inPort, " tows", " n tows", 1), "b"},
		{quay, `"port"`, `"p‸"`, "port", "p"},
		{goals, `"quay"`, `"‸"`, "port quay", ""},
		{goals, `"MoorNorth"`, `"MoorNorth", "c‸"`, "and comment milestone or", "c"},
		{port, "Has no", "Has ‸no", "", ""},
		{port, `"name": "Tide"`, `"name": "Ti‸de"`, "", ""},
		{portText, "< berths THEN", "< b‸ THEN", strings.Replace(inPort, " tows", " ship tows", 1), "b"},
		{quayText, "n_ : ", "‸n_ : ", strings.Replace(inPort, " tows", " n_ tows", 1), "n_"},
	} {
		saved := c.text(edit.file)
		labels, replaced := c.completions(c.typeOver(edit.file, edit.old, edit.with))
		c.expect(append(labels, "over", replaced), strings.TrimLeft(edit.want+" over "+edit.replaced, " "))
		c.set(edit.file, saved)
	}
	// A variable that a level drops is out of scope below it.
	c.typeOver(quay, `"parent": "port",`, `"parent": "port", "drops": ["moored"],`)
	c.open("model/low.json", `{"version": 1, "name": "low", "parent": "quay", "concepts": [{"name": "Own", "parent": ""}]}`)
	labels, _ := c.completions(c.at("model/low.json", `"parent": "‸"}`))
	c.expect(labels, "Own Ship T_tows Tide berths high low n tows")
}

func (c *client) hover(at protocol.TextDocumentPositionParams) string {
	hover := must(c.Hover(c.Context(), &protocol.HoverParams{TextDocumentPositionParams: at}))
	if hover == nil || hover.Contents == nil {
		return ""
	}
	return hover.Contents.(*protocol.MarkupContent).Value
}

func TestHover(t *testing.T) {
	c := newClient(t, "{}")
	const berths = "```text\nberths : ℤ\n```\n\ndata value `berths` of `port`: `member of 1‥10`\n\nHow many fit.\n\n" +
		"**Rodin**\n```text\nberths.type: berths ∈ 1‥10\n```\n\n**B System**\n```text\nberths.type: berths : (1..10)\n```\n\n"
	for _, at := range []protocol.TextDocumentPositionParams{c.at(quay, "0..ber‸ths"), c.at(portText, "< ‸berths THEN"), c.at(port, "berths‸ > 0")} {
		c.expect([]string{c.hover(at)}, berths+"Proof status unknown: Rodin has left none for `port_ctx`.")
	}
	for confidence, want := range map[int]string{0: "**Open proof obligations**\n```text\nberths.type/WD\n```", 1000: "No open proof obligation at Rodin's last build."} {
		c.write("rodin/port_ctx.bps", reporttest.Expand(fmt.Sprintf(`<@psFile><@psStatus name="berths.type/WD" @confidence="%d"/></@psFile>`, confidence)))
		c.await(berths+want, func() string { return c.hover(c.at(quay, "0..ber‸ths")) })
	}
	c.expect([]string{c.hover(c.at(port, `"is‸Variable"`))}, "Its current members are a variable subset of it.")
	c.expect([]string{c.hover(c.at(port, "no ber‸ths")), c.hover(c.typeOver(port, "∀t·t ∈ Tide ⇒ t", "∀berths·berths ∈ Tide ⇒ ber‸ths"))}, " ")
}

func TestDefinitionAndReferences(t *testing.T) {
	c := newClient(t, "{}")
	c.replaceOnDisk(quayMachine, "</org.eventb.core.machineFile>", reporttest.Expand(
		`<@event name="e" @convergence="0" @extended="false" @label="ebb">`+"\n"+`<@guard name="g" @label="low" @predicate="high ↦ low ≠ low ↦ high"/>`+"\n</@event>\n</@machineFile>"))
	c.typeOver(port, "∀t·t ∈ Tide ⇒ t", "∀berths·berths ∈ Tide ⇒ berths")
	for _, want := range []struct{ file, piece, definition string }{
		{quay, "0..‸berths", "port.json:berths"}, {quay, `"po‸rt"`, "port.json:port"}, {goals, `"qu‸ay"`, "quay.json:quay"},
		{port, "{high, l‸ow}", "port.json:low"}, {port, "2209 to‸ws", "port.json:tows"}, {port, "⇒ ber‸ths ∈", ""},
		{portText, ":= moo‸red \\/", "port.json:moored"}, {portText, "tows : T_‸tows", "port.json:tows"}, {portText, "{sh‸ip}", ""},
		{quayText, "‸n_ : ", "quay.json:n"}, {quayText, "ref Mo‸or", "goals.json:Moor"}, {quayText, "REFINES po‸rt", "port.json:port"},
	} {
		found, _ := must(c.Definition(t.Context(), &protocol.DefinitionParams{TextDocumentPositionParams: c.at(want.file, want.piece)})).(protocol.LocationSlice)
		c.expect(c.places(found), want.definition)
	}
	for _, want := range []struct{ file, piece, in, references string }{
		// Neither the comment nor the bound variable is one.
		{quay, "0..‸berths", ".json", "port.json:berths quay.json:berths"},
		{quay, "0..‸berths", ".ref", "quay.ref:berths"},
		{quay, "0..‸berths", "quay_ctx", "quay_ctx.buc:berths"},
		{port, `"name": "‸moored"`, ".sys", "port.sys:moored port.sys:moored port.sys:moored port.sys:moored port.sys:moored"},
		{port, "{high, l‸ow}", "quay.bum", "quay.bum:low quay.bum:low"},
		{goals, `"Mo‸or"`, "", "quay.ref:Moor quay.ref:Moor port.bum:Moor"},
	} {
		found := c.places(must(c.References(t.Context(), &protocol.ReferenceParams{TextDocumentPositionParams: c.at(want.file, want.piece)})))
		c.expect(slices.DeleteFunc(found, func(place string) bool { return !strings.Contains(place, want.in) }), want.references)
	}

	// A name that only the unsaved B text has.
	c.typeOver(portText, "CONSTANTS\n", "CONSTANTS\n  fresh,")
	found := must(c.Definition(t.Context(), &protocol.DefinitionParams{TextDocumentPositionParams: c.typeOver(quayText, "n_ : ", "fre‸sh = 1 & n_ : ")}))
	c.expect(c.places(found.(protocol.LocationSlice)), "port.sys:fresh")
}

func TestOutline(t *testing.T) {
	c := newClient(t, "{}")
	var spell func(file string, symbols []protocol.DocumentSymbol) []string
	spell = func(file string, symbols []protocol.DocumentSymbol) (names []string) {
		for _, s := range symbols {
			if c.covered(file, s.SelectionRange) != s.Name || !strings.Contains(c.covered(file, s.Range), s.Name) {
				t.Errorf("%s is not in its ranges", s.Name)
			}
			if names = append(names, s.Name); len(s.Children) > 0 {
				names = append(names, fmt.Sprint(spell(file, s.Children)))
			}
		}
		return names
	}
	c.typeOver(port, `"domain": "Ship"`, `"domain": "Sh`)
	for file, want := range map[string]string{
		port: "Ship Tide [high low] moored berths tows some tides", goals: "Moor [MoorNorth MoorSouth]", quayText: "n_ n.type moored MoorNorth MoorSouth Moor",
	} {
		c.text(file)
		c.expect(spell(file, must(c.DocumentSymbol(t.Context(), &protocol.DocumentSymbolParams{TextDocument: c.document(file)})).(protocol.DocumentSymbolSlice)), want)
	}
}

// Whatever part of a file has been typed, no request at its end fails.
func TestHalfTypedFiles(t *testing.T) {
	c := newClient(t, "{}")
	c.open("notes.json", "{")
	c.expect([]string{c.hover(c.at("notes.json", "{‸"))}, "")
	for _, file := range []string{port, goals, portText} {
		whole := []rune(c.text(file))
		for length := len(whole); length >= 0; length -= 13 {
			at := c.typeOver(file, c.text(file), string(whole[:length])+"‸")
			c.completions(at)
			c.hover(at)
			c.actionsAt(at)
			must(c.DocumentSymbol(t.Context(), &protocol.DocumentSymbolParams{TextDocument: at.TextDocument}))
		}
		c.set(file, string(whole))
	}
}

func TestAFileThatIsOpenedThroughALink(t *testing.T) {
	c := newClient(t, "{}")
	if err := os.Symlink("model", c.path("link")); err != nil {
		t.Skip("no links here: ", err)
	}
	c.typeOver("link/quay.json", "berths", "berthz")
	c.awaitMarks("link/quay.json", "unknown-name berthz")
}
