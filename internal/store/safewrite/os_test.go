package safewrite

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"kaossync/internal/store/disk"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openReal(dir string) *Store { return Open(disk.OS{}, dir, filepath.Join(dir, "local")) }

func realWorkspace(t *testing.T) string {
	dir := t.TempDir()
	for name, text := range before {
		check(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	return dir
}

func expectReal(t *testing.T, dir string, want files) {
	t.Helper()
	for _, name := range order {
		if got, _ := os.ReadFile(filepath.Join(dir, name)); !same(got, bytesOf(want, name)) {
			t.Fatalf("%s holds %q, want %q", name, got, want[name])
		}
	}
	if temps, _ := filepath.Glob(filepath.Join(dir, "*", "*"+disk.TempSuffix)); temps != nil {
		t.Fatalf("left behind: %v", temps)
	}
}

func TestModesAndLinksAreKept(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix modes and symbolic links")
	}
	dir := realWorkspace(t)
	link, target, gone := filepath.Join(dir, "model/a.json"), filepath.Join(t.TempDir(), "a"), filepath.Join(dir, "rodin/gone.bum")
	check(t, errors.Join(os.Rename(link, target), os.Symlink(target, link), os.Chmod(target, 0o767), os.Chmod(gone, 0o600)))
	store := openReal(dir)
	check(t, store.Commit("sync", writesAt(dir)))
	expectReal(t, dir, after)
	_, err := store.Undo()
	check(t, err)
	expectReal(t, dir, before)
	for path, want := range map[string]os.FileMode{target: 0o767, gone: 0o600} {
		if info, err := os.Stat(path); err != nil || info.Mode() != want {
			t.Errorf("%s: %v, %v; want mode %v", path, info, err, want)
		}
	}
	if got, err := os.Readlink(link); got != target {
		t.Errorf("the link leads to %q: %v", got, err)
	}
	err = store.Commit("twice", []Write{{link, []byte("old a"), []byte("1"), false}, {target, []byte("old a"), []byte("2"), false}})
	if err == nil || !strings.Contains(err.Error(), "same file as model/a.json") {
		t.Errorf("two writes to one file: %v", err)
	}
}

func TestReadOnlyFileIsRefused(t *testing.T) {
	dir := realWorkspace(t)
	check(t, os.Chmod(filepath.Join(dir, "rodin/b.buc"), 0o444))
	if err := openReal(dir).Commit("sync", writesAt(dir)); !errors.Is(err, ErrReadOnly) || !strings.Contains(err.Error(), "rodin/b.buc") {
		t.Fatal(err)
	}
	expectReal(t, dir, before)
}

func TestOpenWriterIsNotOverwritten(t *testing.T) {
	dir := realWorkspace(t)
	path := filepath.Join(dir, "rodin/b.buc")
	writer, err := os.OpenFile(path, os.O_WRONLY, 0)
	check(t, err)
	err = openReal(dir).Commit("sync", writesAt(dir))
	if changed, ok := errors.AsType[*ChangedError](err); (disk.OS{}).HasWriter(path) && (!ok || !changed.Open) {
		t.Errorf("commit gave %v", err)
	}
	_, err = writer.WriteString("my own")
	check(t, errors.Join(err, writer.Close()))
	_, err = openReal(dir).Recover()
	check(t, err)
	expectReal(t, dir, with(before, "rodin/b.buc", "my own"))
}

func TestCopiedWorkspaceLeavesTheOriginalAlone(t *testing.T) {
	dir, copied := realWorkspace(t), filepath.Join(t.TempDir(), "the copy")
	check(t, openReal(dir).Commit("sync", writesAt(dir)))
	check(t, os.CopyFS(copied, os.DirFS(dir)))
	_, err := openReal(copied).Undo()
	check(t, err)
	expectReal(t, copied, before)
	expectReal(t, dir, after)
}

func TestLocks(t *testing.T) {
	dir := t.TempDir()
	store := openReal(dir)
	impatient, cancel := context.WithCancel(t.Context())
	cancel()
	held := func(unlock func(), err error) func() { t.Helper(); check(t, err); return unlock }

	held(store.RLock(impatient))()
	if _, err := store.Recover(); err != nil || store.Interrupted() {
		t.Fatal(err)
	}
	if created, _ := os.ReadDir(dir); len(created) > 0 {
		t.Fatalf("a reader created %v", created)
	}
	defer held(store.LockDaemon())()
	if _, err := store.LockDaemon(); !errors.Is(err, ErrDaemonRunning) {
		t.Fatalf("second daemon: %v", err)
	}
	if ignore, _ := os.ReadFile(filepath.Join(dir, "local", ".gitignore")); string(ignore) != "*\n" {
		t.Fatalf(".gitignore holds %q", ignore)
	}
	unlock := held(store.Lock(impatient))
	if _, err := store.RLock(impatient); !errors.Is(err, context.Canceled) {
		t.Fatalf("reader beside a writer: %v", err)
	}
	time.AfterFunc(10*time.Millisecond, unlock)
	defer held(store.RLock(t.Context()))()
	defer held(store.RLock(impatient))()
	if _, err := store.Lock(impatient); !errors.Is(err, context.Canceled) {
		t.Fatalf("writer beside readers: %v", err)
	}
}

// increment adds one to the number in each of n files, in one transaction.
func increment(dir string, n, padding int) error {
	writes := make([]Write, n)
	for i := range writes {
		path := filepath.Join(dir, strconv.Itoa(i%3), strconv.Itoa(i))
		old, _ := os.ReadFile(path)
		value, _ := strconv.Atoi(strings.TrimSpace(string(old)))
		writes[i] = Write{Path: path, Before: old, After: fmt.Appendf(nil, "%*d", padding, value+1)}
	}
	return openReal(dir).Commit("increment", writes)
}

const victimVariable, victimFiles = "SAFEWRITE_VICTIM", 12

// TestMain doubles as the process that TestKill kills.
func TestMain(m *testing.M) {
	dir := os.Getenv(victimVariable)
	if dir == "" {
		os.Exit(m.Run())
	}
	_, err := openReal(dir).Lock(context.Background())
	for err == nil {
		if err = increment(dir, victimFiles, 1); err == nil {
			_, err = fmt.Println("committed")
		}
	}
	fmt.Println(err)
}

func TestKill(t *testing.T) {
	dir := t.TempDir()
	store := openReal(dir)
	for round, interrupted := 0, 0; round < 10 || interrupted < 3; round++ {
		if round == 500 {
			t.Fatal("no kill fell inside a transaction")
		}
		killVictim(t, dir, float64(round*7%20)/20)
		unlock, err := store.Lock(t.Context())
		check(t, err)
		if store.Interrupted() {
			interrupted++
		}
		_, err = store.Recover()
		unlock()
		check(t, err)
		paths, _ := filepath.Glob(filepath.Join(dir, "?", "*"))
		values := map[string]int{}
		for _, path := range paths {
			data, _ := os.ReadFile(path)
			values[string(data)]++
		}
		if len(paths) != victimFiles || len(values) != 1 {
			t.Fatalf("round %d left %v in %v", round, values, paths)
		}
	}
}

// killVictim lets a share of the time of one transaction pass, however slow the system is.
func killVictim(t *testing.T, dir string, share float64) {
	victim := exec.Command(os.Args[0])
	victim.Env = append(os.Environ(), victimVariable+"="+dir)
	output, err := victim.StdoutPipe()
	check(t, err)
	check(t, victim.Start())
	lines := bufio.NewReader(output)
	line, _ := lines.ReadString('\n')
	start := time.Now()
	_, _ = lines.ReadString('\n')
	time.Sleep(time.Duration(share * float64(time.Since(start))))
	_, _ = victim.Process.Kill(), victim.Wait()
	if line != "committed\n" {
		t.Fatalf("the child said %q", line)
	}
}

func BenchmarkCommit(b *testing.B) {
	for _, n := range []int{4, 100} {
		b.Run(fmt.Sprintf("%d files of 30 kB", n), func(b *testing.B) {
			dir := b.TempDir()
			for b.Loop() {
				check(b, increment(dir, n, 30_000))
			}
		})
	}
}
