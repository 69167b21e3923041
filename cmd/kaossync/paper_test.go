package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kaossync/sync"
)

type object = map[string]any

// typeIn spells one of the paper's listings as a model file, with an entry to a line and no slip mended.
func typeIn(t *testing.T, listing string) (name, text string) {
	all := func(pattern, text string) [][]string {
		return regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1)
	}
	listing = strings.Join(strings.Fields(listing), " ")
	lists := map[string][]object{}
	for _, m := range all(`concept (\w+) is variable: (\w+)`, listing) {
		lists["concepts"] = append(lists["concepts"], object{"name": m[1], "isVariable": m[2] == "true"})
	}
	for _, m := range all(`attribute (\w+) domain: (\S+) range: (\S+) \{ is variable: (\w+) is functional: (\w+) is total: (\w+)`, listing) {
		lists["attributes"] = append(lists["attributes"],
			object{"name": m[1], "domain": m[2], "range": m[3], "isVariable": m[4] == "true", "isFunctional": m[5] == "true", "isTotal": m[6] == "true"})
	}
	for _, m := range all(`custom data set (\w+)`, listing) {
		// The listing leaves the reader to find the definition.
		lists["dataSets"] = append(lists["dataSets"], object{"name": m[1], "definedBy": all(`(\S+): `+m[1]+`=`, listing)[0][1]})
	}
	for _, m := range all(`enumerated data set (\w+) \{ elements :([^}]*)`, listing) {
		lists["dataSets"] = append(lists["dataSets"], object{"name": m[1], "elements": strings.Fields(strings.ReplaceAll(m[2], "data value", ""))})
	}
	for _, m := range all(`data value (\w+) type: (\w+)`, listing) {
		lists["dataValues"] = append(lists["dataValues"], object{"name": m[1], "type": m[2]})
	}
	labels := regexp.MustCompile(` (p\d\.\d+): `)
	formulas := labels.Split(strings.TrimSuffix(listing, " }"), -1)[1:]
	for i, m := range labels.FindAllStringSubmatch(listing, -1) {
		lists["predicates"] = append(lists["predicates"], object{"name": m[1], "formula": formulas[i]})
	}
	models := all(`domain model (\w+)`, listing)
	text = fmt.Sprintf(`{"version": 1, "name": %q,`, models[0][1])
	if len(models) > 1 {
		text += fmt.Sprintf(`"parent": %q,`, models[1][1])
	}
	for key, entries := range lists {
		text += fmt.Sprintf("%q: [\n", key)
		for _, entry := range entries {
			line, err := json.Marshal(entry)
			if err != nil {
				t.Fatal(err)
			}
			text += string(line) + ",\n"
		}
		text += "],"
	}
	return models[0][1], text + "}"
}

func TestThePapersListingsGetUsefulErrors(t *testing.T) {
	paper, err := os.ReadFile(filepath.Join("..", "..", "..", "shared", "reference", "paper.tex"))
	if err != nil {
		t.Skip("the paper is not in ../shared/reference")
	}
	dir, lines := t.TempDir(), map[string][]string{}
	if err := os.Mkdir(filepath.Join(dir, "model"), 0o777); err != nil {
		t.Fatal(err)
	}
	for _, listing := range regexp.MustCompile(`(?s)\\begin\{lstlisting\}(.*?)\\end\{lstlisting\}`).FindAllSubmatch(paper, -1) {
		name, text := typeIn(t, string(listing[1]))
		file := "model/" + name + ".json"
		lines[file] = strings.Split(text, "\n")
		if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var out bytes.Buffer
	var report sync.Report
	if status := run(t.Context(), []string{"-C", dir, "check", "--json"}, &out, &out); status != exitNeedsUser || json.Unmarshal(out.Bytes(), &report) != nil {
		t.Fatalf("exit status %d:\n%s", status, &out)
	}
	const unbalanced, closedEarly = "unbalanced brackets", "closes before =>"
	for _, want := range [][2]string{
		{"connectedTrain", "did you mean TRAIN?"},
		{"p1.1", unbalanced}, {"p2.4", unbalanced}, {"p2.8", unbalanced}, {"p2.12", unbalanced},
		{"p2.9", closedEarly}, {"p2.10", closedEarly}, {"p2.11", closedEarly}, {"p2.13", closedEarly},
		{"TTD_STATES", "OCCUPIED is already an item of VSS_STATES"}, {"TTD_STATES", "FREE is already an item of VSS_STATES"},
		{"p2.1", `give it "parent": "POW1(TRACK)"`}, {"p2.5", `give it "parent": "POW1(TRACK)"`},
	} {
		at := slices.IndexFunc(report.Diagnostics, func(d sync.Diagnostic) bool {
			return strings.Contains(lines[d.File][d.Line-1], `"name":"`+want[0]+`"`) && strings.Contains(d.Message+d.Hint, want[1])
		})
		if at < 0 {
			t.Errorf("%s is not told: %s", want[0], want[1])
			continue
		}
		report.Diagnostics = slices.Delete(report.Diagnostics, at, at+1)
	}
	if len(report.Diagnostics) > 0 {
		t.Errorf("follow-on noise: %+v", report.Diagnostics)
	}
}
