package simulation

import "testing"

// Here the file system ignores case and has no exchange, and now and then programs hold files open through a sync.
func TestEditorsAsOnWindows(t *testing.T) {
	mustHold(t, 20, func(w *world) {
		w.fs.LikeWindows()
		s := startSession(w)
		for range 20 + s.IntN(60) {
			if s.step(); s.oneIn(10) {
				s.syncBesideReaders()
				s.checkedSync()
			}
		}
		s.end()
	})
}

func (s *session) syncBesideReaders() {
	for _, e := range s.editors {
		if s.oneIn(3) {
			s.tell("a program holds %s open", e.file)
			defer s.fs.Open(s.abs(e.file))()
		}
	}
	// To the ledger such a sync is a crash, which leaves some writes unmade. The hook calls off the crash itself.
	s.fs.RunAt(1, func() { s.fs.FailAt(0, nil) })
	s.crash()
}
