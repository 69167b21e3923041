package static_test

import (
	"fmt"
	"maps"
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

func TestANameThatNoOtherFileHasSparesTheirCheck(t *testing.T) {
	const above = "SYSTEM top\nCONSTANTS most\nPROPERTIES most : NAT\nEND"

	others := map[string]string{
		"seer.sys":   "SYSTEM seer\nSEES top\nCONSTANTS least\nPROPERTIES least = most\nEND",
		"far.sys":    "SYSTEM far\nSEES top, seer, apart\nCONSTANTS own\nPROPERTIES own = least\nEND",
		"apart.sys":  "SYSTEM apart\nCONSTANTS foreign\nPROPERTIES foreign : NAT\nEND",
		"holder.mch": "MACHINE holder\nINCLUDES top\nEND",
		"user.mch":   "MACHINE user\nSEES holder\nEND",
		"made.imp":   "IMPLEMENTATION made\nREFINES top\nVALUES most = 1\nEND",
	}
	with := func(name string) string {
		return strings.Replace(above, "most\nPROPERTIES", "most, "+name+"\nPROPERTIES "+name+" : NAT &", 1)
	}
	memo := new(static.Memo)
	for _, text := range []string{above, with("unused"), with("own"), above, with("foreign"), with("unused"), "SYSTEM top\nEND", with("least"), above} {
		files := []static.File{{Path: "top.sys", Content: text, Text: []byte(text)}}
		for _, path := range slices.Sorted(maps.Keys(others)) {
			files = append(files, static.File{Path: path, Content: others[path], Text: []byte(others[path])})
		}
		got, want := static.BText(files, static.Options{Memo: memo}), static.BText(files, static.Options{})
		for _, f := range files {
			if !reflect.DeepEqual(got.FaultsOf(f.Path), want.FaultsOf(f.Path)) || got.Outward(f.Path) != want.Outward(f.Path) {
				t.Errorf("%s below\n%s\nwith a memo %v, without %v", f.Path, text, got.FaultsOf(f.Path), want.FaultsOf(f.Path))
			}
		}
	}

	for name, want := range map[string][]string{"unused": {"c0.buc", "m1.bum"}, "x": {"c0.buc", "m0.bum", "m1.bum"}} {
		memo, loaded := new(static.Memo), []string(nil)
		for _, sketch := range []string{twoLevels, strings.Replace(twoLevels, "constants k", "constants k "+name+"\naxiom b: "+name+" ∈ S", 1)} {
			files := filesOf(t, sketch)
			for i := range files {
				files[i].Text = fmt.Append(nil, files[i].Component)
			}
			loaded = nil
			static.Rodin(lazy(files, &loaded), static.Options{Memo: memo}).Faults()
		}
		// m1 has a fault.
		if !slices.Equal(loaded, want) {
			t.Errorf("after adding %s: loaded %v, want %v", name, loaded, want)
		}
	}
}
