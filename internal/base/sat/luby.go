package sat

// Luby returns term i, from 1, of the sequence 1, 1, 2, 1, 1, 2, 4, 1, and so on, which spaces out restarts.
func Luby(i int) int {
	size := 1
	for size < i {
		size = 2*size + 1
	}
	if size == i {
		return (size + 1) / 2
	}
	return Luby(i - size/2)
}
