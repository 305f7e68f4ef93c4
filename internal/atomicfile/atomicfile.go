// Package atomicfile replaces a file so that readers see the old content or the new, never a part.
package atomicfile

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
)

// Write replaces a user's file. It follows a symbolic link and keeps the file's permissions;
// a device or pipe is simply written to.
func Write(path string, data []byte) error {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o666)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return Stream(path, func(f *os.File) error {
		if info != nil {
			if err := f.Chmod(info.Mode().Perm()); err != nil {
				return err
			}
		}
		_, err := f.Write(data)
		return err
	})
}

// Stream replaces path with what fill writes. The temporary file's name contains path's own.
func Stream(path string, fill func(*os.File) error) error {
	dir, name := filepath.Split(path)
	temp := dir + "." + name + "." + strconv.FormatUint(rand.Uint64(), 36)
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return &os.PathError{Op: "write", Path: path, Err: errors.Unwrap(err)}
	}
	if err = errors.Join(fill(f), f.Close()); err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		_ = os.Remove(temp)
	}
	return err
}
