package reconcile

import (
	"bytes"
	"cmp"
	"strconv"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// write makes want the content of a file, under a new stamp.
func (v *view) write(pt *part, want *bsystem.Component, moreTypes ...formula.Env) error {
	types := append(environments{v.level, pt.doc.Types()}, moreTypes...)
	stamp := cmp.Or(pt.stamp, strconv.Itoa(v.base.File(pt.Part).Writes+1)+"-"+unsealed)
	var data []byte
	var err error
	if want.Revision = pt.component.Revision; pt.stamp == "" && pt.file.data != nil && !pt.needsStamp {
		// An edit that changes nothing must not even change the stamp.
		if data, err = pt.doc.Update(want, types); err != nil || bytes.Equal(data, pt.file.data) {
			return err
		}
		data = v.side.restamped(data, want.Revision, stamp)
	}
	want.Revision, pt.stamp, pt.needsStamp = stamp, stamp, false
	if data == nil {
		data, err = pt.doc.Update(want, types)
	}
	if err == nil && !bytes.Equal(data, pt.file.data) {
		v.noteLabels(pt, want, true)
		v.replace(pt, data)
	}
	return err
}

// environments gives a name the first type that one of them has for it.
type environments []formula.Env

// TypeOf implements formula.Env.
func (all environments) TypeOf(name string) *formula.Type {
	for _, env := range all {
		if t := env.TypeOf(name); t != nil {
			return t
		}
	}
	return nil
}

// replace gives a file new bytes, which the next round reads.
func (v *view) replace(pt *part, data []byte) {
	pt.file.data, pt.isOutdated, v.isOutdated = data, true, true
}
