package sarif

import (
	"os"
	"strings"
	"testing"

	"kaossync/internal/syntax/diag"
)

func TestUsersTextIsNoLinkOrPlaceholder(t *testing.T) {
	for text, want := range map[string]string{
		`"[see](https://example.org)"`: `"\[see\](https://example.org)"`,
		`\[a\](1)`:                     `\\\[a\\\](1)`,
		`A \/ r[{x}]`:                  `A \/ r\[{x}\]`,
		`{0} ∪ {x}`:                    `{{0}} ∪ {{x}}`,
	} {
		if got := resultOf(diag.Diagnostic{Message: text}).Message.Text; got != want {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestEachRuleHasItsTextsAndEachResultAPlace(t *testing.T) {
	r := New("v", "/w", []diag.Diagnostic{{Code: "cycle"}, {Code: "goal-event"}, {Code: "cycle"}, {Code: "of-tomorrow"}}).Runs[0]
	rules := r.Tool.Driver.Rules
	if len(rules) != 3 {
		t.Fatal(rules)
	}
	for i, page := range []string{"model-format", "goals", "commands"} {
		if rule := rules[i]; rule.Short.Text == "" || rule.Full.Text == "" || !strings.Contains(rule.Help.Text, page) {
			t.Errorf("%+v", rule)
		}
	}
	if place := r.Results[0].Locations[0].Physical; place.Artifact.URI != "kaossync.yaml" || place.Region.Line != 1 {
		t.Errorf("%+v", place)
	}
	for _, f := range families {
		if _, err := os.Stat("../../../docs/" + f.page + ".md"); err != nil {
			t.Error(err)
		}
	}
}
