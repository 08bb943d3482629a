package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/text"
)

// A File is written whole or not at all: under another name, until Commit.
type File struct {
	*os.File
	path string // empty if the file is a device or a pipe, written in place
}

// Create starts a file that will replace the one at path.
func Create(path string) (*File, error) {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		return &File{File: f}, err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	f, err := os.OpenFile(filepath.Join(filepath.Dir(path), fmt.Sprintf(".part-%x", rand.Uint64())), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		failure.Op, failure.Path = "write", path
		return nil, failure
	}
	if old != nil {
		f.Chmod(old.Mode().Perm()) // where modes cannot be set, the default will do
	}
	return &File{f, path}, nil
}

// Commit puts the file in place.
func (f *File) Commit() error {
	err := f.Close()
	if f.path == "" {
		return err
	}
	if err == nil {
		err = os.Rename(f.Name(), f.path)
	}
	if err != nil {
		os.Remove(f.Name())
	}
	return err
}

// Discard leaves the old file as it was.
func (f *File) Discard() {
	if f.Close(); f.path != "" {
		os.Remove(f.Name())
	}
}

// WriteFile writes a file whole or not at all.
func WriteFile(path string, write func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	if err = write(f); err != nil {
		f.Discard()
		return err
	}
	return f.Commit()
}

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
	if len(slices.DeleteFunc(slices.Concat(lists...), func(path string) bool { return path != "-" })) > 1 {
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
