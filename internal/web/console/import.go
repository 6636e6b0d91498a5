package console

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/web/upload"
)

const (
	importPath = Root + "/import"
	// uploadTime is how long a file may take to arrive, which is longer than the server allows any other request.
	uploadTime = 5 * time.Minute
)

// shownUpload is an upload as a page has it.
type shownUpload struct{ *upload.Upload }

func (u shownUpload) Path() string { return importPath + "/" + segment(u.ID) }

// Weight says the file's size.
func (u shownUpload) Weight() string {
	if u.Size < 1<<20 {
		return fmt.Sprintf("%d KiB", (u.Size+1023)>>10)
	}
	return fmt.Sprintf("%.1f MiB", float64(u.Size)/(1<<20))
}

// IsBusy reports whether the progress may yet change by itself.
func (u shownUpload) IsBusy() bool {
	return u.Progress.Stage == upload.Reading || u.Progress.Stage == upload.Sending || u.Progress.Stage == upload.Screening
}

// Expected is how many events will have been sent, if none of the rest is a repeat.
func (u shownUpload) Expected() int { return u.Progress.Sent + u.Progress.Events - u.Progress.Handled }

// Why says what stopped the import, or refused a row.
func (shownUpload) Why(reason string) string { return withoutFlags(reason) }

type importsPage struct {
	Uploads                  []shownUpload
	Problem                  string
	MaxSize, MaxMiB, MaxRows int
}

func showImports(r *request) error { return r.renderImports(http.StatusOK, "") }

func (r *request) renderImports(status int, problem string) error {
	uploads, err := r.Uploads.List(r.ctx, r.account.ID)
	if err != nil {
		return err
	}
	page := importsPage{Problem: problem, MaxSize: upload.MaxSize, MaxMiB: upload.MaxSize >> 20, MaxRows: upload.MaxEvents}
	for _, u := range uploads {
		page.Uploads = append(page.Uploads, shownUpload{u})
	}
	return r.renderStatus(status, "import", page)
}

// readUpload is readForm for the one form that has a file. All of it stays in
// memory, so that no guest's details are left in a temporary file.
func (r *request) readUpload() error {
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
func (r *request) turnAway(redirect func() error) error {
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

func addUpload(r *request) error {
	file, header, err := r.Request().FormFile("file")
	if err != nil {
		return r.renderImports(http.StatusBadRequest, "Choose a file first.")
	}
	defer file.Close()
	content, err := io.ReadAll(file)
	if err != nil {
		return fault{err}
	}
	u, err := r.Uploads.Add(r.ctx, r.account.ID, header.Filename, content)
	if err != nil {
		return r.redirectRefused(importPath, err)
	}
	return r.redirect(shownUpload{u}.Path(), "")
}

// showUpload is the preview until the import starts, and then its progress.
func showUpload(r *request) error {
	u, err := r.Uploads.Get(r.ctx, r.account.ID, r.param("upload"))
	if err != nil {
		return r.redirectRefused(importPath, err)
	} else if stage := u.Progress.Stage; stage == upload.Draft || stage == upload.Stopped && r.query("show") == "mapping" {
		return r.renderPreview(http.StatusOK, u, nil, "")
	}
	return r.render("import-progress", shownUpload{u})
}

func changeUpload(r *request) error {
	account, id, action := r.account.ID, r.param("upload"), r.form("action")
	u, err := r.Uploads.Get(r.ctx, account, id)
	if action == "discard" && (err == nil || errors.Is(err, upload.ErrUnknown)) {
		if err := r.Uploads.Discard(r.ctx, account, id); err != nil {
			return err
		}
		return r.redirect(importPath, "The file has been discarded.")
	} else if err != nil {
		return r.redirectRefused(importPath, err)
	}
	path := shownUpload{u}.Path()
	if action != "restart" {
		typed := r.correction()
		_, err = r.Uploads.Correct(r.ctx, account, id, typed)
		if errors.Is(err, upload.ErrStarted) && action == "import" {
			return r.redirect(path, "") // a second click
		} else if status, text, ok := refused(err); ok && !errors.Is(err, upload.ErrStarted) {
			return r.renderPreview(status, u, &typed, text)
		}
	}
	if err == nil && (action == "import" || action == "restart") {
		err = r.Uploads.Start(r.ctx, account, id, r.form("previewed"))
	}
	if errors.Is(err, upload.ErrChanged) {
		return r.redirect(path, sentence(err.Error()))
	} else if err != nil {
		return r.redirectRefused(path, err)
	}
	return r.redirect(path, "")
}

// The preview's selects are named field:FIELD and word:FIELD:WORD. One that is left as it was sends no value.
const (
	columnPrefix = "column:"
	noColumn     = "none"
)

func (r *request) correction() upload.Correction {
	c := upload.Correction{
		Settings: upload.Settings{
			Source: r.form("source"), Entry: r.form("entry"), DateOrder: r.form("date-order"), Decimal: r.form("decimal"),
			Timezone: r.form("timezone"), Currency: r.form("currency"), Encoding: r.form("encoding"), Sheet: r.Request().PostFormValue("sheet"),
		},
		ShownSource: r.form("shown-source"), ShownEntry: r.form("shown-entry"), Columns: map[string]string{}, Words: map[string][]upload.Word{},
	}
	form := r.Request().PostForm
	for _, name := range slices.Sorted(maps.Keys(form)) {
		kind, rest, _ := strings.Cut(name, ":")
		field, word, _ := strings.Cut(rest, ":")
		switch value := form.Get(name); {
		case value == "":
		case kind == "field" && value == noColumn:
			c.Columns[field] = ""
		case kind == "field":
			c.Columns[field] = strings.TrimPrefix(value, columnPrefix)
		case kind == "word":
			c.Words[field] = append(c.Words[field], upload.Word{Text: word, Meaning: value})
		}
	}
	return c
}
