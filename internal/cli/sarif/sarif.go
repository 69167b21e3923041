// Package sarif spells diagnostics in SARIF 2.1.0, which code review tools show beside the source.
package sarif

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"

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

type rule struct {
	ID string `json:"id"`
}

type result struct {
	RuleID  string `json:"ruleId"`
	Level   string `json:"level"`
	Message struct {
		Text string `json:"text"`
	} `json:"message"`
	Locations []location `json:"locations,omitempty"`
}

type location struct {
	Physical struct {
		Artifact artifact `json:"artifactLocation"`
		Region   region   `json:"region,omitzero"`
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
		if !slices.Contains(r.Tool.Driver.Rules, rule{d.Code}) {
			r.Tool.Driver.Rules = append(r.Tool.Driver.Rules, rule{d.Code})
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
	if r.Message.Text = d.Message; d.Hint != "" {
		r.Message.Text += "\nHint: " + d.Hint
	}
	if d.File != "" {
		var l location
		l.Physical.Artifact = artifact{URI: (&url.URL{Path: d.File}).String(), Base: rootID}
		if d.Line > 0 {
			l.Physical.Region = region{d.Line, d.Column}
		}
		r.Locations = []location{l}
	}
	return r
}
