package main

import (
	"bufio"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"kaossync/internal/cli/terminal"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/join"
	"kaossync/sync"
)

// corrections reads the values of --pair and --same.
func corrections(pairs, same []string) (sync.AdoptOptions, error) {
	options := sync.AdoptOptions{Pairs: map[string][]string{}, Same: map[string]string{}}
	for _, pair := range pairs {
		model, list, _ := strings.Cut(pair, "=")
		components := strings.Split(list, ",")
		if model == "" || slices.Contains(components, "") {
			return options, usagef("--pair needs MODEL=COMPONENT or MODEL=CONTEXT,MACHINE, not %q", pair)
		}
		options.Pairs[model] = append(options.Pairs[model], components...)
	}
	for _, names := range same {
		ours, theirs, _ := strings.Cut(names, "=")
		if ours == "" || theirs == "" || ours == theirs {
			return options, usagef("--same needs the model's name and the project's, as in Colour=COLOR, not %q", names)
		}
		if options.Same[ours] != "" {
			return options, usagef("--same is given twice for %s", ours)
		}
		options.Same[ours] = theirs
	}
	return options, nil
}

func (a *app) canAsk() bool { return !a.json && !a.quiet && terminal.IsInteractive(a.stdout) }

// joinIfConfirmed shows a preview, and asks.
func (a *app) joinIfConfirmed(command *cobra.Command, preview sync.Adoption, join func() (sync.Adoption, error)) error {
	a.printDrift(preview)
	a.write("Join them so? The project is not changed until the next sync. [y/N] ")
	answers := make(chan string, 1)
	go func() {
		// No answer is a no.
		line, _ := bufio.NewReader(command.InOrStdin()).ReadString('\n')
		answers <- strings.ToLower(strings.TrimSpace(line))
	}()
	var answer string
	select {
	case answer = <-answers:
	case <-command.Context().Done():
	}
	if answer != "y" && answer != "yes" {
		a.say("Nothing was written.")
		return errNeedsUser
	}
	adopted, err := join()
	if err != nil {
		return err
	}
	if len(adopted.Pairings) == 0 {
		a.printFindings(adopted.Report)
	} else {
		a.printJoined(adopted)
	}
	return verdict(adopted.Report)
}

// printDrift prints how the models and the project pair up, and all that differs between them.
func (a *app) printDrift(adopted sync.Adoption) {
	a.printPairings(adopted.Pairings)
	var aligned, toModel []sync.Change
	texts := map[string]bool{}
	for _, c := range adopted.Changes {
		switch {
		case c.Direction != sync.ToModel:
			texts[c.File] = true
		case slices.Contains(join.Rules, c.Rule):
			aligned = append(aligned, c)
		default:
			toModel = append(toModel, c)
		}
	}
	a.printSection("No difference, but the models take the project's way of putting it:", aligned)
	a.printSection("Only in the project; the models get it:", toModel)
	a.printSection("Only in the models or the B text; the project gets it at the next sync:", adopted.Deferred)
	if len(texts) > 0 {
		a.say("The B text follows the models, in %s.", counted{len(texts), "file"})
	}
	a.printFindings(adopted.Report)
	if len(toModel)+len(adopted.Deferred) == 0 && leftOver(adopted.Report) == "" {
		a.say("The models and the project say the same.")
	}
}

func (a *app) printPairings(pairings []sync.Pairing) {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	cell := func(component, reason string) string {
		if component == "" {
			return join.None
		}
		return component + " (" + reason + ")"
	}
	// A Builder takes every write.
	_, _ = fmt.Fprintln(table, "  MODEL\tCONTEXT\tMACHINE")
	for _, p := range pairings {
		_, _ = fmt.Fprintf(table, "  %s\t%s\t%s\n", p.Model, cell(p.Context, p.ContextReason), cell(p.Machine, p.MachineReason))
	}
	_ = table.Flush()
	a.say("Pairing; --pair MODEL=COMPONENT corrects it:\n%s", strings.TrimSuffix(text.String(), "\n"))
}

// printSection gives a new file one line, and every other change its own, however many there are.
func (a *app) printSection(title string, changes []sync.Change) {
	if len(changes) > 0 {
		a.say("%s", title)
	}
	var files []string
	byFile := map[string][]sync.Change{}
	for _, c := range changes {
		if byFile[c.File] == nil {
			files = append(files, c.File)
		}
		byFile[c.File] = append(byFile[c.File], c)
	}
	for _, file := range files {
		isCreation := func(c sync.Change) bool { return c.Rule == finding.RuleComponent && c.Action == sync.Added }
		if slices.ContainsFunc(byFile[file], isCreation) {
			a.say("  %s", sync.Report{Changes: byFile[file]}.Summary()[0])
			continue
		}
		for _, c := range byFile[file] {
			a.say("  %s", c)
		}
	}
}

// printJoined says what is left to do after a join.
func (a *app) printJoined(adopted sync.Adoption) {
	a.say("Joined %s to the project, which is unchanged; `kaossync undo` takes that back.", counted{len(adopted.Pairings), "model"})
	if len(adopted.Deferred) > 0 {
		a.say("Next: `kaossync once --dry-run` shows the edits of the project, and `kaossync once` makes them.")
	}
	if left := leftOver(adopted.Report); left != "" {
		a.say("Left: %s.", left)
	}
}
