package site

import (
	"errors"
	"io"
	"net/http"
	"time"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/web/upload"
)

// uploadTime is how long a file may take to arrive, which is longer than the server allows any other request.
const uploadTime = 5 * time.Minute

// readUpload is readForm for a form that has a file. All of it stays in
// memory, so that no guest's details are left in a temporary file.
func (r *Request) readUpload() error {
	const limit = upload.MaxSize + maxForm
	req := r.Request()
	if req.ContentLength > limit {
		return upload.ErrTooLarge
	}
	// Where the deadlines cannot be moved, the server's own hold.
	control := http.NewResponseController(r.Response())
	_ = control.SetReadDeadline(time.Now().Add(uploadTime))
	_ = control.SetWriteDeadline(time.Now().Add(uploadTime + requestTimeout))
	req.Body = http.MaxBytesReader(r.Response(), req.Body, limit)
	err := req.ParseMultipartForm(limit)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return upload.ErrTooLarge
	} else if err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return inputerror.Invalid.New("the file did not arrive whole. Try again")
	}
	return nil
}

// turnAway redirects at once, and then lets the file run out unread. A browser that
// is cut off while it sends shows a broken connection, and not the answer.
func (r *Request) turnAway(redirect func() error) error {
	const maxWasted = 16 * upload.MaxSize
	control := http.NewResponseController(r.Response())
	_ = control.EnableFullDuplex() // Without it, the connection is cut.
	r.Response().Header().Set("Content-Length", "0")
	if err := redirect(); err != nil {
		return err
	}
	if control.Flush() == nil && r.Request().Header.Get("Expect") == "" {
		_, _ = io.CopyN(io.Discard, r.Request().Body, maxWasted) // The answer has been given.
	}
	return nil
}
