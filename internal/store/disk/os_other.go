//go:build unix && !linux && !darwin

package disk

import "errors"

func exchange(_, _ string) error { return errors.ErrUnsupported }

func renameNew(_, _ string) error { return errors.ErrUnsupported }

func hasWriter(string) bool { return false }
