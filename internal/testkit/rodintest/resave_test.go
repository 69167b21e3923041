package rodintest

import "testing"

func TestResave(t *testing.T) {
	const before = "\uFEFF<a z='\"😀' xmlns:k='u' b=\"1\r\n2&#10;3>\"><!-- lost -->\r\n<c></c><d><e k:x='&apos;'/></d></a>"
	const want = `<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<a xmlns:k="u" b="1 2&#10;3&gt;" z="&quot;&#128512;">
    <c/>
    <d>
        <e k:x="'"/>
    </d>
</a>
`
	if got := string(Resave([]byte(before))); got != want {
		t.Errorf("got\n%s", got)
	}
}
