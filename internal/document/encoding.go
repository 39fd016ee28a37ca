package document

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// ByteOrderMark is what some editors put before UTF-8 text.
const ByteOrderMark = "\uFEFF"

const (
	markdownFence = "```"
	markdownHint  = " The file starts with a Markdown fence; take those lines out."
)

// Decode returns the text of a file in UTF-8 or UTF-16, without a byte order mark. Line ends stay as they are.
func Decode(name string, data []byte) (string, error) {
	refuse := func(line int, found string) error {
		return fault.New("Unsupported encoding", "Text must be UTF-8 or UTF-16, but this %s. Save it as UTF-8.", found).
			At(fault.Position{File: name, Line: line})
	}
	if bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")) {
		return "", refuse(0, "file is UTF-32")
	}
	text := string(data)
	if order := utf16Order(data); order != nil {
		decoded, valid := decodeUTF16(data, order)
		if !valid {
			return "", refuse(0, "file starts as UTF-16 and is cut off or damaged")
		}
		text = decoded
	}
	if !utf8.ValidString(text) {
		line := 0
		for content := range strings.Lines(text) {
			if line++; !utf8.ValidString(content) {
				break
			}
		}
		return "", refuse(line, "line is in another encoding, such as Windows-1252")
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", refuse(1+strings.Count(text[:at], "\n"), "line holds a NUL byte")
	}
	return strings.TrimLeft(text, ByteOrderMark), nil
}

// utf16Order recognises UTF-16 by its mark, or by the zero byte of a first character that is ASCII.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case len(data) < 2:
		return nil
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0:
		return binary.LittleEndian
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0:
		return binary.BigEndian
	}
	return nil
}

func decodeUTF16(data []byte, order binary.ByteOrder) (text string, valid bool) {
	if len(data)%2 != 0 {
		return "", false
	}
	decoded := make([]byte, 0, len(data)/2)
	for i := 0; i < len(data); i += 2 {
		r := rune(order.Uint16(data[i:]))
		if utf16.IsSurrogate(r) {
			if i += 2; i == len(data) {
				return "", false
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(data[i:]))); r == utf8.RuneError {
				return "", false
			}
		}
		decoded = utf8.AppendRune(decoded, r)
	}
	return string(decoded), true
}
