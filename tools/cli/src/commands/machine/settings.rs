//! The kernel's settings and devices that bear on a run, from `/sys` and `/proc`.

use std::fs;
use std::path::{Path, PathBuf};

pub(super) const TRANSPARENT: &str = "sys/kernel/mm/transparent_hugepage";

pub(super) struct Settings {
    pub(super) processor: Option<String>,
    /// The release of Linux.
    pub(super) kernel: String,
    pub(super) pools: Vec<Pool>,
    /// When the kernel gives transparent huge pages, and how hard it tries.
    pub(super) transparent: Option<String>,
    pub(super) defrag: Option<String>,
    pub(super) numa_balancing: Option<u64>,
    pub(super) mounts: Vec<Mount>,
    pub(super) devices: Vec<Device>,
}

/// The reserved pages of one size.
pub(super) struct Pool {
    pub(super) page_bytes: u64,
    pub(super) total: u64,
    pub(super) free: u64,
}

/// A file system that is mounted with DAX, or could be.
pub(super) struct Mount {
    pub(super) device: String,
    pub(super) folder: String,
    /// Whether every file in it is reached directly.
    pub(super) is_dax: bool,
}

/// A devdax device.
pub(super) struct Device {
    pub(super) name: String,
    pub(super) bytes: u64,
    /// The node that it has been added to as system RAM.
    pub(super) node: Option<u64>,
}

impl Settings {
    /// The settings of the machine whose file system starts at `root`.
    pub(super) fn read(root: &Path) -> Self {
        let chosen = |file: &str| {
            let choices = text(root.join(TRANSPARENT).join(file));
            Some(choices.split_once('[')?.1.split_once(']')?.0.to_owned())
        };
        let mut pools: Vec<Pool> = entries(&root.join("sys/kernel/mm/hugepages"), pool);
        pools.sort_by_key(|pool| pool.page_bytes);
        let model = |line: &str| {
            Some(line.strip_prefix("model name")?.split_once(':')?.1.trim().to_owned())
        };
        Self {
            processor: text(root.join("proc/cpuinfo")).lines().find_map(model),
            kernel: text(root.join("proc/sys/kernel/osrelease")).trim().to_owned(),
            pools,
            transparent: chosen("enabled"),
            defrag: chosen("defrag"),
            numa_balancing: number(root.join("proc/sys/kernel/numa_balancing")),
            mounts: text(root.join("proc/self/mounts")).lines().filter_map(mount).collect(),
            devices: entries(&root.join("sys/bus/dax/devices"), device),
        }
    }
}

fn text(file: PathBuf) -> String {
    String::from_utf8_lossy(&fs::read(file).unwrap_or_default()).into_owned()
}

fn number(file: PathBuf) -> Option<u64> {
    text(file).trim().parse().ok()
}

/// What `read` makes of each entry of `folder` and its name, in order of name.
fn entries<T>(folder: &Path, read: fn(&Path, &str) -> Option<T>) -> Vec<T> {
    let mut paths: Vec<PathBuf> =
        folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths.iter().filter_map(|path| read(path, path.file_name()?.to_str()?)).collect()
}

fn pool(folder: &Path, name: &str) -> Option<Pool> {
    let kibibytes: u64 = name.strip_prefix("hugepages-")?.strip_suffix("kB")?.parse().ok()?;
    let [total, free] = ["nr_hugepages", "free_hugepages"].map(|file| number(folder.join(file)));
    Some(Pool { page_bytes: kibibytes << 10, total: total?, free: free? })
}

fn device(folder: &Path, name: &str) -> Option<Device> {
    let is_ram = folder.join("driver").read_link().is_ok_and(|driver| driver.ends_with("kmem"));
    let node = number(folder.join("target_node")).filter(|_| is_ram);
    let bytes = number(folder.join("size")).filter(|&bytes| bytes > 0)?;
    Some(Device { name: name.to_owned(), bytes, node })
}

fn mount(line: &str) -> Option<Mount> {
    let [device, folder, _, options, ..] = line.split(' ').collect::<Vec<&str>>()[..] else {
        return None;
    };
    let escapes = [("\\040", " "), ("\\011", "\t"), ("\\012", "\n"), ("\\134", "\\")];
    let plain = |field: &str| {
        escapes.iter().fold(field.to_owned(), |text, (escape, it)| text.replace(escape, it))
    };
    let is_dax = options.split(',').any(|option| option == "dax" || option == "dax=always");
    // A name that ends in `s` is of a namespace in sector mode, which cannot do DAX.
    let could_be = device.starts_with("/dev/pmem") && !device.contains('s');
    (is_dax || could_be).then(|| Mount { device: plain(device), folder: plain(folder), is_dax })
}
