package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"otcheck/internal/test/testenv"
)

type browser struct {
	t   *testing.T
	ctx context.Context
}

func openBrowser(t *testing.T) browser {
	const hung = 2 * time.Minute
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.WSURLReadTimeout(hung),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	ctx, cancel := context.WithTimeout(context.Background(), hung)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return browser{t, ctx}
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// show replays a failing scenario into a page or a diagram, and opens that.
func (b browser) show(algorithm, scenario, format string) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "report."+format)
	if p := start(b.t, "", "replay", algorithm, scenario, "--"+format, path); exitCodeOf(p.Wait()) != 1 {
		b.t.Fatal(&p.stderr)
	}
	b.do(chromedp.Navigate("file://" + path))
}

func (b browser) expect(expression, want string) {
	b.t.Helper()
	if got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")")); got != want {
		b.t.Errorf("%s: got %s, want %s; %v", expression, got, want, err)
	}
}

func texts(selector string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%q)].map((e) => e.textContent.trim()).join(" | ")`, selector)
}

// badLabels counts the diagram's labels that leave it or touch another.
const badLabels = `((frame, boxes) => boxes.filter((a) =>
	a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom ||
	boxes.some((b) => a !== b && a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom)
	).length)(document.querySelector("svg").getBoundingClientRect(),
	[...document.querySelectorAll("text")].map((e) => e.getBoundingClientRect()))`

func TestPageStepsThroughAScenario(t *testing.T) {
	b := openBrowser(t)
	b.show("ressel", testenv.Path("testdata", "scenarios", "false-tie.json"), "html")
	const guilty = `site 1 receives o2 ins(1,"y") | ✗ This is the guilty step.`
	b.expect(texts(".step:not([hidden]) :is(h2, .bad)"), guilty)
	b.expect(`document.querySelectorAll(".event.current .guilty, .key").length`, "2")
	b.do(chromedp.Click(chromedp.CSS("#end")))
	b.expect(texts(".now"), `"ayxc" | "axyc" | "ayxc"`)
	b.do(chromedp.Click(chromedp.CSS("#guilty")))
	b.expect(texts(".step:not([hidden]) :is(h2, .bad)"), guilty)
	b.do(chromedp.Click(chromedp.CSS("#start")))
	b.expect(texts("#position, .now"), `Step 0 of 9 | "abc" | "abc" | "abc"`)
	b.do(chromedp.Click(chromedp.CSS("#forward")), chromedp.KeyEvent(kb.ArrowRight), chromedp.KeyEvent(kb.ArrowRight))
	b.expect(texts("#position, .now"), `Step 3 of 9 | "abxc" | "ac" | "aybc"`)
	b.do(chromedp.KeyEvent(kb.End), chromedp.KeyEvent(kb.ArrowLeft))
	b.expect(texts(".step:not([hidden]) :is(h2, td code)"),
		`site 1 receives o2 ins(1,"y") | o2 ins(1,"y") | o1 del(1) | ins(1,"y") | o2 ins(1,"y") | o0 ins(1,"x") | ins(2,"y")`)
	b.expect(texts("#source .returned"),
		"return a.replace(pos = a.pos + 1) | return a if a.site < b.site else right(a) | return tie(a, b) | return a")
	b.do(chromedp.Click(chromedp.CSS("#back")))
	b.expect(texts("#position, .now"), `Step 7 of 9 | "ayxc" | "axc" | "ayc"`)
	b.expect(`performance.getEntriesByType("resource").length`, "0")

	for scheme, paper := range map[string]string{"light": "rgb(255, 255, 255)", "dark": "rgb(13, 17, 23)"} {
		features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
		must(chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}))
		b.expect(`getComputedStyle(document.body).backgroundColor`, paper)
	}
	b.do(chromedp.EmulateViewport(360, 640))
	b.expect(`document.documentElement.scrollWidth <= 360`, "true")
}

func TestMarkupFromUsersStaysText(t *testing.T) {
	const markup = `</script><img src=x onerror=alert(1)>&amp;`
	b, dir := openBrowser(t), t.TempDir()
	algorithm := writeFile(dir, "<img src=y>.star",
		`"""`+markup+`"""`+"\nstrings = True\ndef transform(a, b):\n    return a  # "+markup)
	scenario := writeFile(dir, "scenario.json", strings.ReplaceAll(
		`{"document": "@", "ops": [{"site": 0, "pos": 0, "insert": "@"}, {"site": 1, "pos": 0, "insert": "]]>"}],
		"histories": [[0, 1], [1, 0]]}`, "@", markup))
	b.show(algorithm, scenario, "html")
	b.expect(texts("#first, .doc, #source .returned"), strings.ReplaceAll(`@ | "@" | return a  # @`, "@", markup))
	b.do(chromedp.KeyEvent(kb.End))
	b.expect(texts(".now"), strings.ReplaceAll(`"]]>@@" | "@]]>@"`, "@", markup))
	b.expect(`document.querySelectorAll("img, script").length`, "1")
	b.show(algorithm, scenario, "svg")
	b.expect(`document.querySelectorAll("img, script, parsererror").length`, "0")
	b.expect(`document.documentElement.textContent.includes('ins(0,"</script><img src=x')`, "true")
	b.expect(badLabels, "0")
}

func TestDiagramLabelsNeitherOverlapNorClip(t *testing.T) {
	b := openBrowser(t)
	for scenario, algorithm := range map[string]string{
		"paper-ellis": "ellis-le", "paper-suleiman": "suleiman", "false-tie": "ressel", "false-tie-server": "ellis",
		"dopt-puzzle": "ressel",
	} {
		b.show(algorithm, testenv.Path("testdata", "scenarios", scenario+".json"), "svg")
		b.expect(badLabels, "0")
	}
}
