//! Arrays on a devdax device, which is mapped whole and shared out.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::ops::Range;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use bytesize::ByteSize;

use crate::file::{Access, FileMap};
use crate::machine::system;
use crate::pages::BASE_PAGE;
use crate::{HUGE_PAGE, Result, Tier};

const HOW_TO_GET_ONE: &str = "`tiergraph machine` lists the devices, and `ndctl create-namespace \
    --mode=devdax` makes one";

/// The devices that are open, by their process and their number. An array can outlive its runtime,
/// so the next runtime shares the device with it.
static OPEN: Mutex<BTreeMap<(u32, u64), Weak<Device>>> = Mutex::new(BTreeMap::new());

#[derive(Debug)]
pub(crate) struct Device {
    path: PathBuf,
    map: FileMap,
    /// The end of each extent that is in use, by its start.
    taken: Mutex<BTreeMap<usize, usize>>,
    /// The lock lasts until this is closed, which the kernel does however the process ends.
    _locked: File,
}

impl Device {
    pub(super) fn open(path: &Path, may_overwrite: bool) -> Result<Arc<Self>> {
        let tier = || Tier::Device(path.into());
        let metadata = fs::metadata(path).map_err(|it| tier().error(it, HOW_TO_GET_ONE))?;
        let (major, minor) = (libc::major(metadata.rdev()), libc::minor(metadata.rdev()));
        let sysfs = PathBuf::from(format!("/sys/dev/char/{major}:{minor}"));
        let is_dax = sysfs.join("subsystem").read_link().is_ok_and(|it| it.ends_with("dax"));
        let Some(bytes) = system::number(sysfs.join("size"))
            .filter(|_| is_dax && metadata.file_type().is_char_device())
        else {
            return Err(tier().error("this is no devdax device", HOW_TO_GET_ONE));
        };
        if !may_overwrite {
            let cause = "using the device destroys what it holds";
            return Err(tier().error(cause, "confirm that with `overwrite_device`"));
        }
        let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
        let known = open.entry((std::process::id(), metadata.rdev())).or_default();
        if let Some(device) = known.upgrade() {
            return Ok(device);
        }
        let file = File::options().read(true).write(true).open(path);
        let file = file.map_err(|it| tier().error(it, "get the right to read and write it"))?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => {
                tier().error("another run is using it", "wait for that, or name another device")
            }
            TryLockError::Error(cause) => tier().error(cause, "it must be possible to lock it"),
        })?;
        let alignment = system::number(sysfs.join("align")).unwrap_or(0) as usize;
        let map = FileMap::new(&file, bytes as usize, alignment.max(HUGE_PAGE), Access::Write)
            .map_err(|it| tier().error(it, "check `ulimit -v`"))?;
        let device =
            Arc::new(Self { path: path.into(), map, taken: Mutex::default(), _locked: file });
        *known = Arc::downgrade(&device);
        Ok(device)
    }

    /// Some `bytes` of the device, which hold whatever they held.
    pub(crate) fn allocate(self: &Arc<Self>, bytes: usize) -> Result<Extent> {
        let mut taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
        let size = self.map.addresses().len();
        let Some(start) = first_fit(&taken, bytes, size) else {
            let used: usize = taken.iter().map(|(start, end)| end - start).sum();
            let [bytes, used, size] = [bytes, used, size].map(|it| ByteSize(it as u64));
            let cause = format!("no room for {bytes} more, with {used} of its {size} in use");
            return Err(Tier::Device(self.path.clone()).error(cause, "name a larger device"));
        };
        taken.insert(start, start + bytes);
        Ok(Extent { device: Arc::clone(self), range: start..start + bytes })
    }
}

/// The first gap for `bytes` below `size`. A large array starts on a huge page.
fn first_fit(taken: &BTreeMap<usize, usize>, bytes: usize, size: usize) -> Option<usize> {
    let alignment = if bytes < HUGE_PAGE { BASE_PAGE } else { HUGE_PAGE };
    let starts = [&0].into_iter().chain(taken.values()).map(|it| it.next_multiple_of(alignment));
    let mut gaps = starts.zip(taken.keys().chain([&size]));
    gaps.find(|&(start, &end)| start + bytes <= end).map(|(start, _)| start)
}

/// A part of a device, which is given back when this is dropped.
#[derive(Debug)]
pub(crate) struct Extent {
    device: Arc<Device>,
    range: Range<usize>,
}

impl Extent {
    pub(crate) fn start(&self) -> NonNull<u8> {
        // SAFETY: `first_fit` keeps the range inside the mapping.
        unsafe { self.device.map.start().add(self.range.start) }
    }

    pub(crate) fn clear(&mut self) {
        // SAFETY: the range is mapped for writing, and no other extent overlaps it.
        unsafe { self.start().write_bytes(0, self.range.len()) }
    }
}

impl Drop for Extent {
    fn drop(&mut self) {
        self.device.taken.lock().unwrap_or_else(PoisonError::into_inner).remove(&self.range.start);
    }
}

#[test]
fn an_extent_takes_the_first_aligned_gap_that_holds_it() {
    let (page, size) = (HUGE_PAGE, 8 * HUGE_PAGE);
    let taken = BTreeMap::from([(0, BASE_PAGE), (2 * page, 5 * page)]);
    let fits = [BASE_PAGE, page, 3 * page, 4 * page].map(|bytes| first_fit(&taken, bytes, size));
    assert_eq!(fits, [Some(BASE_PAGE), Some(page), Some(5 * page), None]);
}
