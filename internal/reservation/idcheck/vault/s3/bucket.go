// Package s3 puts, gets, lists and deletes the objects under one prefix of an S3 bucket.
//
// The AWS SDK finds the credentials and signs. The four requests are written
// here, because the SDK's S3 client is slow to compile and large to link.
package s3

import (
	"context"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"hash/crc32"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/aws/ratelimit"
	"github.com/aws/aws-sdk-go-v2/aws/retry"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
)

// Bucket is safe for concurrent use.
type Bucket struct {
	name, prefix string
	options      options
	config       aws.Config
	retries      aws.Retryer
}

// Open reads s3://BUCKET/PREFIX?OPTIONS, and makes no request.
func Open(ctx context.Context, location *url.URL) (*Bucket, error) {
	o, err := parseOptions(location.Query())
	if err != nil {
		return nil, err
	}
	cfg, err := o.load(ctx)
	if err != nil {
		return nil, err
	}
	// AWS's tools also take aws-global, and a region with fips in its name.
	if region := strings.NewReplacer("fips-", "", "-fips", "").Replace(cfg.Region); region != cfg.Region {
		cfg.Region, o.fips = region, true
	} else if region == "aws-global" {
		cfg.Region = "us-east-1"
	}
	if cfg.HTTPClient == nil {
		cfg.HTTPClient = awshttp.NewBuildableClient()
	}
	retries := retry.NewStandard(func(r *retry.StandardOptions) {
		r.RateLimiter = ratelimit.None
		if o.retryTokens > 0 {
			r.RateLimiter = ratelimit.NewTokenRateLimit(uint(o.retryTokens))
		}
		if cfg.RetryMaxAttempts > 0 {
			r.MaxAttempts = cfg.RetryMaxAttempts
		}
	})
	return &Bucket{name: location.Host, prefix: keyPrefix(location.Path), options: o, config: cfg, retries: retries}, nil
}

var unsafeInKey = regexp.MustCompile(`[\x00-\x1f]|\.\./`)

// keyPrefix spells a control character, and the slash of "../", as __0xHEX__.
// Stored objects have such keys, so the spelling must not change.
func keyPrefix(path string) string {
	if path = strings.Trim(path, "/"); path == "" {
		return ""
	}
	return unsafeInKey.ReplaceAllStringFunc(path+"/", func(s string) string {
		return fmt.Sprintf("%s__%#x__", s[:len(s)-1], s[len(s)-1])
	})
}

// Put stores an object.
func (b *Bucket) Put(ctx context.Context, name string, content []byte) error {
	header := http.Header{"Content-Type": {"application/octet-stream"}}
	if b.config.RequestChecksumCalculation != aws.RequestChecksumCalculationWhenRequired {
		header.Set("X-Amz-Checksum-Crc32", base64.StdEncoding.EncodeToString(binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(content))))
	}
	if b.options.encryption != "" {
		header.Set("X-Amz-Server-Side-Encryption", b.options.encryption)
	}
	if b.options.kmsKey != "" {
		header.Set("X-Amz-Server-Side-Encryption-Aws-Kms-Key-Id", b.options.kmsKey)
	}
	_, err := b.do(ctx, request{method: http.MethodPut, key: b.prefix + name, header: header, body: content})
	return err
}

// Get returns nil and no error for an object that is not there.
func (b *Bucket) Get(ctx context.Context, name string) ([]byte, error) {
	content, err := b.do(ctx, request{method: http.MethodGet, key: b.prefix + name})
	return content, unlessAbsent(err)
}

// Delete succeeds for an object that is not there.
func (b *Bucket) Delete(ctx context.Context, name string) error {
	// In a bucket with versions, deleting what is not there would leave a delete marker.
	_, err := b.do(ctx, request{method: http.MethodHead, key: b.prefix + name})
	if err == nil {
		_, err = b.do(ctx, request{method: http.MethodDelete, key: b.prefix + name})
	}
	return unlessAbsent(err)
}

// List visits the names that start with prefix and have no slash, until visit fails.
func (b *Bucket) List(ctx context.Context, prefix string, visit func(name string) error) error {
	for token := ""; ; {
		page, err := b.page(ctx, prefix, token, 1000)
		if err != nil {
			return err
		}
		for _, key := range page.Keys {
			if err := visit(strings.TrimPrefix(key, b.prefix)); err != nil {
				return err
			}
		}
		if token = page.Next; token == "" {
			return nil
		}
	}
}

// Probe lists at most one object.
func (b *Bucket) Probe(ctx context.Context) error {
	_, err := b.page(ctx, "", "", 1)
	return err
}

// page is an answer to ListObjectsV2.
type page struct {
	Keys []string `xml:"Contents>Key"`
	Next string   `xml:"NextContinuationToken"`
}

func (b *Bucket) page(ctx context.Context, prefix, token string, size int) (p page, err error) {
	query := url.Values{"list-type": {"2"}, "delimiter": {"/"}, "max-keys": {fmt.Sprint(size)}}
	if prefix = b.prefix + prefix; prefix != "" {
		query.Set("prefix", prefix)
	}
	if token != "" {
		query.Set("continuation-token", token)
	}
	body, err := b.do(ctx, request{method: http.MethodGet, query: query})
	if err != nil {
		return p, err
	} else if err := xml.Unmarshal(body, &p); err != nil {
		return p, fmt.Errorf("reading the bucket's listing: %w", err)
	}
	return p, nil
}

func unlessAbsent(err error) error {
	if refused, ok := errors.AsType[*serverError](err); ok && refused.status == http.StatusNotFound {
		return nil
	}
	return err
}
