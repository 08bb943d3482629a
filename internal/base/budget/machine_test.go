package budget

import "testing"

func TestAvailableMemory(t *testing.T) {
	const machine = "MemTotal:       16777216 kB\nMemFree: 1 kB\n"
	for want, files := range map[int64]map[string]string{
		assumedMemory: {},
		16 << 30:      {"/proc/meminfo": machine, "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/memory.max": "max\n"},
		1 << 30:       {"/proc/meminfo": machine, "/proc/self/cgroup": "0::/a/b\n", "/sys/fs/cgroup/a/b/memory.max": "max\n", "/sys/fs/cgroup/a/memory.max": "1073741824\n"},
		2 << 30:       {"/proc/meminfo": machine, "/proc/self/cgroup": "5:cpu:/x\n4:memory:/job\n", "/sys/fs/cgroup/memory/job/memory.limit_in_bytes": "2147483648\n"},
		3 << 29:       {"/proc/self/limits": "Max data size unlimited unlimited bytes\nMax address space 4294967296 unlimited bytes\n", "/proc/self/status": "VmSize:\t1048576 kB\n"},
	} {
		if got := availableMemory(func(name string) string { return files[name] }); got != want {
			t.Errorf("%v: got %d, want %d", files, got, want)
		}
	}
}
