package s3

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	v4 "github.com/aws/aws-sdk-go-v2/aws/signer/v4"
	"github.com/aws/smithy-go/encoding/httpbinding"
	smithyhttp "github.com/aws/smithy-go/transport/http"
)

// maxAnswer is far above the largest image and the longest page of a listing.
const maxAnswer = 256 << 20

type request struct {
	method, key string // The key is empty for a request to the bucket itself.
	query       url.Values
	header      http.Header
	body        []byte
}

// serverError is an answer other than 2xx. Its methods tell the SDK's retryer whether to try again.
type serverError struct {
	status        int
	Code, Message string
}

func (e *serverError) HTTPStatusCode() int { return e.status }
func (e *serverError) ErrorCode() string   { return e.Code }

func (e *serverError) Error() string {
	return strings.TrimSpace(fmt.Sprintf("S3 answered %d %s %s", e.status, cmp.Or(e.Code, http.StatusText(e.status)), e.Message))
}

// do returns the body of the answer, and retries by the SDK's standard rules.
func (b *Bucket) do(ctx context.Context, r request) ([]byte, error) {
	release := b.retries.GetInitialToken()
	for attempt := 1; ; attempt++ {
		body, err := b.send(ctx, r)
		_ = release(err)
		if err == nil || attempt >= b.retries.MaxAttempts() || !b.retries.IsErrorRetryable(err) {
			return body, err
		}
		var spent error
		if release, spent = b.retries.GetRetryToken(ctx, err); spent != nil {
			return nil, err
		}
		delay, _ := b.retries.RetryDelay(attempt, err)
		select {
		case <-ctx.Done():
			return nil, err
		case <-time.After(delay):
		}
	}
}

func (b *Bucket) send(ctx context.Context, r request) ([]byte, error) {
	signed, err := b.sign(ctx, r)
	if err != nil {
		return nil, err
	}
	answer, err := b.config.HTTPClient.Do(signed)
	if err != nil {
		return nil, &smithyhttp.RequestSendError{Err: err}
	}
	defer answer.Body.Close()
	body, err := io.ReadAll(http.MaxBytesReader(nil, answer.Body, maxAnswer))
	if err != nil {
		return nil, fmt.Errorf("reading S3's answer: %w", err)
	}
	if answer.StatusCode/100 != 2 {
		refused := &serverError{status: answer.StatusCode}
		_ = xml.Unmarshal(body, refused) // An answer to HEAD, or from a proxy, has only its status.
		return nil, refused
	}
	return body, nil
}

func (b *Bucket) sign(ctx context.Context, r request) (*http.Request, error) {
	u, err := b.options.address(ctx, b.config, b.name)
	if err != nil {
		return nil, err
	}
	if r.key != "" || u.Path == "" {
		u.Path += "/" + r.key
	}
	// S3 signs the path as it is sent, with every reserved character escaped once.
	u.RawPath, u.RawQuery = httpbinding.EscapePath(u.Path, false), strings.ReplaceAll(r.query.Encode(), "+", "%20")
	out, err := http.NewRequestWithContext(ctx, r.method, u.String(), bytes.NewReader(r.body))
	if err != nil {
		return nil, err
	}
	maps.Copy(out.Header, r.header)
	if b.config.Credentials == nil || aws.IsCredentialsProvider(b.config.Credentials, aws.AnonymousCredentials{}) {
		return out, nil
	}
	credentials, err := b.config.Credentials.Retrieve(ctx)
	if err != nil {
		return nil, fmt.Errorf("finding AWS credentials: %w", err)
	}
	digest := fmt.Sprintf("%x", sha256.Sum256(r.body))
	out.Header.Set("X-Amz-Content-Sha256", digest)
	signer := v4.NewSigner(func(o *v4.SignerOptions) { o.DisableURIPathEscaping = true })
	return out, signer.SignHTTP(ctx, credentials, out, digest, "s3", b.config.Region, time.Now())
}
