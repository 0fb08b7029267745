//! How much memory a run may take. DuckDB gets half, since it can spill and the solver cannot.

use std::fs;
use std::sync::LazyLock;

/// What a run may use.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Resources {
    pub threads: Option<usize>,
    /// For the whole run.
    pub memory_bytes: Option<u64>,
}

impl Resources {
    /// For the whole run: as asked, or else nine tenths of what the system allows.
    pub fn memory(&self) -> Option<u64> {
        self.memory_bytes.or(ALLOWED.map(|bytes| bytes / 10 * 9))
    }

    /// DuckDB's share, as its setting. Where the system does not tell, DuckDB asks it.
    pub(super) fn database_memory(&self) -> String {
        self.memory().map_or("45%".to_owned(), |bytes| format!("{}B", bytes / 2))
    }
}

/// The least of the machine's memory, the container's, and half of the address space: threads and
/// libraries reserve much that they never touch.
static ALLOWED: LazyLock<Option<u64>> = LazyLock::new(|| {
    let container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
        .map(|path| number_after(path, ""));
    let others = [physical_memory(), address_space().map(|bytes| bytes / 2)];
    container.into_iter().chain(others).flatten().min()
});

/// The limit of `ulimit -v`, where the system tells.
pub(crate) fn address_space() -> Option<u64> {
    number_after("/proc/self/limits", "Max address space")
}

/// The memory that this process has written to and holds, where the system tells.
pub(crate) fn resident_memory() -> Option<u64> {
    let status = "/proc/self/status";
    number_after(status, "RssAnon:").or_else(|| number_after(status, "VmRSS:")).map(|kb| kb * 1024)
}

fn physical_memory() -> Option<u64> {
    number_after("/proc/meminfo", "MemTotal:").map(|kb| kb * 1024)
}

fn number_after(path: &str, label: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
