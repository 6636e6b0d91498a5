package s3

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// isolate hides the machine's AWS settings and turns the instance metadata service off, then sets env.
func isolate(t *testing.T, env ...string) {
	for _, pair := range os.Environ() {
		if name, _, _ := strings.Cut(pair, "="); strings.HasPrefix(name, "AWS_") {
			t.Setenv(name, "")
		}
	}
	none := filepath.Join(t.TempDir(), "none")
	for _, pair := range append([]string{"AWS_EC2_METADATA_DISABLED=true", "AWS_CONFIG_FILE=" + none, "AWS_SHARED_CREDENTIALS_FILE=" + none}, env...) {
		name, value, _ := strings.Cut(pair, "=")
		t.Setenv(name, value)
	}
}

func open(t *testing.T, location string) (*Bucket, error) {
	u, err := url.Parse(location)
	must(t, err)
	return Open(t.Context(), u)
}

func openAt(t *testing.T, query string, server http.Handler) *Bucket {
	s := httptest.NewServer(server)
	t.Cleanup(s.Close)
	b, err := open(t, "s3://images/guest%20ids?region=eu-west-1&use_path_style=true&endpoint="+s.URL+query)
	must(t, err)
	return b
}

// The addresses are those that the AWS SDK's S3 client gives. Nothing is sent to them.
func TestURLNamesTheServerAndTheKey(t *testing.T) {
	isolate(t)
	for location, want := range map[string]string{
		"images/a/b/?region=eu-west-1":                                   "https://images.s3.eu-west-1.amazonaws.com/a/b/k",
		"images/a/../b?region=cn-north-1":                                "https://images.s3.cn-north-1.amazonaws.com.cn/a/..__0x2f__b/k",
		"my.images/a+b?region=eu-west-1":                                 "https://s3.eu-west-1.amazonaws.com/my.images/a%2Bb/k",
		"images?region=us-east-1&fips=true&dualstack=true":               "https://images.s3-fips.dualstack.us-east-1.amazonaws.com/k",
		"images?region=us-east-1&accelerate=true&disable_https=true":     "http://images.s3-accelerate.amazonaws.com/k",
		"images?region=auto&endpoint=https://store.test":                 "https://images.store.test/k",
		"images?endpoint=https://store.test/s3/&hostname_immutable=true": "https://store.test/s3/images/k",
		"images?endpoint=http://store.test:9000&s3ForcePathStyle=true":   "http://store.test:9000/images/k",
	} {
		b, err := open(t, "s3://"+location+"&anonymous=true")
		must(t, err)
		r, err := b.sign(t.Context(), request{method: http.MethodGet, key: b.prefix + "k"})
		if err != nil || r.URL.String() != want || r.Header.Get("Authorization") != "" {
			t.Errorf("%s: got %v, %v", location, r, err)
		}
	}
	for query, named := range map[string]string{"regoin=x": "regoin", "fips=maybe": "fips", "ssetype=rot13": "ssetype", "role=admin": "ARN", "role_duration=1h": "need role"} {
		if _, err := open(t, "s3://images?"+query); err == nil || !strings.Contains(err.Error(), named) {
			t.Errorf("%s: got %v", query, err)
		}
	}
}

// issuer stands in for STS and for the metadata services of a container and an instance.
func issuer(w http.ResponseWriter, r *http.Request) {
	const expiry = "2999-01-01T00:00:00Z"
	switch action := r.FormValue("Action"); {
	case action != "":
		fmt.Fprintf(w, `<%[1]sResponse><%[1]sResult><Credentials><AccessKeyId>%[1]s</AccessKeyId><SecretAccessKey>s</SecretAccessKey>
			<SessionToken>t</SessionToken><Expiration>%s</Expiration></Credentials></%[1]sResult></%[1]sResponse>`, action, expiry)
	case r.Method == http.MethodPut:
		w.Header().Set("X-Aws-Ec2-Metadata-Token-Ttl-Seconds", "600")
		fmt.Fprint(w, "token")
	case strings.HasSuffix(r.URL.Path, "/security-credentials/"):
		fmt.Fprint(w, "instance")
	default:
		fmt.Fprintf(w, `{"Code": "Success", "AccessKeyId": %q, "SecretAccessKey": "s", "Token": "t", "Expiration": %q}`, filepath.Base(r.URL.Path), expiry)
	}
}

func TestEachSourceOfCredentialsSigns(t *testing.T) {
	standIn := httptest.NewServer(http.HandlerFunc(issuer))
	defer standIn.Close()
	const role = "arn:aws:iam::123456789012:role/images"
	file := filepath.Join(t.TempDir(), "config")
	must(t, os.WriteFile(file, []byte("[profile own]\naws_access_key_id=file\naws_secret_access_key=s\n[profile other]\nsource_profile=own\nrole_arn="+role), 0o600))
	for name, c := range map[string]struct {
		query, key string
		env        []string
	}{
		"environment":     {"", "env", []string{"AWS_ACCESS_KEY_ID=env", "AWS_SECRET_ACCESS_KEY=s"}},
		"shared file":     {"&profile=own", "file", []string{"AWS_CONFIG_FILE=" + file}},
		"role of profile": {"&profile=other", "AssumeRole", []string{"AWS_CONFIG_FILE=" + file}},
		"role in the URL": {"&profile=own&role=" + role, "AssumeRole", []string{"AWS_CONFIG_FILE=" + file}},
		"web identity":    {"", "AssumeRoleWithWebIdentity", []string{"AWS_ROLE_ARN=" + role, "AWS_WEB_IDENTITY_TOKEN_FILE=" + file}},
		"container":       {"", "container", []string{"AWS_CONTAINER_CREDENTIALS_FULL_URI=" + standIn.URL + "/container"}},
		"instance":        {"", "instance", []string{"AWS_EC2_METADATA_DISABLED=false"}},
	} {
		t.Run(name, func(t *testing.T) {
			isolate(t, append(c.env, "AWS_ENDPOINT_URL_STS="+standIn.URL, "AWS_EC2_METADATA_SERVICE_ENDPOINT="+standIn.URL)...)
			b := openAt(t, c.query, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
				if got := r.Header.Get("Authorization"); !strings.Contains(got, "Credential="+c.key+"/") || !strings.Contains(got, "/eu-west-1/s3/") {
					t.Errorf("signed as %q", got)
				}
			}))
			must(t, b.Put(t.Context(), "k", []byte("image")))
		})
	}
}

func TestPutAsksForEncryptionAndOutlastsABusyServer(t *testing.T) {
	isolate(t)
	var calls atomic.Int32
	b := openAt(t, "&anonymous=true&ssetype=AWS:KMS&kmskeyid=key-1", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		const encryption = "X-Amz-Server-Side-Encryption"
		// CRC-32's check value, for 123456789, is cbf43926.
		got := fmt.Sprintln(string(body), r.Header.Get("X-Amz-Checksum-Crc32"), r.Header.Get(encryption), r.Header.Get(encryption+"-Aws-Kms-Key-Id"))
		switch {
		case got != "123456789 y/Q5Jg== aws:kms key-1\n":
			http.Error(w, "<Error><Code>AccessDenied</Code></Error>", http.StatusForbidden)
		case calls.Add(1) == 1:
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}))
	must(t, b.Put(t.Context(), "k", []byte("123456789")))
	if _, err := b.Get(t.Context(), "k"); err == nil || !strings.Contains(err.Error(), "403 AccessDenied") {
		t.Errorf("a refused read gives %v", err)
	}
}

func TestListReadsEveryPageOfItsPrefix(t *testing.T) {
	isolate(t)
	store := s3mem.New()
	must(t, store.CreateBucket("images"))
	b := openAt(t, "&anonymous=true", gofakes3.New(store).Server())
	for i := range 1100 {
		must(t, b.Put(t.Context(), fmt.Sprint("a", i), []byte("image")))
	}
	must(t, b.Put(t.Context(), "b", []byte("image")))
	seen := map[string]bool{}
	must(t, b.List(t.Context(), "a", func(name string) error { seen[name] = true; return nil }))
	if len(seen) != 1100 || !seen["a1099"] {
		t.Errorf("listed %d objects", len(seen))
	}
}
