package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// output prints results on stdout and notes on stderr, so that a script gets only
// the result. All that it prints is safe for a terminal.
type output struct {
	stdout, stderr io.Writer
	json           bool
}

func outputOf(cmd *cobra.Command) output {
	asJSON, _ := cmd.Flags().GetBool("json")
	return output{stdout: cmd.OutOrStdout(), stderr: cmd.ErrOrStderr(), json: asJSON}
}

// result prints value as a line of JSON, or else text.
func (o output) result(value any, text string) error {
	if o.json {
		var encoded strings.Builder
		encoder := json.NewEncoder(&encoded)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(value); err != nil {
			return err
		}
		text = escapeControls(encoded.String())
	}
	_, err := fmt.Fprintln(o.stdout, strings.TrimSuffix(stripControls(text), "\n"))
	return err
}

// note tells a person something that a script does not need.
func (o output) note(format string, args ...any) {
	if !o.json {
		fmt.Fprintln(o.stderr, oneLine(fmt.Sprintf(format, args...)))
	}
}

// done reports a change that has no result, unless err says that it failed.
func (o output) done(err error, format string, args ...any) error {
	if err != nil {
		return err
	}
	return o.result(map[string]bool{"ok": true}, oneLine(fmt.Sprintf(format, args...)))
}

// view is how a kind of thing is shown to people.
type view[T any] struct {
	titles []string
	cells  func(T) []string
}

// listPrinter returns a function that prints a call's result as a table, or prints ifEmpty if there are no items.
func (v view[T]) listPrinter(c *call, ifEmpty string) func([]T, error) error {
	return func(items []T, err error) error {
		if err != nil {
			return err
		}
		if c.json {
			return c.result(items, "")
		}
		if len(items) == 0 {
			c.note("%s", ifEmpty)
			return nil
		}
		rows := [][]string{each(v.titles, strings.ToUpper)}
		return c.result(items, table(append(rows, each(items, v.cells)...)))
	}
}

// pagePrinter is listPrinter for one page of a list. It also says if there are more pages.
func (v view[T]) pagePrinter(c *call, ifEmpty string) func(client.Page[T], error) error {
	return func(page client.Page[T], err error) error {
		if page.Page*page.Limit < page.Total {
			defer c.note("These are %d of %d. Go on with --page %d.", len(page.Data), page.Total, page.Page+1)
		}
		return v.listPrinter(c, ifEmpty)(page.Data, err)
	}
}

// itemPrinter returns a function that prints a call's result, one field on each line.
func (v view[T]) itemPrinter(c *call) func(T, error) error {
	return func(item T, err error) error {
		if err != nil {
			return err
		}
		return c.result(item, v.describe(item))
	}
}

func (v view[T]) describe(item T) string {
	return labelled(v.titles, v.cells(item))
}

func labelled(titles, cells []string) string {
	rows := make([][]string, len(titles))
	for i, title := range titles {
		rows[i] = []string{title + ":", cells[i]}
	}
	return table(rows)
}

func table(rows [][]string) string {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := each(row, func(cell string) string { return cmp.Or(oneLine(cell), "-") })
		fmt.Fprintln(columns, strings.Join(cells, "\t"))
	}
	_ = columns.Flush() // A strings.Builder cannot fail.
	return text.String()
}

// formatTime writes a time in the local zone.
func formatTime(moment client.Time) string {
	if moment.IsZero() {
		return ""
	}
	return moment.Local().Format("2006-01-02 15:04:05")
}

func pick(condition bool, ifSo, otherwise string) string {
	if condition {
		return ifSo
	}
	return otherwise
}

func pagingFlags(cmd *cobra.Command, paging *client.Paging) {
	cmd.Flags().IntVar(&paging.Limit, "limit", 50, "how many to show")
	cmd.Flags().IntVar(&paging.Page, "page", 1, "which page to show")
}

// allPages fetches a whole list.
func allPages[T any](fetch func(client.Paging) (client.Page[T], error)) ([]T, error) {
	all := []T{}
	for paging := (client.Paging{Page: 1, Limit: 100}); ; paging.Page++ {
		page, err := fetch(paging)
		all = append(all, page.Data...)
		if err != nil || len(page.Data) == 0 || len(all) >= page.Total {
			return all, err
		}
	}
}
