package render

import (
	"fmt"
	"io"
	"strings"

	"github.com/rwmsim/rwmsim/compare"
	"github.com/rwmsim/rwmsim/internal/app"
)

// Version is the "format" of every JSON document. Fields may be added without changing it.
const Version = 1

// A Header opens the result of a command that simulates: its verdict, and what repeats it.
type Header struct {
	Format  int             `json:"format"`
	Verdict compare.Verdict `json:"verdict"`
	Alpha   float64         `json:"alpha"`
	Seed    uint64          `json:"seed"`
	Stream  int             `json:"stream"`
}

// NewHeader gives a judgement's header.
func NewHeader(j app.Judgement) Header { return Header{Version, j.Verdict, j.Alpha, j.Seed, j.Stream} }

// Settings names what repeats the result.
func (h Header) Settings() string {
	return fmt.Sprintf("alpha %g, seed %d, stream %d", h.Alpha, h.Seed, h.Stream)
}

// WriteVerdict writes the last line of a table.
func WriteVerdict(w io.Writer, verdict compare.Verdict, summary string) {
	Wrap(w, "", strings.ToUpper(string(verdict))+": "+summary)
}
