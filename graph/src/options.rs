//! What a user may say about an input.

use std::path::PathBuf;

use crate::{Format, Residence};

/// How to read a graph. Whatever is left open is told from the content.
///
/// ```
/// # use tiergraph_graph::{Graph, LoadOptions};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// # let folder = tempfile::tempdir()?;
/// let file = folder.path().join("flights.csv");
/// std::fs::write(&file, "day,origin,end\nMon,OSL,LIM\nTue,LIM,OSL\n")?;
/// let mut options = LoadOptions::default();
/// (options.columns, options.undirected) = (vec!["origin".into(), "end".into()], true);
/// assert_eq!(Graph::load_with(&rt, &[file], &options)?.stats().edges(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Read each edge as going both ways, whatever the format says.
    pub undirected: bool,
    /// Ignore the weights, so that each edge weighs 1.
    pub no_weights: bool,
    /// The seed of a generator.
    pub seed: u64,
    /// Whether the edges of a stored graph are copied, or used in place.
    pub residence: Residence,
    /// Folders for temporary files. By default an import uses that of its output, and a load that
    /// of its input, or the system's if that cannot be written.
    pub scratch: Vec<PathBuf>,
    /// The format of the input.
    pub format: Option<Format>,
    /// The columns of the source and the target, and perhaps of the weight: each a name, or a
    /// number from 1. If there are any, a row may have any number of other columns.
    pub columns: Vec<String>,
    /// The column of the weight, or its key among networkx's attributes.
    pub weight_column: Option<String>,
    /// The byte between fields. A space stands for any run of spaces and tabs.
    pub separator: Option<u8>,
    /// Whether the first row holds the names of the columns.
    pub header: Option<bool>,
    /// Lines at the start of each text file that are passed over.
    pub skip_lines: u64,
    /// Whether the decimal mark is a comma, and not a point.
    pub decimal_comma: Option<bool>,
    /// The characters that start a comment. Without this, `#` and `%` do.
    pub comments: Option<String>,
    /// The name of the text's encoding, such as `shift_jis`.
    pub encoding: Option<String>,
    /// A quote is a character like any other.
    pub no_quotes: bool,
    /// Take all ids as text, exactly as they are written, even `1.0` or `NA` among numbers.
    pub text_ids: bool,
    /// Accept an edge list that has fewer edges than its comments declare.
    pub partial: bool,
}
