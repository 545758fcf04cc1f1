//! The names of the formats.

use std::path::Path;

use crate::compression::Codec;

/// A format of graphs, to read or to write. Most are named after their extension.
///
/// All the kinds of edge list are read alike. `docs/formats.md` says what each format can hold.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Format {
    /// An edge list as SNAP's, whose comments give its direction and its size.
    #[strum(to_string = "txt", serialize = "snap", serialize = "edgelist", serialize = "edges")]
    Txt,
    /// An edge list with no comment and no weights, in which an undirected edge stands both ways.
    El,
    /// The same, with weights.
    Wel,
    /// An edge list with a header, separated by commas.
    Csv,
    /// The same, separated by tabs.
    Tsv,
    /// KONECT's edge list.
    Konect,
    /// A Parquet table of edges. It needs the feature `parquet`.
    Parquet,
    /// Graphalytics' `.v`, `.e` and `.properties`.
    #[strum(to_string = "graphalytics", serialize = "e")]
    Graphalytics,
    /// A line for each vertex: its id, and then those of its neighbours.
    Adjlist,
    /// Matrix Market. It is written in the coordinate format.
    #[strum(to_string = "mtx", serialize = "mm", serialize = "matrix-market")]
    Mtx,
    /// DIMACS text, and that of the PACE challenges.
    #[strum(to_string = "dimacs", serialize = "pace")]
    Dimacs,
    /// METIS.
    #[strum(to_string = "metis", serialize = "graph")]
    Metis,
    /// The text format of Ligra and GBBS.
    #[strum(to_string = "ligra", serialize = "adj")]
    Ligra,
    /// GAP's binary format.
    Sg,
    /// The same, with weights.
    Wsg,
    /// Galois's binary format.
    #[strum(to_string = "gr", serialize = "galois")]
    Gr,
    /// GBBS's binary format.
    Gbbs,
    /// The same, with weights.
    Wgbbs,
    /// GridGraph's input: sources and targets of 32 bits, and nothing else.
    #[strum(to_string = "pairs", serialize = "gridgraph")]
    Pairs,
    /// The same, with a weight of type `f32` after each pair.
    Wpairs,
    /// WebGraph's BV: `.graph`, `.properties` and `.offsets`. It needs the feature `webgraph`.
    #[strum(to_string = "webgraph", serialize = "bv")]
    Webgraph,
    /// GraphML.
    Graphml,
    /// Gephi's GEXF. This and the formats after it are only read.
    Gexf,
    /// GML.
    Gml,
    /// A network of Pajek.
    #[strum(to_string = "pajek", serialize = "net", serialize = "paj")]
    Pajek,
    /// The lists of Large Graph Layout.
    Lgl,
    /// SteinLib's format, which PACE has used too.
    Stp,
    /// The links of a transportation network.
    Tntp,
    /// Edges as Python prints them.
    Tuples,
    /// networkx's adjacency lists that have a line for each neighbour.
    #[strum(to_string = "multiline-adjlist", serialize = "multiline_adjlist")]
    MultilineAdjlist,
    /// An adjacency matrix as a table, with or without names.
    Matrix,
    /// A row of sources, a row of targets, and perhaps one of weights.
    #[strum(to_string = "edge-index", serialize = "edge_index")]
    EdgeIndex,
}

impl Format {
    /// The format that the extension of `path` stands for, past that of any compression.
    pub fn of_path(path: &Path) -> Option<Self> {
        Codec::extension(path)?.parse().ok()
    }

    /// Whether [`Graph::export`](crate::Graph::export) writes the format.
    pub fn is_written(self) -> bool {
        (self as usize) < Self::Gexf as usize
    }

    /// Whether an export names vertices by the user's ids. The others number them in order.
    pub fn keeps_ids(self) -> bool {
        use Format::{Adjlist, Graphalytics, Graphml, Konect, Parquet};
        (self.is_edge_list() && self != Konect)
            || matches!(self, Parquet | Graphalytics | Adjlist | Graphml)
    }

    /// Whether the format can hold a vertex that has no edge.
    pub fn keeps_isolated_vertices(self) -> bool {
        !(self.is_edge_list() || matches!(self, Self::Parquet | Self::Pairs | Self::Wpairs))
    }

    /// Whether the format has room for weights.
    pub fn keeps_weights(self) -> bool {
        !matches!(
            self,
            Self::El | Self::Adjlist | Self::Sg | Self::Gbbs | Self::Pairs | Self::Webgraph
        )
    }

    pub(crate) fn is_binary(self) -> bool {
        use Format::{Gbbs, Gr, Pairs, Parquet, Sg, Webgraph, Wgbbs, Wpairs, Wsg};
        matches!(self, Sg | Wsg | Gr | Gbbs | Wgbbs | Pairs | Wpairs | Parquet | Webgraph)
    }

    pub(crate) fn is_edge_list(self) -> bool {
        matches!(self, Self::Txt | Self::El | Self::Wel | Self::Csv | Self::Tsv | Self::Konect)
    }

    /// Why a build without the format's feature cannot serve it.
    #[cfg(not(all(feature = "parquet", feature = "webgraph")))]
    pub(crate) fn missing_feature(self, path: &Path) -> crate::Error {
        crate::Error::invalid(path, None, format!("this build lacks the feature `{self}`"))
    }
}
