package gitdiff

import (
	"strings"
	"testing"
)

func TestText(t *testing.T) {
	for file, c := range map[string]struct{ xml, want string }{
		"c.buc": {`<~contextFile version="3" kaossync.revision="1-a" ~comment="Two&#10;lines">
			<~axiom name="a" ~label="axm1" ~predicate="n ∈ ℕ ∧&#10;n &gt; 1" ~comment="why"/>
			<~axiom name="b" ~label="thm1" ~predicate="n &gt;" ~theorem="true"/>
			<~constant name="c" ~identifier="n"/><~carrierSet name="d" ~identifier="S"/><~extendsContext name="e" ~target="c0"/>
			</~contextFile>`, `// Two
// lines
context
extends c0
sets
  S
constants
  n
axioms
  // why
  @axm1 n ∈ ℕ ∧
      n > 1
  theorem @thm1 n >
end
`},
		"m.bum": {`<~machineFile version="5">
			<~refinesMachine name="a" ~target="m0"/><~seesContext name="b" ~target="c"/><~variable name="c" ~identifier="f"/>
			<~invariant name="d" ~label="inv1" ~predicate="f ∈ S ⇸ ℕ"/><~variant name="e" ~expression="dom(f)"/>
			<~event name="f" ~label="INITIALISATION" ~convergence="0" ~extended="true"/>
			<~event name="g" ~label="put" ~convergence="1" ~extended="false">
			<~refinesEvent name="a" ~target="old"/><~parameter name="b" ~identifier="s"/><~guard name="c" ~label="grd1" ~predicate="s ∈ S"/>
			<~witness name="d" ~label="t" ~predicate="t = s"/><~action name="e" ~label="act1" ~assignment="f ≔ f &#xE103; {s ↦ 1}"/>
			</~event></~machineFile>`, `machine
refines m0
sees c
variables
  f
invariants
  @inv1 f ∈ S ⇸ ℕ
variant
  dom(f)

event INITIALISATION
  extends INITIALISATION
  end

convergent event put
  refines old
  any
    s
  where
    @grd1 s ∈ S
  with
    @t t = s
  then
    @act1 f ≔ f <+ {s ↦ 1}
  end
end
`},
	} {
		if got, err := Text(file, []byte(strings.ReplaceAll(c.xml, "~", "org.eventb.core."))); got != c.want || err != nil {
			t.Errorf("%s gave %v:\n%s", file, err, got)
		}
	}
}
