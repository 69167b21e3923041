package layering

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/rules/forward"
)

// Join gives a new context to a level that has only a machine.
type Join struct {
	Level   *forward.Level
	Context string
}

// NextJoin finds a machine that now sees a new context in place of its old ones, and so
// can share its level with it. Sees gives the contexts that a level's components now name.
func NextJoin(components []*bsystem.Component, bound []*forward.Level, sees func(*forward.Level) []string) (Join, bool) {
	fresh := map[string]*bsystem.Component{}
	for _, c := range components {
		if c.Kind == bsystem.Context {
			fresh[c.Name] = c
		}
	}
	isFresh := func(name string) bool { return fresh[name] != nil }
	for _, level := range bound {
		// With a context, a model's relations may gain type constants.
		if setting := level.Doc.Model().TypeConstants; level.Broken || level.Context != "" || setting == nil || *setting {
			continue
		}
		seen := slices.DeleteFunc(sees(level), func(name string) bool { return !isFresh(name) })
		if len(seen) != 1 || !extendsAllInSight(fresh[seen[0]], level) {
			continue
		}
		needsItElsewhere := func(other *forward.Level) bool {
			return other != level && !slices.Contains(other.Visible(), level) && slices.ContainsFunc(sees(other), isFresh)
		}
		if !slices.ContainsFunc(bound, needsItElsewhere) {
			return Join{level, seen[0]}, true
		}
	}
	return Join{}, false
}

// extendsAllInSight reports whether a context extends the contexts that a level sees, and no others.
func extendsAllInSight(context *bsystem.Component, level *forward.Level) bool {
	visible := level.Visible()
	missing := slices.DeleteFunc(slices.Clone(visible), func(l *forward.Level) bool { return l.Context == "" })
	for _, name := range context.Sees {
		at := slices.IndexFunc(visible, func(l *forward.Level) bool { return l.Context == name })
		if at < 0 {
			return false
		}
		missing = slices.DeleteFunc(missing, func(l *forward.Level) bool { return l == visible[at] || slices.Contains(visible[at].Visible(), l) })
	}
	return len(missing) == 0
}
