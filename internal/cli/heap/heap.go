// Package heap readies the memory of a process that does one large job and ends.
//
// Such a process spends up to half its time on the first touch of each page,
// most of all in a virtual machine. Go does not ask for huge pages by itself.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

const (
	// bytesPerFileByte is the heap that a full sync takes for each byte that it reads or writes.
	bytesPerFileByte = 32
	// editsPerFullSync is how many times smaller the heap of a sync after one edit is.
	editsPerFullSync = 5
	// smallest is the heap below which asking costs more than it saves.
	smallest = 16 << 20
)

var isShortLived atomic.Bool

// ShortLived says that this process will end after its job. A daemon, and a program
// that uses kaossync as a library, keep small pages, which can be given back one by one.
func ShortLived() { isShortLived.Store(true) }

// Expect prepares, once, for work on files of that total size.
func Expect(fileBytes int64) {
	if size := fileBytes * bytesPerFileByte; size >= smallest && isShortLived.Swap(false) {
		useHugePages(size)
		collectFirstAt(size / editsPerFullSync)
	}
}

// collectFirstAt skips the collections of a heap that is smaller than that, since little of it is garbage yet.
func collectFirstAt(size int64) {
	if os.Getenv("GOGC") != "" {
		return
	}
	// Go's first collection comes at 4 MiB for each hundred per cent.
	usual := debug.SetGCPercent(int(max(size>>22, 1)) * 100)
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
