// Package sarif spells diagnostics in SARIF 2.1.0, which code review tools show beside the source.
package sarif

import (
	"cmp"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"kaossync/internal/store/config"
	"kaossync/internal/syntax/diag"
)

// rootID names the workspace, which each location is relative to.
const rootID = "WORKSPACE"

// Log is a SARIF document, ready for encoding/json.
type Log struct {
	Schema  string `json:"$schema"`
	Version string `json:"version"`
	Runs    []run  `json:"runs"`
}

type run struct {
	Tool struct {
		Driver driver `json:"driver"`
	} `json:"tool"`
	Bases      map[string]artifact `json:"originalUriBaseIds"`
	ColumnKind string              `json:"columnKind"`
	Results    []result            `json:"results"`
}

type driver struct {
	Name    string `json:"name"`
	Version string `json:"version"`
	Rules   []rule `json:"rules"`
}

type message struct {
	Text string `json:"text"`
}

type result struct {
	RuleID    string     `json:"ruleId"`
	Level     string     `json:"level"`
	Message   message    `json:"message"`
	Locations []location `json:"locations"`
}

type location struct {
	Physical struct {
		Artifact artifact `json:"artifactLocation"`
		Region   region   `json:"region"`
	} `json:"physicalLocation"`
}

type artifact struct {
	URI  string `json:"uri"`
	Base string `json:"uriBaseId,omitempty"`
}

type region struct {
	Line   int `json:"startLine"`
	Column int `json:"startColumn,omitempty"`
}

// New returns the log of one check of the workspace at the absolute path root.
func New(version, root string, diagnostics []diag.Diagnostic) Log {
	base := url.URL{Scheme: "file", Path: strings.TrimSuffix("/"+strings.Trim(filepath.ToSlash(root), "/"), "/") + "/"}
	r := run{Bases: map[string]artifact{rootID: {URI: base.String()}}, ColumnKind: "unicodeCodePoints", Results: []result{}}
	r.Tool.Driver = driver{Name: "kaossync", Version: version, Rules: []rule{}}
	for _, d := range diagnostics {
		if !slices.Contains(r.Tool.Driver.Rules, ruleOf(d.Code)) {
			r.Tool.Driver.Rules = append(r.Tool.Driver.Rules, ruleOf(d.Code))
		}
		r.Results = append(r.Results, resultOf(d))
	}
	return Log{Schema: "https://json.schemastore.org/sarif-2.1.0.json", Version: "2.1.0", Runs: []run{r}}
}

func resultOf(d diag.Diagnostic) result {
	r := result{RuleID: d.Code, Level: string(d.Severity)}
	if d.Severity == diag.Info {
		r.Level = "note"
	}
	text := d.Message
	if d.Hint != "" {
		text += "\nHint: " + d.Hint
	}
	// GitHub takes no result without a file and a line, so one about the whole workspace goes to its configuration.
	var l location
	l.Physical.Artifact = artifact{URI: (&url.URL{Path: cmp.Or(d.File, config.FileName)}).String(), Base: rootID}
	l.Physical.Region = region{max(d.Line, 1), d.Column}
	r.Message, r.Locations = message{literal(text)}, []location{l}
	return r
}

var (
	bracket     = regexp.MustCompile(`(\\*)([\[\]])`)
	placeholder = regexp.MustCompile(`\{\d+\}`)
)

// literal keeps a user's text from being read as SARIF's own: [a](b) is a link there, and {0} an argument.
func literal(text string) string {
	if placeholder.MatchString(text) {
		text = strings.NewReplacer("{", "{{", "}", "}}").Replace(text)
	}
	return bracket.ReplaceAllString(text, `$1$1\$2`)
}
