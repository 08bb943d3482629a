package budget

import (
	"bytes"
	"io"
)

type writer struct {
	budget *Budget
	w      io.Writer
}

// Writer returns w, with its writes counted as work. If w is a bytes.Buffer,
// its growth is checked too.
func (b *Budget) Writer(w io.Writer) io.Writer { return writer{b, w} }

func (w writer) Write(p []byte) (int, error) {
	w.budget.Spend(1 + len(p)/8)
	buffer, isBuffer := w.w.(*bytes.Buffer)
	if isBuffer && buffer.Available() < len(p) && buffer.Cap() >= largeAllocation {
		// The buffer is about to double.
		w.budget.Reserve(2*buffer.Cap() + len(p))
	}
	return w.w.Write(p)
}
