package datafile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const (
	npyMagic     = "\x93NUMPY"
	maxNpyHeader = 1 << 16
	// An array in Fortran order has its rows scattered, so it must be held whole.
	maxFortranBytes = 1 << 30
)

// array is a table in NumPy's .npy format. Its shape is steps, steps × dim, or emcee's
// steps × walkers × dim, which gains a last column named "walker".
type array struct {
	npyHeader
	in    *bufio.Reader
	cols  []column
	whole []byte // the data, if in Fortran order
	row   int    // counts rows from 1
	bytes []byte // the current row, if in C order
}

type npyHeader struct {
	order               binary.ByteOrder
	float               bool
	size                int // bytes a value
	fortran             bool
	steps, walkers, dim int
	ensemble            bool // the array has three axes
}

func newArray(in *bufio.Reader) (table, error) {
	h, err := readNpyHeader(in)
	if err != nil {
		return nil, err
	}
	a := &array{npyHeader: h, in: in, cols: make([]column, h.dim), bytes: make([]byte, h.dim*h.size)}
	if h.ensemble {
		a.cols = append(a.cols, column{name: "walker"})
	}
	if h.fortran {
		size := float64(h.steps) * float64(h.walkers) * float64(len(a.bytes))
		if size > maxFortranBytes {
			return nil, errors.New("an array in Fortran order is limited to 1 GiB; save numpy.ascontiguousarray of it")
		}
		// The header may lie, so memory grows only as data arrives.
		if a.whole, err = io.ReadAll(io.LimitReader(in, int64(size))); err != nil {
			return nil, readError(err)
		}
		if len(a.whole) < int(size) {
			return nil, readError(io.ErrUnexpectedEOF)
		}
	}
	return a, nil
}

var (
	npyType    = regexp.MustCompile(`'descr':\s*'([<>])([fi])([48])'`)
	npyFortran = regexp.MustCompile(`'fortran_order':\s*True`)
	npyShape   = regexp.MustCompile(`'shape':\s*\(([\d, ]*)\)`)

	errNpyHeader = errors.New("the .npy header is damaged; save the array again with numpy.save")
)

func readNpyHeader(in io.Reader) (npyHeader, error) {
	var prefix [12]byte // magic, version, and the header's length in 2 bytes, or in 4 after version 1
	_, err := io.ReadFull(in, prefix[:10])
	if err == nil && prefix[6] > 1 {
		_, err = io.ReadFull(in, prefix[10:])
	}
	if err != nil {
		return npyHeader{}, readError(err)
	}
	length := binary.LittleEndian.Uint32(prefix[8:])
	if length > maxNpyHeader {
		return npyHeader{}, errNpyHeader
	}
	text := make([]byte, length)
	if _, err := io.ReadFull(in, text); err != nil {
		return npyHeader{}, readError(err)
	}
	shape, dtype := npyShape.FindSubmatch(text), npyType.FindSubmatch(text)
	if shape == nil {
		return npyHeader{}, errNpyHeader
	}
	if dtype == nil {
		return npyHeader{}, errors.New("the array does not hold plain numbers; save array.astype(float)")
	}
	h := npyHeader{
		order: binary.LittleEndian, float: dtype[2][0] == 'f', size: int(dtype[3][0] - '0'),
		fortran: npyFortran.Match(text),
	}
	if dtype[1][0] == '>' {
		h.order = binary.BigEndian
	}
	err = h.setShape(string(shape[1]))
	return h, err
}

func (h *npyHeader) setShape(text string) error {
	var shape []int
	for field := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		n, err := strconv.ParseInt(field, 10, 32)
		if err != nil {
			return errNpyHeader
		}
		if n == 0 {
			return errNoNumbers
		}
		shape = append(shape, int(n))
	}
	switch len(shape) {
	case 1:
		h.steps, h.walkers, h.dim = shape[0], 1, 1
	case 2:
		h.steps, h.walkers, h.dim = shape[0], 1, shape[1]
	case 3:
		h.steps, h.walkers, h.dim, h.ensemble = shape[0], shape[1], shape[2], true
	default:
		return fmt.Errorf("the array has %d axes; save steps × dim or steps × walkers × dim", len(shape))
	}
	if h.dim > MaxColumns {
		return fmt.Errorf("the array has %d columns, and the limit is %d; put the steps on its first axis",
			h.dim, MaxColumns)
	}
	return nil
}

func (a *array) columns() []column { return a.cols }
func (a *array) step() int         { return (a.row - 1) / a.walkers }
func (a *array) walker() int       { return (a.row - 1) % a.walkers }

func (a *array) where() string {
	if a.ensemble {
		return fmt.Sprintf("index [%d, %d]", a.step(), a.walker())
	}
	return fmt.Sprintf("index [%d]", a.step())
}

func (a *array) next() error {
	if a.row++; a.step() >= a.steps {
		return a.end()
	}
	if !a.fortran {
		if _, err := io.ReadFull(a.in, a.bytes); err != nil {
			return readError(err)
		}
	}
	return nil
}

// end reads on, which also has gzip test its checksum.
func (a *array) end() error {
	switch _, err := a.in.ReadByte(); {
	case err == nil:
		return errors.New("more data follows the array; save one array a file")
	case !errors.Is(err, io.EOF):
		return readError(err)
	}
	return io.EOF
}

func (a *array) value(col int) float64 {
	if col == a.dim {
		return float64(a.walker())
	}
	b := a.bytes[col*a.size:]
	if a.fortran {
		b = a.whole[(a.step()+a.steps*(a.walker()+a.walkers*col))*a.size:]
	}
	switch {
	case a.float && a.size == 8:
		return math.Float64frombits(a.order.Uint64(b))
	case a.float:
		return float64(math.Float32frombits(a.order.Uint32(b)))
	case a.size == 8:
		return float64(int64(a.order.Uint64(b)))
	}
	return float64(int32(a.order.Uint32(b)))
}

func (a *array) number(col int) (float64, error) {
	x := a.value(col)
	if x-x != 0 {
		return 0, fmt.Errorf("%s, %s: %v is %w; mend or remove the row", a.where(), label(a.cols, col), x, errNotFinite)
	}
	return x, nil
}

func (a *array) text(col int) []byte {
	if col == a.dim {
		return strconv.AppendInt(nil, int64(a.walker()), 10)
	}
	if a.size == 4 { // seven digits are all that single precision is sure of
		return strconv.AppendFloat(nil, a.value(col), 'e', 6, 32)
	}
	return strconv.AppendFloat(nil, a.value(col), 'e', 16, 64)
}
