//! Pajek: `*Vertices` with their labels, and then sections of arcs and edges between their numbers.

use tiergraph_alloc::LargeArray;

use super::builder::Builder;
use crate::Result;
use crate::build::check_vertex_count;
use crate::cause::Cause;
use crate::notation::escape::shown;
use crate::notation::numbers::{plain_number, plain_weight};
use crate::read::columns::starts_as_number;
use crate::read::raw_id::RawId;
use crate::read::state::ReadState;
use crate::read::text::fields::words;
use crate::read::text::scanner::Scanner;
use crate::read::text::stream::{Text, lines};
use crate::read::text::words::Words;

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [] | [b'%' | b'#', ..] | [b'/', b'*', ..])
}

pub(in crate::read) fn opens(text: &[u8]) -> bool {
    let first = words(lines(text).find(|line| !is_comment(line)).unwrap_or_default());
    first.first().is_some_and(|it| {
        ["*vertices", "*network", "*partition", "*description"].contains(&it.as_str())
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    /// No network has started, or these are a project's other data.
    Other,
    /// The vertices of a network come next.
    Network,
    Vertices,
    Pairs {
        is_directed: bool,
    },
    Lists {
        is_directed: bool,
    },
    /// So many of its values have been read.
    Matrix {
        values: u64,
    },
}

struct Pajek<'s, 'a> {
    builder: Builder<'s, 'a>,
    scanner: Scanner,
    section: Section,
    /// All the vertices, and those of the first mode if there are two. There are none at the start.
    vertices: u64,
    first_mode: Option<u64>,
    /// A bit for each vertex, once some has a label.
    labelled: Option<LargeArray<u64>>,
    has_edge_section: bool,
}

pub(in crate::read) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    let (scanner, builder) = (Scanner::new(state, text), Builder::new(state));
    let section = Section::Network;
    let mut pajek = Pajek {
        builder,
        scanner,
        section,
        vertices: 0,
        first_mode: None,
        labelled: None,
        has_edge_section: false,
    };
    let mut line = Vec::new();
    while pajek.scanner.next_line(&mut line)? {
        match line.trim_ascii() {
            line if is_comment(line) => {}
            line @ [b'*', ..] => {
                if !pajek.start_section(line)? {
                    break;
                }
            }
            line => pajek.take(line)?,
        }
    }
    pajek.end_section()?;
    pajek.label_the_others()?;
    let Pajek { builder, scanner, vertices, has_edge_section, .. } = pajek;
    builder.state.declare(&scanner.path, 1, [vertices; 2])?;
    let may_be_undirected = has_edge_section || builder.state.rows > 0;
    builder.finish(&scanner.path, "Pajek", may_be_undirected)
}

impl Pajek<'_, '_> {
    /// Takes a `line` that starts with `*`, and says whether the network goes on.
    fn start_section(&mut self, line: &[u8]) -> Result<bool> {
        self.end_section()?;
        let words = words(line);
        let count = |at: usize| words.get(at).and_then(|it| it.parse::<u64>().ok());
        let is_in_network = self.vertices > 0 && self.section != Section::Other;
        self.section = match words[0].as_str() {
            "*vertices" if self.section == Section::Other => Section::Other,
            "*network" | "*vertices" if self.vertices > 0 => {
                let skipped = self.scanner.line_number() as usize - 1;
                let problem = "the file holds several networks, and the first is taken";
                self.builder.state.warn(Cause::with_numbers(
                    problem,
                    "`skip_lines = {}` takes the next",
                    &[&[skipped]],
                ));
                return Ok(false);
            }
            "*network" => Section::Network,
            "*description" if self.vertices == 0 => Section::Network,
            "*vertices" => {
                self.vertices = count(1)
                    .ok_or_else(|| self.scanner.invalid("expected the number of vertices"))?;
                check_vertex_count(self.vertices).map_err(|it| self.scanner.invalid(it))?;
                self.first_mode = count(2).filter(|it| (1..self.vertices).contains(it));
                Section::Vertices
            }
            "*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy"
            | "*description" => Section::Other,
            "*arcs" if is_in_network => Section::Pairs { is_directed: true },
            "*edges" if is_in_network => Section::Pairs { is_directed: false },
            "*arcslist" if is_in_network => Section::Lists { is_directed: true },
            "*edgeslist" if is_in_network => Section::Lists { is_directed: false },
            "*matrix" if is_in_network => Section::Matrix { values: 0 },
            _ => {
                return Err(self
                    .scanner
                    .invalid(format!("{} is no section that can stand here", shown(line))));
            }
        };
        self.has_edge_section |= words[0].starts_with("*edges");
        Ok(true)
    }

    /// The rows and columns of a matrix, and the vertices before that of its first column.
    fn matrix_shape(&self) -> [u64; 3] {
        self.first_mode.map_or([self.vertices, self.vertices, 0], |first| {
            [first, self.vertices - first, first]
        })
    }

    fn end_section(&self) -> Result<()> {
        let [height, width, _] = self.matrix_shape();
        match self.section {
            Section::Matrix { values } if values != height.saturating_mul(width) => Err(self
                .scanner
                .invalid(format!("the matrix is {height} by {width}, and has {values} values"))),
            _ => Ok(()),
        }
    }

    fn vertex(&self, word: Option<&[u8]>) -> Result<u64> {
        let word = word.ok_or_else(|| self.scanner.invalid("expected a source and a target"))?;
        plain_number(word).filter(|it| (1..=self.vertices).contains(it)).ok_or_else(|| {
            self.scanner.invalid(format!(
                "vertex {} is not one of the 1 to {} that are declared",
                shown(word),
                self.vertices
            ))
        })
    }

    fn push(&mut self, ends: [u64; 2], weight: Option<&[u8]>, is_directed: bool) -> Result<()> {
        self.builder.push(&self.scanner, ends.map(RawId::Number), weight, is_directed)
    }

    /// Takes a `line` of the current section.
    fn take(&mut self, line: &[u8]) -> Result<()> {
        let mut words = Words::new(line);
        match self.section {
            Section::Other | Section::Network => Ok(()),
            Section::Vertices => {
                let vertex = self.vertex(words.next())?;
                let label = match words.rest().trim_ascii_start() {
                    [b'"', quoted @ ..] => quoted.split(|&byte| byte == b'"').next(),
                    _ => words.next(),
                };
                label.filter(|it| !it.is_empty()).map_or(Ok(()), |label| self.label(vertex, label))
            }
            Section::Pairs { is_directed } => {
                // In a network of several relations, a line may start with its own, as `2:`.
                let mut words = words.skip_while(|word| word.ends_with(b":"));
                let ends = [self.vertex(words.next())?, self.vertex(words.next())?];
                let weight =
                    words.next().filter(|it| starts_as_number(it) || plain_weight(it).is_some());
                self.push(ends, weight, is_directed)
            }
            Section::Lists { is_directed } => {
                let source = self.vertex(words.next())?;
                words.try_for_each(|target| {
                    self.push([source, self.vertex(Some(target))?], None, is_directed)
                })
            }
            Section::Matrix { mut values } => {
                let [height, width, before] = self.matrix_shape();
                for word in words {
                    let (row, column) = (values / width, values % width);
                    values += 1;
                    if row < height && plain_weight(word).is_none_or(|it| it.to_f64() != 0.0) {
                        self.push(
                            [row + 1, before + column + 1],
                            Some(word),
                            self.first_mode.is_none(),
                        )?;
                    }
                }
                self.section = Section::Matrix { values };
                Ok(())
            }
        }
    }

    fn label(&mut self, vertex: u64, label: &[u8]) -> Result<()> {
        let bits = match &mut self.labelled {
            Some(bits) => bits,
            none => none.insert(
                self.builder.state.workspace.memory().zeroed(self.vertices as usize / 64 + 1)?,
            ),
        };
        bits[vertex as usize / 64] |= 1 << (vertex % 64);
        self.builder.label(&self.scanner, vertex, label)
    }

    /// Labels the vertices that have no label by their numbers, if most have one.
    fn label_the_others(&mut self) -> Result<()> {
        let count = self.builder.state.labels.as_ref().map_or(0, |it| it.count);
        let Some(bits) = self.labelled.take().filter(|_| 2 * count >= self.vertices) else {
            return Ok(());
        };
        let mut others = (1..=self.vertices)
            .filter(|vertex| bits[*vertex as usize / 64] >> (vertex % 64) & 1 == 0);
        others.try_for_each(|vertex| {
            self.builder.label(&self.scanner, vertex, vertex.to_string().as_bytes())
        })
    }
}
