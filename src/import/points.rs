//! Points and lines. They have no area for a ray to hit, so they are drawn as spheres and tubes.

use super::model::Raw;
use crate::math::{Bounds, Point64};
use crate::shape::mesh::{Mesh, is_finite};
use crate::shape::{spheres::Spheres, tube::Tube};
use crate::texture::Rgba;
use rayon::prelude::*;

/// Points if `N` is 1, and straight segments if it is 2.
#[derive(Clone)]
pub(crate) struct Elements<const N: usize> {
    pub positions: Vec<[Point64; N]>,
    /// The linear colours that go with the positions; or none at all.
    pub colors: Vec<[Rgba; N]>,
}

pub(crate) type Points = Elements<1>;
pub(crate) type Lines = Elements<2>;

/// The points and lines of a file, as indices of its vertices.
#[derive(Default)]
pub(super) struct Loose {
    pub points: Vec<[u32; 1]>,
    pub lines: Vec<[u32; 2]>,
    /// The colours of the first so many lines, which replace those of their vertices.
    pub line_colors: Vec<Rgba>,
}

impl Loose {
    /// Adds a line through some vertices, or a point if there is only one.
    pub fn add(&mut self, count: usize, vertex: impl Fn(usize) -> u32) {
        self.points.extend((count == 1).then(|| [vertex(0)]));
        self.lines.extend((1..count).map(|end| [vertex(end - 1), vertex(end)]));
    }

    /// Gives a colour to the line that was added last.
    pub fn color_line(&mut self, color: Rgba) {
        self.line_colors.resize(self.lines.len() - 1, Rgba::repeat(1.0));
        self.line_colors.push(color);
    }

    pub fn is_empty(&self) -> bool {
        self.points.is_empty() && self.lines.is_empty()
    }

    /// The points and the lines on a mesh's vertices. The indices must be in range.
    pub fn on(&self, mesh: &Mesh) -> [Raw; 2] {
        let mut lines = Lines::on(mesh, &self.lines);
        if !self.line_colors.is_empty() {
            lines.colors.resize(self.lines.len(), [Rgba::repeat(1.0); 2]);
            lines
                .colors
                .iter_mut()
                .zip(&self.line_colors)
                .for_each(|(ends, &own)| *ends = [own; 2]);
        }
        [Raw::Points(Points::on(mesh, &self.points)), Raw::Lines(lines)]
    }
}

impl<const N: usize> Elements<N> {
    pub(super) fn on(mesh: &Mesh, indices: &[[u32; N]]) -> Self {
        fn picked<T: Copy, const N: usize>(values: &[T], indices: &[[u32; N]]) -> Vec<[T; N]> {
            indices.iter().map(|indices| indices.map(|index| values[index as usize])).collect()
        }
        let colors = vertex_colors(mesh).map(|colors| picked(colors, indices));
        Self { positions: picked(&mesh.positions, indices), colors: colors.unwrap_or_default() }
    }

    /// Keeps those whose positions pass a test, and returns the number of the others.
    fn retain(&mut self, is_kept: impl Fn(&[Point64; N]) -> bool) -> usize {
        let (count, mut positions) = (self.positions.len(), self.positions.iter());
        self.colors.retain(|_| positions.next().is_some_and(&is_kept));
        self.positions.retain(is_kept);
        count - self.positions.len()
    }

    /// Removes those with a coordinate that is not finite, and returns their number.
    pub(super) fn keep_finite(&mut self) -> usize {
        self.retain(|&positions| is_finite(positions))
    }

    pub(super) fn bounds(&self) -> Bounds<f64> {
        Bounds::of(self.positions.as_flattened().iter().copied())
    }
}

/// A mesh's colours, if they belong to its vertices and not to its faces.
fn vertex_colors(mesh: &Mesh) -> Option<&[Rgba]> {
    let colors = &mesh.colors;
    (colors.indices.is_none() && colors.values.len() == mesh.positions.len())
        .then_some(&colors.values)
}

impl Points {
    /// All the vertices of a mesh that has no faces.
    pub(super) fn of_vertices(mesh: Mesh) -> Self {
        let colors = if vertex_colors(&mesh).is_some() { mesh.colors.values } else { Vec::new() };
        Self {
            positions: mesh.positions.into_iter().map(|position| [position]).collect(),
            colors: colors.into_iter().map(|color| [color]).collect(),
        }
    }

    /// Makes the spheres, unless there would be none. `size` is the diagonal of the whole model.
    ///
    /// By default the spheres of a scan overlap a little, and so close up to a surface. Those of a
    /// sparse cloud stay small enough to be taken for points.
    pub(super) fn spheres(self, radius: Option<f64>, size: f64) -> Option<Spheres> {
        let centers = Some(self.positions.into_flattened()).filter(|all| !all.is_empty())?;
        let usual = || (0.75 * spacing(&centers)).clamp(1e-4 * size, 0.01 * size);
        let radius = Some(radius.unwrap_or_else(usual)).filter(|&radius| radius > 0.0)?;
        Some(Spheres::new(centers, vec![radius], self.colors.into_flattened()))
    }
}

impl Lines {
    /// Makes the tube, unless there would be none.
    pub(super) fn tube(mut self, radius: f64) -> Option<Tube> {
        self.retain(|[from, to]| (to - from).norm() > 0.0);
        (radius > 0.0 && !self.positions.is_empty())
            .then(|| Tube::new(&self.positions, self.colors, radius))
    }
}

/// The radius of the lines of a model with so many segments, and with a diagonal of `size`. The more
/// there are the thinner they get, so that a wireframe does not close up.
pub(super) fn usual_line_radius(segments: usize, size: f64) -> f64 {
    size * (0.1 / (segments as f64).sqrt()).clamp(0.0003, 0.003)
}

/// The typical distance from a point to its fourth nearest neighbour, which on a square grid is the
/// grid's spacing. It is the median over a few probes, and infinite if there are too few points.
fn spacing(points: &[Point64]) -> f64 {
    const PROBES: usize = 31;
    // The multiples of the golden ratio fall into step with no row length that a scanner may have.
    let probes: [Point64; PROBES] = std::array::from_fn(|k| {
        points[((k as f64 * 0.618_033_988_75).fract() * points.len() as f64) as usize]
    });
    let nearest_in = |run: &[Point64]| {
        probes.map(|probe| four_least(run.iter().map(|point| (point - probe).norm_squared())))
    };
    // Each run of points stays in the processor's cache while all the probes are compared with it.
    let by_run: Vec<_> = points.par_chunks(4096).map(nearest_in).collect();
    let mut fourth: [f64; PROBES] =
        std::array::from_fn(|k| four_least(by_run.iter().flat_map(|nearest| nearest[k]))[3]);
    fourth.sort_by(f64::total_cmp);
    fourth[PROBES / 2].sqrt()
}

/// The four least values that are above 0, in rising order.
fn four_least(values: impl Iterator<Item = f64>) -> [f64; 4] {
    let mut least = [f64::INFINITY; 4];
    for value in values {
        if value < least[3] && value > 0.0 {
            least[3] = value;
            least.sort_by(f64::total_cmp);
        }
    }
    least
}
