package embedded

import (
	"bytes"
	"io"
	"net"
	"sync"
	"time"
)

// pipe is one end of an in-memory connection whose writes never block.
//
// A pipeline is written whole before its replies are read, so it would deadlock
// on net.Pipe. On a socket, miniredis spends a system call on every reply.
type pipe struct{ in, out *queue }

type queue struct {
	mu     sync.Mutex
	ready  sync.Cond
	data   bytes.Buffer
	closed bool
}

func newPipe() (net.Conn, net.Conn) {
	a, b := new(queue), new(queue)
	a.ready.L, b.ready.L = &a.mu, &b.mu
	return pipe{a, b}, pipe{b, a}
}

func (p pipe) Read(buf []byte) (int, error) {
	q := p.in
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.data.Len() == 0 && !q.closed {
		q.ready.Wait()
	}
	return q.data.Read(buf)
}

func (p pipe) Write(buf []byte) (int, error) {
	q := p.out
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return 0, io.ErrClosedPipe
	}
	q.ready.Signal()
	return q.data.Write(buf)
}

func (p pipe) Close() error {
	for _, q := range []*queue{p.in, p.out} {
		q.mu.Lock()
		q.closed = true
		q.ready.Broadcast()
		q.mu.Unlock()
	}
	return nil
}

func (pipe) LocalAddr() net.Addr  { return &net.UnixAddr{Name: "embedded"} }
func (pipe) RemoteAddr() net.Addr { return &net.UnixAddr{Name: "embedded"} }

// The peer is in this process and always answers, so deadlines are not kept.
func (pipe) SetDeadline(time.Time) error      { return nil }
func (pipe) SetReadDeadline(time.Time) error  { return nil }
func (pipe) SetWriteDeadline(time.Time) error { return nil }
