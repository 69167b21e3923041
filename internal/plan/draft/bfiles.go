package draft

import (
	"fmt"
	"maps"
	"slices"

	"github.com/zeebo/xxh3"

	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/btoken"
	"kaossync/trace"
)

// Files lists a level's files, the static part first. B text that exists is found under any extension:
// a second file for it would make the component ambiguous.
func (s Side) Files(level *forward.Level) []target.File {
	files := s.Target.Files(level)
	if s.Side() == trace.BSystem && !s.Folder.Has(files[0].Name) {
		if files[0].Name = s.Folder.BFileOf(level.Name); files[0].Name == "" {
			files[0].Name = s.NewBFile(level)
		}
	}
	return files
}

// BComponentName returns the name of the level that a file of B text would belong to.
func BComponentName(file string) string { return btoken.Unescape(ComponentName(file)) }

// BFileOf returns the file that holds a component of B text, or "".
func (f Folder) BFileOf(component string) (found string) {
	for name, file := range f.Files {
		if bnames.IsComponentFile(name) && file.Exists() && BComponentName(name) == component && (found == "" || name > found) {
			found = name
		}
	}
	return found
}

// NewBFile returns the name that a level's B text gets if it has none. Among levels that are all classical B, it is a machine too.
func (s Side) NewBFile(level *forward.Level) string {
	usual, isClassical := s.Target.Files(level)[0].Name, false
	if bnames.Extension(usual) != bnames.SystemExtension {
		return usual
	}
	for name := range s.Folder.Files {
		switch bnames.Extension(name) {
		case bnames.SystemExtension:
			return usual
		case bnames.MachineExtension:
			isClassical = isClassical || s.Level(BComponentName(name)) != nil
		}
	}
	if isClassical {
		return ComponentName(usual) + bnames.MachineExtension
	}
	return usual
}

// Definitions returns the content of the folder's .def files, by name.
func (f Folder) Definitions() (files map[string][]byte) {
	for name, file := range f.Files {
		if bnames.IsDefinitionFile(name) && file.Data != nil {
			if files == nil {
				files = map[string][]byte{}
			}
			files[name] = file.Data
		}
	}
	return files
}

// Definitions is the folder's, with no search through all its files.
func (s Side) Definitions() (files map[string][]byte) {
	for _, name := range s.definitionFiles {
		if files == nil {
			files = map[string][]byte{}
		}
		files[name] = s.Folder.Files[name].Data
	}
	return files
}

// DefinitionsDigest stands for all the .def files, on which the meaning of any component may depend. It is empty if there are none.
func (f Folder) DefinitionsDigest() (digest string) {
	files := f.Definitions()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		digest = Digest(fmt.Sprint(digest, name, xxh3.Hash128(files[name])))
	}
	return digest
}
