package static_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
)

// errorsIn returns the errors of some files of B text, syntax errors included.
func errorsIn(texts map[string]string) (found []string) {
	var files []static.File
	for name, text := range texts {
		if _, err := bsystem.Identifiers(name, []byte(text)); err != nil {
			found = append(found, err.Error())
		}
		files = append(files, static.File{Path: name, Text: []byte(text)})
	}
	for _, f := range static.BText(files, static.Options{}).Faults() {
		if f.Kind.Severity() == diag.Error {
			found = append(found, f.Place.File+": "+f.Message)
		}
	}
	return found
}

func TestFormulasGetAtelierBsVerdict(t *testing.T) {
	const component = `SYSTEM mm SETS SS; EE = {ea, eb} CONSTANTS nn, ss, rr, xx PROPERTIES nn : NAT & ss <: SS & rr : SS <-> SS & %s
VARIABLES vv INVARIANT vv : NAT INITIALISATION vv := 0 EVENTS go = %s END`
	table, err := os.ReadFile("testdata/atelier_b_formulas.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		parts := map[string]string{"PROPERTIES": "xx = 1", "EVENTS": "skip"}
		parts[fields[1]] = fields[2]
		found := errorsIn(map[string]string{"mm.sys": fmt.Sprintf(component, parts["PROPERTIES"], parts["EVENTS"])})
		if (len(found) > 0) != (fields[0] == "refused") {
			t.Errorf("%s is %s, and the errors are %q", fields[2], fields[0], found)
		}
	}
}

func TestAFaultIsPlacedAtItsOperand(t *testing.T) {
	text := "SYSTEM mm CONSTANTS aa PROPERTIES\naa : NAT &\naa > 0 &\naa /= TRUE END"
	faults := static.BText([]static.File{{Path: "mm.sys", Text: []byte(text)}}, static.Options{}).Faults()
	if len(faults) != 1 || faults[0].Place != (diag.Place{File: "mm.sys", Line: 4, Column: 1}) {
		t.Errorf("the faults are %v", faults)
	}
}

func TestClassicalB(t *testing.T) {
	project := map[string]string{
		"Store.mch": `MACHINE Store(most) CONSTRAINTS most : NAT VARIABLES level INVARIANT level : 0..most INITIALISATION level := 0
			OPERATIONS put(nn) = PRE nn : 0..most THEN level := nn END END`,
		"Store_r.ref": `REFINEMENT Store_r(most) REFINES Store OPERATIONS put(nn) = skip END`,
		"Shop.mch": `MACHINE Shop SETS ITEM; MODE = {on, off} CONSTANTS price PROPERTIES price : NAT
			OPERATIONS rr <-- ask(ii) = PRE ii : ITEM THEN rr := price END END`,
		"Shop_i.imp": `IMPLEMENTATION Shop_i REFINES Shop IMPORTS back.Store(9) VALUES ITEM = 1..3; price = 2 INVARIANT back.level <= 9
			OPERATIONS rr <-- ask(ii) = BEGIN back.put(1); rr := price END END`,
	}
	if found := errorsIn(project); len(found) > 0 {
		t.Fatalf("the project has the errors %q", found)
	}
	for _, test := range []struct{ file, old, with, want string }{
		{"Store.mch", "level", "stock", "Shop_i.imp: INVARIANT: back.level is not declared"},
		{"Store.mch", "VARIABLES", "CONSTANTS half PROPERTIES half = most VARIABLES", "Store.mch: PROPERTIES: most is a parameter of Store, so it cannot be used here"},
		{"Store.mch", "PRE nn : 0..most", "PRE 1 = 1", "Store.mch: event put: nn is used before a conjunct such as nn : S has typed it"},
		{"Shop.mch", "price PROPERTIES", "price, tax PROPERTIES tax = 1 &", "Shop_i.imp: tax of Shop has no value in VALUES"},
		{"Shop.mch", "OPERATIONS", "OPERATIONS wait = skip;", "Shop_i.imp: the operation wait of Shop is not implemented"},
		{"Store_r.ref", "put(nn)", "get(nn)", "Store_r.ref: event get: get is no operation of Store, and a refinement of a MACHINE adds none"},
		{"Shop_i.imp", "ask(ii)", "ask(ii, jj)", "Shop_i.imp: event ask: ask has other parameters or results than in Shop"},
		{"Shop.mch", "SETS", `DEFINITIONS "gone.def" SETS`, "Shop.mch: gone.def, which DEFINITIONS names, is not in the folder"},
	} {
		original := project[test.file]
		project[test.file] = strings.ReplaceAll(original, test.old, test.with)
		if found := errorsIn(project); len(found) != 1 || found[0] != test.want {
			t.Errorf("with %q, the errors are %q, want %s", test.with, found, test.want)
		}
		project[test.file] = original
	}
}
