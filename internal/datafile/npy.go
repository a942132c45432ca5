package datafile

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	npyMagic     = "\x93NUMPY"
	maxNpyHeader = 1 << 16
)

// npyFile is an array in NumPy's .npy format, of which the start has been read.
type npyFile struct {
	name  string // in a .npz
	order binary.ByteOrder
	class byte // NumPy's letter: f, i, u or b
	size  int  // bytes a value

	rank          int    // the number of axes
	shape, stride [3]int // stride counts values; axes that the array lacks have length 1

	// Any axes past the third are folded into it. These are the lengths of those that it holds, or nil.
	folded    []int
	isFortran bool

	data []byte        // the first values, or all of them
	rest *bufio.Reader // what follows data
}

var (
	npyType         = regexp.MustCompile(`'descr':\s*'([<>|])(f[248]|[iu][1248]|b1)'`)
	npyOtherNumbers = regexp.MustCompile(`'descr':\s*'[<>](f1[26]|c\d+)'`)
	npyFortran      = regexp.MustCompile(`'fortran_order':\s*True`)
	npyShape        = regexp.MustCompile(`'shape':\s*\(([\d, ]*)\)`)

	errNpyHeader    = errors.New("the .npy header is damaged; save the array again with numpy.save")
	errNotPlain     = errors.New("the array does not hold plain numbers; save array.astype(float)")
	errOtherNumbers = errors.New("the array holds complex numbers or long doubles; save array.astype(float)")
	errNoAxes       = errors.New("the array is a single number or is empty; save steps × dim")
)

// openNpy reads an array's header.
func openNpy(in *bufio.Reader) (*npyFile, error) {
	var prefix [12]byte // magic, version, and the header's length in 2 bytes, or in 4 after version 1
	_, err := io.ReadFull(in, prefix[:10])
	if err == nil && prefix[6] > 1 {
		_, err = io.ReadFull(in, prefix[10:])
	}
	if err != nil {
		return nil, readError(err)
	}
	length := binary.LittleEndian.Uint32(prefix[8:])
	if length > maxNpyHeader {
		return nil, errNpyHeader
	}
	text := make([]byte, length)
	if _, err := io.ReadFull(in, text); err != nil {
		return nil, readError(err)
	}
	shape, dtype := npyShape.FindSubmatch(text), npyType.FindSubmatch(text)
	if shape == nil {
		return nil, errNpyHeader
	}
	if npyOtherNumbers.Match(text) {
		return nil, errOtherNumbers
	}
	if dtype == nil {
		return nil, errNotPlain
	}
	f := &npyFile{order: binary.LittleEndian, class: dtype[2][0], size: int(dtype[2][1] - '0'), rest: in}
	if dtype[1][0] == '>' {
		f.order = binary.BigEndian
	}
	return f, f.setShape(string(shape[1]), npyFortran.Match(text))
}

func (f *npyFile) setShape(text string, fortran bool) error {
	lengths := strings.Fields(strings.ReplaceAll(text, ",", " "))
	const last = len(f.shape) - 1
	f.rank, f.shape, f.isFortran = min(len(lengths), len(f.shape)), [3]int{1, 1, 1}, fortran
	for axis, length := range lengths {
		n, err := strconv.ParseInt(length, 10, 32)
		if err != nil || int64(f.shape[min(axis, last)])*n > math.MaxInt32 {
			return errNpyHeader
		}
		f.shape[min(axis, last)] *= int(n)
		if axis >= last && len(lengths) > f.rank {
			f.folded = append(f.folded, int(n))
		}
	}
	if f.rank == 0 || slices.Contains(f.shape[:], 0) {
		return errNoAxes
	}
	if float64(f.shape[0])*float64(f.shape[1])*float64(f.shape[2]) > math.MaxInt/16 {
		return errNpyHeader
	}
	f.stride = [3]int{f.shape[1] * f.shape[2], f.shape[2], 1}
	if fortran {
		f.stride = [3]int{1, f.shape[0], f.shape[0] * f.shape[1]}
	}
	return nil
}

// subscripts returns a position along the last axis as NumPy would index it, such as "2,1" if two axes are folded.
func (f *npyFile) subscripts(position int) string {
	parts := make([]string, len(f.folded))
	for i := range f.folded {
		axis := len(f.folded) - 1 - i // the fastest first
		if f.isFortran {
			axis = i
		}
		parts[axis], position = strconv.Itoa(position%f.folded[axis]), position/f.folded[axis]
	}
	return cmp.Or(strings.Join(parts, ","), strconv.Itoa(position))
}

func (f *npyFile) count() int     { return f.shape[0] * f.shape[1] * f.shape[2] }
func (f *npyFile) held() int      { return len(f.data) / f.size }
func (f *npyFile) holdsAll() bool { return f.held() == f.count() }

// hold reads on until data has so many values. The header may lie, so memory grows only as data arrives.
func (f *npyFile) hold(values int) error {
	missing := min(values, f.count())*f.size - len(f.data)
	if missing <= 0 {
		return nil
	}
	buffer := bytes.NewBuffer(f.data)
	if _, err := io.CopyN(buffer, f.rest, int64(missing)); err != nil {
		return readError(err)
	}
	f.data = buffer.Bytes()
	return nil
}

// end checks that the file ends with the array, which also has gzip and zip test their checksums.
func (f *npyFile) end() error {
	switch _, err := f.rest.ReadByte(); {
	case err == nil:
		return errors.New("more data follows the array; save one array a file")
	case !errors.Is(err, io.EOF):
		return readError(err)
	}
	return io.EOF
}

// at returns one of the values that are held.
func (f *npyFile) at(index int) float64 { return f.decode(f.data[index*f.size:]) }

func (f *npyFile) decode(b []byte) float64 {
	var bits uint64
	switch f.size {
	case 8:
		bits = f.order.Uint64(b)
	case 4:
		bits = uint64(f.order.Uint32(b))
	case 2:
		bits = uint64(f.order.Uint16(b))
	default:
		bits = uint64(b[0])
	}
	switch unusedBits := 64 - 8*f.size; {
	case f.class == 'f' && f.size == 8:
		return math.Float64frombits(bits)
	case f.class == 'f' && f.size == 2:
		return halfPrecision(uint16(bits))
	case f.class == 'f':
		return float64(math.Float32frombits(uint32(bits)))
	case f.class == 'i':
		return float64(int64(bits<<unusedBits) >> unusedBits)
	}
	return float64(bits)
}

// halfPrecision decodes IEEE 754's binary16, which has a sign, 5 bits of exponent and 10 of fraction.
func halfPrecision(bits uint16) float64 {
	const fractionBits, bias, topExponent = 10, 15, 0x1f
	exponent, fraction := int(bits>>fractionBits&topExponent), float64(bits&(1<<fractionBits-1))
	var size float64
	switch {
	case exponent == topExponent && fraction > 0:
		return math.NaN()
	case exponent == topExponent:
		size = math.Inf(1)
	case exponent == 0:
		size = math.Ldexp(fraction, 1-bias-fractionBits)
	default:
		size = math.Ldexp(1<<fractionBits+fraction, exponent-bias-fractionBits)
	}
	return math.Copysign(size, float64(int16(bits)))
}
