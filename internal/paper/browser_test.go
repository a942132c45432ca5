package paper

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/rwmsim/rwmsim/internal/base/testenv"
)

func TestThePageFitsADesktopAndAPhoneAndRequestsNothing(t *testing.T) {
	chromium := testenv.Need(t, "chromium")
	r, _ := smallReport(t)
	dir := t.TempDir()
	if err := r.save(t.Context(), dir, files()[:1]); err != nil {
		t.Fatal(err)
	}
	address := "file://" + filepath.Join(dir, "index.html")

	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(chromium), chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.Flag("no-sandbox", os.Getuid() == 0))
	ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), 3*time.Minute)
	defer stop()
	ctx, closeBrowser := chromedp.NewExecAllocator(ctx, options...)
	defer closeBrowser()
	ctx, closeTab := chromedp.NewContext(ctx)
	defer closeTab()

	requests := chromedp.Events(ctx, network.RequestWillBeSent)
	for _, width := range []int64{1280, 360} {
		if err := chromedp.Do(ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate(address)); err != nil {
			t.Fatal(err)
		}
		seen, err := chromedp.Run(ctx, chromedp.Evaluate[layout](measureLayout))
		if want := (layout{Drawn: len(chartNames), Claims: len(r.Claims)}); err != nil || seen != want {
			t.Errorf("at %d pixels: %+v, %v; want %+v", width, seen, err, want)
		}
	}

	const end = "data:text/plain,end" // its request follows all of the page's
	if err := chromedp.Do(ctx, chromedp.Navigate(end)); err != nil {
		t.Fatal(err)
	}
	for sent, err := range requests {
		switch {
		case err != nil:
			t.Fatal(err)
		case sent.Request.URL == end:
			return
		case sent.Request.URL != address && !strings.HasPrefix(sent.Request.URL, "data:"):
			t.Errorf("the page asked for %s", sent.Request.URL)
		}
	}
}

type layout struct{ Overflow, Drawn, Claims, ScrollingTables, DeadLinks int }

const measureLayout = `({
	Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
	Drawn: [...document.images].filter(image => image.naturalWidth > 0).length,
	Claims: document.querySelectorAll('tbody tr').length,
	ScrollingTables: [...document.querySelectorAll('table')].filter(t => t.scrollWidth > t.parentNode.clientWidth).length,
	DeadLinks: [...document.links].filter(a => !document.getElementById(a.hash.slice(1))).length,
})`
