package memory

// usualStack is about what a check needs of a goroutine's stack.
const usualStack = 100 << 10

// ReserveStack grows the caller's stack to the usual size at once, without touching it. Left to
// itself, a stack doubles many times, and each time Go reads the tables of every function on it.
func ReserveStack() { reserve(nil) }

// filler is half of that, since a call keeps two copies of it.
type filler [usualStack / 2]byte

//go:noinline
func reserve(never *filler) {
	if never != nil {
		discard(*never)
	}
}

//go:noinline
func discard(filler) {}
