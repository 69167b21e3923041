//go:build !windows

package terminal

import "io"

func enableColour(io.Writer) bool { return true }
