// Package imports has the console's pages for uploading a file, correcting how it is read, and importing it.
package imports

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"

	"latchkey/internal/web/console/site"
	"latchkey/internal/web/upload"
)

const importPath = site.Root + "/import"

// shownUpload is an upload as a page has it.
type shownUpload struct{ *upload.Upload }

func (u shownUpload) Path() string { return importPath + "/" + site.Segment(u.ID) }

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

// ShowImports answers GET /console/import.
func ShowImports(r *site.Request) error { return renderImports(r, http.StatusOK, "") }

func renderImports(r *site.Request, status int, problem string) error {
	uploads, err := r.Uploads.List(r.Ctx, r.Account.ID)
	if err != nil {
		return err
	}
	page := importsPage{Problem: problem, MaxSize: upload.MaxSize, MaxMiB: upload.MaxSize >> 20, MaxRows: upload.MaxEvents}
	for _, u := range uploads {
		page.Uploads = append(page.Uploads, shownUpload{u})
	}
	return r.ShowWithStatus(status, "import", page)
}

// AddUpload answers POST /console/import, the form with the file.
func AddUpload(r *site.Request) error {
	file, header, err := r.Request().FormFile("file")
	if err != nil {
		return renderImports(r, http.StatusBadRequest, "Choose a file first.")
	}
	defer file.Close()
	content, err := io.ReadAll(file)
	if err != nil {
		return site.Bug(err)
	}
	u, err := r.Uploads.Add(r.Ctx, r.Account.ID, header.Filename, content)
	if err != nil {
		return r.RedirectOnInputError(importPath, err)
	}
	return r.RedirectTo(shownUpload{u}.Path(), "")
}

// ShowUpload is the preview until the import starts, and then its progress.
func ShowUpload(r *site.Request) error {
	u, err := r.Uploads.Get(r.Ctx, r.Account.ID, r.PathPart("upload"))
	if err != nil {
		return r.RedirectOnInputError(importPath, err)
	} else if stage := u.Progress.Stage; stage == upload.Draft || stage == upload.Stopped && r.Query("show") == "mapping" {
		return renderPreview(r, http.StatusOK, u, nil, "")
	}
	return r.Show("import-progress", shownUpload{u})
}

// ChangeUpload answers POST /console/import/:upload.
func ChangeUpload(r *site.Request) error {
	account, id, action := r.Account.ID, r.PathPart("upload"), r.Form("action")
	u, err := r.Uploads.Get(r.Ctx, account, id)
	if action == "discard" && (err == nil || errors.Is(err, upload.ErrUnknown)) {
		if err := r.Uploads.Discard(r.Ctx, account, id); err != nil {
			return err
		}
		return r.RedirectTo(importPath, "The file has been discarded.")
	} else if err != nil {
		return r.RedirectOnInputError(importPath, err)
	}
	path := shownUpload{u}.Path()
	if action != "restart" {
		typed := correction(r)
		_, err = r.Uploads.Correct(r.Ctx, account, id, typed)
		if errors.Is(err, upload.ErrStarted) && action == "import" {
			return r.RedirectTo(path, "") // a second click
		} else if status, text, ok := site.Refused(err); ok && !errors.Is(err, upload.ErrStarted) {
			return renderPreview(r, status, u, &typed, text)
		}
	}
	if err == nil && (action == "import" || action == "restart") {
		err = r.Uploads.Start(r.Ctx, account, id, r.Form("previewed"))
	}
	if errors.Is(err, upload.ErrChanged) {
		return r.RedirectTo(path, site.Sentence(err.Error()))
	} else if err != nil {
		return r.RedirectOnInputError(path, err)
	}
	return r.RedirectTo(path, "")
}

// The preview's selects are named field:FIELD and word:FIELD:WORD. One that is left as it was sends no value.
const (
	columnPrefix = "column:"
	noColumn     = "none"
)

func correction(r *site.Request) upload.Correction {
	c := upload.Correction{
		Settings: upload.Settings{
			Source: r.Form("source"), Entry: r.Form("entry"), DateOrder: r.Form("date-order"), Decimal: r.Form("decimal"),
			Timezone: r.Form("timezone"), Currency: r.Form("currency"), Encoding: r.Form("encoding"), Sheet: r.Request().PostFormValue("sheet"),
		},
		ShownSource: r.Form("shown-source"), ShownEntry: r.Form("shown-entry"), Columns: map[string]string{}, Words: map[string][]upload.Word{},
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
