// Kaossync keeps SysML/KAOS domain models, a Rodin project and B System text in step.
//
// Each command is one file, which reads its flags, calls package sync and prints.
package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal lets the transaction in hand finish; a second ends the process, and the journal covers that.
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) (status int) {
	a := newApp(stdout, stderr)
	root := a.rootCommand()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	if err != nil && !a.isRunning {
		// Parsing stopped at the fault, maybe before it came to --json.
		a.json = asksForJSON(args)
		err = usageError{commandLineFault(err, command)}
	}
	return a.exit(err)
}
