package syntax

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"delc/internal/diag"
)

// MaxFileSize is the size in bytes of the largest file that is read.
const MaxFileSize = 64 << 20

const (
	markUTF8    = "\xEF\xBB\xBF"
	markUTF16LE = "\xFF\xFE"
	markUTF16BE = "\xFE\xFF"
)

func hasMark(raw []byte, mark string) bool { return bytes.HasPrefix(raw, []byte(mark)) }

// Decode turns the bytes of a file into the text that spans refer to. Line ends are kept, and so
// are bytes that are not UTF-8: whether those matter depends on where they stand, which Parse
// decides. If there are diagnostics, the file cannot be read at all and the text is empty.
func Decode(raw []byte) (text string, ds []diag.Diagnostic) {
	switch {
	case len(raw) > MaxFileSize:
		return "", tooLarge()
	case hasMark(raw, markUTF8):
		return string(raw[len(markUTF8):]), nil
	case hasMark(raw, "\xFF\xFE\x00\x00"), hasMark(raw, "\x00\x00\xFE\xFF"):
		return "", unreadable("this file is in UTF-32")
	case hasMark(raw, markUTF16LE):
		return decodeUTF16(raw[2:], binary.LittleEndian)
	case hasMark(raw, markUTF16BE):
		return decodeUTF16(raw[2:], binary.BigEndian)
	case len(raw) >= 4 && (raw[0] == 0) != (raw[1] == 0) && (raw[0] == 0) == (raw[2] == 0) && (raw[1] == 0) == (raw[3] == 0):
		return "", unreadable("this file seems to be in UTF-16, but has no byte-order mark")
	case bytes.Count(raw[:min(len(raw), 64)], []byte{0}) > 8:
		return "", unreadable("this file is full of NUL bytes: it is binary, or in UTF-16 or UTF-32 without a byte-order mark")
	}
	return string(raw), nil
}

func tooLarge() []diag.Diagnostic {
	return []diag.Diagnostic{{Code: diag.Limit, Message: "this file is larger than 64 MiB", Notes: hint("split it into modules")}}
}

func unreadable(message string) []diag.Diagnostic {
	return []diag.Diagnostic{{Code: diag.Encoding, Message: message, Notes: hint("save the file as UTF-8")}}
}

func decodeUTF16(raw []byte, order binary.ByteOrder) (string, []diag.Diagnostic) {
	if len(raw)%2 != 0 {
		return "", unreadable("this file starts as UTF-16, but ends in half a character")
	}
	out := make([]byte, 0, len(raw)/2)
	for i := 0; i < len(raw); i += 2 {
		r := rune(order.Uint16(raw[i:]))
		if utf16.IsSurrogate(r) && i+2 < len(raw) {
			if whole := utf16.DecodeRune(r, rune(order.Uint16(raw[i+2:]))); whole != utf8.RuneError {
				r = whole
				i += 2
			}
		}
		out = utf8.AppendRune(out, r) // a lone surrogate becomes U+FFFD, which is no token
	}
	return string(out), nil
}

// Encode returns text in the encoding of the file original, with its byte-order mark.
func Encode(text string, original []byte) []byte {
	var order binary.AppendByteOrder
	switch {
	case hasMark(original, markUTF8):
		return []byte(markUTF8 + text)
	case hasMark(original, markUTF16LE):
		order = binary.LittleEndian
	case hasMark(original, markUTF16BE):
		order = binary.BigEndian
	default:
		return []byte(text)
	}
	out := order.AppendUint16(nil, 0xFEFF)
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return out
}
