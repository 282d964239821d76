package report_test

import (
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// tab is a page in headless Chromium. The test fails if the page writes to the
// console, throws, or asks for anything but a page.
type tab struct {
	*testing.T
	ctx context.Context
}

func openTab(t *testing.T) tab {
	t.Helper()
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	found := slices.IndexFunc(names, func(name string) bool { _, err := exec.LookPath(name); return err == nil })
	if found < 0 {
		t.Skip("chromium is not on the PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(names[found]), chromedp.DisableGPU,
		chromedp.Flag("disable-site-isolation-trials", true), chromedp.Flag("disable-back-forward-cache", true),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), 5*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)

	var mu sync.Mutex
	var faults, requests []string
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown:
			faults = append(faults, fmt.Sprintf("%+v", e))
		case *log.EventEntryAdded:
			faults = append(faults, e.Entry.Text)
		case *network.EventRequestWillBeSent:
			if !strings.HasPrefix(e.Request.URL, "data:") {
				requests = append(requests, e.Request.URL)
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		mu.Lock()
		defer mu.Unlock()
		if len(faults) > 0 || len(requests) == 0 || slices.ContainsFunc(requests, func(url string) bool { return !strings.HasPrefix(url, "file:") || !strings.HasSuffix(url, ".html") }) {
			t.Errorf("the console has %q, and the requests were %q", faults, requests)
		}
	})
	return tab{t, ctx}
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

// expect waits for a script's value to be the text wanted.
func (b tab) expect(script, want string) {
	b.Helper()
	script = "String(" + script + ")"
	if value[string](b, script) == want { // waiting costs the browser a frame
		return
	}
	if _, err := chromedp.Run(b.ctx, chromedp.Poll[bool](fmt.Sprintf("%s === %q", script, want), chromedp.WithPollingTimeout(15*time.Second))); err != nil {
		got, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string](script))
		b.Fatalf("%s is %q, want %q (%v)", script, got, want, err)
	}
}

// enter types over what an input holds, at one stroke.
func (b tab) enter(field chromedp.CSS, text string) {
	b.Helper()
	b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`(e => (e.focus(), e.select()))(document.querySelector(%q))`, field)))
	call(b, input.InsertText, input.InsertTextParams{Text: text})
}

func (b tab) search(text string) {
	b.Helper()
	b.enter("#search", text)
}

// textOf is a script for the visible text of the elements that match a selector.
func textOf(selector string) string {
	return fmt.Sprintf(`Array.from(document.querySelectorAll(%q)).filter(e => e.checkVisibility()).map(e => e.textContent.trim()).join("|")`, selector)
}

const listedNames = `Array.from(document.querySelectorAll("#node-table td:first-child"), td => td.textContent).join("|")`

func table(t *testing.T, rows ...[]string) string {
	t.Helper()
	var file strings.Builder
	if err := csv.NewWriter(&file).WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// reset puts every control of a page back as it was at first.
const reset = `(document.dispatchEvent(new KeyboardEvent("keydown", {key: "Escape"})), ["search", "cluster", "level"].forEach(id => {
	const e = document.getElementById(id), first = e.querySelector("[selected]")?.value ?? "";
	if (e.value !== first) (e.value = first, e.dispatchEvent(new Event(e.options ? "change" : "input")));
}), scrollTo(0, 0))`

// open goes to a page, and waits for its script. One that is open already is only reset, which is far quicker.
func (b tab) open(path string) {
	b.Helper()
	if value[string](b, `document.querySelector("#explore") ? decodeURI(location.pathname) : ""`) == path {
		b.do(chromedp.Evaluate[chromedp.Void](reset))
		return
	}
	b.do(chromedp.Navigate("file://" + path))
	b.expect(`document.querySelector("#explore[hidden]")`, "null")
}

func (b tab) click(selector chromedp.CSS) {
	b.Helper()
	b.do(chromedp.Click(selector))
}

// follow clicks a link, and waits for its page.
func (b tab) follow(link chromedp.CSS) {
	b.Helper()
	if _, err := chromedp.RunResponse(b.ctx, chromedp.Click(link)); err != nil {
		b.Fatal(err)
	}
}

func (b tab) choose(menu chromedp.CSS, option string) {
	b.Helper()
	b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`(e => (e.value = %q, e.dispatchEvent(new Event("change"))))(document.querySelector(%q))`, option, menu)))
}

func (b tab) resize(width int64) {
	b.Helper()
	b.do(chromedp.EmulateViewport(width, 700))
}

func value[T any](b tab, script string) T {
	b.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script))
	if err != nil {
		b.Fatal(err)
	}
	return result
}

func call[P, R any](b tab, command cdp.Command[P, R], parameters P) {
	b.Helper()
	if _, err := chromedp.Call(b.ctx, command, parameters); err != nil {
		b.Fatal(err)
	}
}

// onScreen is a script that says whether all of an element is in the window, with nothing over it.
func onScreen(element string) string {
	return `(e => {
		const r = e.getBoundingClientRect(), own = e.closest("#map") ?? e;
		const points = [[r.left + 3, r.top + r.height / 2], [r.right - 3, r.top + r.height / 2], [r.left + r.width / 2, r.top + 2], [r.left + r.width / 2, r.bottom - 2]];
		return r.width > 0 && points.every(([x, y]) => own.contains(document.elementFromPoint(x, y)));
	})(` + element + `)`
}

// isDrawn is a function for the parts of an SVG, of which checkVisibility overlooks a hidden group.
const isDrawn = `function drawn(e) { return !e || getComputedStyle(e).display !== "none" && drawn(e.parentElement) }`

// first is a script for the first visible element that matches a selector.
func first(selector string) string {
	return fmt.Sprintf(`Array.from(document.querySelectorAll(%q)).find(e => e.checkVisibility())`, selector)
}
