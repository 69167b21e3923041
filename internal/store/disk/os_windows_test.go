package disk

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/windows"
)

func TestOthersCanMoveAndDeleteWhatWeRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	check(t, os.WriteFile(path, []byte("old"), 0o666))
	check(t, withShared(path, windows.GENERIC_READ, func(windows.Handle) error {
		return errors.Join(os.Rename(path, path+"~"), os.WriteFile(path, nil, 0o666), os.Remove(path+"~"))
	}))
}

func TestFileOfAnotherSizeThanExpectedIsReadWhole(t *testing.T) {
	path, text := filepath.Join(t.TempDir(), "f"), strings.Repeat("text", 1000)
	check(t, os.WriteFile(path, []byte(text), 0o666))
	for _, size := range []int64{0, 1, 3999, 4000, 4001} {
		file, err := openContent(path, size)
		check(t, err)
		if data, _ := io.ReadAll(file); string(data) != text {
			t.Errorf("expecting %d bytes gives %d", size, len(data))
		}
	}
}

func TestHeldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	check(t, os.WriteFile(path, []byte("text"), 0o666))
	holder, err := open(path, windows.GENERIC_READ, 0)
	check(t, err)
	if err := (OS{}).Remove(path); !errors.Is(err, ErrInUse) || !(OS{}).IsHeld(path) {
		t.Errorf("removing it gives %v", err)
	}
	time.AfterFunc(time.Millisecond, func() { _ = windows.CloseHandle(holder) })
	if data, err := (OS{}).ReadFile(path); string(data) != "text" || (OS{}).IsHeld(path) {
		t.Errorf("once it is let go: %q, %v", data, err)
	}
}

func TestLongPaths(t *testing.T) {
	folder := filepath.Join(t.TempDir(), strings.Repeat("a", 150), strings.Repeat("b", 150))
	a, b := filepath.Join(folder, "a"), filepath.Join(folder, "b")
	check(t, OS{}.MkdirAll(folder), OS{}.Create(a, []byte("text"), ""), OS{}.Flush(a, folder), OS{}.RenameNew(a, b))
	if data, err := (OS{}).ReadFile(b); string(data) != "text" {
		t.Errorf("%q, %v", data, err)
	}
}

func TestLocateOnDrives(t *testing.T) {
	t.Setenv("USERPROFILE", `C:\Users\me`)
	for path, want := range map[string]string{
		`~\x`: `C:\Users\me\x`, `~/x`: `C:\Users\me\x`, `\x`: `E:\x`, `/x`: `E:\x`, `e:x`: `E:\ws\x`,
		`D:\x`: `D:\x`, `\\host\share\x`: `\\host\share\x`, `..\x`: `E:\x`, `~x`: `E:\ws\~x`,
	} {
		if got, err := Locate(`E:\ws`, path); got != want {
			t.Errorf("%s gives %s, %v; want %s", path, got, err, want)
		}
	}
}
