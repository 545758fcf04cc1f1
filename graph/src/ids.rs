//! The user's own ids for the vertices.

use std::fmt;

use tiergraph_alloc::{HUGE_PAGE, LargeArray, LargeVec, Memory, Windowing};
use tiergraph_runtime::Runtime;

use crate::{Error, Result, VertexId};

/// What the input called one vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Id<'a> {
    /// Every id in the input was a plain decimal number.
    Number(u64),
    /// Some id was not, so all are text: `007` and `7` are different vertices.
    Name(&'a str),
}

impl fmt::Display for Id<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

/// The id of each vertex. A reader numbers the vertices in order of id: by value, or bytewise.
///
/// ```
/// # use tiergraph_graph::{Graph, Id};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// # let folder = tempfile::tempdir()?;
/// let file = folder.path().join("edges.txt");
/// std::fs::write(&file, "70 9\n9 500\n")?;
/// let graph = Graph::load(&rt, file)?;
/// let ids = graph.ids(&rt)?;
/// assert_eq!((ids.find("70")?, ids.get(2)), (1, Id::Number(500)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Ids {
    pub(crate) table: IdTable,
    /// The allocator of the table, if that lies in files and must be evicted as it is read.
    pub(crate) windowed: Option<Memory>,
}

/// How the ids are kept.
#[derive(Debug)]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum IdTable {
    /// So many numbers, which count up from the first.
    Counting { first: u64, count: usize },
    /// A number for each vertex.
    Numbers(LargeArray<u64>),
    /// Name `v` is the UTF-8 at `text[starts[v]..starts[v + 1]]`.
    Names { starts: LargeArray<u64>, text: LargeArray<u8> },
}

impl Ids {
    pub(crate) fn new(table: IdTable) -> Self {
        Self { table, windowed: None }
    }

    pub(crate) fn counting(first: u64, count: usize) -> Self {
        Self::new(IdTable::Counting { first, count })
    }

    /// The id of `vertex`.
    #[inline]
    pub fn get(&self, vertex: VertexId) -> Id<'_> {
        self.windowed.iter().for_each(Memory::evict_windows);
        self.peek(vertex)
    }

    /// The mean length of a name; 0 if the ids are numbers.
    pub(crate) fn mean_text(&self) -> usize {
        match &self.table {
            IdTable::Names { starts, text } => text.len() / starts.len(),
            _ => 0,
        }
    }

    /// A function to call with each of some rising vertices, before its id is looked at. It keeps
    /// what is resident of a table in files to about a huge page.
    pub(crate) fn evictor(&self) -> impl FnMut(usize) {
        let mut last = usize::MAX;
        move |vertex| {
            let Some(memory) = &self.windowed else { return };
            let text =
                if let IdTable::Names { starts, .. } = &self.table { starts[vertex] } else { 0 };
            let window = 8 * vertex / HUGE_PAGE + text as usize / HUGE_PAGE;
            if std::mem::replace(&mut last, window) != window {
                memory.evict_windows();
            }
        }
    }

    /// As [`Ids::get`], but what it makes resident stays so.
    #[inline]
    pub(crate) fn peek(&self, vertex: VertexId) -> Id<'_> {
        let index = vertex as usize;
        match &self.table {
            IdTable::Counting { first, .. } => Id::Number(first + index as u64),
            IdTable::Numbers(numbers) => Id::Number(numbers[index]),
            IdTable::Names { starts, text } => {
                let bytes = &text[starts[index] as usize..starts[index + 1] as usize];
                Id::Name(str::from_utf8(bytes).unwrap_or("\u{fffd}"))
            }
        }
    }

    /// The ids of the vertices in `order`.
    pub(crate) fn permuted(&self, rt: &Runtime, order: &[VertexId]) -> Result<Self> {
        let number = |index: usize| match self.get(order[index]) {
            Id::Number(number) => number,
            Id::Name(_) => 0,
        };
        if !matches!(self.table, IdTable::Names { .. }) {
            return Ok(Self::new(IdTable::Numbers(rt.array_from(order.len(), number)?)));
        }
        let (mut starts, mut text) = (rt.array(order.len() + 1, 0)?, LargeVec::new(&rt.memory())?);
        for (end, &vertex) in starts[1..].iter_mut().zip(order) {
            text.extend_from_slice(self.get(vertex).to_string().as_bytes())?;
            *end = text.len() as u64;
        }
        Ok(Self::new(IdTable::Names { starts, text: text.into() }))
    }

    /// The vertex that has `id`. This may look at every id.
    pub fn find(&self, id: &str) -> Result<VertexId> {
        let (number, mut evict) = (id.parse::<u64>().ok(), self.evictor());
        let found = match &self.table {
            IdTable::Counting { first, count } => {
                number.and_then(|n| n.checked_sub(*first)).map(|v| v as usize).filter(|v| v < count)
            }
            IdTable::Numbers(numbers) => number.and_then(|n| {
                (0..numbers.len()).inspect(|&it| evict(it)).find(|&it| numbers[it] == n)
            }),
            IdTable::Names { starts, text } => (0..starts.len() - 1)
                .inspect(|&it| evict(it))
                .find(|&it| text[starts[it] as usize..starts[it + 1] as usize] == *id.as_bytes()),
        };
        found.map(|vertex| vertex as VertexId).ok_or(Error::UnknownVertex { id: id.to_owned() })
    }
}

/// The methods of [`Ids`] that are not promised to users.
pub trait IdsExt {
    /// The arrays that hold them.
    fn table(&self) -> &IdTable;

    /// The vertices in order of id, unless that is the order which they have.
    fn order(&self, rt: &Runtime, vertices: usize) -> Result<Option<LargeArray<VertexId>>>;
}

impl IdsExt for Ids {
    fn table(&self) -> &IdTable {
        &self.table
    }

    fn order(&self, rt: &Runtime, vertices: usize) -> Result<Option<LargeArray<VertexId>>> {
        let (id, mut evict) = (|vertex: usize| self.peek(vertex as VertexId), self.evictor());
        let is_counting = matches!(self.table, IdTable::Counting { .. });
        if is_counting || (1..vertices).inspect(|&it| evict(it)).all(|it| id(it - 1) < id(it)) {
            return Ok(None);
        }
        // Sorting reads all of the table, so the budget must have room for that.
        let _resident = self
            .windowed
            .iter()
            .flat_map(Memory::windowed_sizes)
            .map(|bytes| rt.memory().zeroed::<u8>(bytes))
            .collect::<Result<Vec<_>, _>>()?;
        let mut order = rt.array_from(vertices, |vertex| vertex as VertexId)?;
        order.sort_unstable_by_key(|&vertex| self.peek(vertex));
        rt.memory().evict_windows();
        Ok(Some(order))
    }
}
