package rodinxml

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

// reviewed is the highest confidence of a proof that rests on the user's word, not on a prover.
const reviewed = 500

// OpenProofs returns the names of the proof obligations in a .bps file that are
// not discharged: those that are unproved, only reviewed, or whose proof is broken.
func OpenProofs(data []byte) ([]string, error) {
	document := etree.NewDocument()
	if err := document.ReadFromBytes(data); err != nil {
		return nil, fmt.Errorf("the proof status is not well-formed XML: %w", err)
	}
	root := document.Root()
	if root == nil || root.Tag != core+"psFile" {
		return nil, errors.New("the file is not a Rodin proof status file")
	}
	var open []string
	for _, status := range root.SelectElements(core + "psStatus") {
		confidence, err := strconv.Atoi(status.SelectAttrValue(core+"confidence", ""))
		if err != nil || confidence <= reviewed || strings.EqualFold(status.SelectAttrValue(core+"psBroken", ""), "true") {
			open = append(open, status.SelectAttrValue(attrName, ""))
		}
	}
	return open, nil
}
