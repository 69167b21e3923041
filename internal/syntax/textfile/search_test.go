package textfile_test

import (
	"testing"

	"kaossync/internal/syntax/textfile"
)

func TestMayHold(t *testing.T) {
	for text, want := range map[string]bool{
		"": false, "lo ad": false, "x&#10;y &#x2208; &lt;": false,
		"unloaded": true, "&#10;&#108;oad": true, "l&#x6F;ad": true, "l\x00o\x00a\x00d\x00": true, "&#": true,
	} {
		if got := textfile.MayHold([]byte(text), "load"); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
	if !textfile.MayHold([]byte("caf\xe9"), "café") {
		t.Error("a word in Latin-1 is missed")
	}
}
