//! Whether a large allocation can succeed.

use std::fs::read_to_string;

/// Less than this is not worth asking about.
const SMALL: f64 = 1e8;

/// Whether so many bytes are to be had. Linux grants more than it has and ends the process later, so
/// its own figures are read too.
pub fn fits(bytes: f64) -> bool {
    let is_granted = || Vec::<u8>::new().try_reserve_exact(bytes as usize).is_ok();
    bytes < SMALL
        || ([available(), group_limit()].into_iter().flatten().all(|most| bytes <= most)
            && is_granted())
}

fn available() -> Option<f64> {
    let text = read_to_string("/proc/meminfo").ok()?;
    let kilobytes =
        |name: &str| text.split_once(name)?.1.split_whitespace().next()?.parse::<f64>().ok();
    Some(1024.0 * (kilobytes("MemAvailable:")? + kilobytes("SwapFree:")?))
}

/// The limit of a container.
fn group_limit() -> Option<f64> {
    read_to_string("/sys/fs/cgroup/memory.max").ok()?.trim().parse().ok()
}
