// Command taskload measures the hub's task queue beside River, on SQLite and PostgreSQL, and prints a Markdown table.
package main

import (
	"context"
	"database/sql"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib"
	_ "modernc.org/sqlite"
)

var (
	hubPath     = flag.String("hub", "", "the hub's binary")
	postgresURL = flag.String("postgres", "", "a PostgreSQL server on which databases may be created")
	rounds      = flag.Int("rounds", 3, "how often each rate is measured")
	produceFor  = flag.Duration("for", 3*time.Second, "how long tasks are created in each round of one at a time")
	backlog     = flag.Int("backlog", 9600, "how many tasks wait at the start of each round of batches")
	stored      = flag.Int("stored", 1_000_000, "how many tasks are stored for the second claim time; 0 leaves both out")
	only        = flag.String("only", "", "measure only the queues whose name holds this text")
)

// database is where a queue keeps its data.
type database struct {
	name string
	// dir is for SQLite's files, and url is empty for SQLite.
	dir, url string
}

// contender is a queue under test, with its figures by row.
type contender struct {
	name    string
	queue   queue
	figures map[string][]float64
}

const (
	singleRow = "One at a time, tasks a second"
	batchRow  = "Batches of 100, tasks a second"
	delayRow  = "Delay, median, ms"
	tailRow   = "Delay, p99, ms"
	fewRow    = "Claim among 10,000 stored, median, ms"
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, 20*time.Minute)
	defer cancel()
	dir, err := os.MkdirTemp("", "taskload")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	var all []*contender
	for _, store := range []string{"SQLite", "PostgreSQL"} {
		for _, kind := range []string{"Hub", "River"} {
			if name := kind + ", " + store; strings.Contains(name, *only) {
				all = append(all, &contender{name: name, figures: map[string][]float64{}})
			}
		}
	}
	for _, c := range all {
		if c.queue, err = open(ctx, dir, c.name); err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		defer c.queue.close()
	}
	manyRow := fmt.Sprintf("Claim among %s stored, median, ms", grouped(*stored))
	steps := append(slices.Repeat([]func(context.Context, *contender) error{measureSingle, measureBatches}, *rounds), measureDelay)
	for _, step := range steps {
		for _, c := range all {
			if err := step(ctx, c); err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
		}
	}
	for _, c := range all {
		if _, isHub := c.queue.(*hub); isHub && *stored > 0 {
			if err := measureGrowth(ctx, c, dir, manyRow); err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
		}
	}
	printTable(all, []string{singleRow, batchRow, delayRow, tailRow, fewRow, manyRow})
	return nil
}

func open(ctx context.Context, dir, name string) (queue, error) {
	db, err := newDatabase(ctx, dir, name)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(name, "Hub") {
		return startHub(ctx, db)
	}
	return openRiver(ctx, db)
}

func newDatabase(ctx context.Context, dir, name string) (database, error) {
	db := database{name: strings.ToLower(strings.ReplaceAll(name, ", ", "_"))}
	db.dir = filepath.Join(dir, db.name)
	if err := os.Mkdir(db.dir, 0o700); err != nil || strings.Contains(name, "SQLite") {
		return db, err
	}
	server, err := sql.Open("pgx", *postgresURL)
	if err != nil {
		return db, err
	}
	defer server.Close()
	_, err = server.ExecContext(ctx, "CREATE DATABASE "+db.name)
	db.url = strings.Replace(*postgresURL, "/postgres?", "/"+db.name+"?", 1)
	return db, err
}

func (c *contender) note(row string, figure float64) {
	log.Printf("%s: %s: %.2f", c.name, row, figure)
	c.figures[row] = append(c.figures[row], figure)
}

func printTable(all []*contender, rows []string) {
	head, rule := "| |", "|---|"
	for _, c := range all {
		head, rule = head+" "+c.name+" |", rule+"--:|"
	}
	fmt.Println(head + "\n" + rule)
	for _, row := range rows {
		fmt.Print("| ", row, " |")
		for _, c := range all {
			switch figures := c.figures[row]; {
			case len(figures) == 0:
			case strings.HasSuffix(row, "ms"):
				fmt.Printf(" %.2f", percentile(figures, 50))
			default:
				fmt.Print(" ", grouped(int(percentile(figures, 50))))
			}
			fmt.Print(" |")
		}
		fmt.Println()
	}
}

func percentile(figures []float64, percent int) float64 {
	return slices.Sorted(slices.Values(figures))[len(figures)*percent/100]
}

func grouped(number int) string {
	if number < 1000 {
		return fmt.Sprint(number)
	}
	return fmt.Sprintf("%s,%03d", grouped(number/1000), number%1000)
}
