// Package simulation holds laws 1 to 6 as seeded tests of the whole syncer, on
// a file system in memory. It has no code but tests.
//
// Editors (editors_test.go) work at random in a session, alone or in one of two clones. A ledger
// (ledger_test.go) notes what they save, and each sync is held to it (checks_test.go). The only
// reasons why an edit need not arrive are in excuses_test.go, and a run counts each use of one.
//
//	go test ./internal/testkit/simulation -run 'Editors|Clones' -first 10000 -runs 1000 -v -timeout 0
//	go test ./internal/testkit/simulation -run Editors -seed 17 -v
package simulation
