package bnames

import (
	"path"
	"strings"
)

// The extensions of B's files. Any of them is known in either case.
const (
	SystemExtension         = ".sys"
	MachineExtension        = ".mch"
	RefinementExtension     = ".ref"
	ImplementationExtension = ".imp"
	DefinitionsExtension    = ".def"
)

// Extension returns that of a file, in small letters.
func Extension(file string) string { return strings.ToLower(path.Ext(file)) }

// IsComponentFile reports whether a file of that name holds a component.
func IsComponentFile(file string) bool {
	switch Extension(file) {
	case SystemExtension, MachineExtension, RefinementExtension, ImplementationExtension:
		return true
	}
	return false
}

// IsDefinitionFile reports whether a file of that name holds definitions.
func IsDefinitionFile(file string) bool { return Extension(file) == DefinitionsExtension }

// IsFile reports whether a file of that name is B text. A hidden one is an editor's.
func IsFile(file string) bool {
	return (IsComponentFile(file) || IsDefinitionFile(file)) && !strings.HasPrefix(file, ".")
}
