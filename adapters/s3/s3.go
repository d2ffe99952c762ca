// Package s3 keeps the bytes of files in a bucket of any S3 service, one object for each file.
package s3

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/ports"
)

// partSize is the least that S3 allows, and the memory that an upload holds.
const partSize = 5 << 20

// Keys sign the requests. Token is for temporary keys only.
type Keys struct{ ID, Secret, Token string }

// Bucket implements ports.FileContents.
type Bucket struct {
	client *minio.Core
	address
}

var _ ports.FileContents = (*Bucket)(nil)

// Open takes an address such as s3://bucket/prefix?endpoint=https://host&region=name, of which only
// the bucket is required. It makes no request, and never looks for keys other than those it is given.
func Open(bucketURL string, keys Keys) (*Bucket, error) {
	a, err := parseAddress(bucketURL)
	if err != nil {
		return nil, err
	}
	client, err := minio.NewCore(a.host, &minio.Options{
		Creds: credentials.NewStaticV4(keys.ID, keys.Secret, keys.Token), Secure: a.secure, Region: a.region, MaxRetries: 3,
	})
	if err != nil {
		return nil, fmt.Errorf("has an endpoint that cannot be used: %w", err)
	}
	return &Bucket{client: client, address: a}, nil
}

// Check fails if the bucket is missing or the keys are refused. A service that does not answer is fault.ErrUnavailable.
func (b *Bucket) Check(ctx context.Context) error {
	exists, err := b.client.BucketExists(ctx, b.bucket)
	switch status := minio.ToErrorResponse(err).StatusCode; {
	case status >= http.StatusMultipleChoices && status < http.StatusInternalServerError:
		return fmt.Errorf("the S3 service refuses the keys or the region for the bucket %s: %w", b.bucket, err)
	case err == nil && !exists:
		return fmt.Errorf("the bucket %s does not exist; create it first", b.bucket)
	default:
		return unavailable(err)
	}
}

func (b *Bucket) Put(ctx context.Context, id string, content io.Reader, size int64) error {
	source := &strictReader{Reader: content}
	_, err := b.client.Client.PutObject(ctx, b.bucket, b.prefix+id, source, size, minio.PutObjectOptions{
		ContentType: "application/octet-stream", PartSize: partSize,
	})
	if failure := source.close(); failure != nil {
		return failure
	}
	return unavailable(err)
}

func (b *Bucket) Open(ctx context.Context, id string, offset int64) (io.ReadCloser, error) {
	var options minio.GetObjectOptions
	if offset > 0 {
		options.Set("Range", fmt.Sprintf("bytes=%d-", offset))
	}
	body, _, _, err := b.client.GetObject(ctx, b.bucket, b.prefix+id, options)
	if code := minio.ToErrorResponse(err).Code; code == minio.NoSuchKey || code == minio.InvalidRange {
		return http.NoBody, nil
	}
	if err != nil {
		return nil, unavailable(err)
	}
	return objectReader{body}, nil
}

// Delete also aborts a multipart upload that a crash has left, whose parts would otherwise be kept and billed.
func (b *Bucket) Delete(ctx context.Context, id string) error {
	if err := b.client.RemoveIncompleteUpload(ctx, b.bucket, b.prefix+id); err != nil {
		return unavailable(err)
	}
	return unavailable(b.client.RemoveObject(ctx, b.bucket, b.prefix+id, minio.RemoveObjectOptions{}))
}

func unavailable(err error) error {
	if err == nil {
		return nil
	}
	return fault.ErrUnavailable.Saying("The hub cannot use its file store; try again shortly").Because(err)
}

type objectReader struct{ io.ReadCloser }

func (r objectReader) Read(into []byte) (int, error) {
	n, err := r.ReadCloser.Read(into)
	if !errors.Is(err, io.EOF) {
		err = unavailable(err)
	}
	return n, err
}
