package merge

import (
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/match"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

// followingMembers makes a list follow the user's choices about its members. It takes the
// side that lost a member's conflict for the agreed one, so the winner's is a change to carry.
func followingMembers(d *match.Difference, decided map[draft.ID]Decision) *match.Difference {
	if len(decided) == 0 || !d.HasBase || d.InModel == nil || d.InTarget == nil {
		return d
	}
	followed := *d
	for _, member := range slices.Concat(d.InModel.Members, d.InTarget.Members) {
		inModel, inTarget := slices.Contains(d.InModel.Members, member), slices.Contains(d.InTarget.Members, member)
		winner := decided[draft.ID{Level: d.Level, Key: meaning.Key{Name: member}}].Winner
		if winner == "" || inModel == inTarget {
			continue
		}
		wasThere := inTarget
		if finding.Direction(winner, d.Dialect.Side()) == threeway.ToModel {
			wasThere = inModel
		}
		for _, state := range []*trace.State{&followed.Base.Model, &followed.Base.Target} {
			values := meaning.ValuesOf(*state).WithMember(member, wasThere)
			*state = values.State()
		}
	}
	return &followed
}
