package browser_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/need"
)

var screenshots = flag.String("screenshots", "", "a folder in which to save a picture of every page")

// startChromium starts a browser. As root, and only then, chromedp turns its sandbox off.
func startChromium(t *testing.T) context.Context {
	t.Helper()
	program := need.Program(t, "chromium", "install Chromium, such as with apt-get install chromium")
	allocator, stop := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program), chromedp.WSURLReadTimeout(hubtest.Patience), chromedp.DisableGPU,
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"))...)
	t.Cleanup(stop)
	browser, closeBrowser := chromedp.NewContext(allocator)
	t.Cleanup(closeBrowser)
	require.NoError(t, chromedp.Do(browser))
	return browser
}

// tab has cookies of its own. A script's error, or anything that the content security policy blocks, fails its test.
type tab struct {
	t   *testing.T
	ctx context.Context
	url string
}

func openTab(browser context.Context, t *testing.T, hub *hubtest.Hub) tab {
	ctx, closeTab := chromedp.NewContext(browser, chromedp.WithNewBrowserContext())
	messages := chromedp.Console(ctx)
	var reading sync.WaitGroup
	reading.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			assert.False(t, message.IsException() || message.Source == "security", "the browser says: %s", message)
		}
	})
	t.Cleanup(func() { closeTab(); reading.Wait() })
	b := tab{t: t, ctx: ctx, url: hub.URL}
	b.do(chromedp.EmulateViewport(1280, 800))
	return b
}

func run[T any](b tab, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, hubtest.Patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	require.NoError(b.t, err)
	return result
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	run(b, chromedp.Steps(steps...))
}

func (b tab) open(path string) {
	b.t.Helper()
	b.do(chromedp.Navigate(b.url + path))
}

// loading does something that leads to another page, and waits for that page.
func (b tab) loading(act func()) {
	b.t.Helper()
	run(b, chromedp.Evaluate[bool]("window.left = true"))
	act()
	b.until(`!window.left && document.readyState === "complete"`)
}

// until polls from outside, since a poll within the page would end with the page.
func (b tab) until(condition string) {
	b.t.Helper()
	hubtest.Eventually(b.t, condition, func() bool {
		met, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool]("Boolean("+condition+")"))
		return err == nil && met
	})
}

func (b tab) signIn(token string) {
	b.t.Helper()
	b.open("/")
	b.fill("token", token)
	b.loading(func() { b.keys(kb.Enter) })
}

// fill focuses a field and gives it a value.
func (b tab) fill(id, value string) {
	b.t.Helper()
	run(b, chromedp.Evaluate[string](fmt.Sprintf(`{ const field = document.getElementById(%q); field.focus(); field.value = %q }`, id, value)))
}

func (b tab) keys(keys string, modifiers ...chromedp.Modifier) {
	b.t.Helper()
	for _, key := range keys {
		events := kb.Encode(key)
		// chromedp would type a character in an event of its own, even after the page has cancelled its key.
		if len(events) == 3 {
			events[0].Text = events[1].Text
			events = slices.Delete(events, 1, 2)
		}
		for _, event := range events {
			chromedp.KeyModifiers(modifiers...)(event)
			_, err := chromedp.Call(b.ctx, input.DispatchKeyEvent, *event)
			require.NoError(b.t, err)
		}
	}
}

// press works the first visible control with this text, by keyboard. An open dialog's controls come first.
func (b tab) press(label string) {
	b.t.Helper()
	found := run(b, chromedp.Evaluate[bool](fmt.Sprintf(`{
		const control = [...(document.querySelector(":popover-open") ?? document).querySelectorAll("button, a, summary")]
			.find((control) => control.checkVisibility() && control.innerText.split("\n")[0].trim() === %q);
		control?.focus();
		document.activeElement === control
	}`, label)))
	require.True(b.t, found, "no control %q on this page:\n%s", label, b.text("body"))
	b.keys(kb.Enter)
}

// submit presses a control that leads to another page.
func (b tab) submit(label string) {
	b.t.Helper()
	b.loading(func() { b.press(label) })
}

// confirm presses a button that must ask first, and agrees.
func (b tab) confirm(label string) {
	b.t.Helper()
	b.press(label)
	b.until(`document.querySelector(":popover-open")`)
	b.submit(label)
}

func (b tab) text(selector string) string {
	b.t.Helper()
	return run(b, chromedp.Evaluate[string](`document.querySelector(`+strconv.Quote(selector)+`)?.innerText ?? ""`))
}

func (b tab) shows(text string) {
	b.t.Helper()
	assert.Contains(b.t, b.text("main"), text)
}

// look sets the window's width and the system's colour scheme.
func (b tab) look(width int64, scheme string) {
	b.t.Helper()
	b.do(chromedp.EmulateViewport(width, 800))
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia,
		emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}})
	require.NoError(b.t, err)
}

func (b tab) photograph(name string) {
	b.t.Helper()
	if *screenshots != "" {
		require.NoError(b.t, os.WriteFile(filepath.Join(*screenshots, name+".png"), run(b, chromedp.FullScreenshot(100)), 0o600))
	}
}

func (b tab) checkAccessibility() {
	b.t.Helper()
	assert.Empty(b.t, b.violations())
}

// violations runs all of axe-core's default rules, best practices among them, on the page as it is now.
func (b tab) violations() []string {
	b.t.Helper()
	axe, err := os.ReadFile("../node_modules/axe-core/axe.min.js")
	if err != nil {
		need.Missing(b.t, "axe-core", "run npm ci in test/")
	}
	if !run(b, chromedp.Evaluate[bool](`"axe" in window`)) {
		run(b, chromedp.Evaluate[bool](string(axe)+"; true"))
	}
	return run(b, chromedp.Evaluate[[]string](`axe.run({ preload: false, resultTypes: ["violations"] }).then(({ violations }) =>
		violations.flatMap(({ id, nodes }) => nodes.slice(0, 3).map((node) => [location.pathname, id, node.html.slice(0, 200), node.failureSummary].join(" | "))))`,
		chromedp.EvalAwaitPromise))
}

// awaitText waits for an element that has the text.
func (b tab) awaitText(selector, text string) {
	b.t.Helper()
	b.until(hubtest.JSON(`document.querySelector(?).textContent.includes(?)`, selector, text))
}
