package adapter

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// onPath marks the name of a program that is looked up on PATH, among the names of files.
const onPath = "PATH:"

// hashFiles covers the words of a command that name files, such as its script. It is part of the key
// of a state folder, so it must stay as it is for stored folders to open.
func hashFiles(words []string) string {
	hash := sha256.New()
	for i, word := range words {
		if isProgram := i == 0 && isBareName(word); !isProgram {
			copyFile(hash, word)
		}
	}
	return fmt.Sprintf(" %.8x", hash.Sum(nil))
}

func isBareName(word string) bool { return !strings.ContainsAny(word, `/\`) }

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// copyFile reports whether path is a regular file that could be read.
func copyFile(to io.Writer, path string) bool {
	if !isRegular(path) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	_, err = io.Copy(to, file)
	return err == nil
}

func realPath(path string) string {
	path, _ = filepath.Abs(path) // without a working folder, nothing was opened
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// hashOfFile returns the hash of a file that a Fact names, or "" if it is gone. Names are relative
// to the adapter, so that a project may lie in another place on each machine.
func (s *System) hashOfFile(name string) string {
	path := filepath.FromSlash(name)
	if program, found := strings.CutPrefix(name, onPath); found {
		path, _ = exec.LookPath(program)
	} else if !filepath.IsAbs(path) {
		path = filepath.Join(realPath(s.home), path)
	}
	hash := sha256.New()
	if !copyFile(hash, path) {
		return ""
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

// nameOfFile is the name by which hashOfFile finds an absolute path.
func (s *System) nameOfFile(path string) string {
	if relative, err := filepath.Rel(realPath(s.home), path); err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}

// commandFiles names the code that a command can be seen to run: its program, its scripts, a module
// given to -m, and the same within the text given to -c. What they load in turn is out of sight.
//
//	sh -c 'python3 -m ot.serve'    PATH:sh, PATH:python3, and every .py file below ot
func commandFiles(words []string) (names []string) {
	wantsProgram := true
	for i, word := range words {
		switch {
		case wantsProgram && (word == "exec" || word == "env" || strings.Contains(word, "=")):
			continue
		case wantsProgram && isBareName(word):
			names = append(names, onPath+word)
		case i > 0 && words[i-1] == "-m":
			names = append(names, pythonFiles(word)...)
		case i > 0 && words[i-1] == "-c":
			names = append(names, shellFiles(word)...)
		case isRegular(word):
			names = append(names, word)
		}
		wantsProgram = false
	}
	return names
}

func shellFiles(text string) (names []string) {
	// What is redirected is data or a log, and may change freely.
	text = regexp.MustCompile(`\d?[<>]+&?\s*[^\s;&|]+`).ReplaceAllString(text, "")
	for _, command := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(";&|\n", r) }) {
		if words, err := Words(command); err == nil && filepath.Base(words[0]) != "tee" {
			names = append(names, commandFiles(words)...)
		}
	}
	return names
}

// pythonFiles lists the sources of a module's top package, if it is in the working folder.
func pythonFiles(module string) (names []string) {
	top, _, _ := strings.Cut(module, ".")
	_ = filepath.WalkDir(top, func(path string, _ fs.DirEntry, _ error) error {
		if filepath.Ext(path) == ".py" {
			names = append(names, filepath.ToSlash(path))
		}
		return nil
	})
	return append(names, top+".py")
}
