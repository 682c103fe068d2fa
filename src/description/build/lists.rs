//! Reading the long lists of a scene, such as its objects or a mesh's faces, while building them.

use super::Builder;
use crate::description::reader::{Part, Unread};
use crate::description::report::{JsonPath, Report};
use serde::de::DeserializeOwned;
use std::ops::Range;

impl Builder<'_> {
    /// Reads the list under a key of the object at `place`. It is empty if the object has none.
    pub(super) fn read_list<T: DeserializeOwned + Send>(
        &mut self,
        unread: &[Unread],
        key: &str,
        place: &JsonPath,
    ) -> Option<Vec<T>> {
        Unread::find(unread, key).map_or(Some(Vec::new()), |list| {
            self.document.read_list(list, &place.key(key), self.report)
        })
    }

    /// Calls `build` with the index of each valid entry of the list at `place`, in order, and with
    /// what `convert` makes of that entry. The list is never in memory as a whole.
    ///
    /// Building takes one thread, so the others read the next run of entries meanwhile.
    pub(super) fn for_each_entry<T: Send>(
        &mut self,
        list: &Unread,
        place: &JsonPath,
        convert: impl Fn(Part, &JsonPath, &mut Report) -> Option<T> + Sync,
        mut build: impl FnMut(&mut Self, usize, T),
    ) {
        let (document, mut ranges) = (self.document, list.ranges());
        let read = |range: Range<usize>, mut report: Report| {
            let entries =
                document.read_entries((list, range.clone()), place, &mut report, &convert);
            (range.zip(entries), report)
        };
        let mut next = ranges.next().map(|range| read(range, self.report.continuation()));
        while let Some((entries, report)) = next.take() {
            self.report.merge(report);
            rayon::in_place_scope(|scope| {
                if let Some(range) = ranges.next() {
                    let report = self.report.continuation();
                    scope.spawn(|_| next = Some(read(range, report)));
                }
                for (index, entry) in entries {
                    if let Some(entry) = entry {
                        build(self, index, entry);
                    }
                }
            });
        }
    }
}
