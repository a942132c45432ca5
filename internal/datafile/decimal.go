package datafile

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// powersOfFive holds all that are below 2⁶³.
var powersOfFive = func() (powers [28]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 5 * powers[i-1]
	}
	return powers
}()

// parseDecimal reads the numbers that programs mostly write, to the same bits as
// [strconv.ParseFloat] in under half the time. It declines all others.
func parseDecimal(text []byte, mark byte) (x float64, ok bool) {
	if len(text) == 0 {
		return 0, false
	}
	minus := 0
	if text[0] == '-' {
		minus = 1
	}
	digits, rest := appendDigits(0, text[minus:])
	if len(rest) == len(text)-minus {
		return 0, false
	}
	places := 0
	if len(rest) > 0 && rest[0] == mark {
		fraction := rest[1:]
		digits, rest = appendDigits(digits, fraction)
		places = len(fraction) - len(rest)
	}
	if len(rest) == 4 && rest[0] == 'e' && (rest[1] == '-' || rest[1] == '+') && rest[2]-'0' < 10 && rest[3]-'0' < 10 {
		exponent := int(rest[2]-'0')*10 + int(rest[3]-'0')
		if rest[1] == '-' {
			exponent = -exponent
		}
		places, rest = places-exponent, nil
	}
	if len(rest) > 0 || places < 0 || places >= len(powersOfFive) {
		return 0, false
	}
	return math.Float64frombits(math.Float64bits(overPowerOfTen(digits, places)) | uint64(minus)<<63), true
}

// appendDigits takes digits from the start of text for as long as n is sure to hold them.
func appendDigits(n uint64, text []byte) (_ uint64, rest []byte) {
	const ones = 0x0101010101010101
	for len(text) >= 8 && n < 1e11 { // eight at once, joined in pairs, then fours
		v := binary.LittleEndian.Uint64(text) ^ '0'*ones
		if (v|(v+6*ones))&(0xf0*ones) != 0 {
			break
		}
		v = (v*10 + v>>8) & 0x00ff00ff00ff00ff
		v = (v*100 + v>>16) & 0x0000ffff0000ffff
		n, text = n*1e8+(v*10000+v>>32)&0xffffffff, text[8:]
	}
	for len(text) > 0 && text[0]-'0' < 10 && n < 1e18 {
		n, text = n*10+uint64(text[0]-'0'), text[1:]
	}
	return n, text
}

// overPowerOfTen returns n/10^k, correctly rounded. It divides by 5^k to ten or so bits more than a
// float64 has, and sets the last of them if anything remains, so that no false tie arises.
func overPowerOfTen(n uint64, k int) float64 {
	up, down := bits.LeadingZeros64(n), bits.LeadingZeros64(powersOfFive[k])
	quotient, remainder := bits.Div64(n<<up>>2, n<<up<<62, powersOfFive[k]<<down)
	powerOfTwo := math.Float64frombits(uint64(1023+down-up-62-k) << 52)
	return float64(int64(quotient|min(remainder, 1))) * powerOfTwo
}
