//! How much memory the process may have.
//!
//! Linux grants more than it has and ends the process later, so its own figures are read. Other systems set
//! no limit here.

use std::fs::read_to_string;
use std::path::Path;

use crate::{Error, check};

/// Less than this is not worth asking about.
const SMALL: f64 = 1e8;

/// Whether the process can allocate this many more bytes.
pub fn fits(bytes: f64) -> bool {
    let is_granted = || Vec::<u8>::new().try_reserve_exact(bytes as usize).is_ok();
    bytes < SMALL || (bytes <= available() && is_granted())
}

/// The bytes of an option `memory_limit`, which is in megabytes and may be infinite.
///
/// # Errors
/// If it is negative or NaN.
pub fn limit_in_bytes(megabytes: f64) -> Result<usize, Error> {
    check::that(megabytes >= 0.0, "memory_limit", megabytes, "0 or more megabytes")?;
    Ok((megabytes * 1e6).round() as usize)
}

/// The default limit on a store that may take `most` bytes. Growing copies it, so it gets a third of what is left.
pub fn allowance(most: usize) -> usize {
    most.min((available() / 3.0) as usize)
}

/// The bytes that are left: in the machine, in the process's control groups, and under `ulimit`.
pub fn available() -> f64 {
    let [machine, limits, status, groups] =
        ["meminfo", "self/limits", "self/status", "self/cgroup"].map(proc_file);
    let free = kilobytes(&machine, "MemAvailable:").zip(kilobytes(&machine, "SwapFree:"));
    let left = |limit, usage| Some(number_after(&limits, limit)? - kilobytes(&status, usage)?);
    let resident = kilobytes(&status, "RssAnon:").unwrap_or(0.0);
    let amounts = [
        free.map(|(memory, swap)| memory + swap),
        group_limit(&groups, Path::new("/sys/fs/cgroup")).map(|limit| limit - resident),
        left("Max address space", "VmSize:"),
        left("Max data size", "VmData:"),
    ];
    amounts.into_iter().flatten().fold(f64::INFINITY, f64::min).max(0.0)
}

/// The bytes that the process has allocated, or 0 if that is not known.
pub fn allocated() -> f64 {
    kilobytes(&proc_file("self/status"), "VmData:").unwrap_or(0.0)
}

/// The least limit of the process's groups and of those above them. A line of `groups` is `0::/path`, or
/// `7:memory:/path` in the first version of control groups.
fn group_limit(groups: &str, root: &Path) -> Option<f64> {
    let limit = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
        let file = if controllers.is_empty() { "memory.max" } else { "memory.limit_in_bytes" };
        let read = |group| read_to_string(root.join(controllers).join(group).join(file)).ok();
        let texts = Path::new(path).ancestors().filter_map(read);
        texts.filter_map(|text| text.trim().parse().ok()).reduce(f64::min)
    };
    groups.lines().filter_map(limit).reduce(f64::min)
}

fn proc_file(name: &str) -> String {
    read_to_string(Path::new("/proc").join(name)).unwrap_or_default()
}

fn kilobytes(text: &str, name: &str) -> Option<f64> {
    Some(1024.0 * number_after(text, name)?)
}

fn number_after(text: &str, name: &str) -> Option<f64> {
    text.split_once(name)?.1.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use std::fs;

    #[test]
    fn a_limit_is_in_megabytes() {
        assert_eq!(super::limit_in_bytes(0.02), Ok(20_000));
        assert_eq!(super::limit_in_bytes(f64::INFINITY), Ok(usize::MAX));
        assert!(super::limit_in_bytes(-1.0).is_err() && super::limit_in_bytes(f64::NAN).is_err());
    }

    #[test]
    fn the_least_limit_of_nested_groups_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("jobs/memory.max", "9000\n"),
            ("jobs/7/memory.max", "4000\n"),
            ("jobs/7/step/memory.max", "max\n"),
            ("memory/old/memory.limit_in_bytes", "3000\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        let limit = |groups| super::group_limit(groups, root.path());
        assert_eq!(limit("0::/jobs/7/step\n"), Some(4000.0));
        assert_eq!(limit("3:cpu:/jobs\n7:memory:/old/task\n"), Some(3000.0));
        assert_eq!(limit("0::/\n"), None);
    }
}
