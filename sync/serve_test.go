package sync_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kaossync/internal/testkit/reporttest"
	"kaossync/sync"
)

// A urlLog receives the address that a JSON log says is served.
type urlLog chan string

func (l urlLog) Write(line []byte) (int, error) {
	var record struct{ URL string }
	err := json.Unmarshal(line, &record)
	if record.URL != "" {
		l <- record.URL
	}
	return len(line), err
}

// serve starts a daemon on a port of its own choosing.
func (f *fixture) serve() (url string, stop func()) {
	watched, err := sync.Open(f.dir, sync.Options{Settings: map[string]string{"log.format": "json", "log.level": "error"}})
	f.must(err)
	ctx, cancel := context.WithCancel(f.Context())
	log, ended := make(urlLog, 1), make(chan struct{})
	go func() {
		defer close(ended)
		if err := watched.WatchAndServe(ctx, log, ""); err != nil {
			f.Error(err)
			close(log)
		}
	}()
	stop = func() { cancel(); <-ended }
	f.Cleanup(stop)
	return <-log, stop
}

func TestThePageIsReadOnlyAndForThisComputer(t *testing.T) {
	f := newFixture(t)
	before := f.files()
	url, _ := f.serve()
	if !strings.HasPrefix(url, "http://127.0.0.1:") {
		t.Fatalf("the page is at %s", url)
	}
	for _, c := range []struct {
		method, path, host string
		want               int
	}{
		{"GET", "", "", 200}, {"GET", "", "localhost:1", 200}, {"GET", "", "[::1]", 200},
		{"GET", "", "site.example", 403}, {"GET", "events", "localhost.example:80", 403}, {"GET", "", "127.0.0.1.example", 403},
		{"POST", "", "", 405}, {"DELETE", "events", "", 405}, {"GET", modelFile, "", 404},
	} {
		request, err := http.NewRequestWithContext(t.Context(), c.method, url+c.path, nil)
		f.must(err)
		request.Host = c.host
		response, err := http.DefaultClient.Do(request)
		f.must(err)
		body, err := io.ReadAll(response.Body)
		f.must(err)
		f.must(response.Body.Close())
		if response.StatusCode != c.want || strings.Contains(string(body), "berths") != (c.want == 200) {
			t.Errorf("%+v: got %s, %.100s", c, response.Status, body)
		}
	}
	if !maps.Equal(f.files(), before) {
		t.Error("a file changed")
	}
}

func TestThePageFollowsTheDaemonInABrowser(t *testing.T) {
	f := newFixture(t)
	var ships []string
	for i := range 40 {
		ships = append(ships, fmt.Sprintf(`{"name": "Ship%d"}`, i))
	}
	f.replace(modelFile, `{"name": "Ship"}`, strings.Join(ships, ", "))
	f.done(f.Sync(t.Context()))
	f.replace(modelFile, "1..10", "1..20")
	f.replace(contextFile, "1‥10", "1‥30")
	browser := reporttest.Browser(t)
	url, stop := f.serve()
	page := browser.MustPage(url).Timeout(2 * time.Minute).WithPanic(func(cause any) { t.Fatal(cause) }).MustWaitLoad()
	value := func(script string) string { return page.MustEval("() => String(" + script + ")").Str() }
	await := func(selector, text string) {
		page.MustWait(`(selector, text) => document.querySelector(selector)?.textContent.includes(text) ?? false`, selector, text)
	}

	await("#status", "kaossync resolve port:berths --take rodin")
	page.MustElement("#search").MustInput("ship")
	const place = `Math.round(document.getElementById("name-port-Ship20").getBoundingClientRect().top)`
	page.MustEval(`() => document.getElementById("name-port-Ship20").scrollIntoView()`)
	before := value(place)

	// The conflict goes from above the reader, and a row and a change come.
	f.done(f.Resolve(t.Context(), sync.Rodin, "port:berths"))
	await("#status", "No conflicts")
	f.replace(modelFile, `{"name": "Ship0"}`, `{"name": "Airship"}, {"name": "Quay"}, {"name": "Ship0"}`)
	await("#changes", "added Airship")
	await("#shown", "41 of 43 rows")
	if got, want := value(`[document.activeElement.id, document.activeElement.value, `+place+`]`), "search,ship,"+before; got != want {
		t.Errorf("the focus, the search and the place are %s, want %s", got, want)
	}

	status := reporttest.Expand(`<@psFile><@psStatus name="berths.type/WD" @confidence="0"/></@psFile>`)
	f.must(os.WriteFile(filepath.Join(f.dir, "rodin", "port_ctx.bps"), []byte(status), 0o666))
	await("#proofs", "berths.type/WD")

	f.replace(modelFile, `"version"`, `version`)
	await("#status", "version is not a JSON value")
	f.replace(modelFile, `version`, `"version"`)
	await("#shown", "41 of 43 rows")

	stop()
	page.MustWait(`() => document.getElementById("stopped").checkVisibility()`)
}
