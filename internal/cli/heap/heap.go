// Package heap readies the memory of a process that does one large job and ends.
//
// Such a process spends much of its time on the first touch of each page, most of all
// in a virtual machine, and Go would let its heap grow to twice what it needs.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

// These are bytes of heap for each byte of the workspace's files.
const (
	// allowance is how far the heap may grow however little of it is in use. It holds the sync of one edit.
	allowance = 5
	// most is more than a sync of every level takes.
	most = 24
)

const (
	// leastGrowth is the percentage by which a heap beyond its allowance grows between collections.
	// Less saves little memory for much time.
	leastGrowth = 60
	// smallest is the size of the files below which Go's own ways serve as well.
	smallest = 1 << 20
)

var isShortLived atomic.Bool

// ShortLived says that this process will end after its job. A daemon, and a program
// that uses kaossync as a library, keep small pages, which can be given back one by one.
func ShortLived() { isShortLived.Store(true) }

// Expect prepares, once, for work on files of that total size.
func Expect(fileBytes int64) {
	if fileBytes < smallest || !isShortLived.Swap(false) {
		return
	}
	useHugePages(fileBytes * most)
	if os.Getenv("GOGC") == "" {
		pace(uint64(fileBytes) * allowance)
	}
}

// pace says when the next collection is due, and does so again after it.
func pace(allowed uint64) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(growth(live[0].Value.Uint64(), allowed))
	runtime.AddCleanup(new([32]byte), pace, allowed)
}

// growth returns the percentage that lets a heap reach its allowance.
func growth(live, allowed uint64) int {
	// Go takes a smaller heap to be this large.
	const smallestHeap = 4 << 20
	return int(max(100*allowed/max(live, smallestHeap), 100+leastGrowth) - 100)
}
