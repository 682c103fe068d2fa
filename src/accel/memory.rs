//! Preparing the memory of a large image or file before threads write to it.

use super::huge_pages::HUGE_PAGE;
use rayon::prelude::*;

/// Touches each page of an array of zeros from exactly one thread, so that the kernel maps it now.
/// Threads that come upon a new page together each clear one, and all but one do so in vain.
pub(crate) fn claim_pages(zeros: &mut [u8]) {
    if zeros.len() > HUGE_PAGE {
        zeros.par_chunks_mut(HUGE_PAGE).for_each(|page| page[0] = 0);
    }
}
