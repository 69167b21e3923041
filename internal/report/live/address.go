package live

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

const localhost = "localhost"

// ParseAddress reads PORT, HOST or HOST:PORT, where HOST is localhost or a loopback address, and asks no name server.
// The host defaults to 127.0.0.1, and the port to 0, which lets the system choose one.
func ParseAddress(text string) (netip.AddrPort, error) {
	host, port := splitHost(text)
	if _, err := strconv.Atoi(text); err == nil {
		host, port = "", text
	}
	number, err := strconv.ParseUint("0"+port, 10, 16)
	if err != nil {
		return netip.AddrPort{}, fmt.Errorf("cannot serve on %s: a port is a number up to 65535", text)
	}
	if host == "" {
		host = localhost
	}
	address, isLoopback := loopback(host)
	if !isLoopback {
		return netip.AddrPort{}, fmt.Errorf("cannot serve on %s: the page is for this computer alone, so give a port, or localhost, 127.0.0.1 or [::1] with one", text)
	}
	return netip.AddrPortFrom(address, uint16(number)), nil
}

func splitHost(text string) (host, port string) {
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		return strings.TrimSuffix(strings.TrimPrefix(text, "["), "]"), ""
	}
	return host, port
}

// loopback returns the address of a host that no name server can make another computer.
func loopback(host string) (netip.Addr, bool) {
	if strings.EqualFold(host, localhost) {
		return netip.AddrFrom4([4]byte{127, 0, 0, 1}), true
	}
	address, err := netip.ParseAddr(host)
	return address, err == nil && address.IsLoopback()
}
