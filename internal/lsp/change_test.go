package lsp

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
)

func TestHintsAreApplied(t *testing.T) {
	c := newClient(t, "{}")
	c.typeOver(port, "t ∈ Tide", `t ∈ Tide \\ {low}`)
	for _, slip := range []struct{ file, right, wrong, title string }{
		{port, "berths > 0", "bert‸hz > 0", "Write berths;"},
		{port, `"isVariable"`, `"isVar‸ible"`, "Write isVariable;"},
		{quay, `"port"`, `"po‸tr"`, "Write port;"},
		{quay, `"version": 1`, `"version": "‸1"`, "Write 1;"},
		{quay, `"0..berths"`, `"0..ber‸th"`, "Write berths;"},
		{port, `\\ {low}`, `\‸ {low}`, `Write \\;`},
	} {
		saved := c.text(slip.file)
		titles, actions := c.actionsAt(c.typeOver(slip.file, slip.right, slip.wrong))
		if c.expect(titles, slip.title); len(actions) > 0 {
			c.apply(actions[0].Edit)
		}
		c.expect([]string{c.text(slip.file)}, saved)
	}
	c.open("model/new.json", `{ "name": "new" }`)
	_, actions := c.actionsAt(c.at("model/new.json", "‸{"))
	c.apply(actions[0].Edit)
	c.expect([]string{c.text("model/new.json")}, `{ "version": 1, "name": "new" }`)
	titles, _ := c.actionsAt(c.typeOver(portText, "CONSTANTS\n", "CONSTANTS\n  ca‸rd,"))
	c.expect(titles, "Write card_;")
}

func TestAConflictStandsOnItsElementUntilASideIsTaken(t *testing.T) {
	c := newClient(t, "{}")
	c.replaceOnDisk(port, "1..10", "1..20")
	c.replaceOnDisk(portContext, "1‥10", "1‥30")
	c.text(port)
	c.awaitMarks(port, "conflict berths")
	c.awaitMarks(portText, "conflict berths")
	titles, actions := c.actionsAt(c.at(port, `"name": "‸berths"`))
	c.expect(titles, "Resolve berths: take model; Resolve berths: take Rodin; Resolve berths: take B System;")

	// It stays in sight beside an error, and is not ended over an unsaved edit.
	saved := c.text(port)
	c.typeOver(port, `"range": "Ship" }],`, "\"range\": \"Shp\" }],\n")
	c.awaitMarks(port, "conflict berths", "unknown-name Shp")
	c.expect([]string{fmt.Sprint(c.execute(actions[1])), c.read(port)}, "save model/port.json first: this changes the files on disk "+saved)

	c.set(port, saved)
	check(c.execute(actions[1]))
	c.awaitMarks(port, "changed-on-disk {")
	c.apply(&c.applied[0])
	c.expect([]string{c.text(port), c.read(port)}, strings.Repeat(" "+strings.Replace(saved, "1..20", "1..30", 1), 2)[1:])
	c.awaitMarks(port)
	if report := c.sync(); len(report.Changes)+len(report.Conflicts) > 0 {
		t.Errorf("a sync has more to do: %+v", report)
	}
}

func TestAPendingItemStandsOnItsLine(t *testing.T) {
	c := newClient(t, "{}")
	c.typeOver(quayText, "PROPERTIES\n", "PROPERTIES\n  /* odd */ berths = TRUE &\n")
	c.awaitMarks(quayText, "ill-typed berths", "pending /* odd */ berths = TRUE &")
	c.awaitMarks(quay, "pending quay")
}

func (c *client) rename(at protocol.TextDocumentPositionParams, to string) (*protocol.WorkspaceEdit, error) {
	return c.Rename(c.Context(), &protocol.RenameParams{TextDocumentPositionParams: at, NewName: to})
}

func TestRenameIsOneTransactionThatTheBuffersFollow(t *testing.T) {
	c := newClient(t, "{}")
	at, before := c.at(portText, "< ber‸ths THEN"), c.read(port)
	refused := func(at protocol.TextDocumentPositionParams, to, want string) {
		t.Helper()
		if _, err := c.rename(at, to); err == nil || !strings.Contains(err.Error(), want) || c.read(port) != before {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	refused(at, "Ship", "Ship")
	refused(at, "two words", "two words")
	refused(c.at(goals, `"Mo‸or"`), "Dock", "renamed by hand")
	refused(c.at(port, "no ber‸ths"), "places", "no name")
	c.typeOver(quay, "0..berths", "1..berths")
	refused(at, "places", "save model/quay.json first")

	c.write(quay, c.text(quay))
	check(c.DidSave(t.Context(), &protocol.DidSaveTextDocumentParams{TextDocument: c.document(quay)}))
	edit := must(c.rename(at, "places"))
	// An editor that has reloaded a file already comes to no harm.
	c.set(quay, c.read(quay))
	c.apply(edit)
	for file, want := range map[string]string{port: "places > 0", quay: "1..places", portText: "< places THEN", portContext: "places ∈ 1‥10"} {
		if !strings.Contains(c.read(file), want) || c.text(file) != c.read(file) {
			t.Errorf("%s lacks %s, or is not its buffer:\n%s\n%s", file, want, c.read(file), c.text(file))
		}
	}
	must(c.workspace.Undo(t.Context()))
	c.expect([]string{c.read(port)}, before)
}

func TestBesideTheDaemonWithAnEditorThatReloads(t *testing.T) {
	c := newClient(t, `{"reloadsFiles": true}`)
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- c.workspace.Watch(ctx, io.Discard) }()
	defer func() { stop(); check(<-ended) }()

	c.text(port)
	c.awaitMarks(port)
	c.replaceOnDisk(portContext, "1‥10", "1‥30")
	c.await("true", func() string {
		c.lock.Lock()
		defer c.lock.Unlock()
		return fmt.Sprint(c.reloads > 0)
	})
	// The buffer is only behind, so it is no reason to refuse, and no conflict.
	edit := must(c.rename(c.at(port, `"name": "Ti‸de"`), "Water"))
	c.expect([]string{fmt.Sprint(len(edit.DocumentChanges), strings.Count(c.read(port), "Water"), strings.Count(c.read(port), "1..30"))}, "0 2 1")
	c.set(port, c.read(port))
	c.awaitMarks(port)
}

func TestAnAdvisedCommandIsOffered(t *testing.T) {
	c := newClient(t, "{}")
	check(os.RemoveAll(c.path("rodin")))
	titles, actions := c.actionsAt(c.at(port, "‸{"))
	if c.expect(titles, "Run kaossync resolve --all --take model;"); len(actions) > 0 {
		check(c.execute(actions[0]))
		c.expect([]string{fmt.Sprint(strings.Contains(c.read(portContext), "berths"))}, "true")
	}
}
