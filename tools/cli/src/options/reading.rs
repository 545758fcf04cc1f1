//! The options that say how to read an input.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use strum::VariantNames;
use tiergraph_graph::{Format, LoadOptions, NumberType, Repeats};
use tiergraph_planner::{Keep, Kept};

use super::parsers::one_of;

/// Parses the name of a format, or one of the other names that it goes by.
pub fn format(name: &str) -> Result<Format, String> {
    name.parse().map_err(|_| format!("the formats are {}", Format::VARIANTS.join(", ")))
}

fn separator(text: &str) -> Result<u8, String> {
    match (text, text.as_bytes()) {
        ("tab" | "\\t", _) => Ok(b'\t'),
        ("space", _) => Ok(b' '),
        (_, &[byte]) if !b"\"\n\r".contains(&byte) && !byte.is_ascii_digit() => Ok(byte),
        _ => Err("expected one character that is no digit or quote, `tab` or `space`".to_owned()),
    }
}

fn columns(text: &str) -> Result<Columns, String> {
    let names: Vec<String> = text.split(',').map(str::to_owned).collect();
    let is_whole = (2..=3).contains(&names.len());
    is_whole
        .then_some(Columns(names))
        .ok_or_else(|| "expected SOURCE,TARGET or SOURCE,TARGET,WEIGHT".to_owned())
}

fn range(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let ends =
        text.split_once(':').and_then(|(low, high)| Some(low.parse().ok()?..=high.parse().ok()?));
    ends.filter(|it| !it.is_empty()).ok_or("expected two whole numbers in order, such as 1:255")
}

#[derive(Clone, Debug)]
struct Columns(Vec<String>);

#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub struct ReadArgs {
    /// Read each edge as going both ways
    #[arg(long)]
    undirected: bool,
    /// Ignore the weights, so that each edge weighs 1
    #[arg(long)]
    no_weights: bool,
    /// The weight of an edge that is given several times [default: least]
    #[arg(long, value_name = "HOW", value_parser = one_of::<Repeats>(), conflicts_with = "no_weights")]
    repeats: Option<Repeats>,
    /// Give each edge a seeded whole weight, in place of any that it has
    #[arg(long, value_name = "LO:HI", value_parser = range, conflicts_with_all = ["no_weights", "repeats"])]
    random_weights: Option<RangeInclusive<u64>>,
    /// Turn every edge round
    #[arg(long)]
    reverse: bool,
    /// Keep only some vertices: largest-cc, largest-scc, core:K, or a file of ids
    #[arg(long, value_name = "WHICH")]
    keep: Option<Keep>,
    /// The seed of a generator, of random weights, and of what an algorithm draws
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    #[arg(long = "format", alias = "input-format", value_name = "NAME", value_parser = format,
          help = format!("The input's format, if its content does not show it: {}", Format::VARIANTS.join(", ")))]
    input_format: Option<Format>,
    /// The columns of the source, the target and perhaps the weight: names, or numbers from 1
    #[arg(long, value_name = "S,T[,W]", value_parser = columns)]
    columns: Option<Columns>,
    /// The column of the weight, or its name among the attributes of an edge
    #[arg(long, value_name = "NAME", conflicts_with = "no_weights")]
    weight_column: Option<String>,
    /// Sources and targets are two spaces of ids, which get L and R before them
    #[arg(long)]
    bipartite: bool,
    /// What the edge data of a binary format are
    #[arg(long, value_name = "TYPE", value_parser = one_of::<NumberType>(), hide_short_help = true)]
    weight_type: Option<NumberType>,
    /// What separates the fields: a character, tab, or space for any blanks
    #[arg(long, value_name = "CHAR", value_parser = separator, hide_short_help = true)]
    separator: Option<u8>,
    /// Whether the first row names the columns
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, hide_short_help = true)]
    header: Option<bool>,
    /// Skip the first lines of each file
    #[arg(long, value_name = "N", default_value_t = 0, hide_short_help = true)]
    skip_lines: u64,
    /// The decimal mark of the weights
    #[arg(long, value_name = "MARK", hide_short_help = true,
          value_parser = PossibleValuesParser::new(["point", "comma"]).map(|mark| mark == "comma"))]
    decimal: Option<bool>,
    /// The characters that start a comment; '' for none [default: #%]
    #[arg(long, value_name = "CHARS", hide_short_help = true)]
    comments: Option<String>,
    /// The text's encoding, such as shift_jis [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    encoding: Option<String>,
    /// Take a quote as a character like any other
    #[arg(long, hide_short_help = true)]
    no_quotes: bool,
    /// Take all ids as text, even 1.0 or NA among numbers
    #[arg(long, hide_short_help = true)]
    text_ids: bool,
    /// Read an edge list even if it seems to be cut short
    #[arg(long, hide_short_help = true)]
    partial: bool,
    /// A folder for layouts and temporary files; several stripe them [default: beside the graph]
    #[arg(long, value_name = "DIR")]
    scratch: Vec<PathBuf>,
}

impl ReadArgs {
    pub fn scratch(&self) -> &[PathBuf] {
        &self.scratch
    }

    pub fn kept(&self) -> Kept {
        self.keep.clone().map_or(Kept::All, Kept::By)
    }

    /// The file that it reads beside the graph, if there is one.
    pub fn further_input(&self) -> Option<&Path> {
        if let Some(Keep::Listed(path)) = &self.keep { Some(path) } else { None }
    }

    /// Whether it asks for weights that the input does not have as they are.
    pub fn makes_weights(&self) -> bool {
        self.repeats.is_some() || self.random_weights.is_some()
    }

    pub fn options(&self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.undirected = self.undirected;
        options.no_weights = self.no_weights;
        options.repeats = self.repeats.unwrap_or_default();
        options.random_weights = self.random_weights.clone();
        options.reverse = self.reverse;
        options.seed = self.seed;
        options.format = self.input_format;
        options.columns = self.columns.clone().map(|it| it.0).unwrap_or_default();
        options.weight_column = self.weight_column.clone();
        options.bipartite = self.bipartite;
        options.weight_type = self.weight_type;
        options.separator = self.separator;
        options.header = self.header;
        options.skip_lines = self.skip_lines;
        options.decimal_comma = self.decimal;
        options.comments = self.comments.clone();
        options.encoding = self.encoding.clone();
        options.no_quotes = self.no_quotes;
        options.text_ids = self.text_ids;
        options.partial = self.partial;
        options.scratch = self.scratch.clone();
        options
    }
}
