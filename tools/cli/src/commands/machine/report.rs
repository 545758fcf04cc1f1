//! The machine, for people and for scripts.

use bytesize::ByteSize;
use serde_json::{Value, json};
use tiergraph_alloc::{Cgroup, Medium, Node, Topology};

use super::advice::Advice;
use super::settings::{Device, Mount, Pool, Settings};
use crate::text::{line, memory};

pub(super) fn nodes_json(topology: &Topology) -> Value {
    let node = |it: &Node| {
        json!({"id": it.id, "medium": it.medium.to_string(), "cpus": it.cpus, "bytes": it.bytes,
               "free_bytes": it.free_bytes, "cache_bytes": it.cache_bytes,
               "bytes_per_second": it.bandwidth, "latency_ns": it.latency})
    };
    topology.nodes().iter().map(node).collect()
}

pub(super) fn add_json(
    machine: &mut Value,
    topology: &Topology,
    settings: &Settings,
    cgroup: &Cgroup,
    advice: &[Advice],
) {
    let pool = |it: &Pool| json!({"page_bytes": it.page_bytes, "total": it.total, "free": it.free});
    let mount = |it: &Mount| json!({"folder": it.folder, "device": it.device, "dax": it.is_dax});
    let device = |it: &Device| json!({"name": it.name, "bytes": it.bytes, "node": it.node});
    let step = |it: &Advice| json!({"why": it.why, "command": it.command});
    machine["mode"] = mode(topology, settings).into();
    machine["processor"] = settings.processor.clone().into();
    machine["kernel"] = settings.kernel.clone().into();
    machine["threads"] = topology.parallelism().into();
    machine["tiers"] = tiers(topology, settings).into();
    machine["dax_mounts"] = settings.mounts.iter().map(mount).collect();
    machine["dax_devices"] = settings.devices.iter().map(device).collect();
    machine["huge_pages"] = settings.pools.iter().map(pool).collect();
    machine["transparent_huge_pages"] =
        json!({"enabled": settings.transparent, "defrag": settings.defrag});
    machine["numa_balancing"] = settings.numa_balancing.into();
    machine["cgroup"] = json!({"memory_bytes": cgroup.memory_limit, "cpus": cgroup.cpu_quota});
    machine["advice"] = advice.iter().map(step).collect();
}

pub(super) fn nodes_text(topology: &Topology) -> String {
    let describe = |node: &Node| {
        let some = |bytes: u64| Some(ByteSize(bytes)).filter(|_| bytes > 0);
        let facts = [
            Some(format!("{}, {}", memory::medium(node.medium), ByteSize(node.bytes))),
            some(node.free_bytes).map(|free| format!("{free} free")),
            some(node.cache_bytes).map(|cache| format!("behind a cache of {cache}")),
            node.bandwidth.map(|bytes| format!("{}/s", ByteSize(bytes))),
            node.latency.map(|nanoseconds| format!("{nanoseconds} ns")),
            (!node.cpus.is_empty()).then(|| format!("CPUs {}", ranges(&node.cpus))),
        ];
        let facts: Vec<String> = facts.into_iter().flatten().collect();
        line(&format!("node {}", node.id), facts.join(", "))
    };
    topology.nodes().iter().map(describe).collect()
}

pub(super) fn text(
    topology: &Topology,
    settings: &Settings,
    cgroup: &Cgroup,
    advice: &[Advice],
) -> String {
    let mount = |Mount { device, folder, is_dax }: &Mount| {
        format!(
            "{} on {device}, {} DAX",
            folder.escape_debug(),
            if *is_dax { "with" } else { "without" }
        )
    };
    let device = |Device { name, bytes, node }: &Device| match node {
        Some(node) => format!("{name}, {}, as system RAM on node {node}", ByteSize(*bytes)),
        None => format!("/dev/{name}, {}", ByteSize(*bytes)),
    };
    let pool = |it: &Pool| format!("{} of {}, {} free", it.total, ByteSize(it.page_bytes), it.free);
    let lines = |label: &str, mut items: Vec<String>| {
        items.extend(items.is_empty().then(|| "none".to_owned()));
        items.iter().map(|item| line(label, item)).collect::<String>()
    };
    let [enabled, defrag] =
        [&settings.transparent, &settings.defrag].map(|it| it.as_deref().unwrap_or("absent"));
    let balancing =
        settings.numa_balancing.map_or("absent", |it| if it > 0 { "on" } else { "off" });
    let memory = cgroup.memory_limit.map_or("no limit".to_owned(), |it| ByteSize(it).to_string());
    let cpus = cgroup.cpu_quota.map_or("no quota".to_owned(), |it| it.to_string());
    let step = |it: &Advice| format!("\n{}\n    {}\n", it.why, it.command);
    [
        line("mode", mode(topology, settings)),
        line("processor", settings.processor.as_deref().unwrap_or("unknown")),
        line("Linux", &settings.kernel),
        line("threads", topology.parallelism()),
        line("tiers", tiers(topology, settings).join(", ").escape_debug()),
        lines("fsdax", settings.mounts.iter().map(mount).collect()),
        lines("devdax", settings.devices.iter().map(device).collect()),
        lines("reserved", settings.pools.iter().map(pool).collect()),
        line("THP", format!("{enabled}, defrag {defrag}")),
        line("NUMA", format!("balancing {balancing}")),
        line("cgroup", format!("memory: {memory}; CPUs: {cpus}")),
        advice.iter().map(step).collect(),
    ]
    .concat()
}

/// How the memory is set up, which only a reboot changes.
fn mode(topology: &Topology, settings: &Settings) -> &'static str {
    let has = |medium: Medium| topology.nodes().iter().any(|node| node.medium == medium);
    let has_dax = !settings.devices.is_empty() || settings.mounts.iter().any(|it| it.is_dax);
    match (has(Medium::MemoryMode), has_dax) {
        (true, true) => "mixed",
        (true, false) => "memory-mode",
        (false, true) => "app-direct",
        (false, false) => "dram",
    }
}

/// What `--edges-on` and `--state-on` can name here, beside ordinary folders.
pub(super) fn tiers(topology: &Topology, settings: &Settings) -> Vec<String> {
    let far = topology.nodes().iter().filter(|node| node.medium == Medium::Far && node.bytes > 0);
    let devices = settings.devices.iter().filter(|device| device.node.is_none());
    ["dram".to_owned()]
        .into_iter()
        .chain(far.map(|node| format!("node:{}", node.id)))
        .chain(settings.mounts.iter().filter(|it| it.is_dax).map(|it| it.folder.clone()))
        .chain(devices.map(|device| format!("/dev/{}", device.name)))
        .collect()
}

/// Writes `ids` as the kernel does: `0-3,8`.
fn ranges(ids: &[usize]) -> String {
    let mut ids = ids.to_vec();
    ids.sort_unstable();
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    ids.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<String>>().join(",")
}
