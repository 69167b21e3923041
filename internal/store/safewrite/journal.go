package safewrite

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"kaossync/internal/store/disk"
)

const journalVersion = 1

// A phase is the extension of a journal's file.
type phase string

const (
	staging  phase = ".staging"
	swapping phase = ".swapping"
	done     phase = ".done"
)

// A digest identifies the content of a file.
type digest string

const (
	absent digest = ""
	// foreign stands for what can be neither read nor ours: a folder, a pipe, a huge file.
	foreign digest = "foreign"
)

func digestOf(data []byte) digest {
	if data == nil {
		return absent
	}
	sum := xxh3.Hash128(data).Bytes()
	return digest(hex.EncodeToString(sum[:]))
}

func (s *Store) digestAt(path string) (digest, error) {
	data, err := s.read(path)
	if errors.Is(err, disk.ErrNotRegular) || errors.Is(err, disk.ErrTooLarge) {
		return foreign, nil
	}
	return digestOf(data), err
}

// A journal is what is stored of a transaction. Its paths are relative to the root.
type journal struct {
	Version int    `json:"version"`
	Label   string `json:"label"`
	// Undoes is the id of the transaction that this one takes back.
	Undoes string `json:"undoes,omitempty"`
	// Folders are the ones it creates, outermost first.
	Folders []string `json:"folders,omitempty"`
	Files   []*file  `json:"files"`
	// Bytes is the size of the files that it leaves in the history.
	Bytes int64 `json:"bytes"`
}

type file struct {
	Path string `json:"path"`
	// Target is Path with its symbolic links followed.
	Target  string `json:"target"`
	Before  digest `json:"before"`
	After   digest `json:"after"`
	Scratch bool   `json:"scratch,omitempty"`
	// Respelt marks both halves of a rename between two names that the file system takes for one.
	Respelt bool `json:"respelt,omitempty"`

	// Absolute paths: the target, two names beside it, and the displaced file's place in the history.
	target, staged, spare, archived string
}

// An entry is a journal as the history folder lists it. Ids sort by age.
type entry struct {
	id    string
	phase phase
}

func (e entry) number() int {
	digits, _, _ := strings.Cut(e.id, "-")
	number, _ := strconv.Atoi(digits)
	return number
}

type transaction struct {
	*Store
	entry
	journal
	// realRoot is the root with its symbolic links followed.
	realRoot string
	// report collects what recovery and rollback have to tell.
	report Recovery
}

var errDamaged = errors.New("is damaged, or was written by another version of kaossync")

// entries lists the journals, oldest first.
func (s *Store) entries() ([]entry, error) {
	names, err := s.fsys.ReadDir(s.historyDir())
	if disk.IsAbsent(err) {
		return nil, nil
	}
	var entries []entry
	for _, name := range names {
		extension := filepath.Ext(name.Name)
		e := entry{strings.TrimSuffix(name.Name, extension), phase(extension)}
		if (e.phase == staging || e.phase == swapping || e.phase == done) && e.number() > 0 {
			entries = append(entries, e)
		}
	}
	return entries, err
}

func (s *Store) journalPath(e entry) string {
	return filepath.Join(s.historyDir(), e.id+string(e.phase))
}

func (s *Store) load(e entry, realRoot string) (*transaction, error) {
	data, err := s.fsys.ReadFile(s.journalPath(e))
	if err != nil {
		return nil, err
	}
	t := &transaction{Store: s, entry: e, realRoot: realRoot}
	if known, ok := s.decoded[e.id]; ok && known.realRoot == realRoot && bytes.Equal(known.data, data) {
		t.journal = known.journal
		return t, nil
	}
	valid := json.Unmarshal(data, &t.journal) == nil && t.Version == journalVersion
	for _, f := range t.Files {
		valid = valid && f != nil && f.Target != ""
	}
	if !valid {
		return nil, fmt.Errorf("%s %w", relative(s.root, s.journalPath(e)), errDamaged)
	}
	t.locate()
	if s.decoded == nil || len(s.decoded) > 4*s.History {
		s.decoded = map[string]decodedJournal{}
	}
	s.decoded[e.id] = decodedJournal{t.journal, data, realRoot}
	return t, nil
}

// A decodedJournal spares decoding the whole history again at each step of each sync.
type decodedJournal struct {
	journal
	data     []byte
	realRoot string
}

// locate gives each file its absolute paths.
func (t *transaction) locate() {
	for i, f := range t.Files {
		tag := t.id + "." + strconv.Itoa(i)
		f.target = absolute(t.realRoot, f.Target)
		f.staged = disk.TempPath(f.target, tag+"a")
		f.spare = disk.TempPath(f.target, tag+"b")
		f.archived = filepath.Join(t.historyDir(), tag)
	}
}

// enter moves the journal to another phase, without a flush.
func (t *transaction) enter(next phase) error {
	err := t.fsys.Rename(t.journalPath(t.entry), t.journalPath(entry{t.id, next}))
	if err == nil {
		t.phase = next
	}
	return err
}

func (t *transaction) enterDurably(next phase) error {
	if err := t.enter(next); err != nil {
		return err
	}
	return t.fsys.Flush(t.historyDir())
}

// folders lists every folder whose names the transaction changes, the history aside.
func (t *transaction) folders() []string {
	var paths []string
	for _, f := range t.Files {
		paths = append(paths, f.target)
	}
	for _, folder := range t.Folders {
		paths = append(paths, absolute(t.realRoot, folder))
	}
	return parents(paths)
}

// flushFolders flushes the history and those of the folders that exist.
func (t *transaction) flushFolders() error {
	existing := []string{t.historyDir()}
	for _, folder := range t.folders() {
		if _, err := t.fsys.Stat(folder); !disk.IsAbsent(err) {
			existing = append(existing, folder)
		}
	}
	return t.fsys.Flush(existing...)
}

// removeFolders removes the folders that the transaction created, if they are empty.
func (t *transaction) removeFolders() {
	for i := len(t.Folders) - 1; i >= 0; i-- {
		folder := absolute(t.realRoot, t.Folders[i])
		if info, err := t.fsys.Stat(folder); err == nil && info.IsDir {
			_ = t.fsys.Remove(folder)
		}
	}
}

// paths lists the files that are not scratch.
func (t *transaction) paths() []string {
	var paths []string
	for _, f := range t.Files {
		if !f.Scratch {
			paths = append(paths, f.Path)
		}
	}
	return paths
}
