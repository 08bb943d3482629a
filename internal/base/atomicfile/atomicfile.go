// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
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
	// A link stays a link, and what it leads to is replaced.
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	// Renaming is atomic only within one file system, so the part lies beside the file.
	part := filepath.Join(filepath.Dir(path), fmt.Sprintf(".part-%x", rand.Uint64()))
	f, err := os.OpenFile(part, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		// The user has never heard of the part.
		failure.Op = "write"
		failure.Path = path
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
	f.Close()
	if f.path != "" {
		os.Remove(f.Name())
	}
}

// Write writes a file whole or not at all.
func Write(path string, write func(io.Writer) error) error {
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
