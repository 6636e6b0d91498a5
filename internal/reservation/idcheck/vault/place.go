package vault

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"strings"

	"gocloud.dev/blob"
	"gocloud.dev/blob/fileblob"
	"gocloud.dev/blob/s3blob"
)

// Place is a folder or an S3 bucket.
type Place struct {
	folder string
	bucket *blob.Bucket
}

// At reads a folder's path or an s3:// URL. It makes no folder and no request,
// so an installation that takes no images needs neither to work.
func At(ctx context.Context, location string) (*Place, error) {
	if !strings.Contains(location, "://") {
		return &Place{folder: location}, nil
	}
	u, err := url.Parse(location)
	switch {
	case err != nil || u.Scheme != s3blob.Scheme || u.Host == "":
		return nil, errors.New("must be the path of a folder, or s3://BUCKET/PREFIX")
	case u.User != nil:
		return nil, errors.New("must hold no credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
	}
	bucket, err := new(s3blob.URLOpener).OpenBucketURL(ctx, u)
	if err != nil {
		return nil, err
	}
	if prefix := strings.Trim(u.Path, "/"); prefix != "" {
		bucket = blob.PrefixedBucket(bucket, prefix+"/")
	}
	return &Place{bucket: bucket}, nil
}

// Probe lists the place, if it exists yet, and writes nothing.
func (p *Place) Probe(ctx context.Context) error {
	return p.use(false, func(b *blob.Bucket) error {
		_, _, err := b.ListPage(ctx, blob.FirstPageToken, 1, &blob.ListOptions{Delimiter: "/"})
		return err
	})
}

// use skips the work for a folder that is not there, unless it is to be made.
func (p *Place) use(create bool, work func(*blob.Bucket) error) error {
	if p.bucket != nil {
		return work(p.bucket)
	}
	bucket, err := fileblob.OpenBucket(p.folder, &fileblob.Options{CreateDir: create, DirFileMode: 0o700, NoTempDir: true, Metadata: fileblob.MetadataDontWrite})
	if errors.Is(err, fs.ErrNotExist) && !create {
		return nil
	} else if err != nil {
		return fmt.Errorf("opening the folder: %w", err)
	}
	defer bucket.Close()
	// fileblob would list a folder that it may not read as an empty one.
	dir, err := os.Open(p.folder)
	if err != nil {
		return fmt.Errorf("opening the folder: %w", err)
	}
	defer dir.Close()
	return work(bucket)
}
