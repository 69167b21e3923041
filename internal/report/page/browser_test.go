package page

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-rod/rod"

	"kaossync/internal/testkit/reporttest"
)

// A tab shows one page, and fails its test if the page asks for anything else.
type tab struct {
	*rod.Page
	t *testing.T
}

func open(t *testing.T, browser *rod.Browser, w *reporttest.Workspace) tab {
	html := render(t, w)
	var fetches atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, request *http.Request) {
		if request.URL.Path != "/" && request.URL.Path != "/favicon.ico" {
			fetches.Add(1)
		}
		_, _ = out.Write([]byte(html))
	}))
	t.Cleanup(func() {
		if server.Close(); fetches.Load() > 0 {
			t.Error("the page fetched something")
		}
	})
	page := browser.MustPage(server.URL).Timeout(2 * time.Minute).WithPanic(func(cause any) { t.Fatal(cause) })
	return tab{page.MustWaitLoad(), t}
}

func (p tab) expect(what, script, want string) {
	p.t.Helper()
	if got := p.MustEval("() => String(" + script + ")").Str(); got != want {
		p.t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func (p tab) search(text string) { p.MustElement("#search").MustSelectAllText().MustInput(text) }

func (p tab) expectRows(want string) {
	p.t.Helper()
	p.expect("rows shown", `[...document.querySelectorAll(".trace tbody tr")].filter(r => r.checkVisibility()).map(r => r.querySelector("b").textContent)`, want)
}

// follow clicks a link, and requires its target to be in sight below the bars.
func (p tab) follow(link, target string) {
	p.t.Helper()
	p.MustEval(`(link) => document.querySelector(link).scrollIntoView({block: "center"})`, link)
	p.MustElement(link).MustClick()
	p.MustWait(`(id) => document.querySelector(":target")?.id === id`, target)
	p.expect(target+" is in sight", `(r => r.height > 0 && r.top >= 42 && r.top < innerHeight)(document.querySelector(":target").getBoundingClientRect())`, "true")
}

func TestInABrowser(t *testing.T) {
	browser := reporttest.Browser(t)

	t.Run("search", func(t *testing.T) {
		p := open(t, browser, troubled(t))
		p.search("LOAN.domaincard")
		p.expectRows("loan")
		p.search("⊆ person.zzz")
		p.expectRows("")
		p.search("library") // Only the file names have it.
		p.expectRows("")
		p.search("⊆ Person invariant")
		p.expectRows("Member")
		p.expect("count", `document.getElementById("shown").value.split(" of ")[0]`, "1")
		p.search("maxLoans")
		p.expectRows("maxLoans,someLoans")
		p.MustElement("#attention").MustClick()
		p.expectRows("maxLoans")
	})

	t.Run("links", func(t *testing.T) {
		p := open(t, browser, reporttest.Example(t, "library"))
		p.follow("#diagram-name-library-loan", "name-library-loan")
		p.follow("#name-library-loan .users a", "name-library-overdue")
		p.follow("#name-library-overdue .shape", "diagram-name-library-overdue")
		p.search("isOpen")
		p.expectRows("isOpen")
		p.follow("#diagram-name-library-Shelf", "name-library-Shelf")
		p.expect("the search that hid the row", `document.getElementById("search").value`, "")
	})

	t.Run("rows far down a long table", func(t *testing.T) {
		p := open(t, browser, large(t, 200))
		p.search("r199.type")
		p.expectRows("r199")
		p.follow("#diagram-name-m-r30", "name-m-r30")
	})

	t.Run("text stays text, and in its box", func(t *testing.T) {
		p := open(t, browser, troubled(t))
		p.expect("title", `document.title`, "title: model and traceability")
		p.expect("injected elements", `document.querySelectorAll("#injected").length`, "0")
		p.expect("comment", `document.querySelector("#name-library-Person .comment").textContent`, markup)
		p.expect("style applies", `getComputedStyle(document.querySelector("nav")).position`, "sticky")
		p.expect("overflowing text", `[...document.querySelectorAll("figure .box text, figure .plate text")].filter(text =>
			text.getBBox().width > text.closest(".box, .plate").querySelector("rect").getBBox().width).map(text => text.textContent)`, "")
	})
}
