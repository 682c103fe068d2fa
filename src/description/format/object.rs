//! Objects.

use super::{Color, Deferred, Material, Named, NotNegative, Positive, TransformStep, Triple};
use crate::limits;
use crate::shape::{disc::DiscMapping, mesh::ProjectionKind};
use schemars::JsonSchema;
use serde::Deserialize;
use smallvec::SmallVec;
use std::collections::BTreeMap;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Object {
    /// What `lancer explain` calls it.
    pub name: Option<String>,
    /// What it is made of. On a group or an instance, the material of the objects within that have none.
    pub material: Option<Named<Material>>,
    /// Transforms, applied in the order listed.
    #[schemars(extend("default" = []))]
    pub transform: Vec<TransformStep>,
    /// Whether it keeps light from other things, as it does by default. Without that, a lamp's bulb can surround its light. On a group or an instance, `false` holds for all objects within.
    pub casts_shadow: Option<bool>,
    #[serde(flatten)]
    pub kind: ObjectKind,
}

#[derive(Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum ObjectKind {
    /// A sphere.
    Sphere {
        /// Its centre.
        #[schemars(extend("default" = [0, 0, 0]))]
        center: Triple,
        /// Its radius.
        #[schemars(extend("default" = 1))]
        radius: Positive,
        /// Whether the texture is a map by longitude and latitude, or an unfolded cube.
        #[schemars(extend("default" = "spherical"))]
        mapping: SphereMapping,
    },
    /// A cylinder.
    Cylinder(ConeKeys),
    /// A cone, pointed or cut off.
    Cone {
        #[serde(flatten)]
        keys: ConeKeys,
        /// The radius at the top.
        #[schemars(extend("default" = 0))]
        top_radius: NotNegative,
    },
    /// An infinite plane. A texture repeats on it once a unit.
    Plane {
        /// A point on it, where (u, v) is (0, 0).
        #[schemars(extend("default" = [0, 0, 0]))]
        point: Triple,
        /// The direction that it faces.
        #[schemars(extend("default" = [0, 1, 0]))]
        normal: Triple,
    },
    /// A flat disc.
    Disc {
        /// Its centre.
        #[schemars(extend("default" = [0, 0, 0]))]
        center: Triple,
        /// The direction that it faces.
        #[schemars(extend("default" = [0, 1, 0]))]
        normal: Triple,
        /// Its radius.
        #[schemars(extend("default" = 1))]
        radius: Positive,
        /// Whether the image is cut to a circle (`planar`), wound round the centre (`polar`), or squeezed in whole (`radial`, `elliptical`).
        #[schemars(extend("default" = "planar"))]
        mapping: DiscMapping,
    },
    /// A box with sides along the axes.
    Box {
        /// One corner.
        #[schemars(extend("default" = [-0.5, -0.5, -0.5]))]
        min: Triple,
        /// The opposite corner.
        #[schemars(extend("default" = [0.5, 0.5, 0.5]))]
        max: Triple,
        /// Whether each side shows the whole image, or its part of an unfolded cube.
        #[schemars(extend("default" = "faces"))]
        mapping: BoxMapping,
    },
    /// A four-sided polygon.
    Quad {
        /// Its corners, which have (u, v) of (0, 0), (1, 0), (1, 1) and (0, 1).
        vertices: [Triple; 4],
        /// Whether the image is stretched evenly, or in perspective.
        #[schemars(extend("default" = "bilinear"))]
        mapping: QuadMapping,
    },
    /// One triangle.
    Triangle {
        /// Its corners, anticlockwise from outside.
        vertices: [Triple; 3],
        /// The (u, v) of each corner.
        #[schemars(extend("default" = [[0, 0], [1, 0], [0, 1]]))]
        uvs: [[f64; 2]; 3],
        /// The normal at each corner. By default the triangle is flat.
        normals: Option<[Triple; 3]>,
        /// The colour of each corner.
        colors: Option<[Color; 3]>,
    },
    /// Many spheres of one material. It takes far less time and memory than as many objects.
    Spheres {
        /// Their centres.
        #[serde(rename = "centers")]
        _centers: Deferred<Vec<Triple>>,
        /// One radius for all, or one for each.
        #[schemars(extend("default" = 1))]
        radii: Radii,
        /// A colour for each.
        #[serde(rename = "colors")]
        _colors: Option<Deferred<Vec<Color>>>,
    },
    /// A tube along straight segments, with round joints and ends.
    Tube {
        /// The points that its axis runs through. If the last is the first again, it is a ring.
        #[serde(rename = "points")]
        _points: Deferred<Vec<Triple>>,
        /// Its radius.
        #[schemars(extend("default" = 0.05))]
        radius: Positive,
        /// A colour for each point.
        #[serde(rename = "colors")]
        _colors: Option<Deferred<Vec<Color>>>,
    },
    /// A ring about the y axis.
    Torus {
        /// Its centre.
        #[schemars(extend("default" = [0, 0, 0]))]
        center: Triple,
        /// The distance from its centre to the middle of its tube.
        #[schemars(extend("default" = 1))]
        radius: Positive,
        /// The radius of its tube, at most `radius`.
        #[schemars(extend("default" = 0.25))]
        tube_radius: Positive,
    },
    /// A profile that is turned about the y axis, like a vase or a chess piece.
    Lathe {
        /// Points [r, y], where r is the distance from the axis. It is closed if both ends lie on the axis, or if the last point is the first again.
        #[schemars(length(min = 2, max = limits::CURVE_POINTS))]
        profile: Vec<[f64; 2]>,
        /// Whether a smooth curve runs through the points. It has a corner at a point that is given twice in a row.
        #[schemars(extend("default" = false))]
        smooth: bool,
    },
    /// An outline that is swept upward from y = 0, like a gear or a letter.
    Prism(Box<Prism>),
    /// Bézier patches, like those of the Utah teapot.
    Bezier(Box<Bezier>),
    /// The part of a box in which a formula is below 0.
    Implicit {
        /// A formula in x, y and z, such as `x^2 + y^2 + z^2 - 1`.
        formula: String,
        /// One corner of the box.
        #[schemars(extend("default" = [-1, -1, -1]))]
        min: Triple,
        /// The opposite corner.
        #[schemars(extend("default" = [1, 1, 1]))]
        max: Triple,
    },
    /// All that lies in any of some solids. Unlike a group, it has no walls where they overlap.
    Union {
        /// The solids.
        #[serde(rename = "objects")]
        _objects: Deferred<Vec<Object>>,
    },
    /// All that lies in each of some solids.
    Intersection {
        /// The solids.
        #[serde(rename = "objects")]
        _objects: Deferred<Vec<Object>>,
    },
    /// A solid with others cut out of it.
    Difference {
        /// The first solid, and those that are taken from it.
        #[serde(rename = "objects")]
        _objects: Deferred<Vec<Object>>,
    },
    /// Polygons, from a model file or written in place.
    Mesh(Box<Mesh>),
    /// Objects that share a transform or a material.
    Group {
        /// The objects within.
        #[serde(rename = "objects")]
        _objects: Deferred<Vec<Object>>,
    },
    /// One more appearance of a definition. All share its geometry in memory.
    Instance {
        /// The name of the definition.
        of: String,
    },
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(crate) enum Radii {
    All(Positive),
    Each(Deferred<Vec<Positive>>),
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct ConeKeys {
    /// The centre of one end.
    #[schemars(extend("default" = [0, 0, 0]))]
    pub base: Triple,
    /// The centre of the other end.
    #[schemars(extend("default" = [0, 1, 0]))]
    pub top: Triple,
    /// The radius at the base.
    #[schemars(extend("default" = 1))]
    pub radius: NotNegative,
    /// Whether the ends are closed.
    #[schemars(extend("default" = true))]
    pub caps: bool,
    /// A part of the side with its own material.
    pub label: Option<Label>,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Label {
    /// What it is made of. Its textures span the label.
    pub material: Named<Material>,
    /// Its left and right edge, in degrees about the axis: 0 faces +z, and 90 faces +x.
    #[schemars(extend("default" = [-60, 60]))]
    pub angles: [f64; 2],
    /// Its bottom and top edge, as shares of the way from base to top.
    #[schemars(extend("default" = [0.25, 0.75]))]
    pub heights: [f64; 2],
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Prism {
    /// Points [x, z], in order either way round.
    #[schemars(length(min = 3, max = limits::CURVE_POINTS))]
    pub outline: Vec<[f64; 2]>,
    /// A list of holes, each a list of points like the outline. They lie within the outline and apart from each other.
    #[schemars(extend("default" = []))]
    pub holes: Vec<Vec<[f64; 2]>>,
    /// The y of its top.
    #[schemars(extend("default" = 1))]
    pub height: Positive,
    /// Whether smooth curves run through the points. They have a corner at a point that is given twice in a row.
    #[schemars(extend("default" = false))]
    pub smooth: bool,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Bezier {
    /// A `.bpt` file. Give this, or `patches`.
    pub file: Option<String>,
    /// For each patch, its 16 control points in four rows. Seen from outside, each row runs to the right, and the rows follow upward.
    pub patches: Option<Deferred<Vec<[Triple; 16]>>>,
    /// The axis that is up in the patches. It is turned to +y.
    #[schemars(extend("default" = "y"))]
    pub up: UpAxis,
    /// Scales them so that their longest side is this long, and stands them on the origin.
    pub fit: Option<Positive>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Mesh {
    /// A model file, such as OBJ, glTF or PLY. Give this, or `vertices` and `faces`.
    pub file: Option<String>,
    /// The points.
    pub vertices: Option<Deferred<Vec<Triple>>>,
    /// Each polygon's vertices, counted from 0, anticlockwise from outside. It may be concave.
    pub faces: Option<Deferred<Vec<Face>>>,
    /// A normal for each vertex. By default they are computed.
    pub normals: Option<Deferred<Vec<Triple>>>,
    /// A (u, v) for each vertex.
    pub uvs: Option<Deferred<Vec<[f64; 2]>>>,
    /// A colour for each vertex.
    pub colors: Option<Deferred<Vec<Color>>>,
    /// Whether the face's normal is lit (`flat`), the corners (`gouraud`), or the interpolated normal (`phong`). By default `phong`, unless the file says otherwise.
    pub shading: Option<Shading>,
    /// Computed normals are not blended between faces at a greater angle than this, in degrees. By default 180 if `shading` or the file asks for smoothness, and else 40.
    #[schemars(range(min = 0, max = 180))]
    pub crease_angle: Option<f32>,
    /// Replaces the (u, v) by a projection that is fitted to the mesh.
    pub mapping: Option<ProjectionKind>,
    /// The normal of a `planar` mapping, by default z, or the axis of another, by default y.
    pub mapping_axis: Option<Triple>,
    /// The radius of the spheres that stand for a file's points, in the file's units; 0 leaves them out. By default it follows from their spacing.
    pub point_radius: Option<NotNegative>,
    /// The radius of the tubes that stand for a file's lines, in the file's units; 0 leaves them out. By default it follows from the model's size.
    pub line_radius: Option<NotNegative>,
    /// Replaces materials of the file, by their names there. `material` replaces all others.
    #[schemars(extend("default" = {}))]
    pub materials: BTreeMap<String, Named<Material>>,
    /// One of the material variants of a glTF file, by its name or its number from 0.
    pub variant: Option<String>,
    /// Whether the file's metallic-roughness materials are drawn as such, with blurred reflections, clearcoat and sheen, or are turned into Blinn-Phong ones. By default true for a model on its own, and in a scene with an `environment` light.
    pub pbr: Option<bool>,
    /// The axis that is up in the model. It is turned to +y.
    #[schemars(extend("default" = "y"))]
    pub up: UpAxis,
    /// Scales the model so that its longest side is this long, and stands it on the origin.
    pub fit: Option<Positive>,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline, extend("minItems" = 3, "maxItems" = limits::POLYGON_CORNERS))]
pub(crate) struct Face(#[schemars(with = "Vec<u64>")] pub SmallVec<[u64; 4]>);

macro_rules! choice {
    ($($name:ident { $($option:ident),+ })+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
        #[serde(rename_all = "snake_case")]
        pub(crate) enum $name { $($option),+ }
    )+};
}

choice! {
    SphereMapping { Spherical, Net }
    BoxMapping { Faces, Net }
    QuadMapping { Bilinear, Projective }
    Shading { Flat, Gouraud, Phong }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum UpAxis {
    #[default]
    Y,
    Z,
}
