package static_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/internal/verify/static"
)

// lazy makes the files load on demand, and notes those that do.
func lazy(files []static.File, loaded *[]string) []static.File {
	files = slices.Clone(files)
	for i, file := range files {
		files[i].Component, files[i].Load = nil, func() *bsystem.Component {
			*loaded = append(*loaded, file.Path)
			return file.Component
		}
	}
	return files
}

const twoLevels = `context c0
	sets S
	constants k
	axiom a: k ∈ S
	machine m0
	sees c0
	variables x
	invariant i: x ∈ S
	event INITIALISATION
	action a: x ≔ k
	machine m1
	refines m0
	sees c0
	variables x
	invariant i: x ≠ unknown
	event INITIALISATION extended
	context apart`

func TestOnlyWhatIsNeededIsLoaded(t *testing.T) {
	var loaded []string
	static.Rodin(lazy(filesOf(t, twoLevels), &loaded), static.Options{}).FaultsOf("m0.bum")
	if want := []string{"m0.bum", "c0.buc"}; !slices.Equal(loaded, want) {
		t.Errorf("loaded %v, want %v", loaded, want)
	}
}

func TestMemoSparesWhatAnEditDoesNotReach(t *testing.T) {
	for _, c := range []struct {
		from, to string
		loads    []string
	}{
		{"", "", nil},
		{"k ∈ S", "k ∈ S ∧ 1 > 0", []string{"c0.buc"}},
		{"k ∈ S", "k ∈ ℕ", []string{"c0.buc", "m0.bum", "m1.bum"}},
		{"x ≠ unknown", "x ≠ k", []string{"m1.bum"}},
		{"action a", "action b", []string{"m0.bum", "m1.bum"}},
		{"context c0", "context renamed", []string{"renamed.buc", "m0.bum", "m1.bum"}},
	} {
		before, after, memo := filesOf(t, twoLevels), filesOf(t, strings.Replace(twoLevels, c.from, c.to, 1)), new(static.Memo)
		old := static.Rodin(before, static.Options{Memo: memo})
		old.Faults()
		for _, memo := range []*static.Memo{static.DecodeMemo(memo.Encode(before)), memo} {
			var loaded []string
			project := static.Rodin(lazy(after, &loaded), static.Options{Memo: memo})
			if got, want := project.Faults(), static.Rodin(after, static.Options{}).Faults(); !reflect.DeepEqual(got, want) {
				t.Errorf("%s: with a memo %v, without %v", c.to, got, want)
			}
			if !slices.Equal(loaded, c.loads) {
				t.Errorf("%s: loaded %v, want %v", c.to, loaded, c.loads)
			}
			if same := old.Outward("c0.buc") == project.Outward("c0.buc"); same != (len(c.loads) < 3) {
				t.Errorf("%s: that others see the same of c0 is %v", c.to, same)
			}
		}
	}
}

func TestDamagedMemoIsEmpty(t *testing.T) {
	files, memo := filesOf(t, twoLevels), new(static.Memo)
	static.Rodin(files, static.Options{Memo: memo}).Faults()
	data := memo.Encode(files)
	for _, damaged := range [][]byte{nil, data[:len(data)-1], slices.Concat(data[:20], []byte{^data[20]}, data[21:])} {
		var loaded []string
		if static.Rodin(lazy(files, &loaded), static.Options{Memo: static.DecodeMemo(damaged)}).Faults(); len(loaded) != len(files) {
			t.Errorf("loaded only %v", loaded)
		}
	}
}
