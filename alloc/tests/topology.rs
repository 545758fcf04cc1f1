//! Topology and seating, on sysfs trees of machines that this one is not.

use std::fs;

use tiergraph_alloc::Topology;

/// Two sockets of two cores whose hardware threads are numbered side by side, and a node of
/// memory alone.
fn machine(allowed: &[usize]) -> Topology {
    let root = tempfile::tempdir().unwrap();
    let write = |file: String, text: String| {
        let path = root.path().join("devices/system").join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text + "\n").unwrap();
    };
    write("node/online".into(), "0-1,3".into());
    for (node, cpus) in [(0, "0-3"), (1, "4-7"), (3, "")] {
        write(format!("node/node{node}/cpulist"), cpus.into());
        write(format!("node/node{node}/meminfo"), format!("Node {node} MemTotal:  2048 kB"));
    }
    for cpu in 0..8 {
        let siblings = format!("{}-{}", cpu & !1, cpu | 1);
        write(format!("cpu/cpu{cpu}/topology/thread_siblings_list"), siblings);
    }
    Topology::from_sysfs(root.path(), allowed)
}

fn cpus(topology: &Topology, threads: usize, own_cpu: bool) -> Vec<Vec<usize>> {
    topology.seats(threads, own_cpu).into_iter().map(|seat| seat.cpus).collect()
}

#[test]
fn workers_fill_physical_cores_of_every_node_first() {
    let topology = machine(&[0, 1, 2, 3, 4, 5, 6, 7]);
    let nodes: Vec<_> = topology.nodes().iter().map(|node| (node.id, node.bytes)).collect();
    assert_eq!(nodes, [(0, 2 << 20), (1, 2 << 20), (3, 2 << 20)]);
    assert_eq!(cpus(&topology, 2, true), [[0], [4]]);
    assert_eq!(cpus(&topology, 5, true), [[0], [2], [1], [4], [6]]);
}

#[test]
fn workers_stay_on_allowed_cpus_however_many_they_are() {
    assert_eq!(cpus(&machine(&[5, 6]), 3, false), [[5, 6]; 3]);
}

#[test]
fn a_kernel_without_numa_has_one_node() {
    let topology = Topology::from_sysfs(tempfile::tempdir().unwrap().path(), &[2, 3]);
    assert_eq!(topology.nodes().len(), 1);
    assert_eq!(topology.nodes()[0].cpus, [2, 3]);
}
