package reporttest

import (
	"os"
	"os/exec"
	"testing"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
)

// browserVariable names a Chromium or Chrome that is not on PATH.
const browserVariable = "CHROMIUM"

func findBrowser(t *testing.T) string {
	if path := os.Getenv(browserVariable); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skipf("no chromium on PATH; install it, or set %s", browserVariable)
	return ""
}

// Browser starts a headless Chromium that ends with the test, or skips the test if there is none.
func Browser(t *testing.T) *rod.Browser {
	// Chromium refuses to start its sandbox as root.
	process := launcher.New().Bin(findBrowser(t)).Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("disable-gpu").Set("disable-quic").Set("disable-background-networking").Set("disable-component-update").Set("disable-sync")
	address, err := process.Launch()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		process.Kill()
		process.Cleanup()
	})
	return rod.New().ControlURL(address).MustConnect()
}
