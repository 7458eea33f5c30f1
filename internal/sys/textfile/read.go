// Package textfile reads text files as editors really save them, and writes files whole or not at all.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Read returns the file at path as Decode does.
func Read(path string, limit int64) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("cannot read %s: %w", path, withoutPath(err))
	}
	defer func() { _ = file.Close() }()
	return Decode(path, file, limit)
}

// Decode reads at most limit bytes and returns them with "\n" line ends and no byte-order mark.
// UTF-16 and UTF-32 become UTF-8. Bytes of any other encoding are kept: see RequireUTF8.
func Decode(name string, r io.Reader, limit int64) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if err != nil {
		return "", fmt.Errorf("cannot read %s: %w", name, withoutPath(err))
	}
	if int64(len(data)) > limit {
		return "", fmt.Errorf("%s is larger than the limit of %d MiB", name, limit>>20)
	}
	if wide := wideEncoding(data); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(data)
		// The decoders replace what they cannot read, which only the way back reveals.
		if again, _ := wide.NewEncoder().Bytes(decoded); err != nil || !bytes.Equal(again, data) {
			return "", fmt.Errorf("%s looks like UTF-16 or UTF-32 but is damaged; save it as UTF-8", name)
		}
		data = decoded
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", fmt.Errorf("%s is not a text file: it holds NUL bytes", name)
	}
	text := strings.TrimLeft(string(data), "\ufeff")
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of old Windows tools
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text), nil
}

// wideEncoding goes by the byte-order mark, or else by the zeros in a first character that is ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// RequireUTF8 names the first line in a legacy encoding, whose characters could only be guessed.
func RequireUTF8(name, text string) error {
	number := 1
	for line := range strings.Lines(text) {
		if !utf8.ValidString(line) {
			const guess = "Latin-1 or Windows-1252, perhaps"
			return fmt.Errorf("%s:%d: this line is not UTF-8 (%s); save the file as UTF-8", name, number, guess)
		}
		number++
	}
	return nil
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
