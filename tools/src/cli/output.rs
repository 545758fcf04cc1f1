//! Per-vertex results, as tab-separated text.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::failure::{Failure, Outcome};
use crate::graph::{Error, Replacement};
use crate::{Graph, Result, Runtime, VertexId};

/// Vertices that one task formats.
const PART: usize = 1 << 14;
/// Extensions that promise another format than tab-separated text.
const OTHER_FORMATS: [&str; 8] = ["csv", "parquet", "json", "tg", "gz", "zst", "bz2", "xz"];

/// Refuses an `output` that is one of the `inputs`, under whatever name.
pub(super) fn refuse_overwriting(output: &Path, inputs: &[impl AsRef<Path>]) -> Outcome {
    let identity = |path: &Path| {
        let path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        fs::metadata(path).ok().filter(|it| it.is_file()).map(|it| (it.dev(), it.ino()))
    };
    match identity(output) {
        Some(own) if inputs.iter().any(|input| identity(input.as_ref()) == Some(own)) => Err(
            Failure::Usage(format!("{}: the output would overwrite the input", output.display())),
        ),
        _ => Ok(()),
    }
}

/// A place for results, tried before the work so that a bad one costs no waiting.
pub(super) struct Output {
    path: PathBuf,
    /// A pipe or a device, which is written in place. A file is replaced once the new one is whole.
    stream: Option<File>,
}

impl Output {
    pub(super) fn is_stdout(path: &Path) -> bool {
        path == Path::new("-") || path == Path::new("/dev/stdout")
    }

    pub(super) fn open(path: &Path, input: &Path) -> Outcome<Self> {
        let stream = |path: &Path, file: io::Result<File>| {
            Ok(Self { path: path.to_owned(), stream: Some(file.map_err(Error::io(path))?) })
        };
        let opened = if Self::is_stdout(path) {
            stream(
                Path::new("standard output"),
                io::stdout().as_fd().try_clone_to_owned().map(File::from),
            )
        } else if fs::metadata(path).is_ok_and(|it| !it.is_file()) {
            stream(path, File::create(path))
        } else {
            refuse_overwriting(path, &[input])?;
            if OTHER_FORMATS.iter().any(|other| path.extension().is_some_and(|it| it == *other)) {
                return Err(Failure::Usage(format!(
                    "{}: results are tab-separated; name the file .tsv",
                    path.display()
                )));
            }
            Replacement::begin(path).map(|_| Self { path: path.to_owned(), stream: None })
        };
        opened.map_err(|error| Failure::on(path)(error.into()))
    }

    /// Writes the header, then each vertex's id and `values`, and returns the bytes written.
    pub(super) fn write(
        self,
        rt: &Runtime,
        graph: &Graph,
        columns: &str,
        values: impl Fn(VertexId, &mut Vec<u8>) -> io::Result<()> + Sync,
    ) -> Result<u64> {
        let (ids, vertices, failed) = (graph.ids(rt)?, graph.vertex_count(), Error::io(&self.path));
        let mut replacement = None;
        let mut file = match &self.stream {
            Some(file) => file,
            None => replacement.insert(Replacement::begin(&self.path)?).file(),
        };
        let format = |first: usize| -> io::Result<Vec<u8>> {
            let mut text =
                if first == 0 { format!("id\t{columns}\n").into_bytes() } else { Vec::new() };
            for vertex in first as VertexId..vertices.min(first + PART) as VertexId {
                write!(text, "{}\t", ids.get(vertex))?;
                values(vertex, &mut text)?;
                text.push(b'\n');
            }
            Ok(text)
        };
        let (wave, mut written) = (4 * rt.threads() * PART, 0);
        let stage = rt.monitor().stage("writing", vertices as u64);
        for start in (0..vertices).step_by(wave) {
            for text in
                rt.map("format", (start..vertices.min(start + wave)).step_by(PART), format)?
            {
                written += text
                    .and_then(|text| file.write_all(&text).map(|()| text.len() as u64))
                    .map_err(&failed)?;
            }
            stage.advance(wave as u64);
        }
        replacement.map(Replacement::commit).transpose()?;
        Ok(written)
    }
}
