package e2e

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"compress/gzip"
	varint "encoding/binary"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/test/testenv"
)

// capMemory has later commands killed if they map more than 400 MB. Each input
// below is endless, or would take more than that to hold.
func (s *stack) capMemory() {
	if runtime.GOOS != "linux" {
		s.t.Skip("only Linux limits a process's mapped memory")
	}
	s.wrapper = []string{testenv.Program(s.t, "prlimit"), "--data=400000000"}
	s.env = append(s.env, "GOMAXPROCS=2") // Each thread's stack counts.
}

type endless byte

func (b endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(b)
	}
	return len(p), nil
}

// bomb returns a gzip file that holds 256 MiB of filler between two texts.
func bomb(before, filler, after string) []byte {
	member := func(text string) []byte {
		var out bytes.Buffer
		w := gzip.NewWriter(&out)
		_, _ = io.WriteString(w, text)
		w.Close()
		return out.Bytes()
	}
	return bytes.Join([][]byte{member(before), bytes.Repeat(member(strings.Repeat(filler, 1<<20/len(filler))), 256), member(after)}, nil)
}

// workbook claims a sheet of 2 GiB.
func workbook() []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, size := range map[string]uint64{"xl/workbook.xml": 1, "[Content_Types].xml": 1, "xl/worksheets/sheet1.xml": 2 << 30} {
		w, _ := archive.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Store, UncompressedSize64: size, CompressedSize64: 1})
		_, _ = w.Write([]byte(" "))
	}
	archive.Close()
	return out.Bytes()
}

func container(codec string, claimed int64, block []byte) []byte {
	file := []byte("Obj\x01\x04")
	for _, text := range []string{"avro.schema", `{"type": "record", "name": "R", "fields": [{"name": "f", "type": "string"}]}`, "avro.codec", codec} {
		file = append(varint.AppendVarint(file, int64(len(text))), text...)
	}
	sync := strings.Repeat("s", 16)
	file = varint.AppendVarint(append(file, "\x00"+sync+"\x02"...), claimed)
	return append(append(file, block...), sync...)
}

// deflated returns a stream of 512 MiB of zeros, made of one flushed piece repeated.
func deflated() []byte {
	var piece bytes.Buffer
	w, _ := flate.NewWriter(&piece, flate.BestSpeed)
	_, _ = w.Write(make([]byte, 1<<20))
	w.Flush()
	return append(bytes.Repeat(piece.Bytes(), 512), 0x01, 0, 0, 0xff, 0xff)
}

func TestFilePastALimitIsRefusedUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	good := strings.ReplaceAll(string(booking("A", "ada@example.com", march(1))), "\n", "")
	const header, row = "confirmation_code,status,source,listing_id,number_of_guests,total_price,check_in_date,check_out_date\n", "A,CONFIRMED,direct,loft,2,450,2026-03-08,2026-03-11\n"
	aliases := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := range 12 {
		aliases += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 9))
	}
	zeros := deflated()
	for name, tc := range map[string]struct {
		flag    string // none for the events themselves
		content []byte
		status  int
		want    string
	}{
		"a JSON line":         {"", bomb(`{"source": "`, "x", "\"}\n"+good), 1, "256 KiB"},
		"an item of an array": {"", bomb(`[{"source": "`, "x", `"}, `+good+"]"), 1, "256 KiB"},
		"a cell":              {"", bomb(header+"B,", "x", "\n"+row), 1, "256 KiB"},
		"a row of commas":     {"", bomb(header+"B", ",", "\n"+row), 1, "256 KiB"},
		"JSON nesting":        {"", []byte(strings.Repeat(`{"a":`, 9000) + "1" + strings.Repeat("}", 9000) + "\n" + good), 1, "limit of 32"},
		"an id":               {"", []byte(strings.Replace(good, `"A"`, `"`+strings.Repeat("x", 513)+`"`, 1) + "\n" + good), 1, "512 bytes"},
		"a workbook":          {"", workbook(), 2, "1024 MiB"},
		"an Avro block":       {"", container("null", 1<<30, nil), 2, "64 MiB"},
		"a deflated block":    {"", container("deflate", int64(len(zeros)), zeros), 2, "64 MiB"},
		"a snappy block":      {"", container("snappy", 10, []byte("\x80\x80\x80\x80\x04\x00sums")), 2, "64 MiB"},
		"a config":            {"--config", bytes.Repeat([]byte("#\n"), 1<<20), 2, "1 MiB"},
		"a config's aliases":  {"--config", []byte(aliases), 2, "line "},
		"a config's nesting":  {"--config", []byte("ignore: " + strings.Repeat("[", 500_000)), 2, "line 1: nested"},
		"a config's dashes":   {"--config", []byte(strings.Repeat("- ", 500_000)), 2, "line 1: nested"},
		"a model":             {"--config", []byte("models: {str_fraud: {file: /dev/zero}}"), 2, "limit"},
		"a list":              {"--config", []byte("lists: {ip_threats: [/dev/zero]}"), 2, "limit"},
		"a reference":         {"--references", bomb(`[{"label": "`, "x", `"}]`), 2, "row 1: over the limit"},
	} {
		t.Run(name, func(t *testing.T) {
			s := embeddedStack(t)
			s.capMemory()
			s.env = append(s.env, "XDG_CACHE_HOME="+s.data)
			file, events := filepath.Join(s.data, "file"), filepath.Join(s.data, "events")
			s.must(os.WriteFile(file, tc.content, 0o600))
			s.must(os.WriteFile(events, []byte(good), 0o600))
			args := []string{"score", file}
			if tc.flag != "" {
				args = []string{"score", tc.flag, file, events}
			}
			// The rows around one that is refused are still decided.
			if out, message := s.run(tc.status, args...); !strings.Contains(message, tc.want) || len(message) > 2000 || (out != "") != (tc.status == 1) {
				t.Errorf("it printed %.300s and said %.600s", out, message)
			}
		})
	}
}

func TestRequestOrRecordPastALimitIsRefusedUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	s.capMemory()
	in := s.serve()
	c := in.operator()
	c.book("default", "bo@example.com")
	for _, route := range in.routes() {
		method, path, _ := strings.Cut(strings.NewReplacer("{list}", "block", "/submit", "/submit?type=globalcheck", "{id}", "default", "{", "", "}", "").Replace(route), " ")
		if method != http.MethodPost && method != http.MethodPut || strings.HasSuffix(path, "/secret") || strings.HasSuffix(path, "/superhog") {
			continue
		}
		req, err := http.NewRequestWithContext(t.Context(), method, in.url+path, endless('{'))
		s.must(err)
		req.Header.Set("X-Api-Key", c.key)
		// The server may hang up before its answer has been read.
		if resp, err := http.DefaultClient.Do(req); err == nil {
			if resp.Body.Close(); resp.StatusCode != http.StatusRequestEntityTooLarge {
				t.Errorf("%s with an endless body: %d", route, resp.StatusCode)
			}
		}
		if status, reply := in.call(method, path, c.key, strings.Repeat(`{"a":`, 100_000)); status/100 != 4 {
			t.Errorf("%s with deep nesting: %d %.200s", route, status, reply)
		}
	}
	c.refused("POST /bookings/analyze/batch", "["+strings.Repeat("{},", 300_000)+"{}]", http.StatusBadRequest, "1,000 items")
	c.do("POST /predict/str-fraud", `{"`+strings.Repeat("k", 500_000)+`": {`+strings.Repeat(`"a":1,`, 80_000)+`"a":1}}`)

	records := []*kgo.Record{s.reservation([]byte(strings.Repeat(`{"a":`, 1000)))}
	for range 50 {
		records = append(records, s.reservation(bytes.Repeat([]byte(" "), 900_000)))
	}
	s.produce(append(records, s.reservation(booking("A", "ada@example.com", march(1))))...)
	c.eventually("/reservations/A")
	if letters := s.deadLetters(); len(letters) != 51 || !strings.Contains(letters[0].Reason, "limit of 32") || !strings.Contains(letters[50].Reason, "256 KiB") {
		t.Errorf("%d dead letters", len(letters))
	}
}

func TestMemoryCapHolds(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	s.capMemory()
	hog := exec.CommandContext(t.Context(), s.wrapper[0], s.wrapper[1], "sh", "-c", "dd if=/dev/zero of=/dev/null bs=500M count=1")
	if out, err := hog.CombinedOutput(); err == nil {
		t.Errorf("500 MB were allowed: %s", out)
	}
}
