package threeway

import "testing"

func TestMerge(t *testing.T) {
	for name, c := range map[string]struct {
		Case
		want Outcome
	}{
		"nothing changed":               {Case{}, Agreed},
		"both made the same edit":       {Case{Same: true, ModelChanged: true, TargetChanged: true, Locked: true}, Agreed},
		"the model changed":             {Case{ModelChanged: true, Doubtful: true}, ToTarget},
		"the target changed":            {Case{TargetChanged: true, Locked: true}, ToModel},
		"both changed":                  {Case{ModelChanged: true, TargetChanged: true}, Conflict},
		"no agreed state":               {Case{Unknown: true}, Conflict},
		"an edit to confirm":            {Case{TargetChanged: true, Doubtful: true}, Conflict},
		"a target that is not ours":     {Case{ModelChanged: true, Locked: true}, Conflict},
		"a choice ends a conflict":      {Case{Unknown: true, Choice: ToModel}, ToModel},
		"a choice needs one to act":     {Case{ModelChanged: true, Choice: ToModel}, ToTarget},
		"a choice overrides the lock":   {Case{ModelChanged: true, Locked: true, Choice: ToTarget}, ToTarget},
		"a choice leaves what is alike": {Case{Same: true, Unknown: true, Choice: ToTarget}, Agreed},
	} {
		if got := Merge(c.Case); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
