package files_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/s3"
	"github.com/agenthub-go/agenthub/ports/porttest"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestS3Conformance(t *testing.T) {
	t.Parallel()
	contents, err := s3.Open(newBucket(t).url(), s3.Keys{ID: s3KeyID, Secret: s3Secret})
	require.NoError(t, err)
	porttest.FileContents(t, contents)
}

func TestAWrongBucketStopsTheStart(t *testing.T) {
	t.Parallel()
	b := newBucket(t)
	for setting, want := range map[string]string{
		"AWS_SECRET_ACCESS_KEY=a-wrong-secret":                                             "refuses the keys",
		"AWS_SECRET_ACCESS_KEY=":                                                           "needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY",
		"AGENTHUB_FILES_URL=" + strings.Replace(b.url(), "hub", "missing", 1):              "does not exist",
		"AGENTHUB_FILES_URL=" + b.url() + "&secret=a-wrong-secret":                         "only the parameters",
		"AGENTHUB_FILES_URL=" + strings.Replace(b.url(), "//", "//key:a-wrong-secret@", 1): "without keys",
	} {
		output := hubtest.New(t, hubtest.SQLite, append(b.settings(), setting)...).Run(t, "serve").Failed()
		assert.Contains(t, output, "AGENTHUB_FILES_URL")
		assert.Contains(t, output, want)
		assert.NotContains(t, output, "a-wrong-secret")
	}
}

func TestFilesStayWhereTheyWereStored(t *testing.T) {
	t.Parallel()
	b, hub := newBucket(t), hubtest.Start(t, hubtest.SQLite)
	ada := hub.NewAgent(t)
	room, before := hub.NewRoom(t, ada), upload(t, ada.Client, "before", "in the database")
	hub.Restart(t, b.settings()...)
	after := upload(t, ada.Client, "after", "in the bucket")
	assert.Equal(t, 1, b.pieces(t))
	assert.Equal(t, "in the database", download(t, ada.Client, before))
	assert.Equal(t, "in the bucket", download(t, ada.Client, after))

	// A server of the test's own that is always out of service.
	down := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) }))
	defer down.Close()
	for _, address := range []string{fmt.Sprintf("s3://%s/%s?endpoint=%s", s3Bucket, b.prefix, down.URL), ""} {
		hub.Restart(t, "AGENTHUB_FILES_URL="+address)
		ada.Get(t, after.path()).Fails(http.StatusServiceUnavailable, "SERVICE_UNAVAILABLE")
		assert.Equal(t, "in the database", download(t, ada.Client, before))
		ada.Send(t, room, "messages do not depend on the bucket")
		if address != "" {
			tryUpload(t, ada.Client, "lost", "text").Fails(http.StatusServiceUnavailable, "SERVICE_UNAVAILABLE")
		}
	}
}
