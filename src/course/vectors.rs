//! Test vectors: for each function that an assignment asks for, a table of arguments and results.
//! Every table has the cases that are easily got wrong, with a note on each.

use super::grade::encode;
use super::scene::images::Texels;
use super::scene::variation::rounded;
use super::scene::{Camera, Rgb, Shape};
use super::slip::Slips;
use super::tracer::{self, camera, paint, shapes};
use crate::material::LightingModel;
use crate::math::{Bounds, Line, Vector64, srgb_to_linear};

/// The `t` of a ray that misses.
const MISS: f64 = -1.0;
const RIGHT: Slips = Slips::NONE;

pub(super) struct Table {
    pub name: &'static str,
    /// CSV: a row of headings, and then for each case its arguments, its results and a note.
    pub text: String,
}

/// The table of a function. Its results are computed from the arguments as they are written.
fn table<const ARGUMENTS: usize, const RESULTS: usize>(
    name: &'static str,
    headings: &str,
    function: impl Fn(&[f64]) -> [f64; RESULTS],
    cases: &[([f64; ARGUMENTS], &str)],
) -> Table {
    debug_assert_eq!(headings.split(',').count(), ARGUMENTS + RESULTS);
    let row = |(arguments, note): &([f64; ARGUMENTS], &str)| {
        let numbers = arguments.iter().copied().chain(function(arguments));
        String::from_iter(numbers.map(|value| format!("{},", rounded(value, 6)))) + note + "\n"
    };
    Table { name, text: format!("{headings},note\n{}", String::from_iter(cases.iter().map(row))) }
}

/// The vector of the three arguments from this one on.
fn vector(arguments: &[f64], first: usize) -> Vector64 {
    Vector64::from_column_slice(&arguments[first..first + 3])
}

/// The ray of the first six arguments.
fn ray(arguments: &[f64]) -> Line {
    Line { origin: vector(arguments, 0).into(), direction: vector(arguments, 3) }
}

fn byte(light: f64) -> f64 {
    encode(Rgb::repeat(light), RIGHT).x.round()
}

fn hit_distance(shape: &Shape, arguments: &[f64]) -> [f64; 1] {
    [shapes::intersect(shape, &ray(arguments), RIGHT).map_or(MISS, |hit| hit.t)]
}

fn sphere(arguments: &[f64], first: usize) -> Shape {
    Shape::Sphere { center: vector(arguments, first), radius: arguments[first + 3] }
}

#[rustfmt::skip]
pub(super) fn camera_rays() -> Vec<Table> {
    let eye_ray = |a: &[f64]| {
        let own = Camera { position: vector(a, 0), look_at: vector(a, 3), up: vector(a, 6), fov: a[9] };
        camera::ray(&own, [a[10] as u32, a[11] as u32], [a[12], a[13]], RIGHT).direction.into()
    };
    let headings = "eye_x,eye_y,eye_z,at_x,at_y,at_z,up_x,up_y,up_z,fov,width,height,x,y,dx,dy,dz";
    vec![
        table::<14, 3>("camera_ray", headings, eye_ray, &[
            ([0., 0., 0., 0., 0., -1., 0., 1., 0., 90., 4., 2., 2., 1.], "the middle of the image"),
            ([0., 0., 0., 0., 0., -1., 0., 1., 0., 90., 4., 2., 2., 0.], "the middle of the top edge is fov/2 up"),
            ([0., 0., 0., 0., 0., -1., 0., 1., 0., 90., 4., 2., 4., 1.], "the middle of the right edge"),
            ([0., 0., 0., 0., 0., -1., 0., 1., 0., 90., 4., 2., 0.5, 0.5], "the centre of the top left pixel"),
            ([0., 1., 4., 0., 1., 0., 0., 1., 0., 60., 160., 120., 120.5, 100.5], "a pixel of the warm-up"),
            ([3., 0., 0., 0., 0., 0., 0., 1., 0., 40., 320., 240., 300.5, 20.5], "a camera that looks along -x"),
            ([1., 4., 4., 1., 0., 1., 0., 1., 0., 40., 320., 240., 10.5, 200.5], "a camera that looks steeply down"),
        ]),
        table("hit_floor", "ox,oy,oz,dx,dy,dz,t", |a| hit_distance(&Shape::Floor, a), &[
            ([0., 2., 0., 0., -1., 0.], "straight down"),
            ([1., 3., 2., 0., -0.6, -0.8], "at a slant"),
            ([0., 2., 0., 0., 0.6, -0.8], "up and away: a miss"),
            ([0., 2., 0., 1., 0., 0.], "level: a miss"),
        ]),
        table("checker", "u,v,index", |a| [paint::check([a[0], a[1]], RIGHT) as f64], &[
            ([0.5, 0.5], "the first colour"),
            ([1.5, 0.5], "the second colour"),
            ([-0.5, 0.5], "floor(-0.5) is -1"),
            ([-0.5, -0.5], "both are negative"),
            ([3.2, -6.1], "far out"),
        ]),
        table("to_byte", "light,byte", |a| [byte(a[0])], &[
            ([0.], "black"),
            ([0.002], "the straight part of the curve"),
            ([0.18], "middle grey"),
            ([0.5], "half the light is not half the code"),
            ([1.], "white"),
            ([3.], "too bright: clamp it"),
        ]),
    ]
}

#[rustfmt::skip]
pub(super) fn spheres() -> Vec<Table> {
    vec![table("hit_sphere", "ox,oy,oz,dx,dy,dz,cx,cy,cz,radius,t", |a| hit_distance(&sphere(a, 6), a), &[
        ([0., 0., 5., 0., 0., -1., 0., 0., 0., 1.], "through the centre"),
        ([0., 3., 10., 0., 0., -1., 0., 0., 0., 5.], "off the centre"),
        ([0., 1.01, 5., 0., 0., -1., 0., 0., 0., 1.], "just past it: a miss"),
        ([0., 0., 0.5, 0., 0., -1., 0., 0., 0., 2.], "from inside: the larger root"),
        ([0., 0., 5., 0., 0., 1., 0., 0., 0., 1.], "the sphere is behind the ray: a miss"),
        ([1., 2., 3., 0.48, -0.6, -0.64, 3., 0., -1., 1.5], "a general case"),
    ])]
}

#[rustfmt::skip]
pub(super) fn triangles() -> Vec<Table> {
    let hit_triangle = |a: &[f64]| {
        let shape = Shape::Triangle { vertices: [6, 9, 12].map(|first| vector(a, first)), colors: None, uvs: None };
        let hit = shapes::intersect(&shape, &ray(a), RIGHT);
        hit.map_or([MISS, 0.0, 0.0], |hit| [hit.t, hit.barycentric[0], hit.barycentric[1]])
    };
    let headings = "ox,oy,oz,dx,dy,dz,p0x,p0y,p0z,p1x,p1y,p1z,p2x,p2y,p2z,t,b1,b2";
    vec![table("hit_triangle", headings, hit_triangle, &[
        ([2., 1., 5., 0., 0., -1., 0., 0., 0., 4., 0., 0., 0., 4., 0.], "from the front"),
        ([2., 1., -5., 0., 0., 1., 0., 0., 0., 4., 0., 0., 0., 4., 0.], "from behind"),
        ([3., 3., 5., 0., 0., -1., 0., 0., 0., 4., 0., 0., 0., 4., 0.], "b1 + b2 is more than 1: a miss"),
        ([-1., 1., 5., 0., 0., -1., 0., 0., 0., 4., 0., 0., 0., 4., 0.], "b1 is negative: a miss"),
        ([2., 1., 5., 0., 0., 1., 0., 0., 0., 4., 0., 0., 0., 4., 0.], "the triangle is behind the ray: a miss"),
        ([2., 1., 5., 1., 0., 0., 0., 0., 0., 4., 0., 0., 0., 4., 0.], "parallel to it: a miss"),
        ([5., 1., 1., -1., 0., 0., 2., 0., 0., 2., 4., 0., 2., 0., 5.], "a triangle that is edge-on to z"),
        ([1., 2., 3., 0.48, -0.6, -0.64, 0., 0., 0., 5., -1., 1., 3., 2., -2.], "a general case"),
    ])]
}

#[rustfmt::skip]
pub(super) fn phong() -> Vec<Table> {
    let highlight = |model| move |a: &[f64]| [tracer::highlight(model, [0, 3, 6].map(|first| vector(a, first)), a[9], RIGHT)];
    let headings = "nx,ny,nz,lx,ly,lz,vx,vy,vz,shininess,highlight";
    let cases = [
        ([0., 1., 0., -0.6, 0.8, 0., 0.6, 0.8, 0., 20.], "the eye is in the mirror direction"),
        ([0., 1., 0., -0.6, 0.8, 0., 0.8, 0.6, 0., 20.], "the eye is 16 degrees from it"),
        ([0., 1., 0., -0.8, 0.6, 0., -0.8, 0.6, 0., 2.], "the eye is at the light: R.V is negative"),
        ([0., 1., 0., -0.96, -0.28, 0., 0.8, 0.6, 0., 1.], "the light is behind the surface"),
        ([0.36, 0.8, 0.48, 0., 0.6, 0.8, 0.48, 0.64, -0.6, 5.], "a general case"),
    ];
    vec![
        table::<6, 3>("sphere_normal", "px,py,pz,cx,cy,cz,nx,ny,nz", |a| (vector(a, 0) - vector(a, 3)).normalize().into(), &[
            ([0., 3., 4., 0., 0., 0.], "a sphere of radius 5"),
            ([1.1, 2.2, 2.8, 1., 2., 3.], "a small sphere"),
        ]),
        table("phong", headings, highlight(LightingModel::Phong), &cases),
        table("blinn_phong", headings, highlight(LightingModel::BlinnPhong), &cases),
    ]
}

#[rustfmt::skip]
pub(super) fn shadows() -> Vec<Table> {
    let is_blocked = |a: &[f64]| {
        let offset = vector(a, 3) - vector(a, 0);
        let ray = Line { origin: vector(a, 0).into(), direction: offset.normalize() };
        let ray = Line { origin: ray.at(1e-6), ..ray };
        [f64::from(shapes::crossings(&sphere(a, 6), &ray, offset.norm(), RIGHT) > 0)]
    };
    vec![table("is_blocked", "px,py,pz,light_x,light_y,light_z,cx,cy,cz,radius,blocked", is_blocked, &[
        ([0., 0., 0., 0., 6., 0., 0., 3., 0., 1.], "the sphere is between the point and the light"),
        ([0., 0., 0., 0., 6., 0., 2., 3., 0., 1.], "it is to one side"),
        ([0., 0., 0., 0., 6., 0., 0., 9., 0., 1.], "it is beyond the light"),
        ([0., 0., 0., 0., 6., 0., 0., -3., 0., 1.], "it is behind the point"),
        ([0.18, 0.24, 0., 3., 6., 0., 0., 0., 0., 0.3], "the point is on the sphere and faces the light"),
    ])]
}

#[rustfmt::skip]
pub(super) fn mirrors() -> Vec<Table> {
    vec![table::<6, 3>("reflect", "dx,dy,dz,nx,ny,nz,rx,ry,rz", |a| tracer::mirror(vector(a, 0), vector(a, 3)).into(), &[
        ([0., -1., 0., 0., 1., 0.], "head on"),
        ([0.6, -0.8, 0., 0., 1., 0.], "off the floor"),
        ([0., 0., -1., 0., 0.6, 0.8], "off a slope"),
        ([0.48, -0.6, -0.64, 0.36, 0.8, 0.48], "a general case"),
    ])]
}

#[rustfmt::skip]
pub(super) fn glass() -> Vec<Table> {
    let refract = |a: &[f64]| tracer::refract(vector(a, 0), vector(a, 3), a[6]).map_or([0.0; 4], |t| [1.0, t.x, t.y, t.z]);
    vec![table("refract", "dx,dy,dz,nx,ny,nz,eta,refracts,tx,ty,tz", refract, &[
        ([0., -1., 0., 0., 1., 0., 0.625], "head on"),
        ([0.8, -0.6, 0., 0., 1., 0., 0.75], "into water: towards the normal"),
        ([0.4, -0.916515, 0., 0., 1., 0., 1.5], "out of glass: away from the normal"),
        ([0.8, -0.6, 0., 0., 1., 0., 1.5], "total internal reflection"),
        ([0.8, -0.6, 0., 0., 1., 0., 1.], "equal indices"),
        ([0.48, -0.6, -0.64, 0.36, 0.8, 0.48, 0.625], "a general case"),
    ])]
}

#[rustfmt::skip]
pub(super) fn textures() -> Vec<Table> {
    vec![
        table("sphere_uv", "nx,ny,nz,u,v", |a| paint::sphere_uv(vector(a, 0), RIGHT), &[
            ([0., 0., 1.], "the middle of the image faces +z"),
            ([1., 0., 0.], "east is towards +x"),
            ([-1., 0., 0.], "west"),
            ([0., 0.6, 0.8], "north is up"),
            ([0.48, -0.6, -0.64], "a general case"),
        ]),
        table("from_byte", "byte,light", |a| [srgb_to_linear(a[0] as f32 / 255.0).into()], &[
            ([5.], "the straight part of the curve"),
            ([128.], "half the code is not half the light"),
            ([255.], "white"),
        ]),
        table::<2, 3>("look_up", "u,v,red,green,blue", |a| paint::look_up(&Texels::tile(), [a[0], a[1]], RIGHT).into(), &[
            ([0.5, 0.5], "the centre of the middle texel of tile.ppm"),
            ([0.6, 0.5], "halfway to its right neighbour"),
            ([0.7, 0.8], "near the top of the F"),
            ([0.98, 0.25], "the blend wraps round the right edge"),
            ([-0.1, -0.8], "negative coordinates repeat"),
        ]),
    ]
}

#[rustfmt::skip]
pub(super) fn antialiasing() -> Vec<Table> {
    let jittered = |a: &[f64]| [(a[0] % a[1] + a[2]) / a[1], ((a[0] / a[1]).floor() + a[3]) / a[1]];
    vec![
        table("jittered", "index,side,random_x,random_y,x,y", jittered, &[
            ([0., 1., 0.5, 0.5], "one sample in the centre"),
            ([0., 4., 0., 0.], "the corner of the first cell"),
            ([6., 4., 0.5, 0.5], "the centre of the third cell in the second row"),
            ([15., 4., 0.9, 0.2], "the last cell"),
        ]),
        table("mean_to_byte", "light_1,light_2,light_3,light_4,byte", |a| [byte(a.iter().sum::<f64>() / 4.0)], &[
            ([0.18, 0.18, 0.18, 0.18], "all alike"),
            ([0., 0., 1., 1.], "half black and half white is not 128"),
            ([0., 0., 0., 0.8], "a thin bright line"),
        ]),
    ]
}

#[rustfmt::skip]
pub(super) fn bvh() -> Vec<Table> {
    let bounds = |a: &[f64], first| Bounds { min: vector(a, first).into(), max: vector(a, first + 3).into() };
    let headings = "ox,oy,oz,dx,dy,dz,min_x,min_y,min_z,max_x,max_y,max_z,t";
    vec![
        table("hit_box", headings, |a| [tracer::entry(&ray(a), &bounds(a, 6)).unwrap_or(MISS)], &[
            ([-2., 0., 0.5, 0.8, 0.6, 0., 0., 0., 0., 2., 2., 1.], "in through the left side"),
            ([4., 3., 0.5, -0.8, -0.6, 0., 0., 0., 0., 2., 2., 1.], "against the axes"),
            ([-4., 0., 0.5, 0.8, 0.6, 0., 0., 0., 0., 2., 2., 1.], "over the top: a miss"),
            ([1., 1., 0.5, 0.8, 0.6, 0., 0., 0., 0., 2., 2., 1.], "from inside: t is 0"),
            ([4., 3., 0.5, 0.8, 0.6, 0., 0., 0., 0., 2., 2., 1.], "the box is behind the ray: a miss"),
            ([-2., 0., 3., 0.8, 0.6, 0., 0., 0., 0., 2., 2., 1.], "parallel to a slab and outside it: a miss"),
            ([1., 1., 5., 0., 0., -1., 0., 0., 1., 2., 2., 1.], "a box without thickness is still hit"),
            ([1., 2., 3., 0.48, -0.6, -0.64, 2., -1., -1., 4., 1., 1.], "a general case"),
        ]),
        table("surface_area", "min_x,min_y,min_z,max_x,max_y,max_z,area", |a| [2.0 * bounds(a, 0).half_area()], &[
            ([0., 0., 0., 1., 1., 1.], "a cube"),
            ([-1., 2., 0., 1., 5., 4.], "a brick"),
            ([0., 0., 1., 2., 2., 1.], "a box without thickness"),
        ]),
    ]
}
