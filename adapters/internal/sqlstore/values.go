package sqlstore

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"time"
)

// millis is a time as it is stored: Unix milliseconds, with NULL for the zero time.
type millis int64

func toMillis(t time.Time) millis {
	if t.IsZero() {
		return 0
	}
	return millis(t.UnixMilli())
}

func (m millis) time() time.Time {
	if m == 0 {
		return time.Time{}
	}
	return time.UnixMilli(int64(m)).UTC()
}

func (m millis) Value() (driver.Value, error) {
	return sql.NullInt64{Int64: int64(m), Valid: m != 0}.Value()
}

func (m *millis) Scan(source any) error {
	var stored sql.NullInt64
	err := stored.Scan(source)
	*m = millis(stored.Int64)
	return err
}

// textList is a list as it is stored: a JSON array in a text column, with NULL for an empty one.
type textList []string

func (l textList) Value() (driver.Value, error) {
	if len(l) == 0 {
		return nil, nil
	}
	encoded, err := json.Marshal([]string(l))
	return string(encoded), err
}

func (l *textList) Scan(source any) error { return scanJSON(source, (*[]string)(l)) }

func scanJSON[T any](source any, list *[]T) error {
	var stored sql.NullString
	*list = nil
	if err := stored.Scan(source); err != nil || !stored.Valid {
		return err
	}
	return json.Unmarshal([]byte(stored.String), list)
}
