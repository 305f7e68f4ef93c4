//go:build !linux || !(amd64 || arm64)

package main

func heapStart() uintptr { return 0 }

func preferHugePages(uintptr, int64) {}
