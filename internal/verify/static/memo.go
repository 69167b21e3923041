package static

import (
	"slices"
	"sync"
)

// Memo keeps results between projects, by a file's path and Content and by what it depends on.
// The zero value is empty. It is safe for concurrent use, and one can serve both targets.
type Memo struct {
	mutex sync.Mutex
	// files holds the latest entries of each path, newest first.
	files map[string][]memoEntry
}

type memoEntry struct {
	content string
	needs   []string
	inputs  Digest
	result  *result
}

// entriesPerFile is enough for the states before and after a plan, and a few trials between them.
const entriesPerFile = 4

// find returns the newest entry of the file that fits, and makes it the newest of all.
func (m *Memo) find(file File, fits func(memoEntry) bool) (memoEntry, bool) {
	if m == nil || file.Content == "" {
		return memoEntry{}, false
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	entries := m.files[file.Path]
	i := slices.IndexFunc(entries, func(e memoEntry) bool { return e.content == file.Content && fits(e) })
	if i < 0 {
		return memoEntry{}, false
	}
	found := entries[i]
	copy(entries[1:], entries[:i])
	entries[0] = found
	return found, true
}

func (m *Memo) needs(file File) ([]string, bool) {
	entry, found := m.find(file, func(memoEntry) bool { return true })
	return entry.needs, found
}

func (m *Memo) result(file File, inputs Digest) *result {
	entry, _ := m.find(file, func(e memoEntry) bool { return e.inputs == inputs })
	return entry.result
}

// latest returns the newest result that a file had with those inputs, whatever its content was, or nil.
func (m *Memo) latest(file File, inputs Digest) *result {
	if m == nil {
		return nil
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for _, entry := range m.files[file.Path] {
		if entry.inputs == inputs {
			return entry.result
		}
	}
	return nil
}

func (m *Memo) keep(file File, needs []string, inputs Digest, r *result) {
	if m == nil || file.Content == "" {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.files == nil {
		m.files = map[string][]memoEntry{}
	}
	entries := slices.Insert(m.files[file.Path], 0, memoEntry{file.Content, needs, inputs, r})
	m.files[file.Path] = slices.Delete(entries, min(len(entries), entriesPerFile), len(entries))
}

// Encode returns what m knows of those files as they are now, for the same build of the program to decode.
func (m *Memo) Encode(files []File) []byte {
	entries, size := make([]memoEntry, len(files)), 0
	for i, file := range files {
		if entries[i], _ = m.find(file, func(memoEntry) bool { return true }); entries[i].result != nil {
			size += len(entries[i].result.encoded) + 256
		}
	}
	e := encoder{data: make([]byte, 0, size)}
	for i, file := range files {
		entry := entries[i]
		if entry.result == nil {
			continue
		}
		e.text(file.Path)
		e.text(entry.content)
		encodeList(&e, entry.needs, e.text)
		e.digest(entry.inputs)
		e.digest(entry.result.outward)
		e.text(entry.result.encoded)
		encodeList(&e, entry.result.faults, e.fault)
	}
	e.digest(digestOf(e.data))
	return e.data
}

// DecodeMemo is the inverse of Encode. Damaged data gives an empty Memo.
func DecodeMemo(data []byte) *Memo {
	m, size := new(Memo), len(data)-len(Digest{})
	if size < 0 || digestOf(data[:size]) != Digest(data[size:]) {
		return m
	}
	for d := (decoder{string(data[:size])}); d.data != ""; {
		file := File{Path: d.text(), Content: d.text()}
		needs, inputs := decodeList(&d, d.text), d.digest()
		r := &result{outward: d.digest(), encoded: d.text(), faults: decodeList(&d, d.fault)}
		r.exports = sync.OnceValue((&decoder{r.encoded}).exports)
		m.keep(file, needs, inputs, r)
	}
	return m
}
