package target

import (
	"errors"
	"reflect"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/rodinxml"
)

// A skippedContext is a Rodin context that has not been parsed. It reads as an empty one, and refuses every edit but a renaming.
type skippedContext struct {
	rodinDocument
	file string
	data []byte
}

func skipContext(file string, data []byte) Document {
	return skippedContext{rodinDocument{rodinxml.New(file)}, file, data}
}

func (c skippedContext) Exact() *bsystem.Component {
	doc, err := rodinxml.Parse(c.file, c.data)
	if err != nil {
		return nil
	}
	return doc.Exact()
}

func (c skippedContext) Update(want *bsystem.Component, _ formula.Env) ([]byte, error) {
	if !reflect.DeepEqual(want, c.Component()) {
		return nil, errors.New(c.file + " has not been read")
	}
	return c.data, nil
}

func (skippedContext) Reopen(file string, data []byte, _ bsystem.Scope) (Document, error) {
	return skipContext(file, data), nil
}

func (c skippedContext) Rename(from, to string) ([]byte, error) {
	doc, err := Rodin{}.Open(c.file, c.data, bsystem.Scope{})
	if err != nil {
		return nil, err
	}
	return doc.Rename(from, to)
}
