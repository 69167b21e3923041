package proofs

import (
	"slices"
	"strings"
	"testing"
)

// bpr spells a proof file, with @ for the prefix of Rodin's names.
func bpr(proofs ...string) []byte {
	text := `<?xml version="1.0" encoding="UTF-8" standalone="no"?>` + "\n<@prFile version=\"1\">\n" + strings.Join(proofs, "\n") + "\n</@prFile>\n"
	return []byte(strings.ReplaceAll(text, "@", core))
}

func TestCopy(t *testing.T) {
	deep := strings.Repeat(`<@prRule name="r0"><@prAnte name="'">`, 300) + strings.Repeat(`</@prAnte></@prRule>`, 300)
	proved := func(name string) string {
		return `<@prProof name="` + name + `" @confidence="1000" @psManual="true">` + deep + `</@prProof>`
	}
	const begun = `<@prProof name="e/t/THM" @confidence="0"/>`
	from := File{"m.bpr", bpr(proved("t/THM"), proved("other/THM"), `<@prProof name="u/THM"/>`)}
	names := map[string]string{"t/THM": "e/t/THM", "u/THM": "e/u/THM", "absent/THM": "e/absent/THM"}
	for name, c := range map[string]struct {
		to, want []byte
		copied   []string
	}{
		"a new file":         {nil, bpr(proved("e/t/THM")), []string{"e/t/THM"}},
		"a bare root":        {[]byte("<" + core + "prFile/>"), bpr(proved("e/t/THM")), []string{"e/t/THM"}},
		"after other proofs": {bpr(proved("a/WD")), bpr(proved("a/WD"), proved("e/t/THM")), []string{"e/t/THM"}},
		"over a placeholder": {bpr(`<@prProof name="e/t/THM"/>`), bpr(proved("e/t/THM")), []string{"e/t/THM"}},
		"an attempt stays":   {bpr(begun), bpr(begun), nil},
	} {
		got, copied, err := Copy(from, File{"g.bpr", c.to}, names)
		if err != nil || string(got) != string(c.want) || !slices.Equal(copied, c.copied) {
			t.Errorf("%s: copied %v, error %v, and got\n%.400s", name, copied, err, got)
		}
	}
}

func TestCopyLeavesADamagedFile(t *testing.T) {
	good, half := bpr(`<@prProof name="t/THM" @confidence="1000"/>`), []byte("<"+core+"prFile>")
	for _, files := range [][2][]byte{{good, half}, {half, good}} {
		got, _, err := Copy(File{"m.bpr", files[0]}, File{"g.bpr", files[1]}, map[string]string{"t/THM": "e/t/THM"})
		if err == nil || string(got) != string(files[1]) {
			t.Errorf("got %s with error %v", got, err)
		}
	}
}
