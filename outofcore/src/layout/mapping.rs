//! A layout that is read in place, as on persistent memory.

use std::io::ErrorKind;

use tiergraph_alloc::{FrozenArray, MappedFile, Memory};
use tiergraph_graph::Result;

use crate::Io;
use crate::device::{Member, PAGE, Page, Volume};

/// The pages of each file of a volume.
#[derive(Debug)]
pub(crate) struct Mapping(Vec<FrozenArray<Page>>);

impl Mapping {
    /// Maps `volume` if `io` asks for that, or leaves it open and the volume is on DAX.
    pub(super) fn of(memory: &Memory, volume: &Volume, io: Io) -> Result<Option<Self>> {
        let is_on_dax = |member: &Member| tiergraph_alloc::medium_of(&member.file).is_dax();
        let is_wanted =
            io == Io::Mapped || io == Io::Auto && volume.members().iter().all(is_on_dax);
        let map = |member: &Member| {
            let failed = |cause| member.error(cause);
            let pages = member.file.metadata().map_err(failed)?.len() as usize / PAGE;
            if pages == 0 {
                return Ok(memory.zeroed(0)?.into());
            }
            let file = member.file.try_clone().and_then(MappedFile::new).map_err(failed)?;
            // SAFETY: a layout is replaced and never written again, and `Io::Mapped` tells users
            // that no other process may change it.
            unsafe { file.array(memory, 0, pages) }?
                .ok_or_else(|| failed(ErrorKind::UnexpectedEof.into()))
        };
        is_wanted
            .then(|| volume.members().iter().map(map).collect::<Result<_>>().map(Self))
            .transpose()
    }

    /// The page that has this number in `volume`. One that its file lacks is zeros, which fail
    /// their check.
    #[inline]
    pub(crate) fn page(&self, volume: &Volume, number: usize) -> &Page {
        let (file, place) = volume.locate(number);
        self.0[file].get(place).unwrap_or(&[0; PAGE])
    }
}
