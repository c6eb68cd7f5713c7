//! Refusing work that would not fit in memory, before it starts.

use crate::{Error, Result};
use std::fs::read_to_string;
use std::path::Path;

/// Less than this is not worth asking about.
const NEGLIGIBLE: u64 = 50_000_000;

pub(crate) fn check(needed: u64) -> Result<()> {
    if needed < NEGLIGIBLE {
        return Ok(());
    }
    // Reserving touches no page. It fails under a cap on the address space, and on systems that do not overcommit.
    let mut probe: Vec<u8> = Vec::new();
    let is_granted =
        usize::try_from(needed).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(&probe);
    let available = [free_on_linux(), limit_of_cgroup()]
        .into_iter()
        .flatten()
        .min()
        .filter(|&bytes| bytes < needed);
    if is_granted && available.is_none() {
        Ok(())
    } else {
        Err(Error::TooLarge { needed, available })
    }
}

fn free_on_linux() -> Option<u64> {
    let text = read_to_string("/proc/meminfo").ok()?;
    let kilobytes = |name: &str| {
        text.lines().find_map(|line| {
            line.strip_prefix(name)?.split_whitespace().next()?.parse::<u64>().ok()
        })
    };
    Some(1024 * (kilobytes("MemAvailable:")? + kilobytes("SwapFree:").unwrap_or(0)))
}

/// Containers and Slurm set their limits so, on this process's group or on one above it.
fn limit_of_cgroup() -> Option<u64> {
    let text = read_to_string("/proc/self/cgroup").ok()?;
    let limit = |line: &str| {
        let (root, file, group) = match line.split_once(":memory:") {
            Some((_, group)) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            None => ("/sys/fs/cgroup", "memory.max", line.strip_prefix("0::")?),
        };
        let read = |group: &Path| {
            read_to_string(format!("{root}{}/{file}", group.display())).ok()?.trim().parse().ok()
        };
        Path::new(group).ancestors().filter_map(read).min()
    };
    text.lines().filter_map(limit).min()
}
