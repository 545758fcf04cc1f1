//! From names to files: the parts in a folder, and the sets of Graphalytics and WebGraph.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use strum::IntoEnumIterator;

use super::graphalytics::Set;
use super::partitions::{self, name};
use crate::compression::Codec;
use crate::notation::properties::Properties;
use crate::{Error, ErrorExt, Format, Result};

const SET_EXTENSIONS: [&str; 5] = ["v", "e", "graph", "offsets", "properties"];

pub(super) enum Source {
    /// One file, or several tables of edges.
    Parts(Vec<PathBuf>),
    Graphalytics(Set),
    #[cfg_attr(not(feature = "webgraph"), expect(dead_code, reason = "it is only refused"))]
    WebGraph(PathBuf, Properties),
}

pub(super) fn resolve(names: &[&Path], format: Option<Format>) -> Result<Source> {
    let mut paths = Vec::new();
    for &name in names {
        paths.extend(if name.is_dir() { parts_in(name)? } else { vec![name.to_owned()] });
    }
    let stem = set_stem(&paths[0])
        .filter(|it| paths.iter().all(|path| set_stem(path).as_ref() == Some(it)));
    let set = match (stem, format) {
        (Some(stem), None | Some(Format::Graphalytics | Format::Webgraph)) => {
            set(&stem, &paths[0])?
        }
        _ => None,
    };
    let needs = match (set, format) {
        (Some(set), _) => return Ok(set),
        (_, Some(Format::Graphalytics)) => "Graphalytics needs a .v and a .e file of one name",
        (_, Some(Format::Webgraph)) => "WebGraph needs a .graph and a .properties file of one name",
        _ => return Ok(Source::Parts(paths)),
    };
    Err(Error::invalid(&paths[0], None, needs))
}

/// The files that hold the graph in `folder`.
fn parts_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    partitions::refuse_logged_parent(folder)?;
    gather(folder, &mut files)?;
    files.sort_unstable();
    let only = |test: &dyn Fn(&Path) -> bool| {
        let found: Vec<PathBuf> = files.iter().filter(|it| test(it)).cloned().collect();
        Some(found).filter(|found| found.len() == 1)
    };
    let is_properties = |path: &Path| path.extension() == Some(OsStr::new("properties"));
    let is_konect = |path: &Path| name(path).starts_with(b"out.");
    if let Some(main) = only(&is_properties).or_else(|| only(&is_konect)) {
        return Ok(main);
    }
    // An unrelated file must not become edges.
    let cause = match files.iter().find(|file| !are_of_a_series(name(file), name(&files[0]))) {
        _ if files.is_empty() => "the folder holds no file".to_owned(),
        Some(other) => format!(
            "the folder holds files of no one series, such as {} and {}; name those of the graph",
            files[0].display(),
            other.display()
        ),
        None => return Ok(files),
    };
    Err(Error::invalid(folder, None, cause))
}

/// Whether two names differ only in numbers or hashes, or in two letters as those of `split` do.
fn are_of_a_series(one: &[u8], other: &[u8]) -> bool {
    let pattern = |name: &[u8]| -> Vec<u8> {
        let words = name.split(|byte| !byte.is_ascii_alphanumeric());
        let words = words.filter(|word| !word.iter().all(u8::is_ascii_hexdigit));
        words.flatten().copied().filter(u8::is_ascii_alphabetic).collect()
    };
    let differing = one.iter().zip(other).filter(|(a, b)| a != b).count();
    pattern(one) == pattern(other) || (one.len() == other.len() && differing <= 2)
}

/// Adds the files below `folder`, but for hidden ones, Hadoop's markers and notes for people.
fn gather(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    partitions::refuse_logged(folder)?;
    for entry in fs::read_dir(folder).map_err(Error::io(folder))? {
        let entry = entry.map_err(Error::io(folder))?;
        let (path, is_folder) = (entry.path(), entry.file_type().is_ok_and(|it| it.is_dir()));
        let lower = name(&path).to_ascii_lowercase();
        match [&b"."[..], b"_", b"readme", b"licen"].iter().any(|it| lower.starts_with(it)) {
            true => {}
            false if is_folder => gather(&path, files)?,
            false => files.push(path),
        }
    }
    Ok(())
}

/// The name that the files of a set share, if `path` could be one of them or that name itself.
fn set_stem(path: &Path) -> Option<PathBuf> {
    match Codec::extension(path).is_some_and(|it| SET_EXTENSIONS.contains(&it.as_str())) {
        true => path.exists().then(|| Codec::bare(path).with_extension("")),
        false => (!path.exists() && path != Path::new("-")).then(|| path.to_owned()),
    }
}

/// The file `path`, or a compressed one of that name.
fn existing(path: PathBuf) -> Option<PathBuf> {
    let packed: Vec<PathBuf> = Codec::iter().map(|it| with_suffix(&path, it.suffix())).collect();
    [path].into_iter().chain(packed).find(|path| path.is_file())
}

/// `stem` with `extension` after whatever it has.
pub(crate) fn with_suffix(stem: &Path, extension: &str) -> PathBuf {
    let mut name = stem.as_os_str().to_owned();
    name.extend([".", extension].map(OsStr::new));
    name.into()
}

/// The set that has `stem`, and of which `named` is a member.
fn set(stem: &Path, named: &Path) -> Result<Option<Source>> {
    let own = Codec::extension(named).filter(|_| named.exists());
    let member = |extension: &str| match own.as_deref() == Some(extension) {
        true => Some(named.to_owned()),
        false => existing(with_suffix(stem, extension)),
    };
    let properties = member("properties").map(Properties::read).transpose()?;
    let missing = |path: &Path| Error::invalid(path, None, "no such file, and the graph needs it");
    let require =
        |extension: &str| member(extension).ok_or_else(|| missing(&with_suffix(stem, extension)));
    let is_webgraph =
        properties.as_ref().is_some_and(|it| it.get("nodes").or(it.get("graphclass")).is_some());
    Ok(match (own.as_deref(), properties) {
        (None | Some("graph" | "offsets" | "properties"), Some(properties)) if is_webgraph => {
            Some(Source::WebGraph(require("graph")?, properties))
        }
        (Some("graph" | "offsets"), _) => None,
        (_, Some(properties)) if !is_webgraph => {
            let file = |key: &str, extension: &str| {
                let stated = properties.get(key).and_then(|it| existing(stem.with_file_name(it)));
                member(extension).or(stated).map_or_else(|| require(extension), Ok)
            };
            let (vertices, edges) = (file("vertex-file", "v")?, file("edge-file", "e")?);
            Some(Source::Graphalytics(Set { vertices, edges, properties: Some(properties) }))
        }
        _ => member("v").zip(member("e")).map(|(vertices, edges)| {
            Source::Graphalytics(Set { vertices, edges, properties: None })
        }),
    })
}
