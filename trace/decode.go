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

// Decode reads what Encode wrote, with either kind of line end. It fails with
// ErrNewer or a *SyntaxError.
func Decode(data []byte) (*Level, error) {
	text := strings.TrimPrefix(string(data), "\uFEFF")
	d := decoder{level: &Level{Targets: map[Side]*Target{}}, size: strings.Count(text, "\n") / 2}
	var columns []string
	number := 0
	for line := range strings.Lines(text) {
		number++
		columns = columns[:0]
		for column := range strings.SplitSeq(strings.TrimRight(line, "\r\n"), "\t") {
			columns = append(columns, column)
		}
		if err := d.line(number, columns); errors.Is(err, ErrNewer) {
			return nil, err
		} else if err != nil {
			return nil, &SyntaxError{number, err.Error()}
		}
	}
	if !d.ended {
		return nil, &SyntaxError{number, "the file is cut short"}
	}
	return d.level, nil
}

type decoder struct {
	level  *Level
	target *Target
	size   int
	ended  bool
}

func (d *decoder) line(number int, c []string) error {
	switch {
	case strings.HasPrefix(c[0], "<<<<<<<"):
		return errors.New("a git merge conflict starts here")
	case number == 1:
		return checkVersion(c)
	case number == 2 && c[0] == modelWord && len(c) == 3:
		d.level.Name, d.level.File = unescape(c[1]), unescape(c[2])
	case number == 2:
		return errors.New("the model's name is missing")
	case c[0] == "" && len(c) == 1:
	case d.ended:
		return errors.New("there is text after the end")
	case c[0] == endWord && len(c) == 1:
		d.ended = true
	case c[0] == targetWord && len(c) == 2 && d.level.Targets[Side(c[1])] == nil:
		d.target = &Target{Links: make(map[Key]Link, d.size)}
		// The lines are shared between two targets; a damaged file may name thousands.
		if d.level.Targets[Side(c[1])] = d.target; len(d.level.Targets) == 2 {
			d.size = 0
		}
	case d.target != nil:
		return d.target.decodeLine(c)
	default:
		return errors.New("a target line was expected")
	}
	return nil
}

func checkVersion(c []string) error {
	if len(c) == 2 && c[0] == versionWord {
		if version, err := strconv.Atoi(c[1]); err == nil && version > Version {
			return ErrNewer
		} else if version == Version {
			return nil
		}
	}
	return errors.New("this is not a kaossync trace")
}

func (t *Target) decodeLine(c []string) error {
	switch {
	case c[0] == fileWord && len(c) == 7:
		name := unescape(c[2])
		writes, err := strconv.Atoi(c[4])
		if err != nil || name == "" || strings.ContainsAny(name, `/\`) {
			return errors.New("the file line is damaged")
		}
		t.Files = append(t.Files, File{
			Part: Part(c[1]), Name: name, Revision: unescape(c[3]), Writes: writes,
			Generated: strings.TrimPrefix(c[5], nothing), Ancestors: strings.TrimPrefix(c[6], nothing),
		})
	case c[0] == unlabelledWord && len(c) == 5:
		t.Unlabelled = append(t.Unlabelled, Unlabelled{Kind(c[1]), unescape(c[2]), unescape(c[3]), unescape(c[4])})
	case len(c) == 9:
		key := Key{Kind(c[0]), unescape(c[1])}
		if _, twice := t.Links[key]; twice {
			return fmt.Errorf("%s is linked twice", key.Name)
		}
		link := Link{
			Origin: Side(c[2]), Rule: unescape(c[3]), Derived: c[4] == derived, Disputed: c[4] == disputed,
			Labels: State{c[5]}, Earlier: State{c[6]}, Model: State{c[7]}, Target: State{c[8]},
		}
		if c[8] == sameAsModel {
			link.Target = link.Model
		}
		t.Links[key] = link
	default:
		return errors.New("the line is damaged")
	}
	return nil
}
