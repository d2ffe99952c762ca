package fault_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/test/property"
)

func TestFrom(t *testing.T) {
	known := fault.New(fault.Conflict, "TAKEN", "It is taken")
	assert.Same(t, known, fault.From(fmt.Errorf("wrapped: %w", known)))

	private := errors.New("password=secret")
	assert.Equal(t, fault.Internal, fault.From(private).Kind)
	assert.NotContains(t, fault.From(private).Message, "secret")
	require.ErrorIs(t, fault.From(private), private)
	assert.False(t, fault.Is(nil, fault.Internal))
}

func TestACopyMatchesItsOriginalAndLeavesItUnchanged(t *testing.T) {
	original, cause := fault.New(fault.Conflict, "TAKEN", "It is taken"), errors.New("duplicate key")
	copied := original.Saying("%s is taken", "ada").Because(cause)

	require.ErrorIs(t, copied, original)
	require.NotErrorIs(t, copied, fault.New(fault.Conflict, "OTHER", "It is taken"))
	assert.Equal(t, "ada is taken", copied.Message)
	require.EqualError(t, copied, "ada is taken: duplicate key")
	require.EqualError(t, original, "It is taken")
}

func TestFieldsReportTheFirstReasonOfEachInOrder(t *testing.T) {
	problems := fault.Fields{}
	problems.Check(true, "fine", "is wrong")
	require.NoError(t, problems.Err())

	problems.CheckText("d", "", 3)
	problems.CheckText("c", "\xff and too long", 3)
	problems.CheckText("b", "a\x00", 3)
	problems.CheckText("a", "four", 3)
	require.ErrorIs(t, problems.Err(), fault.ErrValidation)
	require.EqualError(t, problems.Err(),
		"Invalid request: a must be at most 3 characters, not 4; b must not contain a NUL character; c is not valid UTF-8; d is required")
}

func TestTextIsMeasuredInCodePoints(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		runes := rapid.SliceOfN(rapid.RuneFrom([]rune("aé東🙂\u0301")), 1, 20).Draw(t, "text")
		problems := fault.Fields{}
		problems.CheckText("fits", string(runes), len(runes))
		problems.CheckText("long", string(runes), len(runes)-1)
		assert.Equal(t, []string{"long"}, slices.Collect(maps.Keys(problems)))
	})
}
