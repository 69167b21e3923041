package disktest

import (
	"errors"
	"io/fs"
	"maps"
	"testing"
)

func TestCrashLosesWhatWasNotFlushed(t *testing.T) {
	for loss, want := range map[Loss]map[string]string{
		LoseNothing: {"a/whole": "1", "a/named": "2", "b/moved": "0", "c/orphan": "3"},
		LoseData:    {"a/whole": "1", "a/named": "", "b/moved": "0", "c/orphan": "3"},
		LoseAll:     {"a/whole": "1", "a/named": "", "b/old": "0"},
	} {
		f := New()
		f.PutDir("/a")
		f.Put("/b/old", []byte("0"))
		err := errors.Join(f.Create("/a/whole", []byte("1"), ""), f.Create("/a/named", []byte("2"), ""), f.Rename("/b/old", "/b/moved"),
			f.Mkdir("/c"), f.Create("/c/orphan", []byte("3"), ""), f.Flush("/a/whole", "/a", "/c/orphan", "/c"))
		if f.Restart(loss); err != nil || !maps.Equal(f.Files("/"), want) {
			t.Errorf("loss %d leaves %v, %v", loss, f.Files("/"), err)
		}
	}
}

func TestFailureStrikesOnceAndCrashLasts(t *testing.T) {
	f := New()
	f.FailAt(2, fs.ErrPermission)
	if err := f.Create("/half", []byte("1234"), ""); !errors.Is(err, fs.ErrPermission) || string(f.Get("/half")) != "12" {
		t.Errorf("%v, %q", err, f.Get("/half"))
	}
	if err := f.Mkdir("/a"); err != nil {
		t.Error(err)
	}
	f.CrashAt(2)
	if f.Mkdir("/b") != nil || f.Crashed() || !errors.Is(f.Mkdir("/c"), ErrCrashed) || f.Mkdir("/c") == nil || !f.Crashed() {
		t.Error("the crash did not strike from the second operation on")
	}
	if f.Restart(LoseNothing); f.Mkdir("/c") != nil {
		t.Error("still down after a restart")
	}
}
