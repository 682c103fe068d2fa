//! The questions that a bundle of rays can ask of the BVH.

use super::hits::Hits;
use super::query::{Nearest, Obstacles, Query, Ties};
use super::simd::{One, Simd};
use super::{Accel, Bundle, Hit, RayMask, scalar, traverse, with_simd};
use smallvec::SmallVec;

/// One thread's access to an [`Accel`]. It owns all working memory, so tracing does not allocate.
pub(crate) struct Intersector<'a> {
    accel: &'a Accel,
    workspace: Box<traverse::Workspace>,
    ties: Box<Ties>,
    obstacles: Box<Obstacles>,
}

impl<'a> Intersector<'a> {
    pub fn new(accel: &'a Accel) -> Self {
        Self { accel, workspace: Box::default(), ties: Box::default(), obstacles: Box::default() }
    }

    /// Finds each ray's nearest hit.
    pub fn intersect(&mut self, rays: &Bundle, hits: &mut Hits) {
        answer(self.accel, rays, &mut self.workspace, &mut Nearest { hits, ties: &mut self.ties });
    }

    /// Each ray of the last [`intersect`](Self::intersect) that has several hits within the
    /// [`tie_limit`](super::tie_limit) of the nearest, with those hits, nearest first.
    #[inline]
    pub fn ties(&self) -> impl Iterator<Item = (usize, SmallVec<[Hit<'a>; 4]>)> {
        let runs = self.ties.records.chunk_by(|a, b| a.0 == b.0);
        runs.map(|run| (run[0].0, run.iter().map(|&(_, hit)| self.accel.resolve(hit)).collect()))
    }

    /// Traces shadow rays, and returns those that hit no opaque item before their limit. A ray
    /// stops at the first opaque hit that is found, which need not be the nearest.
    pub fn unblocked(&mut self, rays: &Bundle) -> RayMask {
        self.find_obstacles(rays, false)
    }

    /// Finds every hit of each ray, opaque or not, for [`crossings`](Self::crossings).
    pub fn find_all_hits(&mut self, rays: &Bundle) {
        self.find_obstacles(rays, true);
    }

    fn find_obstacles(&mut self, rays: &Bundle, lists_opaque: bool) -> RayMask {
        self.obstacles.lists_opaque = lists_opaque;
        answer(self.accel, rays, &mut self.workspace, &mut *self.obstacles);
        self.obstacles.unblocked
    }

    /// The surfaces that the rays of the last [`unblocked`](Self::unblocked) pass through: the
    /// nearest of each ray that has any, then the second nearest, and so on. A ray through an edge
    /// has a hit on both adjoining faces.
    #[inline(always)]
    pub fn crossings(&self) -> &[Hits] {
        self.obstacles.crossings()
    }

    /// One ray's [`crossings`](Self::crossings).
    pub fn crossings_of(&self, ray: usize) -> impl Iterator<Item = Hit<'a>> {
        let own = self.crossings().iter().take_while(move |hits| hits.rays.contains(ray));
        own.map(move |hits| self.accel.hit(hits, ray))
    }

    /// The rays that have a crossing within the [`tie_limit`](super::tie_limit) of the one before.
    #[inline(always)]
    pub fn tied_crossings<S: Simd>(&self, simd: S, rays: &Bundle) -> RayMask {
        self.obstacles.tied(simd, rays)
    }
}

fn answer(
    accel: &Accel,
    rays: &Bundle,
    workspace: &mut traverse::Workspace,
    query: &mut impl Query,
) {
    with_simd!(accel.instruction_set, simd => traverse::trace(simd, accel, rays, workspace, query),
        else _ => one_by_one(accel, rays, query));
}

/// Answers a query without vector instructions, by the scalar BVH traversal of each ray in turn.
fn one_by_one<Q: Query>(accel: &Accel, rays: &Bundle, query: &mut Q) {
    query.start(One, rays);
    for ray in rays.rays {
        let (limit, viewer) = (query.limits()[ray], query.viewer());
        scalar::walk(accel, &rays.ray(ray), limit, viewer, |record, is_opaque| {
            query.accept_alone(ray, record, is_opaque)
        });
    }
    query.finish(One);
}
