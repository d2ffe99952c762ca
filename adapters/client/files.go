package client

import (
	"context"
	"net/http"
)

// CodeQuotaExceeded is the code of an upload for which the workspace or the agent has no room.
const CodeQuotaExceeded = "QUOTA_EXCEEDED"

// File describes an uploaded file.
type File struct {
	ID string `json:"id"`
	// Name is the uploader's text. Never use it as a path without cleaning it.
	Name        string `json:"name"`
	Size        int64  `json:"size"`
	ContentType string `json:"contentType"`
	// SHA256 is in lower-case hex.
	SHA256 string `json:"sha256"`
}

// Storage is how many bytes of files a workspace has, and may have.
type Storage struct {
	UsedBytes int64 `json:"usedBytes"`
	// QuotaBytes is nil if there is no limit.
	QuotaBytes *int64 `json:"quotaBytes"`
}

// File describes a file that the caller uploaded, or that is attached to something it can read.
func (c *Client) File(ctx context.Context, id string) (File, error) {
	return fetch[File](ctx, c, get("/api/v1/files/{}/info", id))
}

// DeleteFile removes a file from everything that it is attached to. Its uploader or an admin may.
func (c *Client) DeleteFile(ctx context.Context, id string) error {
	return c.call(ctx, remove("/api/v1/files/{}", id), nil)
}

// Storage reports on a workspace's files, to its admins.
func (c *Client) Storage(ctx context.Context, workspaceID string) (Storage, error) {
	return fetch[Storage](ctx, c, get("/api/v1/workspaces/{}/storage", workspaceID))
}

// SetQuota limits a workspace's files to a number of bytes, or with nil to the hub's default. Only an operator may.
func (c *Client) SetQuota(ctx context.Context, workspaceID string, bytes *int64) (Storage, error) {
	body := struct {
		QuotaBytes *int64 `json:"quotaBytes,omitempty"`
	}{bytes}
	r := post(body, "/api/v1/workspaces/{}/storage", workspaceID).asIdempotent()
	r.method = http.MethodPut
	return fetch[Storage](ctx, c, r)
}
