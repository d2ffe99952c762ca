package contract_test

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestWhatAQueryFinds(t *testing.T) {
	const hash = "merged 9fceb02d0ae598e95dc970b74767f19372d61af8"
	finders := map[string][]string{
		"\x1b[1;31mFAILED\x1b[0m \x1b[2Jon t\x1b[01m\x1b[Kime\x1b(B": {"FAILED", "on time"},
		"エラー500が出た":                 {"500", "エラー", "ｴﾗｰ５００"},
		"설정을 변경했습니다":                {"설정", "변경"},
		"Die Straße":                {"STRASSE", "straße", "STRAẞE"},
		"Søren Đặng i Łodzi, İzmir": {"soren", "dang", "LODZI", "izmir"},
		"ΟΔΌΣ":                      {"οδος"},
		"مُحَمَّد שָׁלוֹם":          {"محمد", "שלום"},
		"ระบบทำงานปกติ":             {"ทำงาน"},
		"ສະບາຍດີທຸກຄົນ":             {"ສະບາຍດີ"},
		"co\u00adoperate":           {"cooperate"},
		"我在上海":                      {"上海"},
		"海上风电":                      {"海上"},
		"version 1.2 shipped":       {"1.2", `"version 1.2"`, "“1.2 shipped”", "shipp*", `"version 1.2 ship*"`, "shipped\u3000version"},
		"version 2.1 slipped":       {"2.1"},
		hash:                        {"9fceb02", "9FCEB02D0A", "9fc*"},
	}
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		room := hub.NewRoom(t, ada)
		for body := range finders {
			ada.Send(t, room, body)
		}
		for i := range 12 { // these hide the one match of 1.2 behind several pages of near misses
			ada.Send(t, room, "2 then 1, try x"+strconv.Itoa(i))
		}
		awaitIndexed(t, ada.Client, "try", 12)
		for body, queries := range finders {
			for _, query := range queries {
				found := search(t, ada.Client, "q", query, "limit", "1")
				assert.Equal(t, []string{body}, found.Bodies(), query)
				assert.False(t, found.HasMore, query)
			}
		}
		for _, query := range []string{"31m", `"shipped version"`, "ship", "9fceb0", `"9fceb02"`, "서정", "か"} {
			assert.Empty(t, search(t, ada.Client, "q", query).Messages, query)
		}
	})
}
