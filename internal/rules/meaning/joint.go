package meaning

import (
	"fmt"
	"runtime"
	"strings"
	"sync"
	"weak"

	"github.com/zeebo/xxh3"

	"kaossync/bsystem/formula"
)

// maxSpeltJoint is how many variables may share an action that each of their states spells out.
// Beyond that a state has its digest, or the states together would grow with the square of their number.
const maxSpeltJoint = 16

// jointSpellings maps a weak pointer to such an action to its spelling, which all its variables ask for.
var jointSpellings sync.Map

// SpellAction returns an action as a variable's state has it.
func SpellAction(action *formula.Node) string {
	if len(action.Vars) <= maxSpeltJoint {
		return action.String()
	}
	key := weak.Make(action)
	if text, isKnown := jointSpellings.Load(key); isKnown {
		return text.(string) //nolint:forcetypeassert // Nothing else is stored.
	}
	text := abridged(action.String())
	jointSpellings.Store(key, text)
	runtime.AddCleanup(action, func(key weak.Pointer[formula.Node]) { jointSpellings.Delete(key) }, key)
	return text
}

// abridged shortens the text of an action that many variables share. An older trace has it in full.
func abridged(action string) string {
	variables, _, isJoint := strings.Cut(action, " :∣ ")
	if others := strings.Count(variables, ","); isJoint && others >= maxSpeltJoint {
		return fmt.Sprintf("one action with %s and %d others, %016x", variables[:strings.IndexByte(variables, ',')], others, xxh3.HashString(action))
	}
	return action
}
