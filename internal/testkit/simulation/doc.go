// Package simulation holds the six laws as seeded tests of the whole syncer, on
// a file system in memory. It has no code but tests.
//
//	go test ./internal/testkit/simulation -runs 10000 -timeout 0
//	go test ./internal/testkit/simulation -run TestEditorsAndCrashes -seed 17 -v
package simulation
