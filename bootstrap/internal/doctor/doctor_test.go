package doctor_test

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/bootstrap/internal/doctor"
)

func TestAClockMayDifferOnlyByTheTimeThatAskingTook(t *testing.T) {
	now := time.Now()
	assert.Equal(t, doctor.Failed, doctor.Clock("it", now, now.Add(time.Hour)).Status)
	assert.Equal(t, doctor.Failed, doctor.Clock("it", now, now.Add(-time.Hour)).Status)
	assert.Equal(t, doctor.OK, doctor.Clock("it", now.Add(-2*time.Hour), now.Add(-time.Hour)).Status)
}

func TestADiskWithoutRoomForABackupIsNotOK(t *testing.T) {
	assert.NotEqual(t, doctor.OK, doctor.Disk(t.TempDir(), math.MaxInt64).Status)
}
