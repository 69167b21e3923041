package planner

import (
	"slices"

	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/mirror"
	"kaossync/internal/plan/reach"
)

// makeRoom runs before the targets get their new names.
func (r *round) makeRoom() bool {
	edited := mirror.MakeRoom(r.Workspace)
	r.take(edited)
	return len(edited.Changes) > 0
}

// keepBehaviour runs the stages for events and goals, as far as anything that they depend on has changed.
func (r *round) keepBehaviour() bool {
	if !r.levels.AreWhole(r.Models) {
		if standing, stands := reach.BehaviourStands(r.Workspace, r.in.Goals.Data, r.in.Settled); stands {
			if result, isContained := mirror.Bodies(r.mirrorInput(), standing.Alone); isContained {
				r.standing = standing
				return r.takeEvents(result)
			}
		}
	}
	// Theorems span levels.
	return (r.in.Goals.Data != nil && r.levels.Skim(r.Models.Levels)) || r.carryEvents() || r.keepGoals() || r.carryInheritedEvents()
}

func (r *round) mirrorInput() mirror.Input {
	return mirror.Input{
		Workspace: r.Workspace, Choices: r.choices, Losses: r.losses, Saves: r.saves,
		MayDelete: r.in.PropagateDeletions, SparesRodin: slices.ContainsFunc(r.Sides, r.spares),
	}
}

// carryEvents runs before the goal rules, so that those see the bodies written in B text.
func (r *round) carryEvents() bool {
	if r.mirrored.StandsFor(r.Workspace) {
		return false
	}
	result := mirror.Events(r.mirrorInput())
	if r.levels.Skim(result.Needed) {
		return true
	}
	if r.triesEvents && len(result.Changes)+len(result.Found.Conflicts) > 0 {
		r.CarriesEvents, r.triesEvents = false, false
		return true
	}
	r.mirrored = result
	return r.takeEvents(result)
}

func (r *round) takeEvents(result mirror.Result) bool {
	r.take(result.Edited)
	r.proofMoves, r.events = append(r.proofMoves, result.Proofs...), result
	return len(result.Changes) > 0
}

// carryInheritedEvents runs after them, for the new machines that they have just given their parents' events.
func (r *round) carryInheritedEvents() bool { return r.events.Waits && r.carryEvents() }

// eventsLeft lists the events that are not carried, but for those that are listed already for an error.
func (a *attempt) eventsLeft(listed []Pending) finding.Findings {
	type element struct{ file, name string }
	isListed := make(map[element]bool, len(listed))
	for _, p := range listed {
		isListed[element{p.Place.File, p.Element}] = true
	}
	left := finding.Findings{Pending: slices.DeleteFunc(slices.Clone(a.eventsPending), func(p Pending) bool { return isListed[element{p.Place.File, p.Element}] })}
	if !a.CarriesEvents && len(a.Sides) > 1 && a.hasWork {
		left.Diagnostics = append(left.Diagnostics, mirror.OffNotice())
	}
	return left
}
