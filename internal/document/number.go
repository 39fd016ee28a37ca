package document

import (
	"encoding/json"
	"math/big"
	"strings"
)

// IsNumber reports whether text is a number as JSON writes them. Text with an exponent of more than three digits is
// not: no reader could hold it, and 12e45678901 is more likely a hash.
func IsNumber(text string) bool {
	if at := strings.IndexAny(text, "eE"); at >= 0 && len(strings.TrimLeft(text[at+1:], "+-0")) > 3 {
		return false
	}
	isDigit := func(c byte) bool { return '0' <= c && c <= '9' }
	return text != "" && (text[0] == '-' || isDigit(text[0])) && isDigit(text[len(text)-1]) && json.Valid([]byte(text))
}

// readNumber rewrites a YAML number as JSON, digit for digit. Infinity and NaN have no such form.
func readNumber(text string) (json.Number, bool) {
	const longestConverted = 1000
	if IsNumber(text) {
		return json.Number(text), true
	}
	if len(text) > longestConverted {
		return "", false
	}
	text = strings.TrimPrefix(strings.ReplaceAll(text, "_", ""), "+")
	if integer, isInteger := new(big.Int).SetString(text, 0); isInteger {
		return json.Number(integer.String()), true
	}
	unsigned, negative := strings.CutPrefix(strings.ToLower(text), "-")
	mantissa, exponent, hasExponent := strings.Cut(unsigned, "e")
	whole, fraction, hasPoint := strings.Cut(mantissa, ".")
	number := strings.TrimLeft(whole, "0")
	if number == "" {
		number = "0"
	}
	if hasPoint {
		number += "." + fraction
		if fraction == "" {
			number += "0"
		}
	}
	if hasExponent {
		number += "e" + exponent
	}
	if negative {
		number = "-" + number
	}
	return json.Number(number), IsNumber(number)
}

// yamlNumber gives an exponent the point and the sign without which YAML 1.1 would read a string.
func yamlNumber(number json.Number) string {
	mantissa, exponent, hasExponent := strings.Cut(strings.ToLower(string(number)), "e")
	if !hasExponent {
		return string(number)
	}
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	if !strings.HasPrefix(exponent, "-") && !strings.HasPrefix(exponent, "+") {
		exponent = "+" + exponent
	}
	return mantissa + "e" + exponent
}

// sameNumber compares by value, without expanding exponents.
func sameNumber(a, b json.Number) bool {
	if a == b {
		return true
	}
	aDigits, aExponent := scientific(a)
	bDigits, bExponent := scientific(b)
	return aDigits == bDigits && aExponent.Cmp(bExponent) == 0
}

func scientific(number json.Number) (digits string, exponent *big.Int) {
	unsigned, negative := strings.CutPrefix(strings.ToLower(string(number)), "-")
	mantissa, written, _ := strings.Cut(unsigned, "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	padded := strings.TrimLeft(whole+fraction, "0")
	if digits = strings.TrimRight(padded, "0"); digits == "" {
		return "0", new(big.Int)
	}
	exponent = big.NewInt(int64(len(padded) - len(digits) - len(fraction)))
	if power, valid := new(big.Int).SetString(written, 10); valid {
		exponent.Add(exponent, power)
	}
	if negative {
		digits = "-" + digits
	}
	return digits, exponent
}
