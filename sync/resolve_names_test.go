package sync

import (
	"slices"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/plan/recall"
	"kaossync/trace"
)

func TestANameEndsTheConflictOverItsOwnFileAndNoOther(t *testing.T) {
	overFile := func(name string) planner.Conflict {
		return planner.Conflict{ConflictID: recall.LossID(name), Aliases: []string{"axm1"}, File: "rodin/" + name}
	}
	axiom := planner.Conflict{ConflictID: planner.ConflictID{Model: "m1", Key: trace.Key{Kind: trace.Axiom, Name: "axm1"}}, File: "rodin/m1_ctx.buc"}
	got, err := conflictsNamed("m1:axm1", []planner.Conflict{overFile("m10_ctx.buc"), overFile("m1_ctx.buc"), axiom})
	if want := []planner.ConflictID{axiom.ConflictID, recall.LossID("m1_ctx.buc")}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
