package disk

import "golang.org/x/sys/unix"

func exchange(a, b string) error { return orUnsupported(unix.RenamexNp(a, b, unix.RENAME_SWAP)) }

func renameNew(from, to string) error {
	return orUnsupported(unix.RenamexNp(from, to, unix.RENAME_EXCL))
}

func hasWriter(string) bool { return false }
