package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"syscall"
	"time"
)

// forgetOwnPeak keeps this program's peak memory out of a child's, which Linux starts from it.
func forgetOwnPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // Where it fails, small peaks read too high.
}

func peakResident(state *os.ProcessState) int64 {
	if usage, ok := state.SysUsage().(*syscall.Rusage); ok {
		return int64(usage.Maxrss) * 1024 //nolint:unconvert // It is 32 bits wide on some processors.
	}
	return 0
}

// usageOf returns the processor time that a running process has had, and its resident memory.
func usageOf(pid int) (processor time.Duration, resident int64) {
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", pid)) // The pattern is well formed.
	for _, thread := range threads {
		processor += time.Duration(numberIn(thread, "%d"))
	}
	return processor, numberIn(fmt.Sprintf("/proc/%d/statm", pid), "%d %d") * int64(os.Getpagesize())
}

// numberIn returns the last number that a format of one or two reads from a file, or zero.
func numberIn(file, format string) (number int64) {
	data, _ := os.ReadFile(file) // A thread may have ended.
	_, _ = fmt.Sscanf(string(data), format, &number, &number)
	return number
}
