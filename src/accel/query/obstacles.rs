//! What lies along each ray? One opaque item ends a ray's search, and all other hits are listed.

use super::Query;
use super::nearest::tie_limits;
use crate::accel::hits::{Hits, ItemId, Record};
use crate::accel::kernel::Candidates;
use crate::accel::scalar::Viewer;
use crate::accel::{Bundle, RayMask, Simd, Soa};

/// Up to this many hits of each ray are sorted with vectors, in time quadratic in their number.
const MOST_SORTED_TOGETHER: usize = 24;

#[derive(Default)]
pub(in crate::accel) struct Obstacles {
    limit: Soa,
    pub unblocked: RayMask,
    /// Whether opaque items are listed like the others, instead of ending the search.
    pub lists_opaque: bool,
    /// Entry k holds each ray's kth hit. Only the first `depth` entries are in use.
    crossings: Vec<Hits>,
    depth: usize,
    /// The number of hits of each ray.
    counts: Soa<u32>,
}

impl Obstacles {
    /// After the query, the first hit of each unblocked ray that has any, then the second, and so on.
    #[inline(always)]
    pub fn crossings(&self) -> &[Hits] {
        &self.crossings[..self.depth]
    }

    /// The rays that have a hit within the tie limit of the one before it.
    #[inline(always)]
    pub fn tied<S: Simd>(&self, simd: S, rays: &Bundle) -> RayMask {
        let mut tied = RayMask::NONE;
        for pair in self.crossings().windows(2) {
            for group in pair[1].rays.groups(simd) {
                let limit = tie_limits(rays.origin.load(group), pair[0].t.load(group));
                tied |= group.rays_where(pair[1].t.load(group).at_most(limit));
            }
        }
        tied
    }

    /// The entry for the rays' hits with this index, which is at most `depth`.
    #[inline(always)]
    fn entry(&mut self, index: usize) -> &mut Hits {
        if index == self.depth {
            if index == self.crossings.len() {
                self.grow();
            }
            (self.crossings[index].rays, self.depth) = (RayMask::NONE, index + 1);
        }
        &mut self.crossings[index]
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        self.crossings.push(Hits::default());
    }

    #[inline(never)]
    fn sort_ray_by_ray(&mut self) {
        let mut records = Vec::new();
        for ray in self.crossings[1].rays {
            let own = &mut self.crossings[..self.counts[ray] as usize];
            records.extend(own.iter().map(|hits| hits.record(ray)));
            records.sort_by(|a, b| a.t.total_cmp(&b.t));
            own.iter_mut().zip(records.drain(..)).for_each(|(hits, record)| hits.set(ray, record));
        }
    }
}

impl Query for Obstacles {
    const NEAREST_FIRST: bool = false;

    #[inline(always)]
    fn viewer(&self) -> Viewer {
        if self.lists_opaque { Viewer::Probe } else { Viewer::Light }
    }

    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S, rays: &Bundle) {
        for group in rays.rays.groups(simd) {
            self.limit.store(group, rays.limit.load(group));
        }
        (self.unblocked, self.depth, self.counts) = (rays.rays, 0, Soa::filled(0));
    }

    #[inline(always)]
    fn limits(&self) -> &Soa {
        &self.limit
    }

    #[inline(always)]
    fn searching(&self) -> RayMask {
        self.unblocked
    }

    #[inline(never)]
    fn accept(&mut self, ray: usize, record: Record, is_opaque: bool) {
        if is_opaque && !self.lists_opaque {
            self.unblocked = self.unblocked.without(RayMask::only(ray));
        } else {
            self.entry(self.counts[ray] as usize).set(ray, record);
            self.counts[ray] += 1;
        }
    }

    #[inline(always)]
    fn accept_group<S: Simd>(
        &mut self,
        mut found: Candidates<S>,
        item_id: ItemId,
        is_opaque: bool,
    ) {
        let mut left = found.group;
        if is_opaque && !self.lists_opaque {
            self.unblocked = self.unblocked.without(left.rays());
            return;
        }
        let counts = self.counts.load(left);
        while let Some(ray) = left.rays().lowest() {
            let count = self.counts[ray];
            found.group = left.filter(counts.equals(count));
            left = left.filter_bits(!counts.equals(count).bits());
            self.entry(count as usize).set_group(&found, item_id);
            self.counts.merge(found.group, left.simd.splat_integer(count + 1));
        }
    }

    /// Drops the hits of blocked rays, and sorts the others by insertion.
    #[inline(always)]
    fn finish<S: Simd>(&mut self, simd: S) {
        for index in (0..self.depth).rev() {
            let rays = &mut self.crossings[index].rays;
            *rays = *rays & self.unblocked;
            self.depth -= usize::from(rays.is_empty());
        }
        if self.depth > MOST_SORTED_TOGETHER {
            return self.sort_ray_by_ray();
        }
        for last in 1..self.depth {
            for mut group in self.crossings[last].rays.groups(simd) {
                for index in (0..last).rev() {
                    let [nearer, farther, ..] = &mut self.crossings[index..] else { break };
                    group = group.filter(farther.t.load(group).less(nearer.t.load(group)));
                    if group.is_empty() {
                        break;
                    }
                    nearer.exchange(farther, group);
                }
            }
        }
    }
}
