package trace

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// ErrNewer reports a trace that a later release wrote.
var ErrNewer = errors.New("the trace was written by a newer kaossync")

// SyntaxError reports a line that is not part of a trace, such as a merge conflict marker.
type SyntaxError struct {
	Line  int
	Cause string
}

// Error implements error.
func (e *SyntaxError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// Decode reads what Encode or EncodeMergeable wrote, with either kind of line end, and
// what git's merge=union makes of the latter. It fails with ErrNewer or a *SyntaxError.
func Decode(data []byte) (*Level, error) {
	text := strings.TrimPrefix(string(data), "\uFEFF")
	d := decoder{level: &Level{Targets: map[Side]*Target{}}, piles: map[Side]*pile{}, size: (strings.Count(text, "\n") - strings.Count(text, inheritsWord)) / 2}
	read := d.line
	if version := newestVersionIn(text); version > Version {
		return nil, ErrNewer
	} else if version == Version {
		read = d.mergeableLine
	}
	var columns []string
	number := 0
	for line := range strings.Lines(text) {
		number++
		columns = columns[:0]
		for column := range strings.SplitSeq(strings.TrimRight(line, "\r\n"), "\t") {
			columns = append(columns, column)
		}
		if strings.HasPrefix(line, "<<<<<<<") {
			return nil, &SyntaxError{number, "a git merge conflict starts here"}
		}
		if err := read(number, columns); err != nil {
			return nil, &SyntaxError{number, err.Error()}
		}
	}
	if !d.ended {
		return nil, &SyntaxError{number, "the file is cut short"}
	}
	d.gatherPiles()
	return d.level, nil
}

// newestVersionIn looks at every line, as a merge may have put another branch's lines first.
func newestVersionIn(text string) (newest int) {
	for line := range strings.Lines(text) {
		if rest, ok := strings.CutPrefix(line, versionWord+"\t"); ok {
			if version, err := strconv.Atoi(strings.TrimRight(rest, "\r\n")); err == nil {
				newest = max(newest, version)
			}
		}
	}
	return newest
}

type decoder struct {
	level  *Level
	target *Target
	// piles have the lines of the mergeable format.
	piles map[Side]*pile
	size  int
	ended bool
}

func (d *decoder) line(number int, c []string) error {
	switch {
	case number == 1 && (len(c) != 2 || c[0] != versionWord || c[1] != strconv.Itoa(firstVersion)):
		return errors.New("this is not a kaossync trace")
	case number == 1:
	case number == 2 && c[0] == modelWord && len(c) == 3:
		d.level.Name, d.level.File = unescape(c[1]), unescape(c[2])
	case number == 2:
		return errors.New("the model's name is missing")
	case c[0] == "" && len(c) == 1:
	case d.ended:
		return errors.New("there is text after the end")
	case c[0] == endWord && len(c) == 1:
		d.ended = true
	default:
		return d.targetLine(c)
	}
	return nil
}

// targetLine reads a line of the first format, in which a target's lines follow its name.
func (d *decoder) targetLine(c []string) error {
	switch {
	case c[0] == targetWord && len(c) == 2 && d.level.Targets[Side(c[1])] == nil:
		d.target = &Target{Links: make(map[Key]Link, d.linksToExpect(len(d.level.Targets)))}
		d.level.Targets[Side(c[1])] = d.target
		return nil
	case d.target != nil:
		return d.target.decodeLine(c)
	}
	return errors.New("a target line was expected")
}

// linksToExpect shares the lines between two targets; a damaged file may name thousands.
func (d *decoder) linksToExpect(earlierTargets int) int {
	if earlierTargets >= 2 {
		return 0
	}
	return max(d.size, 0)
}

func (d *decoder) mergeableLine(_ int, c []string) error {
	switch {
	case c[0] == "" && len(c) == 1, c[0] == versionWord && len(c) == 2:
	case c[0] == endWord && len(c) == 1:
		d.ended = true
	case c[0] == modelWord && len(c) == 3:
		// The names only help to find a renamed model, so either of two will do.
		d.level.Name, d.level.File = max(d.level.Name, unescape(c[1])), max(d.level.File, unescape(c[2]))
	case c[0] == fileWord && len(c) == 4:
		name := unescape(c[3])
		if !isFileName(name) {
			return errFileLine
		}
		p := d.pile(c[1])
		p.files = append(p.files, File{Part: Part(c[2]), Name: name})
	case c[0] == targetWord && len(c) == 3:
		d.pile(c[1]).addGap(Key{}, c[2])
	case c[0] == inheritsWord && len(c) == 3:
		p := d.pile(c[1])
		p.variables = append(p.variables, State{c[2]}.Pairs()...)
	case c[0] == unlabelledWord && len(c) == 6:
		p := d.pile(c[1])
		p.unlabelled = append(p.unlabelled, unlabelledOf(c[2:]))
	case len(c) == 11:
		p, key := d.pile(c[1]), Key{Kind(c[0]), unescape(c[2])}
		p.addLink(key, linkOf(c[3:]))
		p.addGap(key, c[10])
	case d.targetLine(c) != nil:
		// Nor is it a line from a branch that still wrote the first format.
		return errLine
	}
	return nil
}

func (d *decoder) pile(side string) *pile {
	if d.piles[Side(side)] == nil {
		count := d.linksToExpect(len(d.piles))
		d.piles[Side(side)] = &pile{links: make(map[Key]Link, count), gaps: make([]gap, 0, count), rivals: map[Key][]Link{}}
	}
	return d.piles[Side(side)]
}

func (d *decoder) gatherPiles() {
	for side, p := range d.piles {
		if older := d.level.Targets[side]; older != nil {
			p.addTarget(older)
		}
		d.level.Targets[side] = p.target()
	}
}

var (
	errLine     = errors.New("the line is damaged")
	errFileLine = errors.New("the file line is damaged")
)

func isFileName(name string) bool { return name != "" && !strings.ContainsAny(name, `/\`) }

func unlabelledOf(c []string) Unlabelled {
	return Unlabelled{Kind(c[0]), unescape(c[1]), unescape(c[2]), unescape(c[3])}
}

// linkOf is the inverse of Link.columns.
func linkOf(c []string) Link {
	link := Link{
		Origin: Side(c[0]), Rule: unescape(c[1]), Derived: c[2] == derived, Disputed: c[2] == disputed,
		Labels: State{c[3]}, Earlier: State{c[4]}, Model: State{c[5]}, Target: State{c[6]},
	}
	if c[6] == sameAsModel {
		link.Target = link.Model
	}
	return link
}

func (t *Target) decodeLine(c []string) error {
	switch {
	case c[0] == fileWord && len(c) == 7:
		name := unescape(c[2])
		writes, err := strconv.Atoi(c[4])
		if err != nil || !isFileName(name) {
			return errFileLine
		}
		t.Files = append(t.Files, File{
			Part: Part(c[1]), Name: name, Revision: unescape(c[3]), Writes: writes,
			Generated: strings.TrimPrefix(c[5], nothing), Ancestors: strings.TrimPrefix(c[6], nothing),
		})
	case c[0] == unlabelledWord && len(c) == 5:
		t.Unlabelled = append(t.Unlabelled, unlabelledOf(c[1:]))
	case len(c) == 9:
		key := Key{Kind(c[0]), unescape(c[1])}
		if _, twice := t.Links[key]; twice {
			return fmt.Errorf("%s is linked twice", key.Name)
		}
		t.Links[key] = linkOf(c[2:])
	default:
		return errLine
	}
	return nil
}
