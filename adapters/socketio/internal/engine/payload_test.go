package engine

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
)

var invalidPayloads = []string{"", "7", "abc", "4a\x1e", "\x1e4a", "b!", "bAQ"}

func decodeAll(payload []byte) (packets []wsconn.Message, err error) {
	for packet, err := range decodePayload(payload) {
		if err != nil {
			return nil, err
		}
		packets = append(packets, packet)
	}
	return packets, nil
}

func TestPayloadMixesTextAndBinary(t *testing.T) {
	const payload = "4é\x1ebAB7/\x1e2"
	packets := []wsconn.Message{{Data: []byte("4é")}, {Data: []byte{0, 0x1e, 0xff}, Binary: true}, pingPacket}
	assert.Equal(t, payload, string(encodePayload(packets)))
	decoded, err := decodeAll([]byte(payload))
	require.NoError(t, err)
	assert.Equal(t, packets, decoded)
}

func TestInvalidPayloads(t *testing.T) {
	for _, payload := range invalidPayloads {
		_, err := decodeAll([]byte(payload))
		require.ErrorIs(t, err, errPacket, "%q", payload)
	}
}

func FuzzDecodePayload(f *testing.F) {
	for _, payload := range append([]string{"4a", "b", "3\x1e4a\x1ebAQI="}, invalidPayloads...) {
		f.Add([]byte(payload))
	}
	f.Fuzz(func(t *testing.T, payload []byte) {
		packets, err := decodeAll(payload)
		if err != nil {
			return
		}
		again, err := decodeAll(encodePayload(packets))
		require.NoError(t, err)
		require.Len(t, again, len(packets))
		for i, packet := range packets {
			require.Equal(t, packet.Binary, again[i].Binary)
			require.Equal(t, string(packet.Data), string(again[i].Data))
		}
	})
}
