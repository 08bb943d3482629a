package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// open opens a file to read; "-" is standard input. It also returns the name
// for messages.
func open(path string) (io.ReadCloser, string, error) {
	if path == "-" {
		return io.NopCloser(os.Stdin), StdinName, nil
	}
	f, err := os.Open(path)
	return f, path, err
}

// StdinName is what messages call standard input.
const StdinName = "<stdin>"

// OneStdin refuses lists of paths that name standard input twice.
func OneStdin(lists ...[]string) error {
	uses := 0
	for _, path := range slices.Concat(lists...) {
		if path == "-" {
			uses++
		}
	}
	if uses > 1 {
		return errors.New("standard input (-) can be read only once")
	}
	return nil
}

// ProtectInputs refuses an output that is one of the inputs, under whatever
// name. The flag is the one that gave the output.
func ProtectInputs(flag, output string, inputs ...[]string) error {
	written, err := os.Stat(output)
	if err != nil || output == "-" || !written.Mode().IsRegular() {
		return nil
	}
	for _, input := range slices.Concat(inputs...) {
		read, err := os.Stat(input)
		if input == "-" {
			read, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(read, written) {
			return fmt.Errorf("%s would overwrite %s, which is an input: choose another name", flag, output)
		}
	}
	return nil
}

// ReadText decodes a text file, with a note if its encoding had to be guessed.
// It also returns the name for messages.
func ReadText(path string, note func(string)) (_ io.Reader, name string, err error) {
	in, name, err := open(path)
	if err != nil {
		return nil, name, err
	}
	defer in.Close()
	decoder := text.NewDecoder(in)
	source, err := decoder.ReadAll(name)
	if decoder.GuessedLegacy() {
		note(text.Visible(name) + ": " + text.LegacyNote)
	}
	return strings.NewReader(source), name, err
}
