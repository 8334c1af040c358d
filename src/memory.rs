//! How much memory may be used, and refusing work that would need more.

use std::fs;
use std::path::Path;

use crate::{Error, Result};

/// Asking the system takes longer than work this small.
pub(crate) const ALWAYS_AVAILABLE: u64 = 16 << 20;

/// The most memory that a piece of work may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    /// Set by the user.
    Given(u64),
    /// What the work holds already, and what the system can still give.
    Available(u64),
}

impl Limit {
    /// The limit on work that holds `held` bytes so far.
    pub(crate) fn new(given: Option<u64>, held: u64) -> Self {
        given.map_or_else(|| Self::Available(available().saturating_add(held)), Self::Given)
    }

    pub(crate) fn bytes(self) -> u64 {
        let (Self::Given(bytes) | Self::Available(bytes)) = self;
        bytes
    }

    /// The error for `work`, which `needs` more: "about 3 GiB", say.
    pub(crate) fn refusal(self, work: &str, needs: &str) -> Error {
        let size = format_size(self.bytes());
        let (limit, way_out) = match self {
            Self::Given(_) => (format!("--max-memory is {size}"), "raise it"),
            Self::Available(_) => {
                (format!("{size} is available"), "free some, set a higher --max-memory to use swap")
            }
        };
        Error::TooLarge(format!(
            "{work} needs {needs} of memory, but {limit}; {way_out}, or take less input at a time"
        ))
    }
}

/// Refuses `work` that holds `held` bytes and has no room for `more`.
pub(crate) fn check(work: &str, held: u64, more: u64, given: Option<u64>) -> Result<()> {
    if given.is_none() && more <= ALWAYS_AVAILABLE {
        return Ok(());
    }
    let (limit, total) = (Limit::new(given, held), held.saturating_add(more));
    if total <= limit.bytes() {
        return Ok(());
    }
    Err(limit.refusal(work, &format!("about {}", format_size(total))))
}

/// The least of what the machine, the container and `ulimit -v` leave; no limit if none is known.
fn available() -> u64 {
    let read = |path: &str| fs::read_to_string(path).unwrap_or_default();
    let machine = figure(&read("/proc/meminfo"), "MemAvailable:").map(|kib| kib << 10);
    let container = container_room(Path::new("/sys/fs/cgroup"), &read("/proc/self/cgroup"));
    let addresses = figure(&read("/proc/self/limits"), "Max address space").map(|limit| {
        limit.saturating_sub(figure(&read("/proc/self/status"), "VmSize:").unwrap_or(0) << 10)
    });
    [machine.or_else(installed), container, addresses]
        .into_iter()
        .flatten()
        .min()
        .unwrap_or(u64::MAX)
}

/// The number after `label`, on the first line that has one.
fn figure(table: &str, label: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next()?.parse().ok())
}

/// The least room in any control group around this process. The file cache counts as room.
fn container_room(mount: &Path, memberships: &str) -> Option<u64> {
    let room = |membership: &str| {
        let (controllers, group) = membership.split_once(':')?.1.split_once(':')?;
        let (mount, limit, usage, prefix) = match controllers {
            "" => (mount.to_owned(), "memory.max", "memory.current", ""),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")
            }
            _ => return None,
        };
        let room_in = |group: &Path| {
            let read = |file| fs::read_to_string(mount.join(group).join(file)).unwrap_or_default();
            let (limit, stat) = (figure(&read(limit), "")?, read("memory.stat"));
            let cache = |list| figure(&stat, &format!("{prefix}{list}_file ")).unwrap_or(0);
            let used = figure(&read(usage), "").unwrap_or(0);
            Some(limit.saturating_sub(used.saturating_sub(cache("active") + cache("inactive"))))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room_in).min()
    };
    memberships.lines().filter_map(room).min()
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library cannot ask for the size of memory")]
fn installed() -> Option<u64> {
    // SAFETY: `sysconf` takes and returns plain numbers.
    let ask = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
}

#[cfg(not(unix))]
fn installed() -> Option<u64> {
    None
}

const PREFIXES: [&str; 5] = ["", "K", "M", "G", "T"];

/// Reads `512M`, `1.5 GiB` or `8gb`, all in powers of 1024; a bare number is bytes.
pub(crate) fn parse_size(text: &str) -> Result<u64> {
    let text = text.to_ascii_uppercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[number.len()..];
    let prefix = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = PREFIXES.iter().position(|&known| known == prefix);
    let bytes = power.zip(number.trim().parse::<f64>().ok());
    let bytes = bytes.map(|(power, number)| (number * 1024f64.powi(power as i32)) as u64);
    bytes.filter(|&bytes| bytes > 0).ok_or_else(|| Error::invalid("give a size such as 512M or 8G"))
}

/// A size for a person to read, such as `1.5 GiB`.
pub(crate) fn format_size(bytes: u64) -> String {
    match (bytes.max(1).ilog2() as usize / 10).min(PREFIXES.len() - 1) {
        0 => format!("{bytes} B"),
        power => format!("{:.1} {}iB", bytes as f64 / 1024f64.powi(power as i32), PREFIXES[power]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_and_written() {
        for (text, bytes) in [("100", 100), ("2k", 2048), ("1.5 GiB", 3 << 29), ("8GB", 8 << 30)] {
            assert_eq!(parse_size(text).unwrap(), bytes);
            assert_eq!(parse_size(&format_size(bytes)).unwrap(), bytes);
        }
        for bad in ["", "G", "0", "-1G", "8X", "nan", "inf", "1,5G", "8é"] {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn the_tightest_control_group_decides() {
        let mount = tempfile::tempdir().unwrap();
        for (file, contents) in [
            ("pod/job/memory.max", "max\n"),
            ("pod/memory.max", "1000\n"),
            ("pod/memory.current", "700\n"),
            ("pod/memory.stat", "anon 400\ninactive_file 200\nactive_file 100\n"),
            ("memory/memory.limit_in_bytes", "500\n"),
            ("memory/memory.usage_in_bytes", "50\n"),
        ] {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        }
        assert_eq!(container_room(mount.path(), "0::/pod/job\n"), Some(600));
        assert_eq!(container_room(mount.path(), "5:cpu:/a\n4:memory:/docker/a\n"), Some(450));
        assert_eq!(container_room(mount.path(), "0::/other\n"), None);
    }

    #[test]
    #[cfg(unix)]
    fn more_than_the_machine_has_is_refused() {
        let refusal = check("this", 0, installed().unwrap() + 1, None).unwrap_err();
        assert!(refusal.to_string().contains("is available"), "{refusal}");
    }
}
