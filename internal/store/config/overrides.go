package config

import (
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/pflag"

	"kaossync/internal/syntax/diag"
)

// Overrides returns the settings that flags of RegisterFlags were given, by key.
func Overrides(flags *pflag.FlagSet) map[string]string {
	given := map[string]string{}
	for _, s := range settings(&Config{}) {
		if flags.Changed(s.flag()) {
			given[s.key] = flags.Lookup(s.flag()).Value.String()
		}
	}
	return given
}

// Flags is the reverse of Overrides. The error is a *diag.Diagnostic.
func Flags(overrides map[string]string) (*pflag.FlagSet, error) {
	flags, names := pflag.NewFlagSet("settings", pflag.ContinueOnError), map[string]string{}
	for _, s := range settings(&Config{}) {
		names[s.key] = s.flag()
		flags.Var(&flagText{s.initial, s.kind}, s.flag(), s.usage)
	}
	for _, key := range slices.Sorted(maps.Keys(overrides)) {
		if flags.Set(names[key], overrides[key]) != nil {
			return nil, fault("config-key", diag.Place{File: key}, fmt.Sprintf("unknown key %q", key), suggest(key, slices.Sorted(maps.Keys(names))))
		}
	}
	return flags, nil
}
