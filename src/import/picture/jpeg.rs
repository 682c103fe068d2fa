//! Telling whether a JPEG file is whole. Its decoder does not say, and fills in what is missing.
//!
//! The file is a series of segments. Each begins with a marker, which is the byte `FF` and a code,
//! and goes on with its length in two bytes. The pixels follow the segment that starts a scan.

const START_OF_IMAGE: [u8; 2] = [0xff, 0xd8];
const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
const START_OF_SCAN: u8 = 0xda;

/// Whether a file is a JPEG that ends before its pixels do.
///
/// Its last bytes would not tell, because cameras append data of their own. Nor would a search of
/// the whole file, because a thumbnail in an early segment has an end marker too.
pub(crate) fn is_cut_jpeg(bytes: &[u8]) -> bool {
    let Some(mut rest) = bytes.strip_prefix(&START_OF_IMAGE) else { return false };
    loop {
        rest = match rest {
            [0xff, START_OF_SCAN, scans @ ..] => {
                return memchr::memmem::find(scans, &END_OF_IMAGE).is_none();
            }
            [0xff, 0xc0..=0xfe, high, low, ..] => {
                let length = usize::from(u16::from_be_bytes([*high, *low]));
                rest.get(2 + length..).unwrap_or_default()
            }
            // Padding between segments is skipped, as decoders do.
            [_, after @ ..] => after,
            [] => return true,
        };
    }
}
