//! What the system says of memory: how much it can give, and how much this process holds.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

/// The least of what the machine, the container and `ulimit` leave; no limit if none is known.
pub(super) fn available() -> u64 {
    let machine = figure(&read("/proc/meminfo"), "MemAvailable:").map(|kib| kib << 10);
    let container = container_room(Path::new("/sys/fs/cgroup"), &read("/proc/self/cgroup"));
    [machine.or_else(installed), container, address_room()]
        .into_iter()
        .flatten()
        .min()
        .unwrap_or(u64::MAX)
}

/// What `ulimit -v` and `ulimit -d` leave, if either is set. They count addresses, so room that is
/// set aside costs as much under them as room that is filled.
pub(crate) fn address_room() -> Option<u64> {
    static LIMITS: LazyLock<[Option<u64>; 2]> = LazyLock::new(|| {
        let limits = read("/proc/self/limits");
        ["Max address space", "Max data size"].map(|label| figure(&limits, label))
    });
    let room = |(limit, label): (&Option<u64>, &str)| {
        let used = || figure(&read("/proc/self/status"), label).unwrap_or(0) << 10;
        limit.map(|limit| limit.saturating_sub(used()))
    };
    LIMITS.iter().zip(["VmSize:", "VmData:"]).filter_map(room).min()
}

/// The memory that this process has filled, in bytes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Resident {
    pub(crate) own: u64,
    /// Pages of the program and of mapped files, which the system can take back at any time.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) mapped: u64,
}

impl Resident {
    /// Zero where the system does not tell. It allocates nothing, so an allocator may call it.
    #[cfg(target_os = "linux")]
    pub(crate) fn now() -> Self {
        use std::io::Read;
        let mut line = [0; 128];
        let length = fs::File::open("/proc/self/statm").and_then(|mut file| file.read(&mut line));
        let line = str::from_utf8(&line[..length.unwrap_or(0)]).unwrap_or_default();
        let page = ask(libc::_SC_PAGESIZE).unwrap_or(0);
        let mut sizes = line.split(' ').skip(1).map(|pages| pages.parse().unwrap_or(0) * page);
        let (all, mapped) = (sizes.next().unwrap_or(0), sizes.next().unwrap_or(0));
        Self { own: all.saturating_sub(mapped), mapped }
    }

    #[cfg(not(target_os = "linux"))]
    pub(crate) fn now() -> Self {
        Self::default()
    }
}

fn read(path: &str) -> String {
    fs::read_to_string(path).unwrap_or_default()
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
fn ask(name: libc::c_int) -> Option<u64> {
    // SAFETY: `sysconf` takes and returns plain numbers.
    u64::try_from(unsafe { libc::sysconf(name) }).ok()
}

#[cfg(unix)]
fn installed() -> Option<u64> {
    ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
}

#[cfg(not(unix))]
fn installed() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::claim;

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
        let refusal = claim("this", installed().unwrap() + 1).unwrap_err();
        assert!(refusal.to_string().contains("is available"), "{refusal}");
    }
}
