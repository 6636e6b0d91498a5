package outbound

import (
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
	"strconv"
	"syscall"
	"time"
)

// Describe puts an error in words of its own, because those of net/http quote
// the URL and whatever the other party sent.
func Describe(err error, party string) string {
	if errors.Is(err, ErrPrivate) {
		return ErrPrivate.Error()
	} else if _, ok := errors.AsType[*net.DNSError](err); ok {
		return "the host's name could not be resolved"
	} else if failure, ok := errors.AsType[net.Error](err); ok && failure.Timeout() {
		return "no answer in time"
	} else if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return party + "'s TLS certificate could not be verified"
	} else if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return errno.Error()
	} else if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return party + " closed the connection without an answer"
	}
	return party + "'s answer was not valid HTTP or TLS"
}

// RetryAfter reads that header, as seconds or as a date. It returns zero for anything else.
func RetryAfter(header string, now time.Time) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	} else if date, err := http.ParseTime(header); err == nil {
		return date.Sub(now)
	}
	return 0
}
