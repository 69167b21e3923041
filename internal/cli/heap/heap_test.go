package heap

import "testing"

func TestAHeapGrowsToItsAllowanceAndThenByAShare(t *testing.T) {
	const mb, allowed = 1 << 20, 80 << 20
	for live, want := range map[uint64]int{0: 1900, 4 * mb: 1900, 20 * mb: 300, 40 * mb: 100, 50 * mb: 60, 80 * mb: 60, 900 * mb: 60} {
		if got := growth(live, allowed); got != want {
			t.Errorf("%d MB in use may grow by %d%%, want %d%%", live/mb, got, want)
		}
	}
}
