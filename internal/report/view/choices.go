package view

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"kaossync/trace"
)

var plainArgument = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.:/-]*$`)

// FullName is the name by which resolve knows the conflict, whatever other models have.
func (c Conflict) FullName() string { return c.Model + ":" + c.Name }

// Choices lists the sides that can be taken, the model first.
func (c Conflict) Choices() []trace.Side {
	return slices.DeleteFunc([]trace.Side{trace.Model, trace.Rodin, trace.BSystem}, func(side trace.Side) bool {
		_, isParty := c.Sides[side]
		return !isParty && side != trace.Model
	})
}

// Command returns the shell command that ends the conflict in favour of a side.
func (c Conflict) Command(take trace.Side) string {
	name := c.FullName()
	if !plainArgument.MatchString(name) {
		name = "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
	}
	return fmt.Sprintf("kaossync resolve %s --take %s", name, take)
}
