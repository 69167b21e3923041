package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// firstBound is the upper bound that each level's limit starts with. No other number is that long.
const firstBound = 7000000

// An editor raises the bound of one level's limit, on any side.
type editor struct {
	root  string
	level int
	bound int
	// flags counts the variables that it has added, renames its renames, and guards its edits of a guard.
	flags, renames, guards int
}

type side string

const (
	model   side = "model"
	rodin   side = "rodin"
	bsystem side = "bsystem"
)

func (e *editor) file(s side) string {
	extension := map[side]string{model: ".json", rodin: "_ctx.buc", bsystem: ".ref"}[s]
	if s == bsystem && e.level == 0 {
		extension = ".sys"
	}
	return filepath.Join(e.root, string(s), levelName(e.level)+extension)
}

func (e *editor) edit(s side) error {
	e.bound++
	return replace(e.file(s), strconv.Itoa(e.bound-1), strconv.Itoa(e.bound))
}

func replace(file, old, with string) error {
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	if !bytes.Contains(data, []byte(old)) {
		return fmt.Errorf("%s does not hold %s", file, old)
	}
	return os.WriteFile(file, bytes.Replace(data, []byte(old), []byte(with), 1), 0o644)
}

func (e *editor) topModel() string { return (&editor{root: e.root}).file(model) }

func (e *editor) lastFlag() string {
	return fmt.Sprintf(`{ "name": "flag%d", "type": "BOOL", "isVariable": true },`, e.flags)
}

// addVariable makes the edit that reaches furthest: every level has to declare a variable of the first.
func (e *editor) addVariable() error {
	const list = `"dataValues": [`
	e.flags++
	return replace(e.topModel(), list, list+e.lastFlag())
}

func (e *editor) deleteVariable() error {
	flag := e.lastFlag()
	e.flags--
	return replace(e.topModel(), flag, "")
}

// nextRename returns the command that gives a variable of the first level another name.
func (e *editor) nextRename() []string {
	e.renames++
	return []string{"rename", "count0" + strings.Repeat("x", e.renames-1), "count0" + strings.Repeat("x", e.renames)}
}

func (e *editor) editGuard() error {
	e.guards++
	return replace(machineFile(e.root, e.level), strconv.Itoa(firstThreshold+e.guards-1), strconv.Itoa(firstThreshold+e.guards))
}

// hasArrived reports whether every side has the last edit.
func (e *editor) hasArrived() bool {
	bound := strconv.Itoa(e.bound)
	return holds(e.file(bsystem), bound) && holds(e.file(rodin), bound) && holds(e.file(model), bound)
}

func (e *editor) hasGuard() bool {
	return holds(e.file(bsystem), strconv.Itoa(firstThreshold+e.guards))
}

// hasFlagsAt reports whether both targets have, at a level, the last variable that was added and not one that was deleted.
func (e *editor) hasFlagsAt(level int) bool {
	isRight := func(file string) bool {
		return (e.flags == 0 || holds(file, fmt.Sprint("flag", e.flags))) && !holds(file, fmt.Sprint("flag", e.flags+1))
	}
	return isRight(machineFile(e.root, level)) && isRight((&editor{root: e.root, level: level}).file(bsystem))
}

func holds(file, text string) bool {
	data, _ := os.ReadFile(file) // A file that is being replaced holds nothing yet.
	return bytes.Contains(data, []byte(text))
}
