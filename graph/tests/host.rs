//! The library leaves the panic hook to its host. The hook is the process's, so this test has a
//! program to itself.

#![cfg(feature = "webgraph")]

use std::sync::Mutex;
use std::{fs, panic};

use tiergraph_graph::{Graph, is_panic_caught};
use tiergraph_runtime::Runtime;

#[test]
fn the_hosts_hook_sees_each_panic_and_can_tell_those_that_become_errors() {
    static SEEN: Mutex<Vec<bool>> = Mutex::new(Vec::new());
    let (rt, folder) = (Runtime::with_threads(1).unwrap(), tempfile::tempdir().unwrap());
    // The first list claims more neighbours than the graph has edges.
    fs::write(folder.path().join("g.graph"), "\u{7f}").unwrap();
    fs::write(folder.path().join("g.properties"), "nodes=8\narcs=1").unwrap();

    panic::set_hook(Box::new(|_| SEEN.lock().unwrap().push(is_panic_caught())));
    let loaded = Graph::load(&rt, folder.path().join("g.graph"));
    let own = panic::catch_unwind(|| panic!("the host's own"));
    drop(panic::take_hook());

    assert!(loaded.is_err() && own.is_err());
    assert_eq!(*SEEN.lock().unwrap(), [true, false]);
}
