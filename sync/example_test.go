package sync_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"testing/fstest"

	"kaossync/sync"
)

// A workspace needs no more than a model file. The first sync generates the targets.
func Example() {
	dir, err := os.MkdirTemp("", "harbour")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	model := `{"version": 1, "name": "harbour", "concepts": [{"name": "Ship", "isVariable": true}]}`
	if err := os.CopyFS(dir, fstest.MapFS{"model/harbour.json": {Data: []byte(model)}}); err != nil {
		log.Fatal(err)
	}

	ctx := context.Background()
	workspace, err := sync.Open(dir, sync.Options{Settings: map[string]string{"bsystem.enabled": "false"}})
	if err != nil {
		log.Fatal(err)
	}
	report, err := workspace.Sync(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for _, file := range report.Files {
		if file.Side == sync.Rodin {
			fmt.Println("wrote", file.Path)
		}
	}

	if report, err = workspace.Preview(ctx); err != nil {
		log.Fatal(err)
	}
	fmt.Println("in sync:", report.InSync())
	// Unordered output:
	// wrote rodin/.project
	// wrote rodin/harbour_ctx.buc
	// wrote rodin/harbour.bum
	// in sync: true
}

func ExampleInit() {
	dir, err := os.MkdirTemp("", "gear")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	ctx, options := context.Background(), sync.InitOptions{Example: "landing-gear"}
	workspace, _, err := sync.Init(ctx, dir, options)
	if err != nil {
		log.Fatal(err)
	}
	report, err := workspace.Preview(ctx)
	fmt.Println("in sync:", report.InSync(), err)

	_, report, _ = sync.Init(ctx, dir, options)
	fmt.Println(report.Diagnostics[0].Message)
	// Output:
	// in sync: true <nil>
	// this is a workspace already, so nothing was written
}
