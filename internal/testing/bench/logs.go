package main

import (
	"bufio"
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// writeLog writes rows in which every req has an ack within 9 rows.
func (b bench) writeLog(name string, rows int) error {
	f, err := os.Create(filepath.Join(b.folder, name))
	if err != nil {
		return err
	}
	defer f.Close()
	w, random := bufio.NewWriter(f), rand.New(rand.NewPCG(1, 1))
	w.WriteString("time,host,req,ack,load\n")
	for row := range rows {
		fmt.Fprintf(w, "%d,h%d,%d,%d,%d\n", row, random.IntN(100), random.IntN(2), map[bool]int{true: 1}[row%9 == 0 || random.IntN(9) == 0], random.IntN(100))
	}
	return w.Flush()
}

func (b bench) logs() error {
	sizes := []int{1_000_000, 10_000_000}
	scans := make([]timing, len(sizes))
	for i, rows := range sizes {
		err := b.writeLog(fmt.Sprint(i, ".csv"), rows)
		if err == nil {
			scans[i], err = b.time("mawk", "-F,", "{n += NF}", fmt.Sprint(i, ".csv"))
		}
		if err != nil {
			return err
		}
	}
	fmt.Println("\n| Question | A million rows | Over the scan | Memory | Ten million | Over the scan | Memory |\n|---|--:|--:|--:|--:|--:|--:|")
	for _, args := range [][]string{
		{"check", "-f", "[G](first(req) & len = 10 -> some(ack))"},
		{"check", "-f", "[G](first(req) & len = 1000 -> some(ack))"},
		{"find", "--count", "-f", "first(req) & last(ack)"},
		{"find", "--count", "--select", "merged", "-f", "len = 1000 & share(load > 90) > 10%"},
		{"find", "--count", "--by", "host", "-f", "load < 50 & duration >= 10m"},
		{"find", "--count", "-f", "{req} & !<A>(duration <= 5s & last(ack))"},
	} {
		fmt.Printf("| `%s` |", args[len(args)-1])
		for i := range sizes {
			args := append(args[:len(args):len(args)], "--json", fmt.Sprint(i, ".csv"))
			ours, err := b.time(b.binary, args...)
			if err != nil {
				return err
			} else if !bytes.Contains(ours.output, []byte(`"holds"`)) && !bytes.HasPrefix(ours.output, []byte(`{"count":`)) {
				return fmt.Errorf("%v gives %s", args, ours.output)
			}
			peak, err := b.peak(b.binary, args...)
			if err != nil {
				return err
			}
			fmt.Printf(" %v | %.1f | %.0f MB |", ours, ours.over(scans[i]), peak)
		}
		fmt.Println()
	}
	return nil
}
