package heap

import (
	"math"
	"os"
	"runtime"
	"strings"

	"golang.org/x/sys/unix"
)

// useHugePages marks a stretch of the heap and frees it untouched, so that it
// costs no memory until later allocations land in it.
func useHugePages(size int64) {
	var system unix.Sysinfo_t
	if unix.Sysinfo(&system) != nil || countsUntouchedMemory() {
		return
	}
	room := make([]byte, min(size, int64(system.Totalram)*int64(system.Unit)/4, math.MaxInt/8))
	_ = unix.Madvise(room, unix.MADV_HUGEPAGE) // Without huge pages the job is only slower.
	runtime.GC()
}

// countsUntouchedMemory reports whether a limit could refuse memory that is never used.
func countsUntouchedMemory() bool {
	for _, resource := range []int{unix.RLIMIT_AS, unix.RLIMIT_DATA} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) != nil || limit.Cur != unix.RLIM_INFINITY {
			return true
		}
	}
	const strict = "2"
	mode, err := os.ReadFile("/proc/sys/vm/overcommit_memory")
	return err != nil || strings.TrimSpace(string(mode)) == strict
}
