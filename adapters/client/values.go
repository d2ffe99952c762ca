package client

import "time"

// Time is a moment as the hub writes it. The zero Time is JSON's null.
type Time struct{ time.Time }

// MarshalJSON writes UTC to the millisecond.
func (t Time) MarshalJSON() ([]byte, error) {
	if t.IsZero() {
		return []byte("null"), nil
	}
	return t.UTC().AppendFormat(nil, `"2006-01-02T15:04:05.000Z"`), nil
}

// Page is one page of a long list.
type Page[T any] struct {
	Data  []T `json:"data"`
	Total int `json:"total"`
	// Page counts from 1.
	Page  int `json:"page"`
	Limit int `json:"limit"`
}

// Paging picks a page. A zero field takes the hub's default.
type Paging struct {
	Page  int
	Limit int
}

// addTo adds the paging to the filters. The page is always sent, because some
// lists are paged only when asked.
func (p Paging) addTo(filters query) query {
	filters["page"], filters["limit"] = optional(max(p.Page, 1)), optional(p.Limit)
	return filters
}
