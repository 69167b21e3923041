package forward

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxFileStem leaves room for an extension and a temporary suffix within 255 bytes.
const maxFileStem = 200

// checkComponentNames makes sure that every model and component can have a
// file of its own on Linux, macOS and Windows.
func checkComponentNames(levels []*Level) {
	models, components := fileNames{}, fileNames{}
	for _, l := range levels {
		if l.Name == "" && l.flaw != nil || !models.claim(l, "model", l.Name, field{key: "name"}) {
			continue
		}
		m := l.Doc.Model()
		if l.Context != "" {
			components.claim(l, "context", l.Context, componentField("context", m.Context))
		}
		if l.Machine != "" {
			components.claim(l, "machine", l.Machine, componentField("machine", m.Machine))
		}
	}
}

func componentField(key string, given *string) field {
	if given == nil {
		return field{key: "name"}
	}
	return field{key: "rodin." + key}
}

// fileNames holds the names in one folder, by their lower case.
type fileNames map[string]fileClaim

type fileClaim struct {
	level      *Level
	what, name string
}

func (f fileNames) claim(l *Level, what, name string, at field) bool {
	if why := illegalFileName(name); why != "" {
		l.report(at, problem{
			code:    codeFileName,
			message: fmt.Sprintf("the %s name %q %s", what, name, why),
			hint:    "it names a file, so it must be legal on Linux, macOS and Windows",
		})
		return false
	}
	folded := strings.ToLower(name)
	other, taken := f[folded]
	if !taken {
		f[folded] = fileClaim{l, what, name}
		return true
	}
	// Neither may be written: they would share a file, or Rodin's proofs.
	other.level.Broken = true
	l.report(at, problem{
		code:    codeDuplicateModel,
		message: fmt.Sprintf("the %s %s has the name of the %s %s in %s", what, name, other.what, other.name, other.level.Doc.File()),
		hint:    "rename one of them; names that differ only in case count as one",
	})
	return false
}

func illegalFileName(name string) string {
	switch {
	case strings.TrimSpace(name) == "":
		return "is blank"
	case len(name) > maxFileStem:
		return fmt.Sprintf("is longer than %d bytes", maxFileStem)
	case strings.ContainsAny(name, `/\:*?"<>|`):
		return `holds one of / \ : * ? " < > |`
	case strings.ContainsFunc(name, unicode.IsControl) || !utf8.ValidString(name):
		return "holds a control character"
	case strings.Contains(name, ".."):
		return "holds two dots in a row"
	case strings.HasSuffix(name, ".") || strings.HasSuffix(name, " "):
		return "ends in a dot or a space"
	case isWindowsDevice(name):
		return "is a device on Windows"
	default:
		return ""
	}
}

func isWindowsDevice(name string) bool {
	stem, _, _ := strings.Cut(strings.ToUpper(name), ".")
	switch stem = strings.TrimRight(stem, " "); stem {
	case "CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$":
		return true
	}
	if !strings.HasPrefix(stem, "COM") && !strings.HasPrefix(stem, "LPT") {
		return false
	}
	return utf8.RuneCountInString(stem) == 4 && strings.ContainsAny(stem[3:], "0123456789¹²³")
}
