//! The answer to the ten assignments of `lancer course`. It needs only Rust's standard library:
//!
//! ```sh
//! rustc --edition 2024 -O examples/answer.rs
//! ./answer course/07-glass/scene.txt picture.ppm
//! ```

use std::ops::{Add, Mul, Sub};
use std::{error::Error, f64::consts::PI, fs, path::Path};

/// A point, a direction, or a colour in linear light.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct V(pub f64, pub f64, pub f64);

#[rustfmt::skip]
const _: () = {
    impl Add for V { type Output = V; fn add(self, o: V) -> V { self.zip(o, f64::add) } }
    impl Sub for V { type Output = V; fn sub(self, o: V) -> V { self.zip(o, f64::sub) } }
    impl Mul for V { type Output = V; fn mul(self, o: V) -> V { self.zip(o, f64::mul) } }
    impl Mul<f64> for V { type Output = V; fn mul(self, k: f64) -> V { self * V(k, k, k) } }
};

#[rustfmt::skip]
impl V {
    fn zip(self, o: V, f: fn(f64, f64) -> f64) -> V { V(f(self.0, o.0), f(self.1, o.1), f(self.2, o.2)) }
    fn dot(self, o: V) -> f64 { self.0 * o.0 + self.1 * o.1 + self.2 * o.2 }
    fn cross(self, o: V) -> V { V(self.1, self.2, self.0) * V(o.2, o.0, o.1) - V(self.2, self.0, self.1) * V(o.1, o.2, o.0) }
    fn unit(self) -> V { self * (1.0 / self.dot(self).sqrt()) }
    fn mix(self, o: V, share: f64) -> V { self + (o - self) * share }
    fn axes(self) -> [f64; 3] { [self.0, self.1, self.2] }
}

const WHITE: V = V(1.0, 1.0, 1.0);
/// New rays start this far off their surface, so that rounding cannot make them hit it again.
const OFFSET: f64 = 1e-6;

/// The width and the height of an image, and its light row by row from the top.
pub(crate) type Texture = (usize, usize, Vec<V>);

#[derive(Default)]
struct Material {
    diffuse: V,
    second_check: Option<V>,
    texture: Option<Texture>,
    /// The colour and the exponent of the highlight, and whether it is Phong's or else Blinn's.
    highlight: (V, f64, bool),
    reflect: V,
    transmit: V,
    ior: f64,
}

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Floor,
    Sphere(V, f64),
    /// The corners, their colours, and their (u, v, 0).
    Triangle([V; 3], [V; 3], [V; 3]),
}

/// A shape, and the index of its material.
type Object = (Shape, usize);

#[derive(Default)]
struct Scene {
    size: [f64; 2],
    samples: f64,
    max_depth: f64,
    has_shadows: bool,
    /// The position, the point that is looked at, the direction that is up, and the field of view.
    camera: ([V; 3], f64),
    sky: [V; 2],
    ambient: V,
    /// The position and the colour of each light.
    lights: Vec<[V; 2]>,
    materials: Vec<Material>,
    bvh: Node,
}

/// Assignment 1: the direction of the ray through a point of the image.
pub(crate) fn camera_ray(
    ([eye, at, up], fov): ([V; 3], f64),
    [w, h]: [f64; 2],
    [x, y]: [f64; 2],
) -> V {
    let forward = (at - eye).unit();
    let right = forward.cross(up).unit();
    let pixel = 2.0 * (fov.to_radians() / 2.0).tan() / h;
    (forward + (right * (x - w / 2.0) + right.cross(forward) * (h / 2.0 - y)) * pixel).unit()
}

pub(crate) fn to_byte(light: f64) -> u8 {
    let code =
        if light <= 0.0031308 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    (255.0 * code.min(1.0)).round() as u8
}

/// Assignments 1 to 3: the t of the first hit on a shape, and on a triangle the weights b1 and b2.
pub(crate) fn hit(shape: &Shape, origin: V, direction: V) -> Option<[f64; 3]> {
    let [t, b1, b2] = match *shape {
        Shape::Floor => [-origin.1 / direction.1, 0.0, 0.0],
        Shape::Sphere(center, radius) => {
            let (b, m) = ((origin - center).dot(direction), origin - center);
            let half_chord = Some(b * b - m.dot(m) + radius * radius).filter(|x| *x >= 0.0)?.sqrt();
            [if -b > half_chord { -b - half_chord } else { -b + half_chord }, 0.0, 0.0]
        }
        Shape::Triangle([p0, p1, p2], ..) => {
            let (e1, e2, s) = (p1 - p0, p2 - p0, origin - p0);
            let (h, q) = (direction.cross(e2), s.cross(e1));
            [e2.dot(q), s.dot(h), direction.dot(q)].map(|x| x / e1.dot(h))
        }
    };
    (t > 0.0 && t.is_finite() && b1 >= 0.0 && b2 >= 0.0 && b1 + b2 <= 1.0).then_some([t, b1, b2])
}

/// Assignment 4: Phong's or Blinn's highlight.
pub(crate) fn highlight(is_phong: bool, [n, l, v]: [V; 3], shininess: f64) -> f64 {
    let cosine = if is_phong { reflect(l * -1.0, n).dot(v) } else { n.dot((l + v).unit()) };
    if n.dot(l) > 0.0 { cosine.max(0.0).powf(shininess) } else { 0.0 }
}

/// Assignment 5: the share of a light that reaches a point, through any glass on the way.
fn visibility(scene: &Scene, point: V, light: V) -> V {
    let (direction, mut found) = ((light - point).unit(), None);
    scene.bvh.nearest(point, direction, &mut (light - point).dot(direction), &mut found);
    let Some(([t, ..], (_, material))) = found.filter(|_| scene.has_shadows) else { return WHITE };
    match scene.materials[material].transmit {
        opaque if opaque == V::default() => opaque,
        transmit => transmit * visibility(scene, point + direction * (t + OFFSET), light),
    }
}

/// Assignment 6.
pub(crate) fn reflect(d: V, n: V) -> V {
    d - n * (2.0 * d.dot(n))
}

/// Assignment 7. `None` is total internal reflection.
pub(crate) fn refract(d: V, n: V, eta: f64) -> Option<V> {
    let cos_squared = 1.0 - eta * eta * (1.0 - d.dot(n).powi(2));
    (cos_squared > 0.0).then(|| d * eta - n * (eta * d.dot(n) + cos_squared.sqrt()))
}

/// Assignment 8: the (u, v, 0) of a point of the unit sphere.
pub(crate) fn sphere_uv(n: V) -> V {
    V(0.5 + n.0.atan2(n.2) / (2.0 * PI), 0.5 + n.1.clamp(-1.0, 1.0).asin() / PI, 0.0)
}

pub(crate) fn look_up((width, height, texels): &Texture, V(u, v, _): V) -> V {
    let (x, y) = (u * *width as f64 - 0.5, (1.0 - v) * *height as f64 - 0.5);
    let wrapped = |place: f64, count: usize| place.floor().rem_euclid(count as f64) as usize;
    let texel = |x, y| texels[wrapped(y, *height) * width + wrapped(x, *width)];
    let row = |y| texel(x, y).mix(texel(x + 1.0, y), x - x.floor());
    row(y).mix(row(y + 1.0), y - y.floor())
}

pub(crate) fn from_byte(byte: f64) -> f64 {
    if byte <= 10.0 { byte / 255.0 / 12.92 } else { ((byte / 255.0 + 0.055) / 1.055).powf(2.4) }
}

pub(crate) fn read_texture(file: &Path) -> Result<Texture, Box<dyn Error>> {
    let text = fs::read_to_string(file)?;
    let numbers: Vec<f64> =
        text.split_whitespace().skip(1).map(str::parse).collect::<Result<_, _>>()?;
    let texel = |c: &[f64]| V(from_byte(c[0]), from_byte(c[1]), from_byte(c[2]));
    Ok((numbers[0] as usize, numbers[1] as usize, numbers[3..].chunks(3).map(texel).collect()))
}

/// Assignment 10: a node of the BVH. It has its own objects, and its children in their boxes.
#[derive(Default)]
struct Node(Vec<Object>, Vec<([V; 2], Node)>);

/// The box around some objects.
fn bounds(objects: &[Object]) -> [V; 2] {
    let points = objects.iter().flat_map(|(shape, _)| match *shape {
        Shape::Floor => [WHITE * f64::MIN, WHITE * f64::MAX, WHITE],
        Shape::Sphere(center, radius) => [center - WHITE * radius, center + WHITE * radius, center],
        Shape::Triangle(corners, ..) => corners,
    });
    let empty = [WHITE * f64::MAX, WHITE * f64::MIN];
    points.fold(empty, |[min, max], point| [min.zip(point, f64::min), max.zip(point, f64::max)])
}

pub(crate) fn hit_box([min, max]: [V; 2], origin: V, direction: V) -> Option<f64> {
    let [a, b] = [min, max].map(|corner| (corner - origin).zip(direction, |gap, step| gap / step));
    let enter = a.zip(b, f64::min).axes().into_iter().fold(0.0, f64::max);
    a.zip(b, f64::max).axes().iter().all(|leave| enter <= *leave).then_some(enter)
}

impl Node {
    /// Splits objects in two halves along the longest side of their box, until few are left.
    fn over(objects: &mut [Object]) -> Self {
        if objects.len() <= 4 {
            return Self(objects.to_vec(), Vec::new());
        }
        let [min, max] = bounds(objects).map(V::axes);
        let longer = |a: usize, b: usize| if max[a] - min[a] > max[b] - min[b] { a } else { b };
        let start = |object: &Object| bounds(&[*object])[0].axes()[longer(longer(0, 1), 2)];
        objects.sort_by(|a, b| start(a).total_cmp(&start(b)));
        let halves = <[_; 2]>::from(objects.split_at_mut(objects.len() / 2));
        Self(Vec::new(), halves.map(|half| (bounds(half), Self::over(half))).into())
    }

    /// Looks for hits before `limit`, and lowers that to each one that it finds.
    fn nearest(&self, o: V, d: V, limit: &mut f64, found: &mut Option<([f64; 3], Object)>) {
        for object in &self.0 {
            if let Some(hit) = hit(&object.0, o, d).filter(|hit| hit[0] < *limit) {
                (*limit, *found) = (hit[0], Some((hit, *object)));
            }
        }
        for (bounds, child) in &self.1 {
            if hit_box(*bounds, o, d).is_some_and(|t| t < *limit) {
                child.nearest(o, d, limit, found);
            }
        }
    }
}

/// Whitted's algorithm: the light that comes back along a ray.
fn radiance(scene: &Scene, origin: V, d: V, depth: f64) -> V {
    let (mut limit, mut found) = (f64::MAX, None);
    scene.bvh.nearest(origin, d, &mut limit, &mut found);
    let Some(([t, b1, b2], (shape, material))) = found else {
        return scene.sky[0].mix(scene.sky[1], (d.1 + 1.0) / 2.0);
    };
    let (p, material) = (origin + d * t, &scene.materials[material]);
    let blend = |[a, b, c]: [V; 3]| a * (1.0 - b1 - b2) + b * b1 + c * b2;
    let (outward, uv, tint) = match shape {
        Shape::Floor => (V(0.0, 1.0, 0.0), V(p.0, -p.2, 0.0), WHITE),
        Shape::Sphere(center, _) => (p - center, sphere_uv((p - center).unit()), WHITE),
        Shape::Triangle([a, b, c], colors, uvs) => {
            ((b - a).cross(c - a), blend(uvs), blend(colors))
        }
    };
    let is_entering = outward.dot(d) < 0.0;
    let n = outward.unit() * if is_entering { 1.0 } else { -1.0 };
    let is_odd = (uv.0.floor() + uv.1.floor()) % 2.0 != 0.0;
    let plain = material.second_check.filter(|_| is_odd).unwrap_or(material.diffuse);
    let diffuse = tint * material.texture.as_ref().map_or(plain, |image| look_up(image, uv));

    let (mut color, (specular, shininess, is_phong)) =
        (diffuse * scene.ambient, material.highlight);
    for &[position, light] in &scene.lights {
        let l = (position - p).unit();
        let shine = specular * highlight(is_phong, [n, l, d * -1.0], shininess);
        let returned = diffuse * n.dot(l).max(0.0) + shine;
        color = color + visibility(scene, p + n * OFFSET, position) * light * returned;
    }
    let follow =
        |weight: V, side: f64, d: V| match depth < scene.max_depth && weight != V::default() {
            true => weight * radiance(scene, p + n * side, d, depth + 1.0),
            false => V::default(),
        };
    let (mirrored, transmit) = (reflect(d, n), material.transmit);
    match refract(d, n, if is_entering { 1.0 / material.ior } else { material.ior }) {
        Some(t) => {
            color + follow(material.reflect, OFFSET, mirrored) + follow(transmit, -OFFSET, t)
        }
        None => color + follow(material.reflect + transmit, OFFSET, mirrored),
    }
}

fn read_scene(file: &Path) -> Result<Scene, Box<dyn Error>> {
    let (mut scene, mut objects) = (Scene::default(), Vec::new());
    for line in fs::read_to_string(file)?.lines() {
        let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
        let n: Vec<f64> = rest.split(' ').flat_map(str::parse).collect();
        let v = |k: usize| V(n[3 * k], n[3 * k + 1], n[3 * k + 2]);
        let (index, three) = (scene.materials.len().saturating_sub(1), || [0, 1, 2].map(v));
        match (keyword, scene.materials.last_mut(), objects.last_mut()) {
            ("image", ..) => scene.size = [n[0], n[1]],
            ("samples", ..) => scene.samples = n[0],
            ("max_depth", ..) => scene.max_depth = n[0],
            ("shadows", ..) => scene.has_shadows = n[0] == 1.0,
            ("camera", ..) => scene.camera = (three(), n[9]),
            ("background", ..) => scene.sky = [v(0), v(1)],
            ("ambient", ..) => scene.ambient = v(0),
            ("light", ..) => scene.lights.push([v(0), v(1)]),
            ("material", ..) => scene.materials.push(Material { ior: 1.0, ..Material::default() }),
            ("diffuse", Some(m), _) => m.diffuse = v(0),
            ("checker", Some(m), _) => (m.diffuse, m.second_check) = (v(0), Some(v(1))),
            ("texture", Some(m), _) => m.texture = Some(read_texture(&file.with_file_name(rest))?),
            ("phong" | "blinn_phong", Some(m), _) => m.highlight = (v(0), n[3], keyword == "phong"),
            ("reflect", Some(m), _) => m.reflect = v(0),
            ("transmit", Some(m), _) => (m.transmit, m.ior) = (v(0), n[3]),
            ("floor", ..) => scene.bvh.0.push((Shape::Floor, index)),
            ("sphere", ..) => objects.push((Shape::Sphere(v(0), n[3]), index)),
            ("triangle", ..) => {
                objects.push((Shape::Triangle(three(), [WHITE; 3], [WHITE; 3]), index))
            }
            ("colors", _, Some((Shape::Triangle(_, colors, _), _))) => *colors = three(),
            ("uvs", _, Some((Shape::Triangle(.., uvs), _))) => {
                *uvs = [0, 2, 4].map(|k| V(n[k], n[k + 1], 0.0))
            }
            _ => return Err(format!("cannot read the line `{line}`").into()),
        }
    }
    // The floor fits in no box, so it stays in the root, where every ray is tested against it.
    scene.bvh.1.push((bounds(&objects), Node::over(&mut objects)));
    Ok(scene)
}

/// Assignment 9: each pixel is the mean light of a grid of samples. The result is a PPM file.
pub(crate) fn render(file: &Path) -> Result<String, Box<dyn Error>> {
    let scene = read_scene(file)?;
    let ([width, height], side) = (scene.size.map(|side| side as u32), scene.samples.sqrt() as u32);
    let mut ppm = format!("P3\n{width} {height}\n255\n");
    for pixel in (0..height).flat_map(|y| (0..width).map(move |x| [x, y])) {
        let place =
            |axis: usize, cell| f64::from(pixel[axis]) + (f64::from(cell) + 0.5) / f64::from(side);
        let sum = (0..side * side).fold(V::default(), |sum, k| {
            let d = camera_ray(scene.camera, scene.size, [place(0, k % side), place(1, k / side)]);
            sum + radiance(&scene, scene.camera.0[0], d, 1.0)
        });
        let [red, green, blue] = (sum * (1.0 / f64::from(side * side))).axes().map(to_byte);
        ppm += &format!("{red} {green} {blue}\n");
    }
    Ok(ppm)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, scene, picture] = &arguments[..] else {
        return Err("usage: answer SCENE.txt PICTURE.ppm".into());
    };
    Ok(fs::write(picture, render(Path::new(scene))?)?)
}
