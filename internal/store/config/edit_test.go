package config

import "testing"

func TestSetKeepsEveryOtherByte(t *testing.T) {
	for before, want := range map[string]string{
		"":                                    "rodin:\n  dir: \"a: b\"\n",
		"# ours\r\nsync:\r\n  history: 3":     "# ours\r\nsync:\r\n  history: 3\r\nrodin:\r\n  dir: \"a: b\"\r\n",
		"rodin:\n    enabled: true\n":         "rodin:\n    dir: \"a: b\"\n    enabled: true\n",
		"\ufeffrodin: {dir: 'old'} # why\n":   "\ufeffrodin: {dir: \"a: b\"} # why\n",
		"rodin:\n\u00a0\u00a0dir:\u00a0old\n": "rodin:\n\u00a0\u00a0dir:\u00a0\"a: b\"\n",
	} {
		if got, err := Set([]byte(before), map[string]string{"rodin.dir": "a: b"}); err != nil || string(got) != want {
			t.Errorf("%q becomes %q, %v; want %q", before, got, err, want)
		}
	}
}
