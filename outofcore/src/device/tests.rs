//! The queue, on each transport, and on one that fails in every way that the kernel may.

use std::io;
use std::sync::Arc;

use proptest::prelude::*;
use tiergraph_alloc::Memory;

use super::buffer::Buffer;
use super::page::{PAGE, Page};
use super::queue::Queue;
use super::shared::Device;
use super::transport::{Outcome, Transfer, Transport};
use super::volume::{Member, Owner, Volume};
use crate::{EngineOptions, Io};

const BUFFER: usize = 20 * PAGE;

#[derive(Clone, Copy, Debug)]
enum Fault {
    None,
    Short(usize),
    Errno(i32),
}

/// Ends the newest transfer first, with each of the faults in turn.
struct Unreliable(Vec<Transfer>, Vec<Fault>);

impl Transport for Unreliable {
    unsafe fn begin(&mut self, transfer: Transfer) -> io::Result<()> {
        self.0.push(transfer);
        Ok(())
    }

    fn send(&mut self, _: bool) -> io::Result<()> {
        Ok(())
    }

    fn outcome(&mut self) -> Option<Outcome> {
        let mut transfer = self.0.pop()?;
        self.1.rotate_left(1);
        match self.1[0] {
            Fault::None => {}
            Fault::Short(bytes) => transfer.bytes = transfer.bytes.min(bytes),
            Fault::Errno(code) => {
                return Some((transfer.tag, Err(io::Error::from_raw_os_error(code))));
            }
        }
        // SAFETY: `begin` was promised the file and the buffer.
        Some(unsafe { transfer.perform() })
    }
}

fn device(io: Io) -> Arc<Device> {
    let options = EngineOptions { io, ..Default::default() };
    Device::new(Memory::new(&Default::default()).unwrap(), 1, &options)
}

fn volume(files: usize) -> Arc<Volume> {
    let member = |number| {
        Member::new(tempfile::tempfile().unwrap(), Owner::File(format!("file{number}").into()))
    };
    Arc::new(Volume::new((0..files).map(member).collect()))
}

fn unreliable(volume: &Arc<Volume>, faults: Vec<Fault>) -> Queue {
    let buffer = Buffer::new(&Memory::new(&Default::default()).unwrap(), BUFFER).unwrap();
    Queue::new(Box::new(Unreliable(Vec::new(), faults)), buffer, volume, 32, Arc::default())
}

fn page(number: usize) -> Page {
    std::array::from_fn(|at| (number * 31 + at * 7 + at / 256) as u8)
}

/// Writes `count` pages, and reads them back in requests of `sizes`.
fn round_trip(mut queue: Queue, count: usize, sizes: &[usize]) {
    let pages: Vec<Page> = (0..count).map(page).collect();
    queue.write(0, &pages).unwrap();
    while queue.next().unwrap().is_some() {}
    let (mut asked, mut read) = (0, Vec::<Page>::new());
    while read.len() < count {
        let size = sizes[asked % sizes.len()].min(queue.reach(asked)).min(count - asked);
        if size > 0 && queue.read(asked, size * PAGE) {
            asked += size;
            continue;
        }
        let (first, pages) = queue.next().unwrap().unwrap();
        assert_eq!(first, read.len());
        read.extend(pages);
    }
    assert!(read == pages);
    assert_eq!([queue.traffic.bytes_read, queue.traffic.bytes_written], [(count * PAGE) as u64; 2]);
}

#[test]
fn pages_come_back_from_their_stripes() {
    for io in [Io::Auto, Io::Threads] {
        let volume = volume(3);
        round_trip(device(io).queue(&volume, BUFFER).unwrap(), 300, &[1, 5, 2]);
        let pages = |member: &Member| member.file.metadata().unwrap().len() as usize / PAGE;
        assert_eq!(volume.members().iter().map(pages).collect::<Vec<_>>(), [128, 108, 64]);
    }
}

#[test]
fn a_failure_names_its_file_and_its_cause() {
    let failure = |fault, is_write| {
        let mut queue = unreliable(&volume(2), vec![fault]);
        match is_write {
            true => queue.write(64, &[page(0)]).unwrap(),
            false => assert!(queue.read(64, PAGE)),
        }
        queue.next().unwrap_err().to_string()
    };
    assert!(failure(Fault::Errno(libc::EIO), false).starts_with("file1: Input/output error"));
    assert!(failure(Fault::Errno(libc::ENOSPC), true).starts_with("file1: No space left"));
    assert!(failure(Fault::Errno(libc::EAGAIN), false).starts_with("file1: Resource temporarily"));
    assert_eq!(failure(Fault::Short(0), true), "file1: write zero");
    assert_eq!(failure(Fault::None, false), "file1: the file is cut short");
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn short_and_interrupted_transfers_go_on(
        mut faults in prop::collection::vec(prop_oneof![
            (1..3 * PAGE).prop_map(Fault::Short),
            prop::sample::select(&[libc::EINTR, libc::EAGAIN, libc::EINVAL][..]).prop_map(Fault::Errno),
        ], 0..6),
        sizes in prop::collection::vec(1..8_usize, 1..5),
        files in 1..3_usize,
    ) {
        faults.push(Fault::None);
        round_trip(unreliable(&volume(files), faults), 80, &sizes);
    }
}
