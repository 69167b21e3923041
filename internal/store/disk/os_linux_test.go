package disk

import (
	"os"
	"path/filepath"
	"testing"
)

func TestHasWriter(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	writer, err := os.Create(path)
	check(t, err)
	reader, err := os.Open(path)
	check(t, err)
	local, during := isLocal(int(reader.Fd())), hasWriter(path)
	check(t, writer.Close())
	if afterwards := hasWriter(path); during != local || afterwards {
		t.Errorf("with a writer: %v, want %v; with only a reader: %v", during, local, afterwards)
	}
	check(t, reader.Close())
}
