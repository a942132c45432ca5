package program

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
)

// functionPrefix, followed by a file's path, stands in place of a command for a function in the process
// that started this one. It is how the Python and R packages lend a closure: see bindings/README.md.
const functionPrefix = "function:"

// A callEvent, on a line of standard error, asks that process to replace the points in the file by its replies.
type callEvent struct {
	Event string   `json:"event"`
	Flag  string   `json:"flag"`
	Dim   int      `json:"dim"`
	Names []string `json:"names,omitempty"`
}

// replied carries a newline each time that the replies are in the file. Tests replace it.
var replied io.Reader = os.Stdin

// call is [Program.run] for a function.
func (p *Program) call(ctx context.Context, points []float64, dim int, reply Reply) ([]float64, error) {
	encoded, err := binary.Append(nil, binary.LittleEndian, points)
	if err != nil {
		return nil, err
	}
	if err := os.WriteFile(p.exchange, encoded, 0o600); err != nil {
		return nil, err
	}
	if err := json.NewEncoder(p.stderr).Encode(callEvent{"call", p.flag, dim, p.Names}); err != nil {
		return nil, err
	}
	if err := awaitReplies(ctx); err != nil {
		return nil, err
	}
	encoded, err = os.ReadFile(p.exchange)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(encoded)/binary.Size(0.0))
	if _, err := binary.Decode(encoded, binary.LittleEndian, values); err != nil {
		return nil, err
	}
	return values, reply.check(values, len(points)/dim)
}

func awaitReplies(ctx context.Context) error {
	done := make(chan error, 1)
	go func() {
		_, err := io.ReadFull(replied, make([]byte, 1))
		done <- err
	}()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case err := <-done:
		if err != nil {
			return errors.New("no reply came; only the Python and R packages can give a function")
		}
		return nil
	}
}

// check holds a function's replies to what a program's lines are held to.
func (r Reply) check(values []float64, points int) error {
	width, err := r.widthFor(len(values)/max(points, 1), points)
	if err != nil {
		return err
	}
	if len(values) != points*width {
		return fmt.Errorf("it returned %d numbers for %d points, not %d for each", len(values), points, width)
	}
	for i, value := range values {
		if !r.NonFinite && (math.IsNaN(value) || math.IsInf(value, 0)) {
			return fmt.Errorf("it returned %v for point %d of %d; every number must be finite", value, i/width+1, points)
		}
	}
	if r.Progress != nil {
		r.Progress(points)
	}
	return nil
}
