package terminal

import (
	"io"
	"os"

	"golang.org/x/sys/windows"
)

// enableColour asks a console to read escape sequences, which an old one prints as they are.
func enableColour(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	var mode uint32
	if windows.GetConsoleMode(windows.Handle(file.Fd()), &mode) != nil {
		return true // It is no console, but a terminal of Cygwin or MSYS.
	}
	return windows.SetConsoleMode(windows.Handle(file.Fd()), mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
