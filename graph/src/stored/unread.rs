//! Checking the bytes of a stored graph that no run reads.

use super::StoredFile;
use super::header::{HEADER_BYTES, Kind};
use crate::Result;

impl StoredFile {
    /// Checks what no part of the graph covers: the padding, and sections of unknown kinds.
    pub(crate) fn check_unread_bytes(&self) -> Result<()> {
        let mut end = HEADER_BYTES as u64;
        for section in self.header.sections() {
            let mut is_zero = true;
            self.stream(end..section.start, |bytes| {
                is_zero &= bytes.iter().all(|&byte| byte == 0);
                Ok(())
            })?;
            if !is_zero {
                return Err(self.damaged(format!("the padding after byte {end} is not zero")));
            }
            end = section.start + section.bytes;
            if Kind::from_repr(section.kind).is_none() {
                let mut checksum = crc32fast::Hasher::new();
                self.stream(section.start..end, |bytes| {
                    checksum.update(bytes);
                    Ok(())
                })?;
                if checksum.finalize() != section.checksum {
                    return Err(
                        self.damaged(format!("section {} fails its checksum", section.kind))
                    );
                }
            }
        }
        Ok(())
    }
}
