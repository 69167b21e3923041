// Package live serves the report of a workspace on loopback, and keeps the browsers that show it up to date.
// It only reads the workspace, and only while someone is looking.
package live

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"sync"
	"time"

	"kaossync/internal/store/config"
)

// headerPatience keeps a connection that sends nothing from staying open.
const headerPatience = 10 * time.Second

// Server serves one workspace.
type Server struct {
	*press
	address net.Addr
	stop    func()
}

// Start listens on an address that ParseAddress accepts, and serves until Stop.
func Start(address string, cfg config.Config) (*Server, error) {
	at, err := ParseAddress(address)
	if err != nil {
		return nil, err
	}
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(at))
	if err != nil {
		return nil, fmt.Errorf("cannot serve the page: %w", err)
	}
	s := &Server{press: newPress(cfg), address: listener.Addr()}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", s.servePage)
	routes.HandleFunc("GET /events", s.serveEvents)
	web := &http.Server{Handler: forThisComputer(routes), ReadHeaderTimeout: headerPatience}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { _ = web.Serve(listener) }) // It retries what can be retried, and ends with Close.
	running.Go(func() { s.run(ctx) })
	s.stop = func() {
		cancel()
		_ = web.Close() // Nothing is lost with a connection.
		running.Wait()
	}
	return s, nil
}

// URL is where the page is.
func (s *Server) URL() string { return "http://" + s.address.String() + "/" }

// Stop closes the port and every connection.
func (s *Server) Stop() { s.stop() }

// forThisComputer refuses a request for another host: a web site could read the page by pointing its own name at loopback.
// Any port will do, as a tunnel changes it.
func forThisComputer(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host, _ := splitHost(r.Host)
		if _, ok := loopback(host); !ok {
			http.Error(w, "kaossync serves this page only as localhost or a loopback address", http.StatusForbidden)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Content-Security-Policy", "frame-ancestors 'none'")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		next.ServeHTTP(w, r)
	})
}

func (s *Server) servePage(w http.ResponseWriter, r *http.Request) {
	for current := range s.editions(r.Context()) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = w.Write(current.html) // The reader has gone.
		return
	}
}

// serveEvents sends the version of the page now, and again at each change.
func (s *Server) serveEvents(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	for current := range s.editions(r.Context()) {
		if _, err := fmt.Fprintf(w, "retry: 1000\ndata: %s\n\n", current.version); err != nil || http.NewResponseController(w).Flush() != nil {
			return
		}
	}
}
