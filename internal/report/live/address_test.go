package live

import (
	"strings"
	"testing"
)

func TestOnlyLoopbackAddressesAreAccepted(t *testing.T) {
	for text, want := range map[string]string{
		"": "127.0.0.1:0", "localhost": "127.0.0.1:0", "8080": "127.0.0.1:8080", ":8080": "127.0.0.1:8080", "LocalHost:81": "127.0.0.1:81",
		"127.0.0.2:5": "127.0.0.2:5", "[::1]:8080": "[::1]:8080", "::1": "[::1]:0", "[::1]": "[::1]:0",
		"0.0.0.0:80": "this computer alone", "[::]:80": "this computer alone", "192.0.2.1": "this computer alone", "localhost.example:80": "this computer alone",
		"70000": "up to 65535", "-1": "up to 65535", "localhost:http": "up to 65535",
	} {
		address, err := ParseAddress(text)
		if err == nil && address.String() != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v and %v, want %s", text, address, err, want)
		}
	}
}
