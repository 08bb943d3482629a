package mona

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
)

// Run gives a program to MONA, in a folder of the caller's. It returns the
// length of a shortest counterexample, or 0 if the program is valid.
func Run(ctx context.Context, folder, program string) (int, error) {
	file := filepath.Join(folder, "problem.mona")
	if err := os.WriteFile(file, []byte(program), 0o666); err != nil {
		return 0, err
	}
	out, err := exec.CommandContext(ctx, "mona", "-q", file).CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("mona: %w: %.300s", err, out)
	}
	return Length(out)
}

// Length reads what Run returns from MONA's output.
func Length(out []byte) (int, error) {
	if bytes.Contains(out, []byte("Formula is valid")) {
		return 0, nil
	}
	last := regexp.MustCompile(`(?s)counter-example.*?\ne = (\d+)`).FindSubmatch(out)
	if last == nil {
		return 0, fmt.Errorf("mona: no verdict in %.300q", out)
	}
	position, err := strconv.Atoi(string(last[1]))
	return position + 1, err
}
