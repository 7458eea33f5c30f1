package report

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image"
	"os"
	"regexp"
	"strings"
	"testing"

	"otcheck/internal/bounds"
	"otcheck/internal/check"
	"otcheck/internal/replay"
	"otcheck/internal/scenario"
	"otcheck/internal/target/algorithm"
	"otcheck/internal/test/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// replayed runs a scenario of testdata on a built-in algorithm.
func replayed(t *testing.T, name, scenarioName string) Story {
	t.Helper()
	saved := must(os.ReadFile(testenv.Path("testdata", "scenarios", scenarioName+".json")))
	s := must(scenario.Read(scenarioName, bytes.NewReader(saved)))
	b := bounds.Default()
	if s.Blank {
		b.Window = 1
	}
	target := must(check.FileTarget(name, must(algorithm.Builtin(name)), b))
	return Story{Target: target.About, Run: must(replay.Replay(target.System, s))}
}

func stories(t *testing.T) (all []Story) {
	for _, row := range testenv.Table(t, "texts.txt") {
		all = append(all, replayed(t, row[1], row[0]))
	}
	return all
}

func TestTimeRunsDownEveryLineAndEveryMessage(t *testing.T) {
	for _, story := range stories(t) {
		events := timeline(story.Run)
		rows := make([][]int, len(story.Run.Replicas))
		for _, e := range events {
			if before := rows[e.Replica]; e.Step != len(before) || e.Step > 0 && before[e.Step-1] >= e.row {
				t.Fatalf("%+v is out of order", e)
			}
			rows[e.Replica] = append(rows[e.Replica], e.row)
			if !e.step.Local && (events[e.sender].row >= e.row || events[e.sender].step.Op != e.step.Op) {
				t.Errorf("%+v comes from %+v", e, events[e.sender])
			}
		}
		for i, replica := range story.Run.Replicas {
			if len(rows[i]) != len(replica.Steps) {
				t.Errorf("%s has %d of its %d steps", replica.Name(), len(rows[i]), len(replica.Steps))
			}
		}
	}
}

// corners reads a path of the commands M, L, H and V.
func corners(path string) (points []image.Point) {
	var at image.Point
	for _, command := range regexp.MustCompile(`[MLHV][\d ]+`).FindAllString(path, -1) {
		switch command[0] {
		case 'H':
			must(fmt.Sscan(command[1:], &at.X))
		case 'V':
			must(fmt.Sscan(command[1:], &at.Y))
		default:
			must(fmt.Sscan(command[1:], &at.X, &at.Y))
		}
		points = append(points, at)
	}
	return points
}

// around is the smallest rectangle that has both points.
func around(a, b image.Point) image.Rectangle {
	box := image.Rectangle{Min: a, Max: b}.Canon()
	box.Max = box.Max.Add(image.Pt(1, 1))
	return box
}

func TestNoLineTouchesAnotherArrowhead(t *testing.T) {
	for _, story := range stories(t) {
		picture := SVG(story)
		if err := xml.Unmarshal(picture, new(struct{})); err != nil {
			t.Fatal(err)
		}
		var messages [][]image.Point
		for _, path := range regexp.MustCompile(`class="message" d="([^"]*)"`).FindAllStringSubmatch(string(picture), -1) {
			messages = append(messages, corners(path[1]))
		}
		if len(messages) == 0 {
			t.Fatal("no message was drawn")
		}
		for i, arrow := range messages {
			head := around(arrow[len(arrow)-2], arrow[len(arrow)-1])
			for j, other := range messages {
				for k := 1; k < len(other) && i != j; k++ {
					if around(other[k-1], other[k]).Overlaps(head) {
						t.Errorf("%s: %v runs through the head of %v", story.Target.Name, other, arrow)
					}
				}
			}
		}
	}
}

func TestPictureHasALegendAndMarksOneGuiltyStep(t *testing.T) {
	for _, story := range stories(t) {
		picture := string(SVG(story))
		legend, drawing, _ := strings.Cut(picture, `class="life"`)
		expect(t, legend, "made here", "received", "as transformed")
		want := 0
		if story.Run.Failure != "" {
			want = 1
			expect(t, drawing, "Cause: ", "What to try: ")
		}
		if got := strings.Count(drawing, `class="guilty"`); got != want {
			t.Errorf("%s: %d guilty steps, want %d", story.Target.Name, got, want)
		}
	}
}
