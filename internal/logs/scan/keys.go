package scan

import (
	"encoding/binary"
	"hash/fnv"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
)

// A runNumber stands for a key. Once that has been forgotten, it may be given to another.
type runNumber int32

// leftOut is the run of a row whose key is for another shard.
const leftOut runNumber = -1

// A newRun tells the sweeps which key a number stands for from now on.
type newRun struct {
	number runNumber
	key    []string
}

// A keyring gives each key its run.
type keyring struct {
	columns       []table.Column
	shard, shards int
	numbers       map[string]runNumber // by the code of a key: its cells, each after its length
	runs          []keyState           // by number
	free          []runNumber
	buffer        []byte // for the code of the current row
}

type keyState struct {
	// code is the key as numbers has it. It is empty if the number is free.
	code string
	// The time and the turn of the last row.
	time cell.Time
	turn int64
}

func newKeyring(t *table.Table, opts Options) (keyring, error) {
	k := keyring{shard: opts.Shard, shards: opts.Shards, numbers: map[string]runNumber{}}
	for _, name := range opts.By {
		column, ok := t.Select(name)
		if !ok {
			return keyring{}, unknownKey(t, name)
		}
		k.columns = append(k.columns, column)
	}
	return k, nil
}

func unknownKey(t *table.Table, name string) error {
	return option.Sayf("%v: %s has no column %s%s", option.By, t.Name, name, t.Suggest(name))
}

func (k *keyring) hasKey(cells [][]byte) bool {
	for _, c := range k.columns {
		if cell.IsMissing(cells[c]) {
			return false
		}
	}
	return true
}

// runOf returns the number for the key of a row, and reports whether that is new.
func (k *keyring) runOf(cells [][]byte) (_ runNumber, isNew bool) {
	if k.columns == nil && k.runs != nil {
		return 0, false
	}
	k.buffer = k.buffer[:0]
	for _, c := range k.columns {
		k.buffer = binary.AppendUvarint(k.buffer, uint64(len(cells[c])))
		k.buffer = append(k.buffer, cells[c]...)
	}
	if number, isKnown := k.numbers[string(k.buffer)]; isKnown {
		return number, false
	}
	if k.shards > 1 && k.columns != nil {
		hash := fnv.New64a()
		hash.Write(k.buffer)
		// The lowest bits of this hash depend on too little of the key.
		if int((hash.Sum64()>>8)%uint64(k.shards)) != k.shard-1 {
			return leftOut, false
		}
	}
	number := runNumber(len(k.runs))
	if n := len(k.free); n > 0 {
		number = k.free[n-1]
		k.free = k.free[:n-1]
	} else {
		k.runs = append(k.runs, keyState{})
	}
	k.runs[number] = keyState{code: string(k.buffer), time: cell.Earliest}
	k.numbers[k.runs[number].code] = number
	return number, true
}

func (k *keyring) keyOf(cells [][]byte) (key []string) {
	for _, c := range k.columns {
		key = append(key, string(cells[c]))
	}
	return key
}

// forget frees the numbers of runs that the sweeps had dropped after so many turns.
// The reader is ahead of them, so it keeps a number that it has given to a row since.
func (k *keyring) forget(numbers []runNumber, turns int64) {
	for _, number := range numbers {
		if state := &k.runs[number]; state.code != "" && state.turn < turns {
			delete(k.numbers, state.code)
			state.code = ""
			k.free = append(k.free, number)
		}
	}
}
