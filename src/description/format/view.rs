//! The image, the camera, sampling, the lights and the background.

use super::{Color, Fraction, NotNegative, Positive, Triple};
use crate::light::{AmbientOcclusion, Falloff};
use crate::limits;
use crate::sampling::{filter, pattern};
use crate::scene::ToneCurve;
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Image {
    /// The width in pixels.
    #[schemars(range(min = 1, max = limits::IMAGE_SIDE), extend("default" = 800))]
    pub width: u32,
    /// The height in pixels.
    #[schemars(range(min = 1, max = limits::IMAGE_SIDE), extend("default" = 600))]
    pub height: u32,
    /// Leaves out the background where the eye sees it directly. Mirrors and glass still show it.
    #[schemars(extend("default" = false))]
    pub transparent: bool,
    /// Brightens the picture by this many stops: each doubles the light.
    #[schemars(range(min = -64, max = 64), extend("default" = 0))]
    pub exposure: f64,
    /// Brings light above 1 into range. It does not apply to EXR.
    #[schemars(extend("default" = "none"))]
    pub tone: ToneCurve,
    /// How light is stored as whole numbers. EXR is always linear.
    #[schemars(extend("default" = "srgb"))]
    pub encoding: Encoding,
    /// The bits a channel of PNG and PPM files.
    #[schemars(extend("default" = 8, "enum" = [8, 16]))]
    pub bits: u32,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Encoding {
    Srgb,
    Linear,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Camera {
    /// The projection. `isometric` is `orthographic` from the direction (1, 1, 1). `panorama` maps all directions by longitude and latitude, and suits an image twice as wide as it is high. `fisheye` fills a circle as high as the image, with angles in proportion to distances from its middle.
    #[serde(rename = "type")]
    #[schemars(extend("default" = "perspective"))]
    pub kind: CameraKind,
    /// Where the camera is. By default, far enough away to see all objects. Not for `isometric`.
    pub position: Option<Triple>,
    /// The point in the middle of the picture. By default, the middle of the objects.
    pub look_at: Option<Triple>,
    /// The direction that is up in the picture.
    #[schemars(extend("default" = [0, 1, 0]))]
    pub up: Triple,
    /// Carries the camera round `look_at` by this many degrees, anticlockwise as seen from `up`. Framed objects then fit from every side.
    pub orbit: Option<f64>,
    /// The camera does not see what is nearer than this, along its direction of view (for `panorama` and `fisheye`, in any direction). That still casts shadows, and shows in mirrors. By default 0.
    pub near: Option<NotNegative>,
    /// The vertical field of view in degrees. For `perspective` it is below 180, and by default 40. For `fisheye` it is by default 180.
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 360))]
    pub fov: Option<f64>,
    /// `perspective`: whether `fov` runs between the picture's edges, the default, or the centres of its outermost rows.
    pub fov_spans: Option<FovSpan>,
    /// `perspective`: the diameter of the lens, for depth of field. By default 0, a pinhole.
    pub aperture: Option<NotNegative>,
    /// `perspective`: the distance that is sharp. By default that of `look_at`.
    pub focus: Option<Positive>,
    /// `orthographic`, `isometric` and `oblique`: the height of the view in the scene's units. By default it holds all objects.
    pub height: Option<Positive>,
    /// `oblique`: whether depth is drawn in full (`cavalier`, the default) or halved (`cabinet`).
    pub style: Option<ObliqueStyle>,
    /// `oblique`: the direction in the picture in which depth recedes, in degrees anticlockwise from the right. By default 45.
    pub angle: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum CameraKind {
    Perspective,
    Orthographic,
    Isometric,
    Oblique,
    Panorama,
    Fisheye,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FovSpan {
    Edges,
    Centers,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ObliqueStyle {
    Cavalier,
    Cabinet,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Fog {
    /// The colour that distant things fade to.
    #[schemars(extend("default" = 0.7))]
    pub color: Color,
    /// After a distance d, the share e^(−density·d) of what is seen remains. Half is gone at 0.69 / density.
    pub density: NotNegative,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Floor {
    /// Its y. By default that of the lowest point of the objects, planes aside.
    pub height: Option<f64>,
    /// How dark its shadows are, from 0 for none to 1 for those of a real floor.
    #[schemars(extend("default" = 1))]
    pub opacity: Fraction,
    /// Whether mirrors and glass show its shadows too.
    #[schemars(extend("default" = true))]
    pub in_mirrors: bool,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Occlusion {
    /// Only what is nearer than this blocks the light. By default a quarter of the diagonal of the objects' box.
    pub distance: Option<Positive>,
    /// The number of shadow rays for each of a pixel's samples.
    #[schemars(range(min = 1, max = limits::LIGHT_SAMPLES), extend("default" = AmbientOcclusion::USUAL_SAMPLES))]
    pub samples: u32,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Sampler {
    /// The pattern of the samples.
    #[serde(rename = "type")]
    #[schemars(extend("default" = "jittered", "enum" = pattern::names()))]
    pub kind: String,
    /// The number of samples in a pixel. `regular` rounds it to a square, and for `adaptive` it is the limit.
    #[schemars(range(min = 1, max = limits::SAMPLES), extend("default" = 16))]
    pub samples: u32,
    /// Another seed gives another pattern of the same kind.
    #[schemars(extend("default" = 0))]
    pub seed: u64,
    /// `adaptive`: a pixel is refined where the square roots of neighbouring samples' colours differ by more than this. By default 0.05.
    pub threshold: Option<NotNegative>,
    /// `file`: your own points, as CSV, plain columns or a NumPy array.
    pub file: Option<String>,
    /// `file`: how the points vary from pixel to pixel. By default a single set is shifted, and several are used as they are.
    pub randomize: Option<crate::sampling::Randomization>,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Filter {
    /// The shape of the filter.
    #[serde(rename = "type")]
    #[schemars(extend("default" = "gaussian", "enum" = filter::names()))]
    pub kind: String,
    /// How far it reaches, in pixels. By default 0.5 for `box`, 1 for `cone`, 3 `sigma` for `gaussian` and 2 for `mitchell`. The `discrete` kernels have none.
    #[schemars(range(min = 0.01, max = limits::FILTER_RADIUS))]
    pub radius: Option<f64>,
    /// `gaussian`: the standard deviation in pixels. By default a third of `radius`, or else 0.5.
    #[schemars(range(min = 0.01, max = 2.5))]
    pub sigma: Option<f64>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(crate) enum Background {
    Color(Color),
    Sky(Sky),
}

#[derive(Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
#[schemars(rename = "Background")]
pub(crate) enum Sky {
    /// Colours by the height of the direction.
    Gradient {
        /// The colours, from straight down to straight up.
        #[schemars(length(min = 1))]
        colors: Vec<Color>,
        /// Where each colour lies: 0 is straight down, 0.5 the horizon, 1 straight up. By default evenly spaced.
        stops: Option<Vec<f64>>,
    },
    /// A latitude-longitude image all round the scene. Its middle lies towards +z.
    Image {
        /// The image file.
        file: String,
        /// Multiplies its colours.
        #[schemars(extend("default" = 1))]
        intensity: NotNegative,
        /// Turns it about the y axis, in degrees.
        #[schemars(extend("default" = 0))]
        rotate: f64,
    },
    /// Three soft boxes over a grey sweep, set up for a camera towards +z.
    Studio {
        /// Multiplies its colours.
        #[schemars(extend("default" = 1))]
        intensity: NotNegative,
        /// Turns it about the y axis, in degrees.
        #[schemars(extend("default" = 0))]
        rotate: f64,
    },
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Light {
    /// The colour of the light.
    #[schemars(extend("default" = 1))]
    pub color: Color,
    /// Multiplies the colour.
    #[schemars(extend("default" = 1))]
    pub intensity: NotNegative,
    #[serde(flatten)]
    pub kind: LightKind,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Bulb {
    /// Where the light is, or its centre.
    pub position: Triple,
    /// `[a, b, c]`: at distance d the light is divided by a + b·d + c·d².
    #[schemars(extend("default" = [1, 0, 0]))]
    pub attenuation: [NotNegative; 3],
}

#[derive(Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum LightKind {
    /// Light that is everywhere alike, and casts no shadow unless it has `occlusion`.
    Ambient {
        /// Dims it in creases and corners, by the share of directions that are blocked.
        occlusion: Option<Occlusion>,
    },
    /// The background lights the scene, with shadows and highlights. `color` and `intensity` do not change the background itself, or its image in mirrors.
    Environment {
        /// The number of shadow rays for each of a pixel's samples. If the background has a sun or other bright parts, there are at least 2.
        #[schemars(range(min = 1, max = limits::LIGHT_SAMPLES), extend("default" = 4))]
        samples: u32,
    },
    /// Light from one point.
    Point(Bulb),
    /// Parallel light, like the sun's.
    Directional {
        /// The way the light travels.
        direction: Triple,
    },
    /// A point light within a cone.
    Spot {
        #[serde(flatten)]
        bulb: Bulb,
        /// The axis of the cone. Give this or `look_at`.
        direction: Option<Triple>,
        /// A point on the axis of the cone.
        look_at: Option<Triple>,
        /// The angle between the axis and the edge of the cone, in degrees.
        #[schemars(range(min = 0, max = 90), extend("default" = 30))]
        angle: f64,
        /// The light fades over this many degrees inside the edge.
        #[schemars(range(min = 0, max = 90), extend("default" = 0))]
        soft_edge: f64,
        /// How it fades there: along an S-curve (`smooth`), or as in glTF, with the square of the way in from the edge (`quadratic`).
        #[schemars(extend("default" = "smooth"))]
        falloff: Falloff,
        /// The light is multiplied by the cosine of the angle off the axis, to this power.
        #[schemars(extend("default" = 0))]
        concentration: NotNegative,
    },
    /// A point light spread over a rectangle, for soft shadows.
    Rectangle {
        #[serde(flatten)]
        bulb: Bulb,
        /// The vectors along its two sides.
        sides: [Triple; 2],
        /// The number of shadow rays for each of a pixel's samples.
        #[schemars(range(min = 1, max = limits::LIGHT_SAMPLES), extend("default" = 4))]
        samples: u32,
    },
    /// A point light spread over a sphere, for soft shadows.
    Sphere {
        #[serde(flatten)]
        bulb: Bulb,
        /// The radius of the sphere.
        radius: NotNegative,
        /// The number of shadow rays for each of a pixel's samples.
        #[schemars(range(min = 1, max = limits::LIGHT_SAMPLES), extend("default" = 4))]
        samples: u32,
    },
}
