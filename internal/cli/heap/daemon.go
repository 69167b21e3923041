package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// daemonPercent leaves room for all the garbage of a sync after one edit.
const daemonPercent = 150

var isDaemon atomic.Bool

// Daemon says that this process does short jobs, for which somebody waits, and calls Rest after each.
func Daemon() {
	if os.Getenv("GOGC") == "" {
		isDaemon.Store(true)
		debug.SetGCPercent(daemonPercent)
	}
}

// Rest has a daemon collect its garbage now, so that its next job need not. It does not wait.
func Rest() {
	if isDaemon.Load() {
		go runtime.GC()
	}
}
