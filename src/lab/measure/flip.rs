//! FLIP (Andersson and others, 2020): the difference that one sees on flipping between two images,
//! from 0 to 1. It combines a colour difference, taken after blurring as the eye does, with a
//! difference in edge and point features.

use super::{Plane, Planes, kernel, normalised};
use crate::math::Vector;
use nalgebra::Matrix3;
use std::f32::consts::{PI, SQRT_2};

/// The viewing conditions: a screen 0.7 m wide with 3840 pixels, seen from 0.7 m.
const PIXELS_PER_DEGREE: f32 = 3840.0 * PI / 180.0;

/// An image as FLIP's model of the eye perceives it: blurred colours, and the strength of edge and
/// point features at each pixel.
pub(in crate::lab) struct Perceived {
    colors: Vec<Vector>,
    edges: Plane,
    points: Plane,
}

/// From linear RGB to XYZ, scaled so that white is (1, 1, 1).
fn to_xyz() -> Matrix3<f32> {
    let srgb = Matrix3::new(
        0.412_386_6,
        0.357_591_5,
        0.180_450_5,
        0.212_636_8,
        0.715_183,
        0.072_180_2,
        0.019_330_6,
        0.119_197_2,
        0.950_372_6,
    );
    Matrix3::from_diagonal(&(srgb * Vector::repeat(1.0)).map(f32::recip)) * srgb
}

/// Converts XYZ to CIELAB, and scales a* and b* by L*/100, because colours look less vivid in the
/// dark (the Hunt effect).
fn lab(xyz: Vector) -> Vector {
    const KNEE: f32 = 6.0 / 29.0;
    let f =
        xyz.map(|t| if t > KNEE.powi(3) { t.cbrt() } else { t / (3.0 * KNEE * KNEE) + 4.0 / 29.0 });
    let lightness = 116.0 * f.y - 16.0;
    Vector::new(lightness, 5.0 * lightness * (f.x - f.y), 2.0 * lightness * (f.y - f.z))
}

fn color_distance(a: Vector, b: Vector) -> f32 {
    ((a.x - b.x).abs() + (a.yz() - b.yz()).norm()).powf(0.7)
}

/// Blurs with a sum of Gaussians `a·√(π/b)·exp(−π²r²/b)`, with r in degrees.
fn blurred(plane: &Plane, terms: &[(f32, f32)]) -> Plane {
    let (mut sum, mut total) = (plane.map(|_| 0.0), 0.0);
    for &(a, b) in terms {
        let bell = kernel(10, |x| (-(PI * x / PIXELS_PER_DEGREE).powi(2) / b).exp());
        let height = a * (PI / b).sqrt();
        sum = sum.zip(&plane.filtered(&bell, &bell), |sum, term| sum + term * height);
        total += height * bell.iter().sum::<f32>().powi(2);
    }
    sum.map(|value| value / total)
}

impl Perceived {
    /// Applies the model to an image in linear light, from 0 to 1.
    pub fn of([red, green, blue]: &Planes) -> Self {
        let (to_xyz, pixels) = (to_xyz(), 0..red.values.len());
        let to_rgb = to_xyz.try_inverse().expect("the primaries are independent");
        let [x, y, z] = [0, 1, 2].map(|row| {
            let of_pixel = |k: usize| {
                (to_xyz * Vector::new(red.values[k], green.values[k], blue.values[k]))[row]
            };
            Plane { width: red.width, values: pixels.clone().map(of_pixel).collect() }
        });

        // Blur each opponent channel by the eye's contrast sensitivity, which is sharpest for
        // luminance and coarsest for blue against yellow.
        let light = blurred(&y, &[(1.0, 0.0047)]);
        let red_green = blurred(&x.zip(&y, |x, y| x - y), &[(1.0, 0.0053)]);
        let blue_yellow = blurred(&y.zip(&z, |y, z| y - z), &[(34.1, 0.04), (13.5, 0.025)]);
        let color = |k: usize| {
            let xyz = Vector::new(red_green.values[k], 0.0, -blue_yellow.values[k])
                .add_scalar(light.values[k]);
            lab(to_xyz * (to_rgb * xyz).map(|channel| channel.clamp(0.0, 1.0)))
        };

        // Edges are detected with the first derivative of a Gaussian, and points with the second.
        let sigma = 0.041 * PIXELS_PER_DEGREE;
        let bell_times = |factor: &dyn Fn(f32) -> f32| {
            normalised(kernel(9, |x| factor(x / sigma) * (-(x / sigma).powi(2) / 2.0).exp()))
        };
        let smooth = bell_times(&|_| 1.0);
        let feature = |kernel: Vec<f32>| {
            y.filtered(&kernel, &smooth)
                .zip(&y.filtered(&smooth, &kernel), |a, b| (a * a + b * b).sqrt())
        };
        Self {
            colors: pixels.map(color).collect(),
            edges: feature(bell_times(&|x| -x)),
            points: feature(bell_times(&|x| x * x - 1.0)),
        }
    }

    /// The FLIP error of each pixel.
    pub fn flip(&self, other: &Self) -> Plane {
        let greatest = color_distance(lab(to_xyz() * Vector::y()), lab(to_xyz() * Vector::z()));
        let error = |k: usize| {
            // Large differences all look alike, so the first 40% of the range of distances is
            // mapped to 95% of the error scale.
            let color = match color_distance(self.colors[k], other.colors[k]) / greatest {
                share if share < 0.4 => 0.95 * share / 0.4,
                share => 0.95 + 0.05 * (share - 0.4) / 0.6,
            };
            let apart = |a: &Plane, b: &Plane| (a.values[k] - b.values[k]).abs();
            let feature =
                (apart(&self.edges, &other.edges).max(apart(&self.points, &other.points)) / SQRT_2)
                    .sqrt();
            color.powf(1.0 - feature)
        };
        Plane { width: self.edges.width, values: (0..self.colors.len()).map(error).collect() }
    }
}
