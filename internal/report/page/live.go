package page

import (
	_ "embed" // for the script
	"fmt"
	"html/template"
	"io"
	"time"

	"kaossync/internal/report/view"
)

//go:embed live.js
var liveScript string

// Live is what a page that a daemon serves has beyond a report.
type Live struct {
	// Version tells this page from the others that are served at its address.
	Version string
	// Syncs has the latest that did anything, the newest first.
	Syncs []Sync
}

// Sync is what one sync did.
type Sync struct {
	Time time.Time
	// Lines has the first of what there is to tell, and More counts the rest.
	Lines []string
	More  int
}

// WriteLive writes the page with a script that keeps it up to date. That script reads the
// current Version from the event stream at "events", and the page again from its own address.
func WriteLive(w io.Writer, title string, v *view.View, live Live) error {
	c := gather(title, v)
	c.Live, c.LiveScript = &live, template.JS(liveScript)
	c.Policy = fmt.Sprintf("default-src 'none'; connect-src 'self'; style-src '%s'; script-src '%s' '%s'", digest(style), digest(script), digest(liveScript))
	return c.write(w)
}
