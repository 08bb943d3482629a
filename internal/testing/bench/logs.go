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
	w := bufio.NewWriter(f)
	random := rand.New(rand.NewPCG(1, 1))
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
	return b.alerts()
}

// writeRequests writes ten requests a second, each with an id of its own. All but one in a hundred have an answer a minute later.
// A row is up to five seconds late.
func (b bench) writeRequests(name string, ids int) error {
	f, err := os.Create(filepath.Join(b.folder, name))
	if err != nil {
		return err
	}
	defer f.Close()
	const perSecond, wait = 10, 60
	w := bufio.NewWriter(f)
	random := rand.New(rand.NewPCG(1, 1))
	w.WriteString("time,id,event\n")
	for id := range ids + perSecond*wait {
		if id < ids {
			fmt.Fprintf(w, "%d,%d,req\n", id/perSecond-random.IntN(6), id)
		}
		if answered := id - perSecond*wait; answered >= 0 && answered%100 != 0 {
			fmt.Fprintf(w, "%d,%d,ack\n", id/perSecond-random.IntN(6), answered)
		}
	}
	return w.Flush()
}

// alerts shows that the memory for a live alert depends on its window, and not on the rows or the keys.
func (b bench) alerts() error {
	fmt.Println("\n| Keys | Rows | Time | Memory |\n|--:|--:|--:|--:|")
	for _, ids := range []int{1_000_000, 2_000_000} {
		if err := b.writeRequests("requests.csv", ids); err != nil {
			return err
		}
		args := []string{"find", "requests.csv", "--by", "id", "--lateness", "5s", "--json", "-f", "{event = req} & !<A>(duration <= 5m & last(event = ack))"}
		ours, err := b.time(b.binary, args...)
		if err != nil {
			return err
		} else if alerts := bytes.Count(ours.output, []byte("\n")); alerts != ids/100 {
			return fmt.Errorf("%v gives %d alerts", args, alerts)
		}
		peak, err := b.peak(b.binary, args...)
		if err != nil {
			return err
		}
		fmt.Printf("| %d | %d | %v | %.0f MB |\n", ids, 2*ids-ids/100, ours, peak)
	}
	return nil
}
