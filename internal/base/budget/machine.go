package budget

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
)

// assumedMemory stands in for the machine's memory where /proc does not tell.
const assumedMemory = 8 << 30

// DefaultMemory returns three quarters of the memory that the machine, the
// cgroup and the resource limits of the process allow. The rest is left to other
// programs, and to what is allocated between two polls.
func DefaultMemory() int64 {
	read := func(name string) string {
		data, _ := os.ReadFile(name) // A missing file sets no limit.
		return string(data)
	}
	return availableMemory(read) / 4 * 3
}

// availableMemory returns the least of the limits that the files of Linux tell of.
func availableMemory(read func(name string) string) int64 {
	total := int64(assumedMemory)
	if kb, ok := numberAfter(read("/proc/meminfo"), "MemTotal:"); ok {
		total = kb << 10
	}
	return min(total, cgroupLimit(read), resourceLimit(read))
}

// cgroupLimit returns the least limit of the process's control groups and of all groups above them.
func cgroupLimit(read func(name string) string) int64 {
	least := int64(math.MaxInt64)
	for line := range strings.Lines(read("/proc/self/cgroup")) {
		// A line is "4:memory:/path" in version 1, and "0::/path" in version 2.
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		var root, file string
		switch controllers := fields[1]; {
		case controllers == "":
			root, file = "/sys/fs/cgroup", "memory.max"
		case strings.Contains(controllers, "memory"):
			root = "/sys/fs/cgroup/memory"
			file = "memory.limit_in_bytes"
		default:
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			if n, ok := numberAfter(read(path.Join(root, group, file)), ""); ok {
				least = min(least, n)
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}

// resourceLimit returns what ulimit -v and -d leave. These count address space, which the Go runtime
// never gives back. A table that grows leaves about its own size behind, so only half can be used.
func resourceLimit(read func(name string) string) int64 {
	const enoughToStart = 16 << 20
	least := int64(math.MaxInt64)
	limits := read("/proc/self/limits")
	for limit, usage := range map[string]string{"Max address space": "VmSize:", "Max data size": "VmData:"} {
		if allowed, ok := numberAfter(limits, limit); ok {
			usedKB, _ := numberAfter(read("/proc/self/status"), usage)
			left := allowed - usedKB<<10
			least = min(least, max(left/2, enoughToStart))
		}
	}
	return least
}

// numberAfter returns the first word after a key, if that is a number.
func numberAfter(text, key string) (int64, bool) {
	_, rest, _ := strings.Cut(text, key)
	for field := range strings.FieldsSeq(rest) {
		n, err := strconv.ParseInt(field, 10, 64)
		return n, err == nil
	}
	return 0, false
}
