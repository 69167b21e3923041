package safewrite

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"time"

	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
)

const (
	lockFile       = "lock"
	daemonLockFile = "daemon.lock"
	lockPatience   = time.Minute
	lockRetry      = 5 * time.Millisecond
)

// Lock waits until no other process reads or writes the workspace. It gives up with
// ErrBusy after a minute. Hold it from Recover to Commit, and no longer.
func (s *Store) Lock(ctx context.Context) (unlock func(), err error) {
	if err := s.prepare(); err != nil {
		return nil, err
	}
	return s.await(ctx, disk.Exclusive)
}

// RLock waits as Lock does, but only for writers. It creates nothing, and so locks
// nothing in a workspace that has never been written, or that no writer could lock.
func (s *Store) RLock(ctx context.Context) (unlock func(), err error) {
	unlock, err = s.await(ctx, disk.Shared)
	if disk.IsAbsent(err) || errors.Is(err, fs.ErrPermission) || errors.Is(err, disk.ErrNoLocks) {
		return func() {}, nil
	}
	return unlock, err
}

// LockDaemon claims the workspace for one daemon, or fails with ErrDaemonRunning.
// It does not keep out Lock or RLock.
func (s *Store) LockDaemon() (unlock func(), err error) {
	if err := s.prepare(); err != nil {
		return nil, err
	}
	unlock, err = s.tryLock(daemonLockFile, disk.Exclusive)
	if errors.Is(err, disk.ErrLocked) {
		return nil, ErrDaemonRunning
	}
	return unlock, err
}

func (s *Store) await(ctx context.Context, mode disk.LockMode) (func(), error) {
	ctx, cancel := context.WithTimeoutCause(ctx, lockPatience, ErrBusy)
	defer cancel()
	for {
		unlock, err := s.tryLock(lockFile, mode)
		if !errors.Is(err, disk.ErrLocked) {
			return unlock, err
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(lockRetry):
		}
	}
}

// tryLock explains to a writer why it cannot have a lock at all.
func (s *Store) tryLock(name string, mode disk.LockMode) (func(), error) {
	path := filepath.Join(s.localDir, name)
	unlock, err := s.fsys.TryLock(path, mode)
	if mode == disk.Shared {
		return unlock, err
	}
	fault := &diag.Diagnostic{Severity: diag.Error, Code: "no-lock", Place: diag.Place{File: relative(s.root, path)}}
	switch {
	case errors.Is(err, disk.ErrNoLocks):
		fault.Message = "it cannot be locked, as its file system has no locks, so nothing was written"
		fault.Hint = "replace " + relative(s.root, s.localDir) + " by a symbolic link to a folder on a local disk; or mount NFS with `-o nolock`, if only this machine syncs there"
	case errors.Is(err, fs.ErrPermission):
		fault.Message = "you have no permission to lock it, so nothing was written"
		fault.Hint = "if another user has synced here, take the workspace back with `chown -R`"
	default:
		return unlock, err
	}
	return nil, fault
}
