package textfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// CheckWritable reports now what would make Write fail later.
func CheckWritable(path string) error {
	target, special := resolve(path)
	if info, err := os.Stat(target); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder", path)
	}
	if special {
		return nil
	}
	file, err := createBeside(target)
	if err != nil {
		return writeError(path, err)
	}
	return writeError(path, errors.Join(file.Close(), os.Remove(file.Name())))
}

// Write replaces the file at path with data, whole or not at all.
func Write(path string, data []byte) error {
	target, special := resolve(path)
	if special {
		return writeError(path, os.WriteFile(target, data, 0o666))
	}
	return writeError(path, publish(target, data, os.Rename))
}

// Create is like Write but leaves a file that exists alone, so that of several writers one wins.
func Create(path string, data []byte) error {
	return writeError(path, publish(path, data, func(from, to string) error {
		err := os.Link(from, to)
		if err == nil || errors.Is(err, os.ErrExist) {
			return nil
		}
		return os.Rename(from, to) // a file system without hard links
	}))
}

func publish(path string, data []byte, move func(from, to string) error) error {
	file, err := createBeside(path)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return err
	}
	return move(file.Name(), path)
}

// resolve follows links, and tells devices and pipes apart because a rename would replace them.
func resolve(path string) (target string, special bool) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return path, true
	}
	if linked, err := filepath.EvalSymlinks(path); err == nil {
		return linked, false
	}
	return path, false
}

func createBeside(path string) (*os.File, error) {
	temporary := filepath.Join(filepath.Dir(path), ".otcheck-"+rand.Text()+".tmp")
	return os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
}
