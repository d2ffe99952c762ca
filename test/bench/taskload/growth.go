package main

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// kinds is how many tasks the hub is given to copy: twenty of each sort that a claim must pass over.
const kinds = 100

// measureGrowth times claims on a new hub, with few tasks stored and then with many.
func measureGrowth(ctx context.Context, c *contender, dir, manyRow string) error {
	db, err := newDatabase(ctx, dir, c.name+", growth")
	if err != nil {
		return err
	}
	h, err := startHub(ctx, db)
	if err != nil {
		return err
	}
	defer h.close()
	if err := h.addKinds(ctx); err != nil {
		return err
	}
	for _, step := range []struct {
		row   string
		total int
	}{{fewRow, 10_000}, {manyRow, *stored}} {
		if err := copyKinds(ctx, db, step.total); err != nil {
			return err
		}
		median, err := h.timeClaims(ctx)
		if err != nil {
			return err
		}
		c.note(step.row, median)
	}
	return nil
}

// addKinds makes tasks that are more urgent than those to be claimed, so that a claim which read them would meet them first.
func (h *hub) addKinds(ctx context.Context) error {
	for i := range kinds {
		draft := client.NewTask{Title: "Stored", Input: payload, Priority: new(0)}
		switch i % 5 {
		case 1:
			draft.DependsOn = []string{"1"}
		case 2:
			draft.Assignee = fmt.Sprint("agent-", 2+i/5)
		case 3:
			draft.Capability = fmt.Sprint("other:", i)
		case 4:
			draft.Queue = fmt.Sprint("other-", i)
		}
		made, err := h.producer.CreateTask(ctx, draft)
		if err == nil && i%5 == 0 {
			_, err = h.producer.CancelTask(ctx, made.ID)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// copyKinds copies their rows until the database holds the total, since a million requests would take minutes.
func copyKinds(ctx context.Context, db database, total int) error {
	driver, address := "pgx", db.url
	if address == "" {
		driver, address = "sqlite", "file:"+filepath.Join(db.dir, "agenthub.db")+"?_pragma=busy_timeout(10000)&_pragma=cache_size(-500000)"
	}
	conn, err := sql.Open(driver, address)
	if err != nil {
		return err
	}
	defer conn.Close()
	columns, err := columnsOf(ctx, conn)
	if err != nil {
		return err
	}
	var last int
	if err := conn.QueryRowContext(ctx, "SELECT max(number) FROM tasks").Scan(&last); err != nil {
		return err
	}
	number := fmt.Sprintf("(%d + n * %d + number)", last, kinds)
	changed := map[string]string{"id": "'00000000-0000-7000-8000-' || (100000000000 + " + number + ")", "number": number, "client_key": "NULL"}
	values := make([]string, len(columns))
	for i, column := range columns {
		values[i] = cmp.Or(changed[column], column)
	}
	copies := (total - last + kinds - 1) / kinds
	_, err = conn.ExecContext(ctx, fmt.Sprintf(`
		WITH RECURSIVE copies (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM copies WHERE n + 1 < %d),
		     kinds AS MATERIALIZED (SELECT * FROM tasks WHERE workspace_id = 'default' AND number <= %d)
		INSERT INTO tasks (%s) SELECT %s FROM copies CROSS JOIN kinds`, copies, kinds, strings.Join(columns, ", "), strings.Join(values, ", ")))
	if err != nil {
		return err
	}
	settle := "PRAGMA wal_checkpoint(TRUNCATE)"
	if db.url != "" {
		settle = "CHECKPOINT"
	}
	_, err = conn.ExecContext(ctx, fmt.Sprintf("UPDATE counters SET value = %d WHERE name = 'tasks:default'", last+copies*kinds))
	if err == nil {
		_, err = conn.ExecContext(ctx, settle)
	}
	return err
}

func columnsOf(ctx context.Context, conn *sql.DB) ([]string, error) {
	rows, err := conn.QueryContext(ctx, "SELECT * FROM tasks LIMIT 0")
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	return columns, errors.Join(err, rows.Err())
}

func (h *hub) timeClaims(ctx context.Context) (median float64, err error) {
	const samples = 500
	if err := h.fill(ctx, samples); err != nil {
		return 0, err
	}
	var times []float64
	for range samples {
		sent := time.Now()
		claimed, err := h.agents[0].ClaimTasks(ctx, client.Claim{Queue: "default", Lease: time.Hour})
		if err != nil || len(claimed) != 1 || claimed[0].Title != "Build" {
			return 0, errors.Join(err, errors.New("a claim did not get its task"))
		}
		times = append(times, milliseconds(time.Since(sent)))
	}
	return percentile(times, 50), nil
}
