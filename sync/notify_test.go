package sync

import (
	"io"
	"strings"
	"testing"

	"kaossync/internal/store/config"
	"kaossync/internal/syntax/diag"
)

func TestANoticeIsGivenOnceForWhatNewlyNeedsTheUser(t *testing.T) {
	conflict := []Conflict{{Element: "berths", Model: "port", File: "port.json", Reason: "both changed"}}
	faults := func(severity diag.Severity, messages ...string) (all []Diagnostic) {
		for _, message := range messages {
			all = append(all, Diagnostic{Severity: severity, Code: "code", Message: message, Place: diag.Place{File: "quay.json"}})
		}
		return all
	}
	log := newDaemonLog(io.Discard, config.Log{})
	for i, step := range []struct {
		report Report
		want   string
	}{
		{Report{}, ""},
		{Report{Pending: []Pending{{Element: "x"}}, Diagnostics: faults(diag.Warning, "doubt")}, ""},
		{Report{RefreshRodin: true}, "spec was synced|Rodin needs a refresh (F5 on the project)"},
		{Report{Conflicts: conflict}, "spec needs you|port.json: conflict over berths: both changed"},
		{Report{Conflicts: conflict}, ""},
		{Report{Diagnostics: faults(diag.Error, "a", "b", "c", "d", "e")}, "spec needs you|quay.json: a|quay.json: b|quay.json: c|and 2 more"},
		// The errors only hid the conflict.
		{Report{Conflicts: conflict}, ""},
		{Report{}, ""},
		{Report{Conflicts: conflict, RefreshRodin: true}, "spec needs you|port.json: conflict over berths: both changed|Rodin needs a refresh (F5 on the project)"},
	} {
		got := ""
		if notice, ok := noticeOf("/home/spec", log.record(step.report, true), step.report.RefreshRodin); ok {
			got = notice.Title + "|" + strings.ReplaceAll(notice.Body, "\n", "|")
		}
		if got != step.want {
			t.Errorf("step %d: got %q, want %q", i, got, step.want)
		}
	}
}
