package safewrite

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"time"

	"kaossync/internal/store/disk"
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
// nothing in a workspace that has never been written.
func (s *Store) RLock(ctx context.Context) (unlock func(), err error) {
	unlock, err = s.await(ctx, disk.Shared)
	if disk.IsAbsent(err) || errors.Is(err, fs.ErrPermission) {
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
	unlock, err = s.fsys.TryLock(filepath.Join(s.localDir, daemonLockFile), disk.Exclusive)
	if errors.Is(err, disk.ErrLocked) {
		return nil, ErrDaemonRunning
	}
	return unlock, err
}

func (s *Store) await(ctx context.Context, mode disk.LockMode) (func(), error) {
	ctx, cancel := context.WithTimeoutCause(ctx, lockPatience, ErrBusy)
	defer cancel()
	for {
		unlock, err := s.fsys.TryLock(filepath.Join(s.localDir, lockFile), mode)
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
