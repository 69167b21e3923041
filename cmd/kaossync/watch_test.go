package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"testing"
)

// TestWatchOnAnySystem needs no signal, which Windows cannot send.
func TestWatchOnAnySystem(t *testing.T) {
	t.Parallel()
	dir, log := t.TempDir(), filepath.Join(t.TempDir(), "log")
	must := func(errs ...error) {
		if t.Helper(); errors.Join(errs...) != nil {
			t.Fatal(errors.Join(errs...))
		}
	}
	// The log is waited for, not the file, as reading that would be in the daemon's way.
	logs := func(pattern string) error { return awaitMatch(log, regexp.MustCompile(pattern), true) }
	model, text := filepath.Join(dir, "model", "shop.json"), filepath.Join(dir, "bsystem", "shop.sys")
	with := func(concept string) []byte {
		return fmt.Appendf(nil, `{"version": 1, "name": "shop", "concepts": [{"name": "A", "individuals": [%q]}]}`, concept)
	}
	must(os.Mkdir(filepath.Dir(model), 0o777), os.WriteFile(model, with("first"), 0o666))
	d, err := startDaemon(dir, log, nil)
	must(err)
	defer d.kill()
	must(logs("in sync"))

	must(os.WriteFile(model, with("inPlace"), 0o666), logs(`shop\.sys: .*inPlace`))
	must(os.Rename(model, model+"~"), os.WriteFile(model, with("aside"), 0o666), os.Remove(model+"~"), logs(`shop\.sys: .*aside`))
	must(editComponent(filepath.Join(dir, "rodin", "shop_ctx.buc"), "add", "carrierSet", "Depot"), logs(`shop\.json: added Depot`))

	reader, err := os.Open(text)
	must(err, editComponent(filepath.Join(dir, "rodin", "shop_ctx.buc"), "add", "carrierSet", "Yard"), logs(`shop\.json: added Yard`))
	if runtime.GOOS == "windows" {
		must(logs(`shop\.sys: .*another program has it open`))
	}
	must(reader.Close(), logs(`shop\.sys: added Yard`), exec.Command("kaossync", "-C", dir, "status", "--exit-code").Run())
}
