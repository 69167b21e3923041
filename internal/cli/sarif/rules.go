package sarif

import (
	"slices"
	"strings"
)

type rule struct {
	ID    string  `json:"id"`
	Short message `json:"shortDescription"`
	Full  message `json:"fullDescription"`
	Help  message `json:"help"`
}

// A family is the codes that have one cause in general, and one page of the manual.
type family struct {
	codes, cause, remedy, page string
}

var families = [...]family{
	{"config-syntax config-key config-value config-quotes config-path config-variable config-unreadable no-workspace no-model",
		"A setting cannot be used as it is given, or does not lead to a workspace.", "Mend kaossync.yaml, the variable or the flag.", "configuration"},
	{"not-read copy-ignored decomposed-name nothing-to-check",
		"A file or folder is not where, or not called what, kaossync expects.", "Rename, move or delete it.", "files"},
	{"unreadable empty-file file-too-large nul-bytes encoding encoding-guessed merge-conflict too-deep",
		"A file cannot be read as text with certainty, so what depends on it waits.", "Save it again, whole and in UTF-8.", "sync"},
	{"json-syntax curly-quote bad-escape duplicate-key unknown-key missing-key exclusive-keys wrong-type empty-value bad-cardinality bad-maplet " +
		"bad-version missing-version newer-version bad-field ignored-field",
		"A file does not have the syntax, the keys or the values of its format.", "Mend it at the place shown; an editor can use the schemas in .kaossync/schema.", "model-format"},
	{"bad-name bad-label bad-file-name keyword-name bsystem-name invisible-character name-clash label-clash duplicate-model shadowed-name",
		"A name or label is illegal, taken or misleading in Rodin, in B or as a file name.", "Choose another; `kaossync rename` keeps the proofs.", "model-format"},
	{"unknown-name unknown-model out-of-scope bad-drop cycle component-cycle missing-component undeclared-name undeclared-operator disappeared-variable faulty-name",
		"Something is referred to that is not declared, is not in scope there, or depends on itself.", "Declare it, or mend the reference.", "model-format"},
	{"formula-syntax type-error ill-typed untyped-name flag-types constant-depends-on-variable initial-reads-variable gluing-nothing exists-implies static-set",
		"A formula or a type does not parse, does not type-check, or is unlikely to mean what was intended.", "Mend it at the place shown.", "model-format"},
	{"value-outside maplet-outside maplet-repeated maplet-cardinality maplet-flag not-distinct sub-concept-members initial-ignores-invariant",
		"A value does not fit the set, the bounds or the flags that the model gives it, or cannot be proved to.", "Change the value, or what is said of it.", "model-format"},
	{"contradiction false-initialisation infeasible-initialisation false-theorem undecided",
		"The search for instances found that formulas clash or that an obligation is false, or could not tell.", "`kaossync instance` shows the values.", "instances"},
	{"invalid-name duplicate-goal duplicate-level unknown-level level-order level-without-machine goal-*",
		"The goal tree does not fit its format, its levels or their events.", "Mend the goals, or the event that is named.", "goals"},
	{"xml-* b-syntax wrong-root older-version not-a-component rodin-cannot-load duplicate-internal-name bad-convergence theory-plug-in",
		"A Rodin file or B text cannot be read, or cannot be checked in full.", "Open it in its own tool, and save it there.", "checking"},
	{"bad-assignment bad-initialisation bad-refinement bad-witness missing-witness uninitialised-variable unrefined-event",
		"An event breaks a rule of Event-B, or leaves something to a default that changes its meaning.", "Mend the event that is named.", "checking"},
}

var anyOther = family{cause: "kaossync found this in the models, the goals or the specifications.", remedy: "Follow the message and its hint.", page: "commands"}

// ruleOf gives a code the three texts that GitHub requires.
func ruleOf(code string) rule {
	group, _, _ := strings.Cut(code, "-")
	f := anyOther
	if i := slices.IndexFunc(families[:], func(f family) bool {
		codes := strings.Fields(f.codes)
		return slices.Contains(codes, code) || slices.Contains(codes, group+"-*")
	}); i >= 0 {
		f = families[i]
	}
	return rule{
		ID: code, Short: message{"kaossync: " + strings.ReplaceAll(code, "-", " ")}, Full: message{f.cause},
		Help: message{f.remedy + " See docs/" + f.page + ".md in the manual of kaossync."},
	}
}
