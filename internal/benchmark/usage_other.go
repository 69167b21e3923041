//go:build !linux

package main

import (
	"os"
	"time"
)

// Memory and processor time are measured on Linux only, and read as zero elsewhere.

func forgetOwnPeak() {}

func peakResident(*os.ProcessState) int64 { return 0 }

func usageOf(int) (processor time.Duration, resident int64) { return 0, 0 }
