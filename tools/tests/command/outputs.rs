//! Results in each format, and ids that must stay text.

use crate::Folder;

/// A path through ids that a spreadsheet, a terminal or a reader of lines could take for more.
fn awkward() -> Folder {
    let folder = Folder::with("");
    let text = "from,to,w\n=1+1,\"a\tb\",0.5\n\"a\tb\",\"c\nd\",1\n\"c\nd\",\u{1b}[2J\u{9b},2\n-5,C:\\new\\Dir,1\n'@x,-5,1\n";
    std::fs::write(folder.0.path().join("input"), text).unwrap();
    folder
}

#[test]
fn each_text_format_keeps_ids_as_text() {
    let written = |name: &str| {
        awkward().text(&format!("tiergraph sssp input --source =1+1 -o {name} >&2 && cat out*"))
    };
    assert_eq!(
        written("out.tsv"),
        "id\tdistance\n\u{1b}[2J\u{9b}\t3.5\n'@x\tinf\n-5\tinf\n=1+1\t0\nC:\\\\new\\Dir\tinf\na\\tb\t0.5\nc\\nd\t1.5\n"
    );
    assert_eq!(
        written("out.CSV"),
        "id,distance\n\"\u{1b}[2J\u{9b}\",3.5\n\"''@x\",inf\n-5,inf\n\"'=1+1\",0\n\"C:\\new\\Dir\",inf\n\"a\tb\",0.5\n\"c\nd\",1.5\n"
    );
    let path = Folder::with("1 2 / 3 1");
    let form = |command: &str| {
        path.text(&format!("tiergraph {command} input -o - --output-format graphalytics"))
    };
    assert_eq!(
        [form("bfs"), form("sssp")],
        ["1 0\n2 1\n3 9223372036854775807\n", "1 0\n2 1\n3 Infinity\n"]
    );
    assert_eq!(
        path.text("tiergraph bfs input --parents -o o.csv.gz >&2; zcat o.csv.gz"),
        "id,depth,parent\n1,0,1\n2,1,1\n3,inf,\n"
    );
}

#[test]
fn no_id_steers_a_terminal() {
    let folder = awkward();
    let source = "--source \"$(printf '\\033[2J\\302\\233')\"";
    folder.text(&format!("cat > run <<'END'\ntiergraph bfs input {source} -o -; tiergraph suite input {source}\n\
        tiergraph bfs input {source} --json; tiergraph export input - --format csv; tiergraph export input - --format sg\nEND"));
    let seen = String::from_utf8(folder.shell("script -qc 'sh run' /dev/null").stdout).unwrap();
    assert_eq!(seen.matches("u001b[2J").count(), seen.matches("[2J").count(), "{seen}");
    assert!(seen.matches("u001b[2J").count() >= 5 && !seen.contains('\u{9b}'), "{seen}");
    assert!(seen.contains("is not written to a terminal"), "{seen}");
    assert_eq!(
        folder.json(&format!("tiergraph bfs input {source}"))["result"]["source"],
        "\u{1b}[2J\u{9b}"
    );
}

#[test]
fn no_file_of_an_input_is_replaced() {
    let folder = Folder::with("0 1");
    folder.text("tiergraph export input g.e && cat g.* > before");
    for line in ["cc g.e -o g.v", "export g.properties g.e", "export g.v g --format graphalytics"] {
        assert!(
            folder.refusal(&format!("tiergraph {line}"), 2).contains("would overwrite the input")
        );
    }
    assert_eq!(folder.text("cat g.* | cmp - before && ls -A | wc -l").trim(), "5");
}

#[test]
fn an_export_says_what_it_loses() {
    let losses = |name: &str| {
        Folder::with("1 2 5 / 3 3 1").json(&format!("tiergraph export input {name}"))["losses"]
            .to_string()
    };
    assert_eq!(
        losses("g.el"),
        r#"["it has no weights","vertices without an edge are left out: 1"]"#
    );
    assert_eq!(losses("g.mtx"), r#"["its vertices count from 1, in the order of results"]"#);
}

#[test]
fn short_writes_lose_no_byte() {
    // A signal ends a write to a full pipe early.
    let folder = Folder::with("");
    folder.text(
        "tiergraph export kron:14 whole.sg && mkfifo pipe || exit
         tiergraph export kron:14 pipe --format sg & writer=$!
         exec 3< pipe
         for _ in $(seq 20); do head -c 9999 <&3; kill -STOP $writer; sleep 0.01; kill -CONT $writer; done > short.sg
         cat <&3 >> short.sg; wait $writer && cmp whole.sg short.sg",
    );
}

#[test]
fn an_array_of_more_than_2_gib_is_written_whole() {
    // Linux writes at most 2 GiB at once, and these offsets are one array.
    let vertices = (1_u64 << 28) + 1000;
    let folder = Folder::with(&format!("p sp {vertices} 1 / a {vertices} 8 9"));
    let line = format!(
        "tiergraph export input - --format gr | tail -c +{} | od -An -tu4 -w64",
        8 * vertices + 17
    );
    let words = folder.text(&line);
    assert_eq!(words.split_whitespace().collect::<Vec<_>>(), ["0", "0", "1", "0", "7", "0", "9"]);
}

#[test]
fn exports_suit_the_readers_of_their_formats() {
    let folder = Folder::with("0 70 2 / 70 900 3");
    let export = |flags: &str| folder.text(&format!("tiergraph export input - {flags}"));
    assert_eq!(export("--format konect"), "% asym posweighted\n% 2 3 3\n1 2 2\n2 3 3\n");
    assert_eq!(export("--format metis --undirected"), "3 2 1\n2 2 \n1 2 3 3 \n2 3 \n");
    let heavy =
        Folder::with("1 2 2147483648").refusal("tiergraph export input g.graph --undirected", 1);
    assert!(
        heavy.contains(
            "metis cannot hold the weight 2147483648, only whole ones from 1 to 2^31 - 1"
        )
    );
    assert!(folder.refusal("tiergraph export input g.gml", 2).contains("graphml\n"));
}

#[test]
fn a_descriptor_is_written_through() {
    let (folder, rows) = (Folder::with("1 2"), "id\tdepth\n1\t0\n2\t1\n");
    for output in ["/dev/fd/3 3>>log", "/dev/stderr 2>>log", "link 5>>log", "/proc/$$/fd/7"] {
        let line = format!(
            "echo old > log; ln -sf /proc/self/fd/5 link; exec 7>>log; tiergraph bfs input -o {output} >/dev/null; echo new >&7; cat log"
        );
        assert_eq!(folder.text(&line), format!("old\n{rows}new\n"), "{output}");
    }
    assert_eq!(folder.text("tiergraph bfs input -o /dev/fd/1"), rows);
    for words in [
        "bfs input -o /dev/fd/3",
        "bfs input -o /dev/fd/3 3<log",
        "export input /dev/fd/4 --format el",
    ] {
        assert!(
            folder
                .refusal(&format!("tiergraph {words}"), 1)
                .contains("no such descriptor is open for writing")
        );
    }
    let line = "ln -s /dev/fd/3 g.tg; tiergraph import input g.tg 3>>log";
    assert!(
        folder.refusal(line, 1).contains("it is an open descriptor")
            && folder.text("cat log").starts_with("old")
    );
}

#[test]
fn a_dangling_link_gets_its_target() {
    let folder = Folder::with("1 2");
    let line = "mkdir far; ln -s ../second far/first; ln -s far/new second; tiergraph bfs input -o far/first >&2; \
                readlink far/first second; head -1 far/new";
    assert_eq!(folder.text(line), "../second\nfar/new\nid\tdepth\n");
    assert!(
        folder
            .refusal("ln -s ring ring; tiergraph bfs input -o ring", 1)
            .contains("symbolic links")
    );
}
