package textfile

import (
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"kaossync/internal/syntax/diag"
)

// Newline returns the line end that text uses most, "\n" if it has none.
func Newline(text string) string {
	pairs := strings.Count(text, "\r\n")
	feeds, returns := strings.Count(text, "\n")-pairs, strings.Count(text, "\r")-pairs
	switch {
	case pairs > feeds && pairs >= returns:
		return "\r\n"
	case returns > feeds:
		return "\r"
	}
	return "\n"
}

// blockSize bounds the bytes counted for one column, so that a file on a single line stays linear.
const blockSize = 256

// Lines turns byte offsets into places. It indexes the text on first use, and is safe for concurrent use.
type Lines struct {
	file, text string

	startsOnce, blocksOnce sync.Once
	starts                 []int
	// blocks holds the number of characters before each block.
	blocks []int
}

// NewLines returns the lines of a file's decoded text.
func NewLines(file, text string) *Lines { return &Lines{file: file, text: text} }

// Place returns the place of a byte offset, which is clamped to the text.
func (l *Lines) Place(offset int) diag.Place {
	l.startsOnce.Do(l.findStarts)
	offset = max(0, min(offset, len(l.text)))
	line, _ := slices.BinarySearch(l.starts, offset+1)
	start, end := l.starts[line-1], len(l.text)
	if line < len(l.starts) {
		end = l.starts[line]
	}
	source := strings.TrimRight(l.text[start:end], "\r\n")
	return diag.Place{File: l.file, Line: line, Column: l.characters(start, offset) + 1, Source: source}
}

func (l *Lines) findStarts() {
	l.starts = append(make([]int, 0, strings.Count(l.text, "\n")+1), 0)
	offset := 0
	for line := range strings.Lines(l.text) {
		for {
			cut := strings.IndexByte(line, '\r') + 1
			if cut == 0 || line[cut:] == "\n" {
				break
			}
			offset, line = offset+cut, line[cut:]
			l.starts = append(l.starts, offset)
		}
		offset += len(line)
		if strings.HasSuffix(line, "\n") {
			l.starts = append(l.starts, offset)
		}
	}
}

func (l *Lines) characters(from, to int) int {
	if to-from <= blockSize {
		return countCharacters(l.text[from:to])
	}
	l.blocksOnce.Do(l.countBlocks)
	before := func(offset int) int {
		return l.blocks[offset/blockSize] + countCharacters(l.text[offset-offset%blockSize:offset])
	}
	return before(to) - before(from)
}

func (l *Lines) countBlocks() {
	l.blocks = make([]int, len(l.text)/blockSize+1)
	for i := 1; i < len(l.blocks); i++ {
		l.blocks[i] = l.blocks[i-1] + countCharacters(l.text[(i-1)*blockSize:i*blockSize])
	}
}

// countCharacters counts first bytes, so text may be cut in the middle of a character.
func countCharacters(text string) int {
	count := 0
	for i := range len(text) {
		if utf8.RuneStart(text[i]) {
			count++
		}
	}
	return count
}
