package trace

import "strings"

// State is a list of named values, packed so that two states compare with ==.
type State struct{ packed string }

// Pair is one named value of a State.
type Pair struct{ Key, Value string }

const pairSeparator = " | "

// NewState packs the pairs in the order given. A key holds no "=".
func NewState(pairs ...Pair) State {
	size := 0
	for _, pair := range pairs {
		size += len(pair.Key) + len(pair.Value) + len(pairSeparator) + 1
	}
	var b strings.Builder
	b.Grow(size)
	for i, pair := range pairs {
		if i > 0 {
			b.WriteString(pairSeparator)
		}
		b.WriteString(pair.Key)
		b.WriteByte('=')
		b.WriteString(escape(pair.Value))
	}
	return State{b.String()}
}

// Pairs unpacks the state.
func (s State) Pairs() []Pair {
	if s.packed == "" {
		return nil
	}
	pairs := make([]Pair, 0, 1+strings.Count(s.packed, pairSeparator))
	for part := range strings.SplitSeq(s.packed, pairSeparator) {
		key, value, _ := strings.Cut(part, "=")
		pairs = append(pairs, Pair{key, unescape(value)})
	}
	return pairs
}

// Get returns the first value with that key, or "".
func (s State) Get(key string) string {
	for part := range strings.SplitSeq(s.packed, pairSeparator) {
		if k, value, _ := strings.Cut(part, "="); k == key {
			return unescape(value)
		}
	}
	return ""
}

// IsZero reports whether the state has no pairs.
func (s State) IsZero() bool { return s.packed == "" }

var (
	escaper   = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`, "\r", `\r`, "|", `\p`)
	unescaper = strings.NewReplacer(`\\`, `\`, `\t`, "\t", `\n`, "\n", `\r`, "\r", `\p`, "|")
)

func escape(text string) string {
	for i := range len(text) {
		if c := text[i]; c == '\\' || c == '|' || c < ' ' {
			return escaper.Replace(text)
		}
	}
	return text
}

func unescape(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	return unescaper.Replace(text)
}
