//! The formats that have a row for each edge.

use tiergraph_runtime::Runtime;

use super::cell::Cell;
use super::export::Export;
use super::sink::{Finished, Sink};
use super::table::{Dialect, Kind, Table};
use crate::notation::properties;
use crate::{Format, Result, VertexId};

/// Which way round an undirected edge stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ways {
    Both,
    Up,
    Down,
}

impl Export<'_> {
    /// The edges, whose ends are the user's ids if the format keeps those, and else count from 1.
    fn table(&self, ways: Ways, says_type: bool) -> Table<'_> {
        let &Self { edges, weighted, weights, .. } = self;
        let (ways, keeps_ids) =
            (if self.stats.directed { Ways::Both } else { ways }, self.format.keeps_ids());
        let end = move |vertex: VertexId| {
            if keeps_ids { Cell::Vertex(vertex) } else { Cell::Integer(u64::from(vertex) + 1) }
        };
        let mut columns = vec![("source", Kind::Vertex), ("target", Kind::Vertex)];
        columns.extend(
            weighted
                .then_some(("weight", if self.has_reals() { Kind::Real } else { Kind::Integer })),
        );
        columns.extend(says_type.then_some(("type", Kind::Word)));
        let fill = Box::new(move |rows, cells: &mut Vec<Cell>| {
            for (source, positions) in edges.offsets().within(rows) {
                for (position, &target) in positions.clone().zip(&edges.targets()[positions]) {
                    if ways == Ways::Both || (ways == Ways::Up) == (source < target) {
                        cells.extend([end(source), end(target)]);
                        cells.extend(weighted.then(|| Cell::weight(weights, position)));
                        cells.extend(says_type.then_some(Cell::Word("Undirected")));
                    }
                }
            }
        });
        Table { columns, ids: self.ids, rows: self.stats.arcs, fill }
    }

    pub(super) fn edge_list(&self, sink: &mut Sink<'_>) -> Result<()> {
        let (vertices, edges, directed) =
            (self.stats.vertices, self.stats.edges(), self.stats.directed);
        // Names get a header, so that the first of them cannot be taken for one.
        let blanks = Dialect { has_header: self.has_names(), ..Dialect::BLANKS };
        let (table, dialect) = match self.format {
            Format::Csv => (self.table(Ways::Up, !directed), Dialect::CSV),
            Format::Tsv => (self.table(Ways::Up, !directed), Dialect::TSV),
            Format::Txt => {
                let direction = if directed { "Directed" } else { "Undirected" };
                sink.put(format!("# {direction} graph\n# Nodes: {vertices} Edges: {edges}\n"))?;
                (self.table(Ways::Up, false), blanks)
            }
            Format::Konect => {
                let (direction, weights) = (
                    if directed { "asym" } else { "sym" },
                    if self.weighted { "weighted" } else { "unweighted" },
                );
                sink.put(format!("% {direction} {weights}\n% {edges} {vertices} {vertices}\n"))?;
                (self.table(Ways::Up, false), blanks)
            }
            _ => (self.table(Ways::Both, false), blanks),
        };
        table.write_text(sink, dialect)
    }

    #[cfg(feature = "parquet")]
    pub(super) fn parquet(&self, sink: &mut Sink<'_>) -> Result<()> {
        self.table(Ways::Up, false).write_parquet(sink, Some(self.stats.directed))
    }

    pub(super) fn matrix_market(&self, sink: &mut Sink<'_>) -> Result<()> {
        let field = match (self.weighted, self.has_reals()) {
            (false, _) => "pattern",
            (true, false) => "integer",
            (true, true) => "real",
        };
        let (symmetry, size) =
            (if self.stats.directed { "general" } else { "symmetric" }, self.stats.vertices);
        sink.put(format!(
            "%%MatrixMarket matrix coordinate {field} {symmetry}\n{size} {size} {}\n",
            self.stats.edges()
        ))?;
        self.table(Ways::Down, false).write_text(sink, Dialect::BLANKS)
    }

    pub(super) fn dimacs(&self, sink: &mut Sink<'_>) -> Result<()> {
        sink.put(format!("p sp {} {}\n", self.stats.vertices, self.stats.arcs))?;
        self.table(Ways::Both, false).write_text(sink, Dialect { tag: "a ", ..Dialect::BLANKS })
    }

    pub(super) fn graphalytics(&self, rt: &Runtime) -> Result<Vec<Finished>> {
        let (mut vertices, mut edges) = (self.member(rt, "v", true)?, self.member(rt, "e", true)?);
        let fill = Box::new(|rows: std::ops::Range<usize>, cells: &mut Vec<Cell>| {
            cells.extend(rows.map(|it| Cell::Vertex(it as VertexId)))
        });
        let vertex_table = Table {
            columns: vec![("id", Kind::Vertex)],
            ids: self.ids,
            rows: self.stats.vertices,
            fill,
        };
        vertex_table.write_text(&mut vertices, Dialect::BLANKS)?;
        self.table(Ways::Up, false).write_text(&mut edges, Dialect::BLANKS)?;

        let name = |path: &std::path::Path| {
            path.file_name().unwrap_or_default().to_string_lossy().into_owned()
        };
        let mut values = vec![
            ("vertex-file", name(&vertices.path)),
            ("edge-file", name(&edges.path)),
            ("meta.vertices", self.stats.vertices.to_string()),
            ("meta.edges", self.stats.edges().to_string()),
            ("directed", self.stats.directed.to_string()),
        ];
        if self.weighted {
            values.extend([
                ("edge-properties.names", "weight".to_owned()),
                ("edge-properties.types", "real".to_owned()),
            ]);
        }
        let (mut properties, graph) = (self.member(rt, "properties", false)?, name(&self.stem()));
        for (key, value) in values {
            properties.put(properties::line(&format!("graph.{graph}.{key}"), &value))?;
        }
        [vertices, edges, properties].into_iter().map(Sink::finish).collect()
    }
}
