//! What each release has promised: its API, its examples and the programs of its manual. The files
//! in the folders are never edited, and CI compares them with `SHA256SUMS`.

#[rustfmt::skip]
#[allow(warnings, clippy::all)]
#[path = "272a5ea/api.rs"]
mod api;
#[rustfmt::skip]
#[allow(warnings, clippy::all)]
#[path = "272a5ea/widest_path.rs"]
mod widest_path;
#[rustfmt::skip]
#[allow(warnings, clippy::all)]
#[path = "272a5ea/widest_program.rs"]
mod widest_program;

use std::process::Command;

#[test]
fn the_programs_of_the_manual_find_the_hops_from_the_nearest_seed() {
    let folder = tempfile::tempdir().unwrap();
    let graph = folder.path().join("edges.txt");
    std::fs::write(&graph, "10 20\n20 30\n30 40\n50 40\n60 10\n").unwrap();
    // `cargo test` builds the examples too, next to the folder of the tests.
    let examples = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("examples");
    for program in ["released_operator", "released_program"] {
        let run = Command::new(examples.join(program)).arg(&graph).args(["10", "50"]).output();
        let output = run.unwrap_or_else(|cause| panic!("{program} has not been built: {cause}"));
        let said = String::from_utf8_lossy(&output.stderr);
        let expected = "id\thops\n10\t0\n20\t1\n30\t2\n40\t1\n50\t0\n60\tinf\n";
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{program}: {said}");
    }
}
