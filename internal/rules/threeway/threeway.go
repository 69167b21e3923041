// Package threeway is the one table by which the model and a target are merged. A field of a name, a
// formula, an inherited variable, what a component sees and an event each describe their Case to it.
package threeway

// Outcome is what a merge makes of one value.
type Outcome uint8

// The outcomes. Agreed needs no edit.
const (
	Agreed Outcome = iota
	ToModel
	ToTarget
	Conflict
)

// Case is how one value stands on both sides, against the state in which they last agreed.
type Case struct {
	// Same says that the sides agree now, however they got there.
	Same                        bool
	ModelChanged, TargetChanged bool
	// Unknown says that no agreed state is known, so either side may have changed.
	Unknown bool
	// Doubtful says that the target's change is one that the user has to confirm.
	Doubtful bool
	// Locked says that the target must not be edited unasked.
	Locked bool
	// Choice is the user's answer to a conflict: ToModel takes the target's value, and ToTarget the model's.
	Choice Outcome
}

// Merge applies the table.
func Merge(c Case) Outcome {
	switch {
	case c.Same:
		return Agreed
	case c.Unknown, c.ModelChanged && c.TargetChanged, c.TargetChanged && c.Doubtful, c.ModelChanged && c.Locked:
		if c.Choice != Agreed {
			return c.Choice
		}
		return Conflict
	case c.ModelChanged:
		return ToTarget
	case c.TargetChanged:
		return ToModel
	default:
		return Agreed
	}
}
