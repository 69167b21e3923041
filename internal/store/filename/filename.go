// Package filename tells from a file's name what other programs, or a slip, have made of a file of ours.
package filename

import (
	"path"
	"regexp"
	"strings"
)

// IsLitter recognises hidden files, macOS's companions among them, and editors' lock and swap files.
func IsLitter(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || strings.HasSuffix(name, "~") || strings.HasSuffix(name, "#")
}

// Kind says who names a copy in that way.
type Kind uint8

// The kinds of copy. Only a Conflict's name is never one that a user would choose.
const (
	None Kind = iota
	// Conflict is the losing version, which a folder synchroniser keeps beside the other.
	Conflict
	// Backup is an editor's, a merge tool's or a download's.
	Backup
	// Duplicate is a file manager's, or iCloud's conflict copy.
	Duplicate
)

// marks has what each program puts into a name, before its extension.
var marks = [...]struct {
	kind    Kind
	pattern *regexp.Regexp
}{
	// Dropbox, Nextcloud, Seafile, pCloud; and Dropbox in French, German and Spanish
	{Conflict, regexp.MustCompile(`(?i) [(\[][^()\[\]]*(conflicted|(conflic?t|konflikt).*\d{4}).*[)\]]$`)},
	// Syncthing, ownCloud, Synology
	{Conflict, regexp.MustCompile(`(\.sync-conflict|_conflict)-\d{8}-\d{6}.*$|_[^_]+_\w{3}-\d\d-\d{6}-\d{4}_\w*Conflict$`)},
	// OneDrive, with the name that Windows gives a computer
	{Conflict, regexp.MustCompile(`-(DESKTOP|LAPTOP)-[A-Z0-9]{7,8}(-\d+)?$`)},
	{Backup, regexp.MustCompile(`_(BACKUP|BASE|LOCAL|REMOTE)_\d\d+$|\.(?i:bak|backup|orig|old)$| ?\(\d+\)$|^~`)},
	{Duplicate, regexp.MustCompile(`(?i)( -)? (copy|copie|kopie|copia)( \(?\d+\)?)?$| \((another )?copy\)$| \d+$|^Copy of `)},
}

// CopyOf returns the name of the file that a name looks like a copy of.
func CopyOf(name string) (original string, kind Kind) {
	if !mayHaveMark(Stem(name)) {
		return "", None
	}
	for _, mark := range marks {
		if rest := mark.pattern.ReplaceAllString(Stem(name), ""); rest != Stem(name) && rest != "" {
			return rest + path.Ext(name), mark.kind
		}
	}
	return "", None
}

// mayHaveMark spares most names the patterns, as every sync asks about all of them.
func mayHaveMark(stem string) bool {
	return strings.ContainsAny(stem, " .-(~") || strings.Contains(stem, "_BA") || strings.Contains(stem, "_LOCAL") || strings.Contains(stem, "_REMOTE")
}

// Stem returns a name without its extension.
func Stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// Meant returns a name without the usual slips in its extension: Notepad's .txt, capitals, and other spellings of the format.
func Meant(name string) string {
	if name = strings.TrimRight(name, " ."); strings.EqualFold(path.Ext(name), ".txt") {
		name = Stem(name)
	}
	extension := strings.ToLower(path.Ext(name))
	switch extension {
	case ".jsonc", ".json5", ".jsn":
		extension = ".json"
	case ".yml":
		extension = ".yaml"
	}
	return strings.TrimSuffix(Stem(name), extension) + extension
}
