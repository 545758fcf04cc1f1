//! A fault on any rank ends the job, with one message.

use tiergraph::graph::Random;

use super::launchers::{is_on_path, launchers};
use crate::Folder;

const BFS: &str = "tiergraph bfs g.tg --engine cluster";

impl Folder {
    /// The one message of a job that must fail. Its launcher may add lines of its own.
    fn message_of_job(&self, line: &str) -> String {
        let output = self.shell(line);
        let said = crate::besides_weights(&String::from_utf8_lossy(&output.stderr));
        let is_own = |line: &&str| line.starts_with("tiergraph: ") || line.starts_with("error: ");
        let own = Vec::from_iter(said.lines().filter(is_own));
        let has_failed = matches!(output.status.code(), Some(1..=3));
        assert!(has_failed && own.len() == 1, "{line}: {}: {said}", output.status);
        own[0].to_owned()
    }
}

#[test]
fn a_fault_on_one_rank_is_named() {
    let folder = Folder::with("");
    folder
        .text("tiergraph import urand:16 g.tg --no-weights && tiergraph import urand:12 other.tg");
    let mut damaged = folder.read("g.tg");
    let last_share = damaged.len() - (1 << 20);
    damaged[last_share] ^= 1;
    folder.write("damaged.tg", &damaged);
    for launcher in launchers() {
        for (from, to, cause) in [
            ("g.tg", "missing.tg", "rank 2: missing.tg: No such file"),
            ("g.tg", "damaged.tg", "checksum"),
            ("g.tg", "other.tg", "ranks 0 and 2 differ in their graphs"),
            ("bfs", "cc", "ranks 0 and 2 differ in their algorithms"),
            ("bfs", "bfs --source 7", "ranks 0 and 2 differ in their options"),
            ("bfs", "bfs --partition vertex-cut", "ranks 0 and 2 differ in their options"),
            ("bfs", "bfs --colour", "rank 2: unexpected argument '--colour'"),
            ("bfs", "bfs --memory 10M", "needs --memory"),
        ] {
            let odd = BFS.replace(from, to);
            let line = format!("{launcher} -n 2 {BFS} -o out.tsv : -n 1 {odd} -o out.tsv");
            let message = folder.message_of_job(&line);
            assert!(message.contains(cause), "{line}: {message}");
        }
        let message = folder.message_of_job(&format!("{launcher} -n 3 {BFS} -o /dev/full"));
        assert!(message.contains("No space left"), "{message}");
        assert_eq!(folder.text("ls -A"), "damaged.tg\ng.tg\ninput\nother.tg\n");
    }
}

#[test]
fn the_budget_that_is_named_is_enough_for_each_rank() {
    let folder = Folder::with("");
    folder.text("tiergraph import kron:17 g.tg");
    let works = ["pr --rounds 2", "cdlp --rounds 1", "sssp --partition vertex-cut", "tc"];
    for (work, launcher) in works.iter().zip(launchers().iter().cycle()) {
        folder
            .in_least(&format!("{launcher} -n 3 tiergraph {work} g.tg --engine cluster -o o.tsv"));
    }
}

#[test]
fn a_missing_mpi_and_the_launcher_of_another_are_named() {
    let folder = Folder::with("0 1");
    let line = "tiergraph bfs input --engine cluster";
    let message = folder.message_of_job(&format!("TIERGRAPH_MPI=nowhere.so {line}"));
    assert!(message.contains("nowhere.so, which cannot be loaded"), "{message}");
    if is_on_path("mpirun.mpich") && is_on_path("mpirun.openmpi") {
        for (launcher, other) in launchers().iter().zip(["libmpi.so.40", "libmpich.so.12"]) {
            let line = format!("TIERGRAPH_MPI={other} {launcher} -n 2 {line}");
            let message = folder.message_of_job(&line);
            assert!(message.contains("has started 2 ranks, but"), "{message}");
        }
    }
}

#[test]
fn a_job_with_a_rank_that_is_killed_resumes_to_the_same_answer() {
    let (folder, mut random) = (Folder::with(""), Random::new(2, 0));
    folder.text("tiergraph import crawl:15 g.tg && mkfifo unread");
    let works = ["sssp", "pr --rounds 30 --partition vertex-cut", "bc --sources 9", "cdlp"];
    for (work, launcher) in works.iter().zip(launchers().iter().cycle()) {
        let own = format!("tiergraph {work} g.tg --engine cluster --checkpoint saved");
        for _ in 0..2 {
            // It cannot end, since nothing reads its answer.
            let rank =
                format!("sh -c 'echo $$ >>ranks; exec {own} --checkpoint-every 0 -o unread'");
            let (millis, victim) = (random.below(40), 1 + random.below(3));
            // Open MPI's launcher now and then hangs once all ranks have ended.
            folder.text(&format!(
                "rm -f ranks; exec 3<>unread; {launcher} -n 3 {rank} & job=$!
                 until [ -e saved/run-1.checkpoint ] && [ $(wc -l <ranks) = 3 ]
                 do kill -0 $job || exit 1; sleep 0.01; done
                 sleep 0.{millis:03}; kill -KILL $(sed -n {victim}p ranks)
                 for rank in $(cat ranks); do while [ -e /proc/$rank/exe ]; do sleep 0.01; done; done
                 for _ in $(seq 500); do kill -0 $job || break; sleep 0.01; done
                 kill -KILL -$job; ! wait $job"
            ));
        }
        let message = folder.message_of_job(&format!("{launcher} -n 2 {own}"));
        assert!(message.contains("ranks"), "{message}");
        let summary = folder.json(&format!("{launcher} -n 3 {own} --verify"));
        assert!(summary["resumed_from_round"].as_u64() > Some(0), "{work}: {summary}");
        assert_eq!(folder.text("ls -A saved"), "", "{work}");
    }
}
