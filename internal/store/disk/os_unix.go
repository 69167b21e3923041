//go:build unix

package disk

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"golang.org/x/sys/unix"
)

// ReadingBlocksSaves says that an editor cannot rename its save over a file while we have that open.
const ReadingBlocksSaves = false

const errNoLocks = unix.ENOLCK

func openToRead(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
}

// openContent looks again at what it has opened, which may have been replaced meanwhile.
func openContent(path string, _ int64) (io.ReadCloser, error) {
	file, err := openToRead(path)
	if err != nil {
		return nil, err
	}
	if _, err := readableSize(path, file.Stat); err != nil {
		_ = file.Close()
		return nil, err
	}
	return file, nil
}

func link(existing, name string) error { return os.Link(existing, name) }

func isHeld(string) bool { return false }

// HandOver gives what root has just created to the owner of its folder, so that
// one run under sudo or in a container does not lock that user out.
func HandOver(path string) {
	var folder, created unix.Stat_t
	if os.Geteuid() != 0 || unix.Stat(filepath.Dir(path), &folder) != nil || folder.Uid == 0 {
		return
	}
	// That user can change what the name stands for, so no link of either kind is followed.
	fd, err := unix.Open(path, unix.O_RDONLY|unix.O_NONBLOCK|unix.O_NOFOLLOW|unix.O_CLOEXEC, 0)
	if err != nil {
		return
	}
	defer func() { _ = unix.Close(fd) }()
	if unix.Fstat(fd, &created) == nil && created.Uid == 0 && (created.Nlink == 1 || created.Mode&unix.S_IFMT == unix.S_IFDIR) {
		_ = unix.Fchown(fd, int(folder.Uid), int(folder.Gid)) // A share may have one owner for all.
	}
}

// ChangeTime returns when a file was last altered in any way, which no program can set back. Zero is unknown.
func ChangeTime(path string) int64 {
	var stat unix.Stat_t
	if unix.Stat(path, &stat) != nil {
		return 0
	}
	return stat.Ctim.Nano()
}

func writeDenied(path string) bool {
	err := unix.Access(path, unix.W_OK)
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, unix.EROFS)
}

func copyOwner(file *os.File, model fs.FileInfo) {
	if stat, ok := model.Sys().(*syscall.Stat_t); ok && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(-1, int(stat.Gid))
	}
}

func patiently(operation func() error) error { return operation() }

func flush(path string) error {
	file, err := openToRead(path)
	if err != nil {
		return err
	}
	err = file.Sync()
	if errors.Is(orUnsupported(err), errors.ErrUnsupported) {
		err = nil // shares cannot flush a folder
	}
	return errors.Join(err, file.Close())
}

// orUnsupported translates the way in which file systems refuse a call that they lack.
func orUnsupported(err error) error {
	if errors.Is(err, unix.EINVAL) {
		return errors.ErrUnsupported
	}
	return err
}

// List is os.ReadDir.
func List(folder string) ([]fs.DirEntry, error) { return os.ReadDir(folder) }
