package main

import (
	"github.com/spf13/cobra"

	"kaossync/internal/report/diagram"
	"kaossync/internal/report/view"
	"kaossync/internal/syntax/diag"
)

func init() { register(diagramCommand) }

func diagramCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "diagram [MODEL]",
		Short: "Print a class diagram as Mermaid, PlantUML or Graphviz text",
		Long:  "Print the class diagram of one model, or of all the models together. Nothing is written.",
		Example: `  kaossync diagram --format dot | dot -Tsvg > model.svg
  kaossync diagram --format mermaid lg_system_ref_1`,
		Args: cobra.MaximumNArgs(1), ValidArgsFunction: a.completeModel,
	}
	var formats []string
	for _, format := range diagram.Formats() {
		formats = append(formats, string(format))
	}
	format := command.Flags().String("format", string(diagram.Mermaid), "the `language`: mermaid, plantuml or dot")
	completeFlag(command, "format", formats)
	command.RunE = func(command *cobra.Command, args []string) error {
		if err := oneOf("format", *format, formats); err != nil {
			return err
		}
		_, v, err := a.gather(command.Context())
		if err != nil {
			return err
		}
		levels := v.Levels
		if len(args) > 0 {
			level, err := v.FindLevel(args[0])
			if err != nil {
				return a.notFound(v, err)
			}
			levels = []*view.Level{level}
		}
		a.printDiagram(v, diagram.Domain(levels...).Write(diagram.Format(*format)))
		return a.endView(v)
	}
	return command
}

func (a *app) printDiagram(v *view.View, text string) {
	if a.json {
		a.printJSON(struct {
			Diagram string `json:"diagram"`
			viewState
		}{text, stateOf(v)})
		return
	}
	a.write(text)
	if v.IsOutstanding() {
		a.printDiagnostics([]diag.Diagnostic{{
			Severity: diag.Warning, Code: "sync-outstanding",
			Message: "a sync is outstanding, and the diagram shows the model as it would leave it", Hint: "run: kaossync once",
		}})
	}
}
