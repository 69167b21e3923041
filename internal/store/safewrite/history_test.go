package safewrite

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// count commits the values from+1 to to, one after the other, into one file.
func (w world) count(from, to int) {
	for i := from + 1; i <= to; i++ {
		w.must(w.store.Commit(strconv.Itoa(i), []Write{{Path: at("n"), Before: w.Get(at("n")), After: []byte(strconv.Itoa(i))}}))
	}
}

func (w world) expectUndos(labels ...string) {
	w.t.Helper()
	var got []string
	for len(got) <= len(labels) {
		undone, err := w.store.Undo()
		if errors.Is(err, ErrNothingToUndo) {
			break
		}
		w.must(err)
		got = append(got, undone.Label)
	}
	if !slices.Equal(got, labels) {
		w.t.Fatalf("undid %v, want %v", got, labels)
	}
}

func TestUndoRestoresAllButScratch(t *testing.T) {
	w := newWorld(t, "exchange")
	w.must(w.commit())
	undone, err := w.store.Undo()
	if err != nil || undone.Label != "sync" || !slices.Equal(undone.Paths, order) {
		t.Fatal(undone, err)
	}
	w.expect(before)
	if _, err := w.Stat(at("new")); err == nil || w.Get(at("local/cache/x")) == nil {
		t.Fatalf("the new folder should go and the scratch file stay: %v", w.Files(root))
	}
}

func TestUndoRefusesChangedFiles(t *testing.T) {
	w := newWorld(t, "exchange")
	w.must(w.commit())
	w.Put(at("model/a.json"), []byte("mine"))
	w.Put(at("rodin/gone.bum"), nil)
	_, err := w.store.Undo()
	if changed, ok := errors.AsType[*ChangedError](err); !ok || !slices.Equal(changed.Paths, order[:2]) {
		t.Fatal(err)
	}
	w.expect(with(with(after, "model/a.json", "mine"), "rodin/gone.bum", ""))
}

func TestUndoWalksBack(t *testing.T) {
	w := newWorld(t, "exchange")
	w.count(0, 3)
	_, err := w.store.Undo()
	w.must(err)
	w.count(3, 4)
	w.must(w.store.Commit("cache", []Write{{Path: at("local/x"), After: []byte("x"), Scratch: true}}))
	w.expectUndos("4", "2", "1")
	w.expect(before)
}

func TestHistoryIsBounded(t *testing.T) {
	for _, c := range []struct {
		count int
		bytes int64
		want  []string
	}{{3, 100, []string{"30", "29", "28"}}, {9, 4, []string{"30", "29"}}, {9, 0, []string{"30"}}, {0, 100, nil}} {
		w := newWorld(t, "exchange")
		w.store.History, w.store.HistoryBytes = c.count, c.bytes
		w.count(0, 30)
		if kept := w.Files(at("local/history")); len(kept) != 2*max(len(c.want), 1) {
			t.Fatalf("%+v keeps %v", c, kept)
		}
		w.expectUndos(c.want...)
	}
}

func TestDamagedHistory(t *testing.T) {
	w := newWorld(t, "exchange")
	w.count(0, 2)
	for name := range w.Files(at("local/history")) {
		if strings.HasSuffix(name, ".0") {
			w.Delete(at("local/history/" + name))
		}
	}
	if _, err := w.store.Undo(); err == nil || !strings.Contains(err.Error(), "no longer holds") {
		t.Fatal(err)
	}
	for name := range w.Files(at("local/history")) {
		w.Put(at("local/history/"+name), []byte(`{"version":1,"files":[null]}`))
	}
	w.recover()
	w.expectUndos()
	w.Put(at("local/history/7-x.swapping"), []byte("{"))
	if _, err := w.store.Recover(); err == nil || !strings.Contains(err.Error(), "local/history/7-x.swapping is damaged") {
		t.Fatal(err)
	}
	w.expect(with(before, "n", "2"))
}
