package events

import (
	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/target"
)

// withOldVariantInText returns B text that has lost a variant with its old clause, or nil if there is none that fits.
func (l *level) withOldVariantInText(variant *formula.Node) []byte {
	if l.Document.Variant() != nil {
		return nil
	}
	for file := range l.Text.Earlier(Variant) {
		earlier := target.BDocument(file.Document)
		if old := earlier.Variant(); old != nil && l.sameVariant(variant, old.Formula) {
			if base, err := earlier.WithVariant(nil); err == nil {
				return putBack(l.Text.File.Data, base, file)
			}
		}
	}
	return nil
}

// withOldVariantInRodin does the same for Rodin's file, with the events that want has.
func (l *level) withOldVariantInRodin(want *bsystem.Component) []byte {
	if len(l.Rodin.Variants) > 0 || len(want.Variants) == 0 {
		return nil
	}
	without := func(file *File, c bsystem.Component) []byte {
		c.Variants = nil
		data, _ := file.Update(&c, l.Rodin.Types) // Nothing is put back without it.
		return data
	}
	for file := range l.Rodin.Earlier(Variant) {
		if old := file.Component().Variants; len(old) == 1 && l.sameVariant(old[0].Formula, want.Variants[0].Formula) {
			return putBack(without(&l.Rodin.File, *want), without(file, *file.Component()), file)
		}
	}
	return nil
}
