// Package proofs works out what an edit of a Rodin project does to its stored proofs, and carries them through a rename.
//
// A proof is stored under the name of its obligation, which is made of labels. It fits while its goal and the
// hypotheses that it used are the same trees, and while the names that it introduces are not declared.
// Rodin checks that before it trusts a proof, so nothing here can make a false statement proved.
package proofs

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/sourcegraph/conc/iter"

	"kaossync/bsystem"
	"kaossync/internal/syntax/textfile"
)

// The extensions of a component's proofs, and of their status at Rodin's last build.
const (
	Extension       = ".bpr"
	statusExtension = ".bps"
)

// Edit is one transaction on a Rodin project.
type Edit struct {
	// Names lists the files of the project, and Read gives one that Writes leaves alone. Read is called from several goroutines.
	Names  []string
	Read   func(name string) ([]byte, error)
	Writes map[string]Write
	// Renames are those that the writes make.
	Renames []Rename
	// Moves are those for which Writes has copies of the proofs.
	Moves []Move
	// RenamesProofs asks for the renames, and the labels that follow them, to be made in the stored proofs too.
	RenamesProofs bool
}

// Move takes obligations from one component to another. Names maps their names in the first to those in the second.
type Move struct {
	From, To string
	Names    map[string]string
}

// Write is the content of a file before and after. Nil is an absent file.
type Write struct{ Before, After []byte }

// Stored is a proof in a proof file.
type Stored struct {
	File, Name string
	IsManual   bool
	// Reason says why a rename leaves the proof as it is.
	Reason string
}

// Effect is what an Edit does to the stored proofs.
type Effect struct {
	// Writes has the proof files in which something is renamed.
	Writes map[string]Write
	// Renamed has the proofs that follow the renames, under their new names, and Left those that should and do not.
	Renamed, Left []Stored
	// Reopened has the proofs that closed their obligation and no longer will.
	Reopened []Stored
	// Unreadable says, by name, why a proof file that may be affected was not looked at.
	Unreadable map[string]error
}

// Effect reads only the proofs of components that depend on what is written or renamed.
func (e Edit) Effect() Effect {
	effect := Effect{Writes: map[string]Write{}, Unreadable: map[string]error{}}
	before, after := e.projects()
	files := slices.AppendSeq(slices.Clone(e.Names), maps.Keys(e.Writes))
	slices.Sort(files)
	var affected []proofFile
	for _, file := range slices.Compact(files) {
		name, holdsProofs := strings.CutSuffix(file, Extension)
		if !holdsProofs {
			continue
		}
		// A new component may come with copies of proofs, which a rename must reach too.
		if old := cmp.Or(before.component(name), after.component(name)); old != nil && slices.ContainsFunc(old.visible, e.touches) {
			affected = append(affected, proofFile{file, newPassage(old, after, e)})
		}
	}
	for _, own := range iter.Map(affected, func(f *proofFile) Effect {
		own, err := e.follow(f.name, f.passage)
		if err != nil {
			return Effect{Unreadable: map[string]error{f.name: err}}
		}
		return own
	}) {
		maps.Copy(effect.Writes, own.Writes)
		maps.Copy(effect.Unreadable, own.Unreadable)
		effect.Renamed, effect.Left, effect.Reopened = append(effect.Renamed, own.Renamed...), append(effect.Left, own.Left...), append(effect.Reopened, own.Reopened...)
	}
	return effect
}

type proofFile struct {
	name    string
	passage *passage
}

func (e Edit) touches(c *component) bool {
	_, isWritten := e.Writes[c.file]
	return isWritten || slices.ContainsFunc(e.Renames, func(r Rename) bool { return slices.Contains(r.Owners, c.Name) })
}

// projects returns the two states, which share the reading of each file that is not written.
func (e Edit) projects() (before, after *project) {
	unwritten := map[string]*bsystem.Component{}
	state := func(content func(Write) []byte) *project {
		return newProject(func(file string) *bsystem.Component {
			if write, isWritten := e.Writes[file]; isWritten {
				return parseComponent(file, content(write))
			}
			if _, isRead := unwritten[file]; !isRead && slices.Contains(e.Names, file) {
				data, _ := e.Read(file) // Rodin makes no obligations of a file that cannot be read.
				unwritten[file] = parseComponent(file, data)
			}
			return unwritten[file]
		})
	}
	return state(func(w Write) []byte { return w.Before }), state(func(w Write) []byte { return w.After })
}

// created lists the components that the edit adds in files with that extension.
func (e Edit) created(extension string) (names []string) {
	for _, file := range slices.Sorted(maps.Keys(e.Writes)) {
		if e.Writes[file].Before == nil && path.Ext(file) == extension {
			names = append(names, strings.TrimSuffix(file, extension))
		}
	}
	return names
}

func (e Edit) content(file string) ([]byte, error) {
	if write, isWritten := e.Writes[file]; isWritten {
		return write.After, nil
	}
	return e.Read(file)
}

// follow returns the effect on one proof file. Several are followed at once.
func (e Edit) follow(name string, passage *passage) (effect Effect, err error) {
	data, err := e.content(name)
	if err != nil || len(data) == 0 {
		return effect, err
	}
	f, err := parseFile(name, data)
	if err != nil {
		return effect, err
	}
	var edits []textfile.Edit
	var renamed, left, reopened []Stored
	broken, renamer := e.brokenAtLastBuild(passage.before.Name), newRenamer(f, passage.renames)
	for _, p := range f.proofs {
		if p.confidence() == unattempted {
			continue
		}
		stored, follows := Stored{File: name, Name: p.name(), IsManual: p.isManual()}, false
		if len(e.Renames) > 0 {
			successor := passage.successor(p.name())
			switch own, reason := renamer.edits(p, successor); {
			case reason != "":
				left = append(left, Stored{name, p.name(), p.isManual(), reason})
			case len(own) > 0 && !e.RenamesProofs:
				left = append(left, stored)
			case len(own) > 0:
				stored.Name, follows = successor, true
				edits, renamed = append(edits, own...), append(renamed, stored)
			}
		}
		if p.confidence() > pending && !broken[p.name()] && passage.reopens(p, follows) {
			reopened = append(reopened, stored)
		}
	}
	if len(edits) > 0 {
		write := Write{Before: data}
		if write.After, err = f.edited(append(edits, renamer.makingRoom(renamed)...)); err != nil {
			return effect, err
		}
		effect.Writes = map[string]Write{name: write}
	}
	effect.Renamed, effect.Left, effect.Reopened = renamed, left, reopened
	return effect, nil
}

// brokenAtLastBuild returns the proofs that Rodin itself found not to fit, which may be for the version of a prover.
func (e Edit) brokenAtLastBuild(component string) map[string]bool {
	data, _ := e.Read(component + statusExtension) // Without it, more proofs may be counted.
	return brokenIn(data)
}
