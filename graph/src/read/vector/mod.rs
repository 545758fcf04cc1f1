//! A number for each vertex, from a text file.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use tiergraph_alloc::{HUGE_PAGE, LargeArray, Memory, Windowing};
use tiergraph_runtime::Runtime;

use super::input::{Input, shown};
use crate::ids::IdTable;
use crate::notation::escape::{unescaped, without_apostrophe};
use crate::scratch::Workspace;
use crate::{Error, ErrorExt, Id, Ids, IdsExt, Result, VertexId};

/// No id is this long.
const LONGEST_LINE: u64 = 1 << 20;

/// [`Graph::read_vector`](crate::Graph::read_vector), for a graph of these `ids`.
pub(crate) fn read_vector(
    rt: &Runtime,
    ids: &Ids,
    vertices: usize,
    path: &Path,
    memory: &Memory,
) -> Result<LargeArray<f64>> {
    let input = Input::open(path, &Workspace::in_memory(rt, &[]))?;
    if input.utf16().is_some() {
        return Err(input.invalid("this is UTF-16 text; save it as UTF-8"));
    }
    let (order, values) = (ids.order(rt, vertices)?, rt.array_in(memory, vertices, |_| f64::NAN)?);
    let mut vector = Vector { ids, order, values, memory, form: None, count: 0, last: 0 };
    let (mut reader, mut bytes, path) =
        (BufReader::new(input.into_reader()), Vec::new(), shown(path));
    for number in 1.. {
        bytes.clear();
        let read = (&mut reader).take(LONGEST_LINE).read_until(b'\n', &mut bytes);
        let invalid = |cause: String| Error::invalid(path, Some(number), cause);
        match read.map_err(Error::io(path))? as u64 {
            0 => break,
            LONGEST_LINE => return Err(invalid("the line is too long".to_owned())),
            _ => rt.monitor().check()?,
        }
        let text = str::from_utf8(&bytes).map_err(|_| invalid("it is not UTF-8".to_owned()))?;
        let lines = text.trim_start_matches('\u{feff}').split(['\r', '\n']);
        lines
            .filter(|it| !it.trim().is_empty())
            .try_for_each(|it| vector.take(it))
            .map_err(invalid)?;
    }
    if vector.count == 0 || (vector.form != Some(Form::Pairs) && vector.count != vertices) {
        let cause =
            format!("it has {} values, and the graph has {vertices} vertices", vector.count);
        return Err(Error::invalid(path, None, cause));
    }
    rt.update("fill gaps", &mut vector.values, |_, it| *it = if it.is_nan() { 0.0 } else { *it })?;
    Ok(vector.values)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// A header has been skipped.
    Titled,
    /// The next line is the size of a Matrix Market array.
    Sized,
    Values,
    Pairs,
}

struct Vector<'a> {
    ids: &'a Ids,
    /// The vertices in order of id, unless they are in that order.
    order: Option<LargeArray<VertexId>>,
    /// One that has not been given is not a number.
    values: LargeArray<f64>,
    memory: &'a Memory,
    form: Option<Form>,
    /// The values so far, and the vertex of the last.
    count: usize,
    last: usize,
}

impl Vector<'_> {
    /// Takes a line that is not blank.
    fn take(&mut self, line: &str) -> Result<(), String> {
        let line = line.trim_end();
        let split = ['\t', ',', ' '].into_iter().find_map(|it| line.trim_start().rsplit_once(it));
        let (id, text) = split.map_or((None, line), |(id, text)| (Some(id), text));
        let (vertex, value) =
            (id.and_then(|id| self.find(id)), text.trim().trim_matches('"').parse::<f64>());
        if self.form.is_none() && line.to_lowercase().starts_with("%%matrixmarket") {
            self.form = Some(Form::Sized);
            let is_array = line.to_lowercase().contains("array");
            return is_array
                .then_some(())
                .ok_or_else(|| "save the vector as a dense array".to_owned());
        }
        let form = if id.is_some() { Form::Pairs } else { Form::Values };
        match (self.form.filter(|_| self.count > 0), value) {
            _ if vertex.is_none() && line.trim_start().starts_with(['#', '%']) => return Ok(()),
            _ if self.form == Some(Form::Sized) => self.form = Some(Form::Values),
            (_, Err(_)) if self.form.is_none() && vertex.is_none() => {
                self.form = Some(Form::Titled)
            }
            (Some(before), _) if before != form => {
                return Err("all lines must have an id and a value, or all just a value".to_owned());
            }
            (_, Ok(value)) if value.is_finite() => {
                let next = || (self.count < self.values.len()).then(|| self.ranked(self.count));
                let vertex = match id {
                    Some(id) => vertex.ok_or_else(|| format!("no vertex has the id `{id}`"))?,
                    None => next().ok_or("there are more values than vertices")?,
                };
                self.form = Some(form);
                return self.set(vertex, value);
            }
            _ => return Err(format!("`{text}` is not a finite number")),
        }
        Ok(())
    }

    fn set(&mut self, vertex: usize, value: f64) -> Result<(), String> {
        // Far more often than the values need it, for the sake of long names.
        ((vertex ^ self.last) >= HUGE_PAGE / 512).then(|| self.memory.evict_windows());
        (self.count, self.last) = (self.count + 1, vertex);
        let is_new = std::mem::replace(&mut self.values[vertex], value).is_nan();
        is_new.then_some(()).ok_or_else(|| "this id has had a value already".to_owned())
    }

    /// The vertex whose id has this `rank` among all.
    fn ranked(&self, rank: usize) -> usize {
        self.order.as_ref().map_or(rank, |order| order[rank] as usize)
    }

    /// The vertex of `field`, which may be written as any kind of result has it.
    fn find(&self, field: &str) -> Option<usize> {
        let quoted = field.trim().strip_prefix('"').and_then(|it| it.strip_suffix('"'));
        let bare = quoted.map_or_else(|| unescaped(field), |it| it.replace("\"\"", "\""));
        let stripped =
            quoted.and_then(|_| str::from_utf8(without_apostrophe(bare.as_bytes())?).ok());
        stripped.into_iter().chain([&*bare, field, field.trim()]).find_map(|id| self.search(id))
    }

    fn search(&self, id: &str) -> Option<usize> {
        let id = match self.ids.table {
            IdTable::Counting { .. } => return self.ids.find(id).ok().map(|it| it as usize),
            IdTable::Numbers(_) => Id::Number(id.parse().ok()?),
            IdTable::Names { .. } => Id::Name(id),
        };
        let (next, mut ranks) = (self.last + 1, 0..self.values.len());
        if next < ranks.end && self.ids.peek(next as VertexId) == id {
            return Some(next);
        }
        while !ranks.is_empty() {
            let middle = ranks.start.midpoint(ranks.end);
            match self.ids.get(self.ranked(middle) as VertexId).cmp(&id) {
                std::cmp::Ordering::Less => ranks.start = middle + 1,
                std::cmp::Ordering::Equal => return Some(self.ranked(middle)),
                std::cmp::Ordering::Greater => ranks.end = middle,
            }
        }
        None
    }
}
