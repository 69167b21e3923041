package main

import (
	"strings"
	"testing"
	"time"
)

// The benchmark fails by itself if a model is invalid or an edit is not carried.
func TestEveryMeasurementRuns(t *testing.T) {
	var out strings.Builder
	if err := run(&out, settings{sizes: []int{200}, crowd: 30, watched: 200, edits: 3, repeats: 1, idle: 50 * time.Millisecond}); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"| Work | 200 elements | 30 individuals |", "| `adopt` | ", "| the same: 95th percentile | "} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("the tables lack %q:\n%s", want, &out)
		}
	}
}
