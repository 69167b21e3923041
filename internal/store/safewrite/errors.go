package safewrite

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
)

// The refusals of a Store.
var (
	ErrReadOnly      = errors.New("the file is read-only")
	ErrNothingToUndo = errors.New("there is nothing to undo")
	ErrInterrupted   = errors.New("an interrupted write has not been recovered yet")
	ErrBusy          = errors.New("another kaossync is still using this workspace")
	ErrDaemonRunning = errors.New("another kaossync is already watching this workspace")
)

// ChangedError says that files no longer hold what the caller read, so nothing was written.
type ChangedError struct {
	// Paths are relative to the root, with forward slashes, like all paths that a Store reports.
	Paths []string
	// Open says that the change is yet to come: a program has the file open for writing.
	Open bool
}

func (e *ChangedError) Error() string {
	if e.Open {
		return strings.Join(e.Paths, ", ") + ": open for writing in another program"
	}
	return strings.Join(e.Paths, ", ") + ": changed in the meantime"
}

// WriteError says which file could not be written, and why.
type WriteError struct {
	Path string
	Err  error
}

func (e *WriteError) Error() string {
	// The system's message would name a temporary file.
	cause := e.Err
	if pathError, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = pathError.Err
	} else if linkError, ok := errors.AsType[*os.LinkError](cause); ok {
		cause = linkError.Err
	}
	return fmt.Sprintf("cannot write %s: %v", e.Path, cause)
}

func (e *WriteError) Unwrap() error { return e.Err }
