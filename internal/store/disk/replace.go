package disk

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"io"
	"os"
	"path/filepath"
)

// WriteFile is for a file that needs no transaction. If write fails, the old file stays as it was.
func (o OS) WriteFile(path string, write func(io.Writer) error) error {
	target, draft := o.draftFor(path)
	if draft == "" {
		var whole bytes.Buffer
		if err := write(&whole); err != nil {
			return err
		}
		return os.WriteFile(path, whole.Bytes(), 0o666)
	}
	defer func() { _ = os.Remove(draft) }()
	file, err := os.OpenFile(draft, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	if err := cmp.Or(write(file), file.Close()); err != nil {
		return err
	}
	return o.Rename(draft, target)
}

// draftFor creates an empty file that can take the place of the one that a path leads to.
// There is none for a device, a pipe or a read-only file, nor in a folder that takes no new file.
func (o OS) draftFor(path string) (target, draft string) {
	target, err := o.Resolve(path)
	if err != nil {
		return "", ""
	}
	like := ""
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() || info.Mode().Perm()&0o222 == 0 || writeDenied(path) {
			return "", ""
		}
		like = target
	}
	draft = filepath.Join(filepath.Dir(target), ".kaossync-"+rand.Text()+".tmp")
	if o.Create(draft, nil, like) != nil {
		return "", ""
	}
	return target, draft
}
