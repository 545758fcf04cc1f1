//! The first line of a METIS file.

use crate::read::text::words::Words;

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) vertices: u64,
    pub(super) edges: u64,
    /// The numbers about the vertex itself that start its line.
    pub(super) lead: usize,
    pub(super) is_weighted: bool,
    pub(super) keeps_weights: bool,
}

pub(super) fn is_comment(line: &[u8]) -> bool {
    matches!(Words::new(line).next(), Some([b'%', ..]))
}

impl Header {
    /// The digits of the code say whether there are vertex sizes, vertex weights and edge weights.
    pub(super) fn parse(line: &[u8]) -> Option<Self> {
        let count = |word: &[u8]| str::from_utf8(word).ok()?.parse().ok();
        let numbers: Vec<u64> = Words::new(line).take(5).map(count).collect::<Option<_>>()?;
        let (vertices, edges, code, constraints) = match numbers[..] {
            [vertices, edges] => (vertices, edges, 0, 1),
            [vertices, edges, code] => (vertices, edges, code, 1),
            [vertices, edges, code, constraints @ ..1024] => {
                (vertices, edges, code, constraints.max(1))
            }
            _ => return None,
        };
        let [sizes @ ..2, weights @ ..2, edge_weights @ ..2] =
            [code / 100, code / 10 % 10, code % 10]
        else {
            return None;
        };
        let (lead, is_weighted) = ((sizes + weights * constraints) as usize, edge_weights == 1);
        Some(Self { vertices, edges, lead, is_weighted, keeps_weights: true })
    }

    pub(super) fn stride(self) -> usize {
        1 + usize::from(self.is_weighted)
    }
}
