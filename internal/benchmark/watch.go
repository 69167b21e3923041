package main

import (
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	// thinking is the pause between two edits, in which the daemon tidies up after the last.
	thinking = 60 * time.Millisecond
	patience = time.Minute
)

// watch edits a workspace under the daemon, on each side and at each level in turn.
func (b bench) watch(out io.Writer, models []*modelText, edits int, idle time.Duration) error {
	root := filepath.Join(b.scratch, "watched")
	if err := b.start(root, models); err != nil {
		return err
	}
	if _, err := b.run("-C", root, "once"); err != nil {
		return err
	}
	files, err := fsnotify.NewWatcher()
	if err != nil {
		return err
	}
	defer func() { _ = files.Close() }()
	sides := []side{model, rodin, bsystem}
	for _, s := range sides {
		if err := files.Add(filepath.Join(root, string(s))); err != nil {
			return err
		}
	}
	forgetOwnPeak()
	daemon := exec.Command(b.program, "-C", root, "watch")
	if err := daemon.Start(); err != nil {
		return err
	}
	stop := sync.OnceFunc(func() { _, _ = daemon.Process.Kill(), daemon.Wait() })
	defer stop()
	time.Sleep(idle / 5)

	editors := make([]editor, len(models))
	for l := range editors {
		editors[l] = editor{root: root, level: l, bound: firstBound}
	}
	latencies, residents := make([]time.Duration, edits), make([]int64, edits)
	for i := range edits {
		if latencies[i], err = timeEdit(&editors[i%len(editors)], sides[i%len(sides)], files); err != nil {
			return err
		}
		time.Sleep(thinking)
		_, residents[i] = usageOf(daemon.Process.Pid)
	}
	time.Sleep(idle / 2)
	before, _ := usageOf(daemon.Process.Pid)
	time.Sleep(idle)
	after, resident := usageOf(daemon.Process.Pid)
	stop()

	slices.Sort(latencies)
	tenth := max(edits/10, 1)
	return printTable(out, [][]string{
		{fmt.Sprintf("`watch`, %d edits", edits), "Measured"},
		{"save to both other sides written: median", milliseconds(latencies[edits/2])},
		{"the same: 95th percentile", milliseconds(latencies[edits*95/100])},
		{"most resident, first tenth of the edits", megabytes(slices.Max(residents[:tenth]))},
		{"most resident, last tenth", megabytes(slices.Max(residents[edits-tenth:]))},
		{"peak resident", memoryAgainst(peakResident(daemon.ProcessState), sizeOf(rodinFiles(filepath.Join(root, "rodin"))))},
		{"idle: resident", megabytes(resident)},
		{"idle: share of a core", fmt.Sprintf("%.2f%%", 100*(after-before).Seconds()/idle.Seconds())},
	})
}

func timeEdit(e *editor, s side, files *fsnotify.Watcher) (time.Duration, error) {
	if err := e.edit(s); err != nil {
		return 0, err
	}
	start, expired := time.Now(), time.After(patience)
	for {
		select {
		case event := <-files.Events:
			isCounterpart := event.Name != e.file(s) && slices.Contains([]string{e.file(model), e.file(rodin), e.file(bsystem)}, event.Name)
			if isCounterpart && e.hasArrived() {
				return time.Since(start), nil
			}
		case err := <-files.Errors:
			return 0, err
		case <-expired:
			return 0, errors.New("the daemon did not carry an edit")
		}
	}
}
