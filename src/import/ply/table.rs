//! Binary elements whose rows all have one length. Those can be read in any order, and so by all
//! threads at once. The vertices and the triangles of a large scan are nearly always such.

use super::header::{Element, Scalar};
use crate::accel::large_vec;
use rayon::prelude::*;

/// The number of rows that one thread takes at a time.
const BATCH: usize = 8192;

pub(super) struct Table<'a> {
    rows: &'a [u8],
    row_length: usize,
    is_big_endian: bool,
    /// Where in a row each property begins, and the type of its first value: for a list, its count.
    places: Vec<(usize, Scalar)>,
}

/// One row of a table.
#[derive(Clone, Copy)]
pub(super) struct TableRow<'a> {
    table: &'a Table<'a>,
    bytes: &'a [u8],
}

impl<'a> Table<'a> {
    /// The element at the start of `bytes`, on the assumption that each of its lists has three
    /// entries. Returns `None` if the bytes are too few for that, or the element is empty.
    pub fn new(element: &Element, bytes: &'a [u8], is_big_endian: bool) -> Option<Self> {
        let (mut row_length, mut places) = (0, Vec::new());
        for property in &element.properties {
            places.push((row_length, property.count.unwrap_or(property.scalar)));
            let size = property.scalar.size();
            row_length += property.count.map_or(size, |count| count.size() + 3 * size);
        }
        let rows = bytes.get(..usize::try_from(element.count).ok()?.checked_mul(row_length)?)?;
        (!rows.is_empty()).then_some(Self { rows, row_length, is_big_endian, places })
    }

    /// The length of all rows, in bytes.
    pub fn length(&self) -> usize {
        self.rows.len()
    }

    fn rows(&self) -> impl IndexedParallelIterator<Item = TableRow<'_>> {
        let rows = self.rows.par_chunks_exact(self.row_length).with_min_len(BATCH);
        rows.map(|bytes| TableRow { table: self, bytes })
    }

    /// What a function makes of each row.
    pub fn map<T: Send>(&self, read: impl Fn(TableRow) -> T + Send + Sync) -> Vec<T> {
        let mut values = large_vec(self.rows.len() / self.row_length);
        values.par_extend(self.rows().map(read));
        values
    }
}

impl TableRow<'_> {
    /// The value of a property, or the count of a list.
    #[inline(always)]
    pub fn number(self, property: usize) -> f64 {
        let (start, scalar) = self.table.places[property];
        scalar.read(&self.bytes[start..], self.table.is_big_endian)
    }

    /// The entries of a list of 32-bit integers, if it has three.
    #[inline(always)]
    pub fn three_integers(self, property: usize) -> Option<[u32; 3]> {
        let (start, count) = self.table.places[property];
        let &[a, b, c, ..] = self.bytes[start + count.size()..].as_chunks().0 else { return None };
        let integer = |bytes| {
            if self.table.is_big_endian {
                u32::from_be_bytes(bytes)
            } else {
                u32::from_le_bytes(bytes)
            }
        };
        (self.number(property) == 3.0).then(|| [integer(a), integer(b), integer(c)])
    }
}
