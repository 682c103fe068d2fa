//! Unpacking compressed data, within a limit.

use crate::error::Diagnostic;
use crate::limits;
use std::io::Read;
use std::path::Path;

/// The number of bytes that a file's compressed data may still unpack to. Without such a limit, a
/// few kilobytes could ask for all the machine's memory.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    limit: usize,
    spent: usize,
}

impl Allowance {
    /// The allowance of a file of so many bytes.
    pub fn of(length: usize) -> Self {
        Self {
            limit: limits::UNPACKED.max(length.saturating_mul(limits::UNPACKED_RATIO)),
            spent: 0,
        }
    }

    pub fn spent(self) -> usize {
        self.spent
    }

    pub fn left(self) -> usize {
        self.limit - self.spent
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), Diagnostic> {
        if bytes > self.left() {
            let many = format!("the data unpack to more than the limit of {} bytes", self.limit);
            return Err(Diagnostic::error(many).hint("if the file is sound, save it uncompressed"));
        }
        self.spent += bytes;
        Ok(())
    }

    /// Reads a decoder's output to its end.
    pub fn unpack(&mut self, decoder: impl Read) -> Result<Vec<u8>, Diagnostic> {
        let mut bytes = Vec::new();
        decoder.take(self.left() as u64 + 1).read_to_end(&mut bytes).map_err(|cause| {
            Diagnostic::error(format!("the compressed data cannot be unpacked: {cause}"))
        })?;
        self.spend(bytes.len()).map(|()| bytes)
    }
}

/// Unpacks a file if it is in gzip's format. Its first bytes tell that better than its name, since
/// a browser may unpack a download and leave the name.
pub(super) fn unpacked(bytes: Vec<u8>) -> Result<Vec<u8>, Diagnostic> {
    match bytes.starts_with(&[0x1f, 0x8b, 8]) {
        true => Allowance::of(bytes.len()).unpack(flate2::bufread::MultiGzDecoder::new(&*bytes)),
        false => Ok(bytes),
    }
}

pub(super) fn has_gzip_name(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}
