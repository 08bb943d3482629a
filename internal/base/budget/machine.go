package budget

import (
	"os"
	"path"
	"strconv"
	"strings"
)

// assumedMemory stands in for the machine's memory where /proc does not tell.
const assumedMemory = 8 << 30

// DefaultMemory returns three quarters of the memory that the machine, the
// cgroup and the resource limits of the process allow.
func DefaultMemory() int64 {
	return availableMemory(func(name string) string {
		data, _ := os.ReadFile(name) // a missing file sets no limit
		return string(data)
	}) / 4 * 3
}

func availableMemory(read func(name string) string) int64 {
	total := int64(assumedMemory)
	if kb, ok := numberAfter(read("/proc/meminfo"), "MemTotal:"); ok {
		total = kb << 10
	}
	for line := range strings.Lines(read("/proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !strings.Contains(fields[1], "memory") {
			continue
		}
		root, file := "/sys/fs/cgroup", "memory.max"
		if fields[1] != "" {
			root, file = "/sys/fs/cgroup/memory", "memory.limit_in_bytes"
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			if n, ok := numberAfter(read(path.Join(root, group, file)), ""); ok {
				total = min(total, n)
			}
			if group == "/" {
				break
			}
		}
	}
	// These two limits count address space, which the Go runtime never gives
	// back: tables that grow leave about their own size behind.
	limits := read("/proc/self/limits")
	for limit, usage := range map[string]string{"Max address space": "VmSize:", "Max data size": "VmData:"} {
		if n, ok := numberAfter(limits, limit); ok {
			kb, _ := numberAfter(read("/proc/self/status"), usage)
			total = min(total, max((n-kb<<10)/2, 16<<20))
		}
	}
	return total
}

func numberAfter(text, key string) (int64, bool) {
	_, rest, _ := strings.Cut(text, key)
	for field := range strings.FieldsSeq(rest) {
		n, err := strconv.ParseInt(field, 10, 64)
		return n, err == nil
	}
	return 0, false
}
