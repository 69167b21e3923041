// Release builds the archives for Linux, macOS and Windows. From the root of a clone:
//
//	go run ./internal/release [-version v1.2.0] [-out dist] [-platforms linux/amd64,windows/amd64]
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

const allPlatforms = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

// A release is one version of the clone at root.
type release struct{ root, version, out string }

type platform struct{ os, arch string }

func main() {
	r := release{root: "."}
	flag.StringVar(&r.version, "version", "", "the `version` to stamp (default: from git describe)")
	flag.StringVar(&r.out, "out", "dist", "the `folder` to write to")
	platforms := flag.String("platforms", allPlatforms, "the `list` to build for")
	if flag.Parse(); flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := r.publish(*platforms, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

// publish writes an archive for each platform and their checksums, and names each file on log.
func (r release) publish(list string, log io.Writer) error {
	platforms, err := parsePlatforms(list)
	if err != nil {
		return err
	}
	if r.version == "" {
		if r.version, err = r.run(nil, "git", "describe", "--tags", "--always", "--dirty"); err != nil {
			return fmt.Errorf("give -version, since git cannot tell it: %w", err)
		}
	}
	if !regexp.MustCompile(`^[\w.+-]+$`).MatchString(r.version) {
		return fmt.Errorf("the version %q cannot be part of a file name", r.version)
	}
	var sums []byte
	for _, p := range platforms {
		name, data, err := r.archive(p)
		if err != nil {
			return fmt.Errorf("%s/%s: %w", p.os, p.arch, err)
		}
		if err := r.write(name, data, log); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), name)
	}
	return r.write("SHA256SUMS", sums, log)
}

func parsePlatforms(list string) ([]platform, error) {
	var platforms []platform
	for item := range strings.SplitSeq(list, ",") {
		system, arch, _ := strings.Cut(strings.TrimSpace(item), "/")
		if system == "" || arch == "" {
			return nil, fmt.Errorf("%q is no platform, such as linux/amd64", item)
		}
		platforms = append(platforms, platform{system, arch})
	}
	return platforms, nil
}

func (r release) write(name string, data []byte, log io.Writer) error {
	path := filepath.Join(r.out, name)
	if err := os.MkdirAll(r.out, 0o777); err != nil {
		return err
	}
	if err := os.WriteFile(path, data, 0o666); err != nil {
		return err
	}
	_, err := fmt.Fprintln(log, path)
	return err
}
