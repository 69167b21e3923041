// Package desktop shows notices on the user's desktop, if there is one.
package desktop

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/gen2brain/beeep"
)

// Notice is one message for the desktop.
type Notice struct{ Title, Body string }

var nameProgram = sync.OnceFunc(func() { beeep.AppName = "kaossync" })

// Show may take seconds.
func Show(notice Notice) error {
	if !isPresent() {
		return errors.New("there is no desktop")
	}
	nameProgram()
	return beeep.Notify(inert(notice.Title), inert(notice.Body), "")
}

// isPresent keeps the library from starting a session bus of its own on a server.
func isPresent() bool {
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return true
	}
	if folder := os.Getenv("XDG_RUNTIME_DIR"); folder != "" {
		if _, err := os.Stat(filepath.Join(folder, "bus")); err == nil {
			return true
		}
	}
	return os.Getenv("DBUS_SESSION_BUS_ADDRESS")+os.Getenv("DISPLAY")+os.Getenv("WAYLAND_DISPLAY") != ""
}

// inert gives look-alikes for the characters of a user's text that would be read as markup,
// or run by the PowerShell script that Windows falls back on, and keeps it from being a command's flag.
func inert(text string) string {
	return strings.NewReplacer("<", "‹", ">", "›", "&", "＆", "$", "＄", "`", "'", `"`, "'").Replace(strings.TrimLeft(text, "-"))
}
