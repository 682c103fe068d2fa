//! Worksheets for circles and ellipses.

use super::figure::{Figure, Role};
use super::{Worksheet, center_of, check_pixels, checked_point, pixel_count, written};
use crate::draw::{Pixel, Point2, circle, ellipse};
use crate::error::Error;
use indexmap::IndexSet;
use serde_json::json;

impl Worksheet {
    /// A circle by midpoints. The result is `pixels`, each once. The steps are those of one octant,
    /// relative to the centre.
    ///
    /// # Errors
    ///
    /// If the radius is negative, or a [limit](super) is passed.
    pub fn circle(center: Pixel, radius: i32) -> Result<Self, Error> {
        check(center, [radius; 2])?;
        let (mut steps, mut computed) = (Vec::new(), Vec::new());
        circle::octant(radius, |pixel @ [x, y], h| {
            let next = (y > x).then_some(if h < 0 { "straight" } else { "diagonal" });
            steps.push(json!({"x": x, "y": y, "h": h, "next": next}));
            computed.push(pixel);
        });
        let (pixels, figure) = completed(center, [radius; 2], &computed, circle::mirrored);
        Ok(Self {
            algorithm: "midpoint",
            title: format!("Midpoint circle of radius {radius} around {}", written(&json!(center))),
            preamble: format!(
                "x and y are relative to the centre. h starts at 1 − r = {}.\nWhile y > x: if h < 0 \
                 it gains 2x + 3; otherwise it gains 2(x − y) + 5 and y falls. Then x rises.",
                1 - radius
            ),
            conclusion: format!("{}: one octant, mirrored eight ways.", pixel_count(pixels.len())),
            result: json!({"pixels": pixels}),
            steps,
            figure,
        })
    }

    /// An ellipse by midpoints, with its radii along x and y. The result is `pixels`, each once.
    /// The steps are those of one quadrant, relative to the centre.
    ///
    /// # Errors
    ///
    /// If a radius is negative, or a [limit](super) is passed.
    pub fn ellipse(center: Pixel, radii @ [a, b]: [i32; 2]) -> Result<Self, Error> {
        check(center, radii)?;
        let (mut steps, mut computed) = (Vec::new(), Vec::new());
        ellipse::quadrant(radii, |ellipse::Step { pixel: [x, y], region, d }| {
            let is_diagonal = (d < 0.0) == (region == 2);
            let next = (y > 0).then_some(if is_diagonal { "diagonal" } else { "straight" });
            steps.push(json!({"region": region, "x": x, "y": y, "d": d, "next": next}));
            computed.push([x, y]);
        });
        let (pixels, figure) = completed(center, radii, &computed, ellipse::mirrored);
        Ok(Self {
            algorithm: "midpoint",
            title: format!(
                "Midpoint ellipse of radii {a} and {b} around {}",
                written(&json!(center))
            ),
            preamble: "x and y are relative to the centre, and F(x, y) = b²x² + a²y² − a²b².\n\
                       Region 1, while b²(x + 1) < a²(y − ½): d = F(x + 1, y − ½). x rises, and if \
                       d ≥ 0, y falls.\n\
                       Region 2, while y > 0: d = F(x + ½, y − 1). y falls, and if d < 0, x rises.\n\
                       If y reaches 0 before x reaches a, the rest of the pixels lie along the axis."
                .to_owned(),
            conclusion: format!("{}: one quadrant, mirrored four ways.", pixel_count(pixels.len())),
            result: json!({"pixels": pixels}),
            steps,
            figure,
        })
    }
}

fn check(center: Pixel, radii: [i32; 2]) -> Result<(), Error> {
    checked_point(center_of(center))?;
    match radii.iter().find(|&&radius| radius < 0) {
        Some(radius) => Err(Error::saying(format!("a radius cannot be negative, as {radius} is"))),
        None => check_pixels("the outline", 4.0 * center_of(radii).norm()),
    }
}

/// All the pixels of a curve around `center`, from those that were computed around the origin, and
/// a figure in which the computed ones stand out.
fn completed<const N: usize>(
    center: Pixel,
    radii: [i32; 2],
    computed: &[Pixel],
    mirrored: fn(Pixel) -> [Pixel; N],
) -> (Vec<Pixel>, Figure) {
    let placed = |[x, y]: Pixel| [center[0] + x, center[1] + y];
    let pixels =
        IndexSet::<Pixel>::from_iter(computed.iter().copied().flat_map(mirrored).map(placed));
    let mut figure = Figure::of_pixels();
    pixels.iter().for_each(|&pixel| figure.pixel(pixel, Role::Secondary));
    computed.iter().for_each(|&pixel| figure.pixel(placed(pixel), Role::Result));

    let on_curve = |degrees: i32| {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        center_of(center) + center_of(radii).component_mul(&Point2::new(cos, sin))
    };
    figure.polyline(&Vec::from_iter((0..=360).step_by(2).map(on_curve)), Role::Exact);
    figure.dot(center_of(center), Role::Exact);
    (pixels.into_iter().collect(), figure)
}
