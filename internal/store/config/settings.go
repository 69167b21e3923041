package config

import (
	"errors"
	"fmt"
	"log/slog"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/pflag"

	"kaossync/internal/store/disk"
)

const (
	envPrefix  = "KAOSSYNC_"
	maxHistory = 1000
)

// A setting is one key, bound to its field of a Config.
type setting struct {
	key, initial, usage string
	value
}

// A value parses the text of a setting. Relative paths start at base.
type value struct {
	// kind is the placeholder in a flag's help.
	kind string
	set  func(text, base string) error
}

const (
	boolKind   = "bool"
	listKind   = "patterns"
	pathKind   = "path"
	switchKind = "true|false|auto"
)

func settings(c *Config) []setting {
	return []setting{
		{"model.dir", modelDirName, "folder of the domain models", pathValue(&c.Model.Dir)},
		{"goals.file", "goals.json", "the goal model, if there is one", pathValue(&c.Goals.File)},
		{"rodin.dir", "rodin", "folder of the Rodin project", pathValue(&c.Rodin.Dir)},
		{"rodin.enabled", "true", "keep the Rodin project in step", boolValue(&c.Rodin.Enabled)},
		{"rodin.auto_adopt", "true", "derive a model for what Rodin's Refine and Extend make, with no command", boolValue(&c.Rodin.AutoAdopt)},
		{"rodin.ignore", "", "patterns of files in the Rodin folder to leave alone, separated by commas", patternsValue(&c.Rodin.Ignore)},
		{"bsystem.dir", "bsystem", "folder of the B System text", pathValue(&c.BSystem.Dir)},
		{"bsystem.enabled", "true", "keep the B System text in step", boolValue(&c.BSystem.Enabled)},
		{"bsystem.events", string(Auto), "carry events between Rodin and B text; auto is on in a new workspace", switchValue(&c.BSystem.Events)},
		{"translation.type_constants", "true", "type relations through T_ constants", boolValue(&c.Translation.TypeConstants)},
		{"sync.deletions", string(DeletionsConflict), "what a deletion in a target does to the model",
			choiceValue(&c.Sync.Deletions, DeletionsConflict, DeletionsPropagate)},
		{"sync.history", "20", "how many syncs can be undone", countValue(&c.Sync.History, maxHistory)},
		{"watch.settle", defaultSettle(), "quiet time after a save before a sync", durationValue(&c.Watch.Settle, time.Millisecond, time.Minute)},
		{"watch.poll_interval", "2s", "time between two looks for changes that sent no event",
			durationValue(&c.Watch.PollInterval, 10*time.Millisecond, time.Hour)},
		{"watch.poll", "false", "only poll, and do without file system events", boolValue(&c.Watch.Poll)},
		{"watch.notify", "false", "give a desktop notice when something newly needs you, or Rodin needs a refresh", boolValue(&c.Watch.Notify)},
		{"log.format", string(LogText), "form of the daemon's log", choiceValue(&c.Log.Format, LogText, LogJSON)},
		{"log.level", "info", "least severity that is logged", levelValue(&c.Log.Level)},
	}
}

// defaultSettle is longer where reading a file during a run of saves would make one of them fail.
func defaultSettle() string {
	if disk.ReadingBlocksSaves {
		return "200ms"
	}
	return "20ms"
}

func (s setting) flag() string {
	return strings.ReplaceAll(strings.ReplaceAll(s.key, ".", "-"), "_", "-")
}

func (s setting) variable() string {
	return envPrefix + strings.ToUpper(strings.ReplaceAll(s.key, ".", "_"))
}

// RegisterFlags adds a flag for each key: --model-dir for model.dir. Load checks their values.
func RegisterFlags(flags *pflag.FlagSet) {
	for _, s := range settings(&Config{}) {
		if s.kind == boolKind {
			flags.Bool(s.flag(), s.initial == "true", s.usage)
		} else {
			flags.Var(&flagText{s.initial, s.kind}, s.flag(), s.usage)
		}
		if s.kind == switchKind {
			flags.Lookup(s.flag()).NoOptDefVal = string(On)
		}
	}
}

type flagText struct{ text, kind string }

func (f *flagText) String() string { return f.text }

func (f *flagText) Type() string { return f.kind }

func (f *flagText) Set(text string) error {
	f.text = text
	return nil
}

func pathValue(field *string) value {
	return value{pathKind, func(text, base string) (err error) {
		if strings.TrimSpace(text) == "" {
			return errors.New("a path")
		}
		if strings.ContainsFunc(text, unicode.IsControl) {
			return errors.New("a path without control characters (backslashes need single quotes)")
		}
		if *field, err = disk.Locate(base, inLocalSpelling(text, base)); err != nil {
			return errors.New("a path without ~, as the home folder is unknown")
		}
		return nil
	}}
}

func boolValue(field *bool) value {
	return value{boolKind, func(text, _ string) (err error) {
		if *field, err = strconv.ParseBool(text); err != nil {
			return errors.New("true or false")
		}
		return nil
	}}
}

func switchValue(field *Switch) value {
	return value{switchKind, func(text, _ string) error {
		if isOn, err := strconv.ParseBool(text); err == nil {
			text = strconv.FormatBool(isOn)
		} else if text != string(Auto) {
			return errors.New("true, false or auto")
		}
		*field = Switch(text)
		return nil
	}}
}

func patternsValue(field *[]string) value {
	return value{listKind, func(text, _ string) error {
		*field = nil
		for pattern := range strings.SplitSeq(text, ",") {
			pattern = strings.TrimSpace(pattern)
			if _, err := path.Match(pattern, ""); err != nil || strings.Contains(pattern, "/") {
				return errors.New("patterns of file names, such as *_old.bum")
			} else if pattern != "" {
				*field = append(*field, pattern)
			}
		}
		return nil
	}}
}

func countValue(field *int, most int) value {
	return value{"number", func(text, _ string) (err error) {
		if *field, err = strconv.Atoi(text); err != nil || *field < 0 || *field > most {
			return fmt.Errorf("a whole number from 0 to %d", most)
		}
		return nil
	}}
}

func durationValue(field *time.Duration, least, most time.Duration) value {
	return value{"duration", func(text, _ string) (err error) {
		if *field, err = time.ParseDuration(text); err != nil || *field < least || *field > most {
			return fmt.Errorf("a time with its unit, from %v to %.0fs", least, most.Seconds())
		}
		return nil
	}}
}

func choiceValue[T ~string](field *T, choices ...T) value {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	return value{strings.Join(names, "|"), func(text, _ string) error {
		if *field = T(text); !slices.Contains(names, text) {
			return errors.New("one of " + strings.Join(names, ", "))
		}
		return nil
	}}
}

func levelValue(field *slog.Level) value {
	var name string
	choice := choiceValue(&name, "debug", "info", "warn", "error")
	return value{choice.kind, func(text, base string) error {
		if err := choice.set(text, base); err != nil {
			return err
		}
		return field.UnmarshalText([]byte(name))
	}}
}
