package filename

import "testing"

func TestCopyOf(t *testing.T) {
	for want, names := range map[Kind][]string{
		Conflict: {
			"m (Ann's conflicted copy 2026-03-01).bum", "m (conflicted copy 2026-03-01 101500).bum", "m (Ann's conflicted copy 2026-03-01 (1)).bum",
			"m (In Konflikt stehende Kopie von Ann 2026-03-01).bum", "m (SFConflict ann 2026-03-01-10-15-00).bum", "m [conflicted].bum",
			"m.sync-conflict-20260301-101500-ABCDEF1.bum", "m_conflict-20260301-101500.bum", "m_PC_Mar-01-101500-2026_Conflict.bum", "m-DESKTOP-4F7K2LQ.bum",
		},
		Backup:    {"m_BACKUP_4711.bum", "m_REMOTE_4711.bum", "m.orig.bum", "m (1).bum", "m(2).bum", "~m.bum"},
		Duplicate: {"m - Copy.bum", "m copy 2.bum", "m (copy).bum", "m 2.bum", "Copy of m.bum"},
		None:      {"m.bum", "m2.bum", "m_2.bum", "m_conflict.bum", "m (conflict detection).bum", "m_local_1.bum", "m_copy.bum", "(1).bum"},
	} {
		for _, name := range names {
			if original, kind := CopyOf(name); kind != want || kind != None && original != "m.bum" {
				t.Errorf("%s is of kind %d, of %q; want %d", name, kind, original, want)
			}
		}
	}
}

func TestMeant(t *testing.T) {
	for name, want := range map[string]string{
		"a.jsonc": "a.json", "a.json.txt": "a.json", "a.json.json": "a.json", "a.JSON.TXT": "a.json", "A.BUM": "A.bum",
		"a.sys ": "a.sys", "kaossync.yml": "kaossync.yaml", "notes.txt": "notes", "a.json.bak": "a.json.bak",
	} {
		if got := Meant(name); got != want {
			t.Errorf("%q gives %q, want %q", name, got, want)
		}
	}
}
