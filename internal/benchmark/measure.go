package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/beevik/etree"
)

// A cost is the wall time and the peak memory of one piece of work.
type cost struct {
	wall     time.Duration
	resident int64
}

// against also gives the time as a multiple of the baseline, and the memory as one of the Rodin files.
func (c cost) against(baseline time.Duration, rodinBytes int64) string {
	text := fmt.Sprintf("%s (%.1f×)", milliseconds(c.wall), c.wall.Seconds()/baseline.Seconds())
	if c.resident > 0 {
		text += ", " + memoryAgainst(c.resident, rodinBytes)
	}
	return text
}

func memoryAgainst(resident, rodinBytes int64) string {
	return fmt.Sprintf("%s (%.0f×)", megabytes(resident), float64(resident)/float64(rodinBytes))
}

// A bench runs the built program.
type bench struct {
	program, scratch string
	repeats          int
}

func (b bench) run(args ...string) (cost, error) {
	forgetOwnPeak()
	command := exec.Command(b.program, args...)
	start := time.Now()
	output, err := command.CombinedOutput()
	if err != nil {
		return cost{}, fmt.Errorf("kaossync %v: %w\n%s", args, err, output)
	}
	return cost{time.Since(start), peakResident(command.ProcessState)}, nil
}

// median returns the run of median time.
func (b bench) median(work func() (cost, error)) (cost, error) {
	costs := make([]cost, b.repeats)
	for i := range costs {
		var err error
		if costs[i], err = work(); err != nil {
			return cost{}, err
		}
	}
	slices.SortFunc(costs, func(a, b cost) int { return int(a.wall - b.wall) })
	return costs[len(costs)/2], nil
}

func rodinFiles(folder string) []string {
	files, _ := filepath.Glob(filepath.Join(folder, "*.bu[cm]")) // The pattern is well formed.
	return files
}

// baseline reads each Rodin file with etree and writes it again, with no check and no flush.
func (b bench) baseline(folder string) (cost, error) {
	start := time.Now()
	for _, file := range rodinFiles(folder) {
		doc := etree.NewDocument()
		if err := doc.ReadFromFile(file); err != nil {
			return cost{}, err
		}
		if err := doc.WriteToFile(filepath.Join(b.scratch, filepath.Base(file))); err != nil {
			return cost{}, err
		}
	}
	return cost{wall: time.Since(start)}, nil
}

func sizeOf(files []string) (bytes int64) {
	for _, file := range files {
		if info, err := os.Stat(file); err == nil {
			bytes += info.Size()
		}
	}
	return bytes
}

func milliseconds(d time.Duration) string {
	if d < 100*time.Millisecond {
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%d ms", d.Milliseconds())
}

func megabytes(bytes int64) string { return fmt.Sprintf("%.0f MB", float64(bytes)/1e6) }
