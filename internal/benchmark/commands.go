package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

const baselineRow = "baseline"

// A workload is one column of the table.
type workload struct {
	name   string
	models []*modelText
}

// A task is one row of the table.
type task struct {
	name string
	work func() (cost, error)
}

// tasks lists the work on one workspace. Each leaves it synced for the next.
func (b bench) tasks(root string, models []*modelText) []task {
	command := func(args ...string) func() (cost, error) {
		return func() (cost, error) { return b.run(append([]string{"-C", root}, args...)...) }
	}
	once, e := command("once"), &editor{root: root, level: len(models) / 2, bound: firstBound}
	// carried times the sync of an edit, which must arrive.
	carried := func(edit func() error, hasArrived func() bool) func() (cost, error) {
		return func() (cost, error) {
			if err := edit(); err != nil {
				return cost{}, err
			}
			spent, err := once()
			if err == nil && !hasArrived() {
				err = errors.New("an edit was not carried to every side")
			}
			return spent, err
		}
	}
	afterEdit := func(s side) func() (cost, error) { return carried(func() error { return e.edit(s) }, e.hasArrived) }
	hasFlags := func() bool { return e.hasFlagsAt(len(models) - 1) }
	clone := func() error { return os.RemoveAll(filepath.Join(root, ".kaossync", "local")) }
	report := command("report", "-o", filepath.Join(b.scratch, "report.html"))
	after := func(prepare func() error, work func() (cost, error)) func() (cost, error) {
		return func() (cost, error) {
			if err := prepare(); err != nil {
				return cost{}, err
			}
			return work()
		}
	}
	return []task{
		{"first `once`", after(func() error { return writeModels(root, models) }, once)},
		{"`once`, events added in Rodin", after(func() error { return b.start(root, models) }, once)},
		{baselineRow, func() (cost, error) { return b.baseline(filepath.Join(root, "rodin")) }},
		{"`once`, nothing to do", once},
		{"`once`, model edited", afterEdit(model)},
		{"`once`, Rodin edited", afterEdit(rodin)},
		{"`once`, B text edited", afterEdit(bsystem)},
		{"`once`, variable added at the top", carried(e.addVariable, hasFlags)},
		{"`once`, that variable deleted", carried(e.deleteVariable, hasFlags)},
		{"`rename`, at the top", func() (cost, error) { return command(e.nextRename()...)() }},
		{"`once`, guard edited", carried(e.editGuard, e.hasGuard)},
		{"`once`, model edited, with goals", after(func() error { return b.addGoals(root, len(models)) }, afterEdit(model))},
		{"`once`, fresh clone", after(clone, once)},
		{"`check`", command("check")},
		{"`trace`", command("trace", "limit0")},
		{"`report`", report},
		{"`report`, fresh clone", after(clone, report)},
		{"`adopt`", func() (cost, error) { return b.adopt(filepath.Join(root, "rodin")) }},
	}
}

// adopt adopts a copy of a Rodin project.
func (b bench) adopt(project string) (cost, error) {
	root := b.adopted()
	if err := os.RemoveAll(root); err != nil {
		return cost{}, err
	}
	if err := os.CopyFS(filepath.Join(root, "rodin"), os.DirFS(project)); err != nil {
		return cost{}, err
	}
	return b.run("-C", root, "adopt", filepath.Join(root, "rodin"))
}

func (b bench) adopted() string { return filepath.Join(b.scratch, "adopted") }

func (b bench) commands(out io.Writer, workloads []workload) error {
	rows := [][]string{{"Work"}, {"Rodin files"}}
	for _, w := range workloads {
		root := filepath.Join(b.scratch, "workspace")
		tasks := b.tasks(root, w.models)
		costs := map[string]cost{}
		for _, t := range tasks {
			var err error
			if costs[t.name], err = b.median(t.work); err != nil {
				return fmt.Errorf("%s on %s: %w", t.name, w.name, err)
			}
		}
		size := sizeOf(rodinFiles(filepath.Join(root, "rodin")))
		rows[0], rows[1] = append(rows[0], w.name), append(rows[1], fmt.Sprintf("%.1f MB", float64(size)/1e6))
		for i, t := range tasks {
			if len(rows) == i+2 {
				rows = append(rows, []string{t.name})
			}
			rows[i+2] = append(rows[i+2], costs[t.name].against(costs[baselineRow].wall, size))
		}
	}
	return printTable(out, rows)
}

// projects adopts each Rodin project of a folder, and syncs it again.
func (b bench) projects(out io.Writer, folder string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	rows := [][]string{{"Project", "Rodin files", "baseline", "`adopt`", "`once`, nothing to do"}}
	for _, entry := range entries {
		project := filepath.Join(folder, entry.Name())
		if len(rodinFiles(project)) == 0 {
			continue
		}
		row := []string{entry.Name(), fmt.Sprint(sizeOf(rodinFiles(project))/1000, " kB")}
		if _, err := b.adopt(project); err != nil {
			rows = append(rows, append(row, "", "refused", ""))
			continue
		}
		for _, work := range []func() (cost, error){
			func() (cost, error) { return b.baseline(project) },
			func() (cost, error) { return b.adopt(project) },
			func() (cost, error) { return b.run("-C", b.adopted(), "once") },
		} {
			spent, err := b.median(work)
			if err != nil {
				return err
			}
			row = append(row, milliseconds(spent.wall))
		}
		rows = append(rows, row)
	}
	return printTable(out, rows)
}

func printTable(out io.Writer, rows [][]string) error {
	var table strings.Builder
	for i, row := range rows {
		if table.WriteString("| " + strings.Join(row, " | ") + " |\n"); i == 0 {
			table.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	_, err := fmt.Fprintln(out, table.String())
	return err
}
