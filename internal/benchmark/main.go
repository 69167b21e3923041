// Benchmark builds kaossync, times it as a user runs it, and prints the tables of docs/performance.md.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"

	"github.com/spf13/pflag"
)

type settings struct {
	sizes                          []int
	crowd, watched, edits, repeats int
	idle                           time.Duration
	projects                       string
}

func main() {
	var s settings
	pflag.IntSliceVar(&s.sizes, "sizes", []int{1000, 10000, 100000}, "elements in each chain")
	pflag.IntVar(&s.crowd, "crowd", 20000, "individuals, and maplets, of the single level; 0 leaves it out")
	pflag.IntVar(&s.watched, "watched", 10000, "elements in the chain that the daemon watches")
	pflag.IntVar(&s.edits, "edits", 300, "edits under the daemon; 0 leaves it out")
	pflag.DurationVar(&s.idle, "idle", 10*time.Second, "how long the idle daemon is measured")
	pflag.IntVar(&s.repeats, "repeats", 3, "runs of each command, of which the median is shown")
	pflag.StringVar(&s.projects, "projects", "", "a folder of Rodin projects to adopt")
	isQuick := pflag.Bool("quick", false, "one run of each at 2,000 elements, in under a minute")
	if pflag.Parse(); *isQuick {
		s.sizes, s.watched, s.crowd, s.edits, s.idle, s.repeats = []int{2000}, 2000, 0, 60, 4*time.Second, 1
	}
	if err := run(os.Stdout, s); err != nil {
		fmt.Fprintln(os.Stderr, "benchmark:", err)
		os.Exit(1)
	}
}

func run(out io.Writer, s settings) error {
	if s.repeats < 1 || s.watched < 0 {
		return errors.New("--repeats must be at least 1, and --watched at least 0")
	}
	scratch, err := os.MkdirTemp("", "kaossync-benchmark")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	b := bench{program: filepath.Join(scratch, "kaossync.exe"), scratch: scratch, repeats: s.repeats}
	build := exec.Command("go", "build", "-o", b.program, "kaossync/cmd/kaossync")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	start, err := b.median(func() (cost, error) { return b.run("--version") })
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintf(out, "%s/%s, %d cores, %s. Start-up: %s.\n\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version(), milliseconds(start.wall)); err != nil {
		return err
	}
	var workloads []workload
	for _, size := range s.sizes {
		workloads = append(workloads, workload{fmt.Sprint(size, " elements"), chain(size)})
	}
	if s.crowd > 0 {
		workloads = append(workloads, workload{fmt.Sprint(s.crowd, " individuals"), crowd(s.crowd)})
	}
	if err = b.commands(out, workloads); err == nil && s.projects != "" {
		err = b.projects(out, s.projects)
	}
	if err == nil && s.edits > 0 {
		err = b.watch(out, chain(s.watched), s.edits, s.idle)
	}
	return err
}
