package git

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-git/go-git/v6/plumbing"

	"kaossync/internal/testkit/gittest"
)

func TestEveryFormatOfRepository(t *testing.T) {
	for _, options := range []string{"--object-format=sha256", "--ref-format=reftable", "--object-format=sha256 --ref-format=reftable"} {
		t.Run(options, func(t *testing.T) {
			w := forked(t, strings.Fields(options)...)
			expectRestored := func(w gittest.Tree, text string) {
				t.Helper()
				save(t, w, "edited\n", -time.Hour)
				w.Git("restore", file)
				var versions Versions
				match, err := versions.Match(w.Path(file), []byte(text))
				if staged, _ := versions.Staged(w.Path(file), match); !match.Vouched || !match.InHead || string(staged) != text || err != nil {
					t.Errorf("got %+v and %q, %v", match, staged, err)
				}
				if match, err := versions.Match(w.Path(file), []byte("edited\n")); match.InIndex || match.InHead || err != nil {
					t.Errorf("an edit gives %+v, %v", match, err)
				}
			}
			expectRestored(w, "two\n")
			// The branch is then in a later block of one table, and its objects in a pack.
			for i := range 20 {
				w.Git("branch", fmt.Sprintf("%02d", i)+strings.Repeat("x", 200))
			}
			w.Git("gc", "-q")
			expectRestored(w, "two\n")

			w.Git("worktree", "add", "../linked", "other")
			linked := w.At("../linked")
			expectRestored(linked, "other\n")
			for _, operation := range []Activity{CherryPick, Revert} {
				_, _ = linked.Try(string(operation), "main") // It stops at the clash.
				expectHold(t, linked, operation)
				expectHold(t, w, "")
				linked.Git(string(operation), "--abort")
				expectHold(t, linked, "")
			}

			w.Git("checkout", "-q", "HEAD~")
			expectHold(t, w, Detached)
			expectHold(t, linked, "")
			save(t, w, "edited\n", time.Hour)
			expectHold(t, w, "")
		})
	}
}

// table writes blocks of records such as "HEAD=refs/heads/main", "HEAD=#" for an object and "HEAD=" for a deletion.
// It needs no git, as only one from 2.45 on makes a reftable.
func table(idSize, blockSize int, blocks ...string) []byte {
	header := append([]byte{'R', 'E', 'F', 'T', 1, 0, byte(blockSize >> 8), byte(blockSize)}, make([]byte, 16)...)
	if idSize == 32 {
		header = append(header, "s256"...)
		header[4] = 2
	}
	number := func(n int) []byte {
		if n < 128 {
			return []byte{byte(n)}
		}
		return []byte{0x80 | byte(n>>7-1), byte(n & 0x7f)}
	}
	data, start := slices.Clone(header), 0
	for _, block := range blocks {
		head, last := len(data), ""
		data = append(data, 'r', 0, 0, 0)
		for record := range strings.FieldsSeq(block) {
			name, target, _ := strings.Cut(record, "=")
			kind, value, shared := symbolicRecord, append(number(len(target)), target...), 0
			switch target {
			case "":
				kind, value = deletedRecord, nil
			case "#":
				kind, value = objectRecord, bytes.Repeat([]byte{0xab}, idSize)
			case "##":
				kind, value = peeledRecord, bytes.Repeat([]byte{0xab}, 2*idSize)
			}
			for shared < len(last) && last[shared] == name[shared] {
				shared++
			}
			data, last = slices.Concat(data, number(shared), number((len(name)-shared)<<3|kind), []byte(name[shared:]), number(0), value), name
		}
		data = append(data, 0, 0, byte(head-start+4), 0, 1)
		binary.BigEndian.PutUint16(data[head+2:], uint16(len(data)-start))
		data = append(data, make([]byte, max(start+blockSize-len(data), 0))...)
		start = len(data)
	}
	return slices.Concat(data, header, make([]byte, 44))
}

func TestATableIsSearched(t *testing.T) {
	for _, idSize := range []int{20, 32} {
		id := plumbing.NewHash(strings.Repeat("ab", idSize))
		for _, blockSize := range []int{0, 256} {
			data := table(idSize, blockSize, "HEAD=refs/heads/main REVERT_HEAD= refs/heads/a-long-branch-name=##", "refs/heads/mail=# refs/heads/main=#")
			for name, want := range map[string]*reference{
				"CHERRY_PICK_HEAD": nil, "HEAD": {target: "refs/heads/main"}, "REVERT_HEAD": {}, "refs/heads/a-long-branch-name": {id: id},
				"refs/heads/b": nil, "refs/heads/main": {id: id}, "refs/tags/last": nil,
			} {
				if got, isRecorded, err := fromTable(bytes.NewReader(data), name); err != nil || isRecorded != (want != nil) || isRecorded && got != *want {
					t.Errorf("%s, with ids of %d and blocks of %d: got %+v, %v, %v", name, idSize, blockSize, got, isRecorded, err)
				}
			}
		}
	}
}

func TestTheNewestTableDecidesAHold(t *testing.T) {
	w := gittest.New(t)
	w.Write(file, "")
	list := ""
	for i, c := range []struct {
		table []byte
		want  Activity
	}{
		{table(20, 0, "HEAD=refs/heads/main"), ""},
		{table(20, 0, "CHERRY_PICK_HEAD=#"), CherryPick},
		{table(20, 0), CherryPick},
		{table(20, 0, "CHERRY_PICK_HEAD= REVERT_HEAD=#"), Revert},
		{table(20, 0, "HEAD=# REVERT_HEAD="), Detached},
		{table(20, 0, "HEAD=refs/heads/main"), ""},
		{table(20, 0, "HEAD=refs/heads/main")[:40], Unknown},
		{bytes.Replace(table(20, 0), []byte("REFT\x01"), []byte("REFT\x03"), 1), Unknown},
	} {
		name := fmt.Sprint(i, ".ref")
		list += name + "\n"
		w.Write(".git/reftable/"+name, string(c.table))
		w.Write(".git/"+tableList, list)
		save(t, w, "", -time.Hour)
		expectHold(t, w, c.want)
	}
	if err := os.Remove(w.Path(".git/reftable/7.ref")); err != nil {
		t.Fatal(err)
	}
	expectHold(t, w, Unknown)
}

func FuzzTable(f *testing.F) {
	f.Add(table(20, 256, "HEAD=refs/heads/main", "refs/heads/main=#"))
	f.Add(table(32, 0, "HEAD=## REVERT_HEAD="))
	f.Fuzz(func(t *testing.T, data []byte) {
		if found, isRecorded, err := fromTable(bytes.NewReader(data), "refs/heads/main"); isRecorded && (err != nil || found.target != "" && !found.id.IsZero()) {
			t.Errorf("got %+v, %v", found, err)
		}
	})
}
