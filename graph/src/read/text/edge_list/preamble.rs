//! What the comments at the start of an edge list say.

use crate::read::text::fields::words;

#[derive(Default)]
pub(super) struct Preamble {
    pub(super) is_konect: bool,
    pub(super) undirected: bool,
    pub(super) bipartite: bool,
    pub(super) is_dynamic: bool,
    /// The number of edges, as SNAP and KONECT give it.
    pub(super) edges: Option<u64>,
    /// The last comment, which may name the columns, and the lines up to its end.
    pub(super) last: (Vec<u8>, u64),
}

impl Preamble {
    /// Takes the comment `line`, which is the one after `lines` and is not empty.
    pub(super) fn take(&mut self, line: &[u8], lines: u64) {
        let spaced: Vec<u8> =
            line[1..].iter().map(|it| if b",;|".contains(it) { b' ' } else { *it }).collect();
        let (words, is_first) = (words(&spaced), self.last.1 == 0);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        match (line[0], &words[..]) {
            (b'%', [kind @ ("sym" | "asym" | "bip"), weights @ ..]) if is_first => {
                self.is_dynamic = weights.first() == Some(&"dynamic");
                (self.is_konect, self.undirected, self.bipartite) =
                    (true, *kind != "asym", *kind == "bip");
            }
            (b'%', [edges, _, _]) if self.is_konect => {
                self.edges = self.edges.or(edges.parse().ok())
            }
            (b'#', ["undirected", "graph" | "graph:", ..]) => self.undirected = true,
            (b'#', ["nodes:", _, "edges:", edges, rest @ ..])
                if rest.first().is_none_or(|it| it.parse::<u64>().is_err()) =>
            {
                self.edges = edges.parse().ok()
            }
            _ => {}
        }
        self.last = (line[1..].trim_ascii().to_vec(), lines + 1);
    }
}
