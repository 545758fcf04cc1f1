//! A value for each vertex, in the user's own ids.

use std::ops::Range;
use std::path::Path;
use std::sync::{PoisonError, RwLock};

use tiergraph_runtime::Runtime;

use super::cell::{Cell, CellBits, write_integer};
use super::footprint::Footprint;
use super::sink::Destination;
use super::table::{Dialect, Fill, Kind, Table, Windows};
use crate::compression::Codec;
use crate::notation::escape::{Style, printable};
use crate::{Graph, Id, Result, VertexId};

/// A format of results.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    strum::Display,
    strum::EnumString,
    strum::VariantNames,
)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum OutputFormat {
    /// Tab-separated, with a header. A tab or a line break in an id is written `\t`, `\n` or `\r`.
    #[default]
    Tsv,
    /// Comma-separated, with a header. An id that a spreadsheet would run gets an apostrophe.
    Csv,
    /// A Parquet table, in which an infinite integer is null. It needs the feature `parquet`.
    Parquet,
    /// What LDBC Graphalytics validates: no header, and a space after the id.
    Graphalytics,
}

impl OutputFormat {
    /// The format that the extension of `path` stands for, past that of any compression.
    pub fn of_path(path: &Path) -> Option<Self> {
        Codec::extension(path)?.parse().ok()
    }
}

/// A named value for each vertex.
pub struct Column<'a> {
    name: &'a str,
    kind: Kind,
    has_gaps: bool,
    cell: Box<dyn Fn(VertexId) -> Cell + Sync + 'a>,
}

/// What the cells of a [`Column`] of the catalog are, whatever the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    /// Whole numbers.
    Integers,
    /// Numbers, which may be infinite.
    Reals,
    /// Vertices.
    Vertices,
    /// Vertices, or none.
    SomeVertices,
}

impl<'a> Column<'a> {
    /// Whole numbers. A vertex without one is infinitely far.
    pub fn integers(name: &'a str, value: impl Fn(VertexId) -> Option<u64> + Sync + 'a) -> Self {
        Self {
            name,
            kind: Kind::Integer,
            has_gaps: false,
            cell: Box::new(move |it| value(it).map_or(Cell::Unreachable, Cell::Integer)),
        }
    }

    /// Real numbers, which may be infinite.
    pub fn reals(name: &'a str, value: impl Fn(VertexId) -> f64 + Sync + 'a) -> Self {
        Self {
            name,
            kind: Kind::Real,
            has_gaps: false,
            cell: Box::new(move |it| Cell::Real(value(it))),
        }
    }

    /// Vertices, which are written as their ids. A cell without one is empty.
    pub fn vertices(
        name: &'a str,
        value: impl Fn(VertexId) -> Option<VertexId> + Sync + 'a,
    ) -> Self {
        Self {
            name,
            kind: Kind::Vertex,
            has_gaps: false,
            cell: Box::new(move |it| value(it).map_or(Cell::Empty, Cell::Vertex)),
        }
    }
}

/// The methods of a [`Column`] that are not promised to users.
pub trait ColumnExt {
    /// The value of `vertex`.
    fn get(&self, vertex: VertexId) -> Cell;

    /// Says that some vertices may have no value.
    fn with_gaps(self) -> Self;

    /// What its cells are.
    fn holds(&self) -> Holds;

    /// Its name.
    fn name(&self) -> &str;

    /// The same values under another `name`.
    fn renamed<'b>(self, name: &'b str) -> Column<'b>
    where
        Self: 'b;
}

impl ColumnExt for Column<'_> {
    fn with_gaps(self) -> Self {
        Self { has_gaps: true, ..self }
    }

    fn holds(&self) -> Holds {
        match (self.kind, self.has_gaps) {
            (Kind::Integer, false) => Holds::Integers,
            (Kind::Vertex, false) => Holds::Vertices,
            (Kind::Vertex, true) => Holds::SomeVertices,
            _ => Holds::Reals,
        }
    }

    fn name(&self) -> &str {
        self.name
    }

    fn renamed<'b>(self, name: &'b str) -> Column<'b>
    where
        Self: 'b,
    {
        Column { name, kind: self.kind, has_gaps: self.has_gaps, cell: self.cell }
    }

    fn get(&self, vertex: VertexId) -> Cell {
        (self.cell)(vertex)
    }
}

/// A place for results. Open it before the work, so that a bad one costs no waiting.
///
/// ```
/// # use tiergraph_graph::{Column, Graph, Output, OutputFormat};
///
/// # let (rt, folder) = (tiergraph_runtime::Runtime::with_threads(2)?, tempfile::tempdir()?);
/// let output = Output::open(folder.path().join("degrees.csv.gz"), OutputFormat::Csv)?;
/// let graph = Graph::load(&rt, "kron:8")?;
/// let edges = graph.outgoing(&rt)?;
/// output.write(&rt, &graph, &[Column::integers("degree", |v| Some(edges.degree(v) as u64))])?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Output {
    destination: Destination,
    format: OutputFormat,
}

impl Output {
    /// `-` is standard output. A name that ends in `.gz`, `.zst`, `.bz2` or `.xz` is compressed.
    pub fn open(path: impl AsRef<Path>, format: OutputFormat) -> Result<Self> {
        let destination = Destination::open(path.as_ref())?;
        if format == OutputFormat::Parquet {
            #[cfg(not(feature = "parquet"))]
            Err(crate::Format::Parquet.missing_feature(&destination.path))?;
            destination.refuse_terminal()?;
        }
        Ok(Self { destination, format })
    }

    /// Writes each vertex's id and `columns`, and returns the bytes written. A file is replaced only
    /// once the new one is whole, and never if `graph` was read from it.
    pub fn write(self, rt: &Runtime, graph: &Graph, columns: &[Column<'_>]) -> Result<u64> {
        let fill = |rows: Range<usize>, cells: &mut Vec<Cell>| {
            for vertex in rows.start as VertexId..rows.end as VertexId {
                cells.push(Cell::Vertex(vertex));
                cells.extend(columns.iter().map(|column| column.get(vertex)));
            }
            Ok(())
        };
        self.write_table(rt, graph, columns, Box::new(fill), Windows::WHOLE)
    }

    fn write_table(
        self,
        rt: &Runtime,
        graph: &Graph,
        columns: &[Column<'_>],
        fill: Fill<'_>,
        windows: Windows<'_>,
    ) -> Result<u64> {
        let named = columns.iter().map(|it| (it.name, it.kind));
        let columns = [("id", Kind::Vertex)].into_iter().chain(named).collect();
        let table = Table { columns, ids: graph.ids(rt)?, rows: graph.vertex_count(), fill };
        let _workers = self.footprint(graph).afford(rt)?;
        let mut sink = self.destination.begin(rt, &graph.sources)?;
        let dialect = match self.format {
            #[cfg(feature = "parquet")]
            OutputFormat::Parquet => {
                return table
                    .write_parquet(&mut sink, None, windows)
                    .and_then(|()| sink.finish()?.commit());
            }
            OutputFormat::Csv => Dialect::CSV,
            OutputFormat::Graphalytics => Dialect::GRAPHALYTICS,
            _ => Dialect { style: Style::Escaped, ..Dialect::TSV },
        };
        table.write_header(&mut sink, dialect)?;
        windows.for_each(table.rows, |rows| table.write_rows(&mut sink, dialect, rows))?;
        sink.finish()?.commit()
    }

    fn footprint(&self, graph: &Graph) -> Footprint {
        let parquet_rows = (self.format == OutputFormat::Parquet).then(|| graph.vertex_count());
        Footprint { codec: Codec::of_path(&self.destination.path), parquet_rows }
    }
}

type Lister<'a> = dyn Fn(Range<usize>, &mut dyn FnMut(Option<VertexId>)) -> Result<()> + Sync + 'a;
type Fetch<'a> = dyn Fn(Range<usize>, &mut [CellBits]) -> Result<()> + 'a;

/// The methods of an [`Output`] that are not promised to users.
pub trait OutputExt {
    /// The least memory that writing the results of `graph` takes, beside them and the ids.
    fn least_bytes(&self, rt: &Runtime, graph: &Graph) -> u64;

    /// Writes so many `rows` of about `width` ids, which are separated by spaces. `list` gives the
    /// vertices of some rows, and `None` at the end of each.
    fn write_lists(
        self,
        rt: &Runtime,
        graph: &Graph,
        rows_and_width: (usize, usize),
        list: &Lister<'_>,
    ) -> Result<u64>;

    /// As [`Output::write`], with only the names and the kinds from `columns`. `fetch` puts the cells
    /// of some rows at the start of `window`, row after row.
    fn write_fetched(
        self,
        rt: &Runtime,
        graph: &Graph,
        columns: &[Column<'_>],
        window: &mut [CellBits],
        fetch: &Fetch<'_>,
    ) -> Result<u64>;
}

impl OutputExt for Output {
    fn least_bytes(&self, rt: &Runtime, graph: &Graph) -> u64 {
        self.footprint(graph).least_bytes(rt)
    }

    fn write_lists(
        self,
        rt: &Runtime,
        graph: &Graph,
        (rows, width): (usize, usize),
        list: &Lister<'_>,
    ) -> Result<u64> {
        let (ids, _workers) = (graph.ids(rt)?, self.footprint(graph).afford(rt)?);
        let mut sink = self.destination.begin(rt, &graph.sources)?;
        let (bytes, is_terminal) = (width.saturating_mul(8 + ids.mean_text()), sink.is_terminal);
        sink.put_rows_of(bytes, rows, |rows, out| {
            let mut is_first = true;
            list(rows, &mut |vertex| {
                out.extend((vertex.is_some() && !is_first).then_some(b' '));
                is_first = vertex.is_none();
                match vertex.map(|it| ids.get(it)) {
                    Some(Id::Number(number)) => write_integer(number, out),
                    Some(Id::Name(name)) if is_terminal => {
                        Style::Quoted.write(&printable(name), out)
                    }
                    Some(Id::Name(name)) => Style::Quoted.write(name, out),
                    None => out.push(b'\n'),
                }
                out.end_row();
            })
        })?;
        sink.finish()?.commit()
    }

    fn write_fetched(
        self,
        rt: &Runtime,
        graph: &Graph,
        columns: &[Column<'_>],
        window: &mut [CellBits],
        fetch: &Fetch<'_>,
    ) -> Result<u64> {
        let (width, rows) = (columns.len(), window.len() / columns.len().max(1));
        let window = RwLock::new(window);
        let load =
            &|range| fetch(range, &mut window.write().unwrap_or_else(PoisonError::into_inner));
        let fill = |range: Range<usize>, cells: &mut Vec<Cell>| {
            let window = window.read().unwrap_or_else(PoisonError::into_inner);
            for (place, vertex) in (range.start % rows..).zip(range) {
                cells.push(Cell::Vertex(vertex as VertexId));
                cells.extend(window[place * width..][..width].iter().copied().map(Cell::from_bits));
            }
            Ok(())
        };
        self.write_table(rt, graph, columns, Box::new(fill), Windows { rows, load })
    }
}
