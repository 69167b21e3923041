package bsystem

// slot is a kind of section. A file has each at most once, but for slotOther.
type slot uint8

// The slots, in the order in which new sections are written.
const (
	slotRefines slot = iota
	slotSees
	slotConstraints
	slotSets
	slotConstants
	slotAbstractConstants
	slotProperties
	slotVariables
	slotConcreteVariables
	slotInvariant
	slotAssertions
	slotVariant
	slotInitialisation
	slotEvents
	slotDefinitions
	slotOther
	slotCount
)

// slotSyntax gives the usual keyword of a slot, and what stands between its items.
var slotSyntax = [slotCount]struct{ keyword, separator string }{
	slotRefines:           {"REFINES", ","},
	slotSees:              {"SEES", ","},
	slotConstraints:       {"CONSTRAINTS", "&"},
	slotSets:              {"SETS", ";"},
	slotConstants:         {"CONSTANTS", ","},
	slotAbstractConstants: {"ABSTRACT_CONSTANTS", ","},
	slotProperties:        {"PROPERTIES", "&"},
	slotVariables:         {"VARIABLES", ","},
	slotConcreteVariables: {"CONCRETE_VARIABLES", ","},
	slotInvariant:         {"INVARIANT", "&"},
	slotAssertions:        {"ASSERTIONS", ";"},
	slotVariant:           {"VARIANT", ""},
	slotInitialisation:    {"INITIALISATION", "||"},
	slotEvents:            {"EVENTS", ";"},
	slotDefinitions:       {"DEFINITIONS", ""},
}

func slotOf(keyword string) slot {
	switch keyword {
	case "CONCRETE_CONSTANTS", "VISIBLE_CONSTANTS":
		return slotConstants
	case "HIDDEN_CONSTANTS":
		return slotAbstractConstants
	case "ABSTRACT_VARIABLES", "HIDDEN_VARIABLES":
		return slotVariables
	case "VISIBLE_VARIABLES":
		return slotConcreteVariables
	case "OPERATIONS":
		return slotEvents
	}
	for s := range slotOther {
		if slotSyntax[s].keyword == keyword {
			return s
		}
	}
	return slotOther
}

// separator is empty for a section that is kept as it is.
func (s slot) separator() string { return slotSyntax[s].separator }

func (s slot) holdsBlocks() bool { return s >= slotInitialisation }

func (s slot) holdsPredicates() bool {
	return s == slotConstraints || s == slotProperties || s == slotInvariant || s == slotAssertions
}
