package sync

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"kaossync/internal/store/config"
	"kaossync/internal/syntax/diag"
)

func TestEachFindingIsToldOnceAndSoIsItsEnd(t *testing.T) {
	fault := func(message string, line int) Report {
		return Report{Diagnostics: []Diagnostic{{Severity: diag.Error, Code: "c", Place: diag.Place{File: "m.json", Line: line}, Message: message}}}
	}
	conflict := func(inRodin string) Report {
		return Report{Conflicts: []Conflict{{Element: "e", Model: "m", File: "m.buc", Sides: map[Side]string{Rodin: inRodin}}}}
	}
	pending := Report{Pending: []Pending{{Element: "e", File: "m.buc", Reason: "no type"}}}
	type step struct {
		report     Report
		isCutShort bool
		want       string
	}
	for name, steps := range map[string][]step{
		"quiet":                    {{want: "in-sync"}, {}},
		"a fault that moves":       {{report: fault("a", 1), want: "diagnostic"}, {report: fault("a", 2)}, {want: "mended in-sync"}},
		"a fault behind another":   {{report: fault("a", 9), want: "diagnostic"}, {report: fault("b", 1), want: "diagnostic"}, {report: fault("a", 9)}, {want: "mended mended in-sync"}},
		"pending behind a fault":   {{report: pending, want: "pending"}, {report: fault("a", 1), want: "diagnostic"}, {report: pending, want: "mended"}},
		"a conflict that changes":  {{report: conflict("1"), want: "conflict"}, {report: conflict("2"), want: "conflict"}, {want: "mended in-sync"}},
		"a sync that is cut short": {{report: pending, want: "pending"}, {isCutShort: true}, {report: pending}},
	} {
		var out bytes.Buffer
		log := newDaemonLog(&out, config.Log{Format: config.LogJSON})
		for i, s := range steps {
			log.record(s.report, !s.isCutShort)
			var events []string
			for lines := json.NewDecoder(&out); lines.More(); {
				var line struct{ Event string }
				if err := lines.Decode(&line); err != nil {
					t.Fatal(err)
				}
				events = append(events, line.Event)
			}
			if got := strings.Join(events, " "); got != s.want {
				t.Errorf("%s, step %d: got %q, want %q", name, i+1, got, s.want)
			}
		}
	}
}
