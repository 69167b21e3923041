package examples

import (
	"io/fs"
	"slices"
	"testing"
)

func TestEachExampleHasModels(t *testing.T) {
	if want := []string{"ertms", "landing-gear", "library"}; !slices.Equal(Names(), want) {
		t.Fatalf("Names() = %v, want %v", Names(), want)
	}
	for _, name := range Names() {
		if models, err := fs.Glob(Files(name), "model/*.json"); err != nil || len(models) == 0 {
			t.Errorf("%s has the models %v, error %v", name, models, err)
		}
	}
	for _, name := range []string{"", ".", "nothing", "ertms/model"} {
		if Files(name) != nil {
			t.Errorf("Files(%q) is not nil", name)
		}
	}
}
