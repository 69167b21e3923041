package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

// firstBound is the upper bound that each level's limit starts with. No other number is that long.
const firstBound = 7000000

// An editor raises the bound of one level's limit, on any side.
type editor struct {
	root  string
	level int
	bound int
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
	data, err := os.ReadFile(e.file(s))
	if err != nil {
		return err
	}
	old := []byte(strconv.Itoa(e.bound))
	if !bytes.Contains(data, old) {
		return fmt.Errorf("%s does not hold the last edit, %s", e.file(s), old)
	}
	e.bound++
	return os.WriteFile(e.file(s), bytes.Replace(data, old, []byte(strconv.Itoa(e.bound)), 1), 0o644)
}

// addVariable makes the edit that reaches furthest: every level has to declare a variable of the first.
func (e *editor) addVariable() error {
	file := (&editor{root: e.root}).file(model)
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	const list = `"dataValues": [`
	variable := fmt.Sprintf(`%s{ "name": "flag%d", "type": "BOOL", "isVariable": true },`, list, len(data))
	return os.WriteFile(file, bytes.Replace(data, []byte(list), []byte(variable), 1), 0o644)
}

// hasArrived reports whether every side has the last edit.
func (e *editor) hasArrived() bool {
	for _, s := range []side{bsystem, rodin, model} {
		if data, err := os.ReadFile(e.file(s)); err != nil || !bytes.Contains(data, []byte(strconv.Itoa(e.bound))) {
			return false
		}
	}
	return true
}
