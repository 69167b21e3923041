package watch

import (
	"context"
	"sync"
)

// Latest runs a job for which only the newest request counts, such as showing the files as they are now.
type Latest struct {
	asked chan struct{}

	lock sync.Mutex
	// overtake ends the context of the run in hand.
	overtake context.CancelFunc
}

// NewLatest returns a Latest that has not been asked yet.
func NewLatest() *Latest { return &Latest{asked: make(chan struct{}, 1), overtake: func() {}} }

// Ask ends the context of the run in hand, and has another follow it. It never waits.
func (l *Latest) Ask() {
	l.lock.Lock()
	defer l.lock.Unlock()
	l.overtake()
	select {
	case l.asked <- struct{}{}:
	default:
	}
}

// Run calls job after each Ask, or once for several, until ctx ends.
func (l *Latest) Run(ctx context.Context, job func(context.Context)) {
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-l.asked:
			turn, overtake := context.WithCancel(ctx)
			l.lock.Lock()
			l.overtake = overtake
			l.lock.Unlock()
			job(turn)
			overtake()
		}
	}
}
