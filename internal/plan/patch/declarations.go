package patch

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/rules/meaning"
)

type declared struct {
	sort meaning.Sort
	name string
}

type newName struct{ name, comment string }

// declarations gathers edits to the lists of sets, constants and variables.
type declarations struct {
	added    map[meaning.Sort][]newName
	removed  map[declared]bool
	comments map[declared]string
}

func newDeclarations() declarations {
	return declarations{map[meaning.Sort][]newName{}, map[declared]bool{}, map[declared]string{}}
}

func (d declarations) add(sort meaning.Sort, name, comment string) {
	d.added[sort] = append(d.added[sort], newName{name, comment})
}

func (d declarations) remove(sort meaning.Sort, name string) { d.removed[declared{sort, name}] = true }

func (d declarations) comment(sort meaning.Sort, name, comment string) {
	d.comments[declared{sort, name}] = comment
}

func (d declarations) finish(static, dynamic *bsystem.Component) {
	if static != nil {
		static.Sets = d.apply(meaning.CarrierSet, static.Sets)
		static.Constants = d.apply(meaning.Constant, static.Constants)
	}
	if dynamic != nil {
		dynamic.Variables = d.apply(meaning.Variable, dynamic.Variables)
	}
}

func (d declarations) apply(sort meaning.Sort, list []bsystem.Declaration) []bsystem.Declaration {
	if len(d.added[sort])+len(d.removed)+len(d.comments) == 0 {
		return list
	}
	list = slices.DeleteFunc(list, func(declaration bsystem.Declaration) bool { return d.removed[declared{sort, declaration.Name}] })
	present := make(map[string]int, len(list))
	for i := range list {
		present[list[i].Name] = i
		if comment, ok := d.comments[declared{sort, list[i].Name}]; ok {
			list[i].Comment = comment
		}
	}
	list = slices.Grow(list, len(d.added[sort]))
	for _, added := range d.added[sort] {
		// A variable that moved down a level is declared here already.
		if i, ok := present[added.name]; !ok {
			list = append(list, bsystem.Declaration{Name: added.name, Comment: added.comment})
		} else if added.comment != "" {
			list[i].Comment = added.comment
		}
	}
	return list
}
