//go:build !linux || !(amd64 || arm64)

package main

func startHeap() uintptr { return 0 }

func preferHugePages(uintptr, int64) {}
