package files_test

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/apidoc"
	"github.com/agenthub-go/agenthub/test/internal/child"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

const (
	s3KeyID, s3Secret = "test-key", "a-secret-that-only-tests-use"
	s3Bucket          = "hub"
)

// seaweed is the S3 server of all the package's tests. The first that needs it starts it.
var seaweed seaweedServer

type seaweedServer struct {
	sync.Mutex
	dir    string
	cmd    *exec.Cmd
	host   string
	client *minio.Client
}

func (s *seaweedServer) start(t testing.TB) {
	program := filepath.Join(apidoc.ModuleRoot(), "test", ".seaweedfs", "bin", "weed")
	if _, err := os.Stat(program); err != nil {
		program = need.Program(t, "weed", "micromamba create -p ./test/.seaweedfs -c conda-forge seaweedfs")
	}
	s.Lock()
	defer s.Unlock()
	if s.cmd != nil {
		return
	}
	var err error
	s.dir, err = os.MkdirTemp("", "seaweed-") //nolint:usetesting // it must outlive this test
	require.NoError(t, err)
	config := filepath.Join(s.dir, "s3.json")
	require.NoError(t, os.WriteFile(config, []byte(hubtest.JSON(
		`{"identities":[{"name":"hub","credentials":[{"accessKey":?,"secretKey":?}],"actions":["Admin","Read","Write","List"]}]}`, s3KeyID, s3Secret)), 0o600))

	arguments := []string{
		"server", "-dir=" + s.dir, "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false", "-master.peers=none",
		"-master.volumeSizeLimitMB=256", "-volume.max=32", "-volume.minFreeSpace=0", "-filer.localSocket=" + filepath.Join(s.dir, "filer.sock"),
		"-s3", "-s3.config=" + config, "-s3.port.iceberg=0", "-s3.localSocket=" + filepath.Join(s.dir, "s3.sock"),
	}
	ports := freePorts(t, 8)
	for i, part := range []string{"s3", "master", "volume", "filer"} {
		arguments = append(arguments, fmt.Sprintf("-%s.port=%d", part, ports[2*i]), fmt.Sprintf("-%s.port.grpc=%d", part, ports[2*i+1]))
	}
	s.host = fmt.Sprintf("127.0.0.1:%d", ports[0])
	s.client, err = minio.New(s.host, &minio.Options{Creds: credentials.NewStaticV4(s3KeyID, s3Secret, ""), Region: "us-east-1", MaxRetries: 1})
	require.NoError(t, err)
	s.cmd = child.Command(syscall.SIGKILL, program, arguments...)
	s.cmd.Dir, s.cmd.Env = s.dir, []string{"HOME=" + s.dir}
	require.NoError(t, s.cmd.Start())
	hubtest.Eventually(t, "SeaweedFS stores an object", func() bool {
		_ = s.client.MakeBucket(t.Context(), s3Bucket, minio.MakeBucketOptions{})
		_, err := s.client.PutObject(t.Context(), s3Bucket, "ready", bytes.NewReader([]byte("x")), 1, minio.PutObjectOptions{})
		return err == nil
	})
}

func freePorts(t testing.TB, count int) (ports []int) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		require.NoError(t, err)
		defer listener.Close()
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

func (s *seaweedServer) stop() {
	if s.cmd != nil && s.cmd.Process != nil {
		_ = s.cmd.Process.Kill()
		_ = s.cmd.Wait()
	}
	if s.dir != "" {
		_ = os.RemoveAll(s.dir)
	}
}

// bucket is one test's prefix in the shared bucket.
type bucket struct{ prefix string }

func newBucket(t testing.TB) bucket {
	seaweed.start(t)
	return bucket{hubtest.Unique("files")}
}

func (b bucket) url() string {
	return "s3://" + s3Bucket + "/" + b.prefix + "?endpoint=http://" + seaweed.host
}

func (b bucket) settings() []string {
	return []string{"AGENTHUB_FILES_URL=" + b.url(), "AWS_ACCESS_KEY_ID=" + s3KeyID, "AWS_SECRET_ACCESS_KEY=" + s3Secret}
}

func (b bucket) pieces(t testing.TB) (pieces int) {
	for object := range seaweed.client.ListObjects(t.Context(), s3Bucket, minio.ListObjectsOptions{Prefix: b.prefix + "/", Recursive: true}) {
		require.NoError(t, object.Err)
		if !strings.HasSuffix(object.Key, "/") {
			pieces++
		}
	}
	for unfinished := range seaweed.client.ListIncompleteUploads(t.Context(), s3Bucket, b.prefix+"/", true) {
		require.NoError(t, unfinished.Err)
		pieces++
	}
	return pieces
}
