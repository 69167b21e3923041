package main

import (
	"io"
	"os"

	"github.com/spf13/cobra"

	"kaossync/internal/lsp"
)

func init() { register(lspCommand) }

func lspCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "lsp",
		Short: "Serve an editor, as a language server",
		Long: `Serve an editor on standard input and output, as a language server for the models, the goals and
the B text: diagnostics as you type, completion, hover, definition, references, rename and an outline.
Your editor starts it; docs/editors.md has the set-up. It works beside "kaossync watch" and without it.`,
		Example: `  kaossync lsp`,
		Args:    cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			// Standard output is the protocol's alone.
			a.json = false
			stream := struct {
				io.ReadCloser
				io.Writer
			}{os.Stdin, a.stdout}
			return lsp.Serve(command.Context(), stream, lsp.Options{Dir: a.dir, Flags: a.flags, Version: buildVersion()})
		},
	}
	command.Flags().Bool("stdio", true, "changes nothing; some editors pass it")
	return command
}
