// Package names makes the object names and hashes that OpenChoreo makes.
package names

import (
	"crypto/sha256"
	"encoding/hex"
	"hash/fnv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The lengths that Kubernetes allows.
const (
	MaxName  = 253
	MaxLabel = 63
)

const hashLength = 8

// Generate joins the parts into a name of at most limit bytes that ends in a hash of them.
func Generate(limit int, parts ...string) string { return GenerateSalted(limit, "", parts...) }

// GenerateSalted is Generate with a further input for the hash alone.
func GenerateSalted(limit int, salt string, parts ...string) string {
	hashed := strings.Join(parts, "-")
	if salt != "" {
		hashed += "-" + salt
	}
	sum := sha256.Sum256([]byte(hashed))

	// Every part has an equal share, and what a short one leaves is not passed on.
	budget := max(limit-hashLength-len(parts), 0)
	var name strings.Builder
	name.Grow(len(hashed) + 1 + hashLength)
	for i, part := range parts {
		share := budget / len(parts)
		if i < budget%len(parts) {
			share++
		}
		cleaned := clean(part)
		name.WriteString(cleaned[:min(share, len(cleaned))])
		name.WriteByte('-')
	}
	name.WriteString(hex.EncodeToString(sum[:hashLength/2]))
	joined := name.String()
	if !utf8.ValidString(joined) {
		// A cut has split a letter. Converting to runes replaces each stray byte, as writing JSON would.
		joined = string([]rune(joined))
	}
	return strings.TrimFunc(joined, func(r rune) bool { return !isAlphanumeric(r) })
}

func clean(part string) string {
	return strings.Trim(strings.Map(func(r rune) rune {
		if isAlphanumeric(r) || r == '.' {
			return r
		}
		return '-'
	}, strings.ToLower(part)), "-.")
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) }

// Hash is the 32-bit FNV-1a hash of text, in 8 hexadecimal digits.
func Hash(text string) string {
	hash := fnv.New32a()
	_, _ = hash.Write([]byte(text)) // Writing to a hash cannot fail.
	return hex.EncodeToString(hash.Sum(nil))
}
