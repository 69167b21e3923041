package recall

import (
	"strings"
	"sync"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/trace"
)

// Input is the workspace's files as they were found, and their past.
type Input struct {
	// Folders has the models and each target. The goal file is a folder of one.
	Folders map[trace.Side]draft.Folder
	Traces  draft.Folder
	History history.History
	// Git may be nil.
	Git history.Git
}

// Saves is how each file came by its content.
type Saves struct {
	Input
	Files map[history.Key]Save
	// ForeignTraces has the levels whose trace something other than a sync has changed.
	ForeignTraces map[string]bool
	// hasMissedCheckout says that a file was saved over a version from git that no sync has met.
	hasMissedCheckout bool
}

// ExamineAll examines every file that can be read.
func ExamineAll(in Input) Saves {
	s := Saves{Input: in, Files: map[history.Key]Save{}, ForeignTraces: map[string]bool{}}
	for name, f := range in.Traces.Files {
		if in.History.Traces != nil && f.Err == nil && in.History.Traces[name] != draft.ContentDigest(f.Data) {
			s.ForeignTraces[strings.TrimSuffix(name, draft.TraceExtension)] = true
		}
	}
	isTraceGits := sync.OnceValue(func() bool {
		for level := range s.ForeignTraces {
			if name := level + draft.TraceExtension; !in.inGit("", name, in.Traces.Files[name].Data).IsStaged {
				return false
			}
		}
		return true
	})
	for side, folder := range in.Folders {
		for name, f := range folder.Files {
			if key := history.KeyOf(side, name); f.Data != nil {
				git := func() history.InGit { return in.inGit(side, name, f.Data) }
				s.Files[key] = Examine(File{
					Side: side, Name: name, Data: f.Data, Past: in.History.Files[key], Git: git, IsTraceForeign: len(s.ForeignTraces) > 0, IsTraceGits: isTraceGits,
				}, in.History.Content)
				s.hasMissedCheckout = s.hasMissedCheckout || s.Files[key].checkedOut != nil
			}
		}
	}
	return s
}

func (in Input) inGit(side trace.Side, name string, data []byte) history.InGit {
	if in.Git == nil {
		return history.InGit{}
	}
	return in.Git(side, name, data)
}

// Past returns a file's versions, up to the one that was found.
func (s Saves) Past(side trace.Side, name string) history.File {
	if save, isThere := s.Files[history.KeyOf(side, name)]; isThere {
		return save.Past
	}
	return s.History.Files[history.KeyOf(side, name)]
}

// Content returns the bytes of one of a file's versions, or nil.
func (s Saves) Content(side trace.Side, name, digest string) []byte {
	if data := s.Files[history.KeyOf(side, name)].Contents[digest]; data != nil || digest == "" {
		return data
	}
	return s.History.Content(digest)
}

// Of returns how a level's file was saved. If the level's trace has come from elsewhere, the file may be
// late, or saved over the version that came with it: then what it had before is held against that trace.
func (s Saves) Of(side trace.Side, name, level string) draft.Save {
	key := history.KeyOf(side, name)
	save, checkedOut := s.Files[key].Save, s.Files[key].checkedOut
	isUnstashed := s.hasMissedCheckout && s.isTraceUnstashed(level)
	switch {
	case !s.ForeignTraces[level] && !isUnstashed:
	case save.IsCertain:
		save.BeforeTrace = save.Replaced
	case checkedOut != nil && isUnstashed:
		// A stash has put this machine's own changes on top of what git checked out.
		save.BeforeTrace = checkedOut
	default:
		save.BeforeTrace, save.WithTrace = s.Content(side, name, s.History.Files[key].Latest().Digest), checkedOut
	}
	return save
}

// isTraceUnstashed reports whether git has had its own version of a trace in the work tree, and the uncommitted one is back.
func (s Saves) isTraceUnstashed(level string) bool {
	name := level + draft.TraceExtension
	git := s.inGit("", name, s.Traces.Files[name].Data)
	noted := s.History.TracesNoted[name]
	return git.Staged != "" && !git.IsStaged && noted != 0 && git.Noted != noted
}

// StampInRodin returns the latest stamp of one of Rodin's files, or "".
func (s Saves) StampInRodin(name string) string { return s.Past(trace.Rodin, name).Latest().Stamp }

// Overwritten returns the elements, of any file, whose unseen values a save has replaced by others.
func (s Saves) Overwritten() map[string]bool {
	elements := map[string]bool{}
	for _, save := range s.Files {
		for _, element := range save.Overwritten {
			elements[element] = true
		}
	}
	return elements
}
