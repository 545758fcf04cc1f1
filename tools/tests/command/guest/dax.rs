//! Persistent memory in app-direct mode.

use nix::sys::resource::{UsageWho, getrusage};
use tiergraph_alloc::{HUGE_PAGE, Medium, Tier};

use super::{DAX_DEVICE, DAX_FOLDER, guest_tests, runtime, smaps};
use crate::Folder;
use crate::tiers::places;

const PAGES: usize = 16;

fn faults() -> usize {
    let usage = getrusage(UsageWho::RUSAGE_THREAD).unwrap();
    (usage.minor_page_faults() + usage.major_page_faults()) as usize
}

/// `Rss` is no measure of this, since it can count mapped DAX pages.
fn free_ram() -> usize {
    let text = std::fs::read_to_string("/proc/meminfo").unwrap();
    let mut words = text.split_whitespace().skip_while(|&it| it != "MemFree:");
    words.nth(1).unwrap().parse::<usize>().unwrap() << 10
}

guest_tests! {
    fn arrays_on_dax_are_zero_and_take_huge_pages_and_no_ram() {
        for (tier, medium) in [(DAX_FOLDER, Medium::DaxFile), (DAX_DEVICE, Medium::DaxDevice)] {
            let tier: Tier = tier.parse().unwrap();
            let memory = runtime(1, |it| (it.state_on, it.overwrite_device) = (tier, true)).memory();
            let (free, mut array) = (free_ram(), memory.unspecified::<u8>(PAGES * HUGE_PAGE).unwrap());
            let before = faults();
            array.fill(7);
            assert!(faults() - before <= 2 * PAGES, "{medium}: {} faults", faults() - before);
            assert!(free_ram() + array.len() / 4 > free, "{medium}");
            assert_eq!(smaps(&array, "Anonymous:"), "0 kB");
            let held = memory.census().state[0];
            assert_eq!((held.medium, held.bytes), (medium, array.len() as u64));
            drop(array);
            assert!(memory.zeroed::<u64>(PAGES * HUGE_PAGE / 8).unwrap().iter().all(|&it| it == 0));
        }
    }

    fn a_full_tier_is_an_error() {
        for tier in [DAX_FOLDER, DAX_DEVICE] {
            let line = format!("tiergraph bfs urand:23 --edges-on {tier} --overwrite-device");
            let message = Folder::with("").refusal(&line, 1);
            let has_size = message.contains("MiB") || message.contains("GiB");
            assert!(message.contains(tier) && has_size, "{message}");
        }
    }

    fn a_killed_run_leaves_nothing_in_the_folder() {
        let folder = Folder::with("");
        let used = format!("sync; ls -A {DAX_FOLDER}; df {DAX_FOLDER}");
        let before = folder.text(&used);
        let during = folder.text(&format!(
            "tiergraph pr urand:15 --edges-on {DAX_FOLDER} --trials 1000000 & \
             until [ $(grep -c {DAX_FOLDER} /proc/$!/maps) -ge 3 ]; do :; done; \
             kill -STOP $!; {used}; kill -KILL $!; wait"
        ));
        assert_ne!(during, before);
        assert_eq!(folder.text(&used), before);
    }

    fn a_device_is_used_only_when_confirmed_and_by_one_run() {
        let (folder, line) = (Folder::with("0 1"), format!("tiergraph bfs input --edges-on {DAX_DEVICE}"));
        assert!(folder.refusal(&line, 1).contains("--overwrite-device"));
        let line = line + " --overwrite-device";
        let other = runtime(1, |it| (it.edges_on, it.overwrite_device) = (DAX_DEVICE.parse().unwrap(), true));
        assert!(folder.refusal(&line, 1).contains("another run"));
        let beside = runtime(1, |it| (it.state_on, it.overwrite_device) = (DAX_DEVICE.parse().unwrap(), true));
        let ones = beside.array(1000, 1_u8).unwrap();
        drop(beside);
        let later = runtime(1, |it| (it.state_on, it.overwrite_device) = (DAX_DEVICE.parse().unwrap(), true));
        assert_eq!((later.array(1000, 2_u8).unwrap()[0], ones[0]), (2, 1));
        drop((other, later, ones));
        assert_eq!(places(&folder.json(&line), "edges"), ["dax-device"]);
    }

    fn a_grid_on_dax_is_read_in_place() {
        let (folder, scratch) = (Folder::with(""), format!("{DAX_FOLDER}/layouts"));
        folder.text(&format!("mkdir {scratch}; tiergraph import kron:13 g.tg"));
        let line = format!("tiergraph bfs g.tg --engine grid --scratch {scratch} --verify");
        let summary = folder.json(&format!("{line} --state-on {DAX_FOLDER}"));
        folder.text(&format!("rm -r {scratch}"));
        assert_eq!(summary["io"]["method"], "mapped");
        assert_eq!([places(&summary, "edges"), places(&summary, "state")], [["dax-file"]; 2]);
    }

    fn a_graph_on_dax_is_mapped_once_it_is_too_large_to_copy() {
        let (folder, graph) = (Folder::with(""), format!("{DAX_FOLDER}/large.tg"));
        folder.text(&format!("tiergraph import urand:18 {graph} --no-weights"));
        assert_eq!(folder.json(&format!("tiergraph cc {graph}"))["engine"], "memory");
        // The least budget is that of the program and of the state; a copy takes 34 MiB more.
        let summary = folder.in_least(&format!("tiergraph cc {graph}"));
        folder.text(&format!("rm {graph}"));
        assert_eq!(summary["engine"], "mapped");
        assert_eq!(places(&summary, "edges"), ["dax-file"]);
    }
}
