//! The slips that the grader knows: mistakes that students often make. The [tracer](super::tracer)
//! can make each of them on purpose.

/// Declares the slips from one table. A row has the slip's variants, which are the ways in which it
/// is commonly made; its name; the assignment in which it first shows; and what the student is told.
macro_rules! slips {
    ($($($variant:ident)|+ = $name:literal, $assignment:literal, $advice:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(super) enum Variant {
            $($($variant,)+)*
        }

        pub(super) const SLIPS: &[Slip] = &[$(Slip {
            name: $name,
            advice: $advice,
            assignment: $assignment,
            variants: &[$(Variant::$variant),+],
        }),*];
    };
}

/// A mistake that students often make, and that the grader can name.
#[derive(Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Slip {
    /// A name such as `upside-down`, which stays the same in later releases.
    pub name: &'static str,
    /// What is wrong, and how to mend it.
    pub advice: &'static str,
    /// The number of the first assignment in which it shows.
    #[serde(skip)]
    pub(super) assignment: usize,
    #[serde(skip)]
    pub(super) variants: &'static [Variant],
}

slips! {
    UpsideDown = "upside-down", 1,
        "The picture is upside down. Rows are counted from the top, but the camera's up points up, so the height in the image must fall as the row rises.";
    Mirrored = "mirrored", 1,
        "The picture is mirrored from left to right. The camera's right is forward × up, in that order.";
    HalfPixel = "half-pixel", 1,
        "The picture is half a pixel off. The centre of the pixel in column i and row j is (i + 0.5, j + 0.5). If you divide that by the image's size, use width and height, and not width − 1 and height − 1.";
    HorizontalFov = "horizontal-fov", 1,
        "The field of view is taken to be horizontal. `fov` runs from the picture's top edge to its bottom edge.";
    Radians = "radians", 1,
        "The field of view is used as if it were in radians. It is in degrees: multiply it by π/180 before you take the tangent.";
    WholeFov = "whole-fov", 1,
        "The view is too wide. From the middle of the picture to its top edge is only half the field of view: take tan(fov/2).";
    SquareView = "aspect-ratio", 1,
        "The picture is stretched sideways. A pixel is square, so the view is wider than it is high by width/height.";
    UnnormalisedBasis | NoTangent = "narrow-view", 1,
        "The view is a little too narrow. Check that you normalise forward × up, which is shorter than 1 unless the camera is level, and that you take the tangent of fov/2.";
    WorldUp = "world-up", 1,
        "The rays step along the scene's `up`. The camera's own up leans with it, and is right × forward.";
    MissingGamma = "missing-gamma", 1,
        "The gamma is missing, which makes the picture too dark. Encode each amount of light with the sRGB curve before you multiply it by 255.";
    DoubleGamma = "double-gamma", 1,
        "The picture is too pale, as if the sRGB curve were applied twice. The scene's colours are light, and only the pixel is encoded.";
    SquareRootGamma = "square-root-gamma", 1,
        "The picture is a little too dark, as if light were encoded by its square root. Use the sRGB curve.";
    SwappedChannels = "red-and-blue", 1,
        "Red and blue have changed places. Some image libraries want their channels in the order blue, green, red.";
    TruncatedChecks = "truncated-checks", 1,
        "The checks are wrong where a coordinate is negative. Round down with floor: a cast to an integer rounds towards 0.";
    SwappedChecks = "swapped-checks", 1,
        "The floor's two colours have changed places. (u, v) is (x, −z), and the first colour is for an even sum.";
    FloorBehind = "floor-behind", 1,
        "The floor shows in the sky. A ray that points up meets the floor's plane at a negative t, which is not a hit.";
    UnnormalisedDirection = "unnormalised-direction", 2,
        "The eye rays' directions are not normalised, but the sphere's formula takes D·D to be 1.";
    UnsquaredRadius = "unsquared-radius", 2,
        "Small spheres are too large, and large ones too small. The sphere's equation has the square of its radius.";
    SphereBehind = "sphere-behind", 2,
        "A sphere behind the camera shows. A root at a negative t is not a hit.";
    FarRoot = "far-root", 2,
        "The spheres show their far sides. Take the smaller root of the quadratic if it is positive, and the larger only otherwise.";
    FirstObject | LastObject = "not-the-nearest", 2,
        "Objects hide each other by their order in the file. Test all of them, and keep the hit with the least t.";
    Parallelogram = "parallelogram", 3,
        "Each triangle has become a parallelogram. Besides b1 ≥ 0 and b2 ≥ 0, a hit needs b1 + b2 ≤ 1.";
    RotatedWeights | SwappedWeights = "swapped-weights", 3,
        "The barycentric weights are given to the wrong corners. b1 belongs to P1, b2 to P2, and 1 − b1 − b2 to P0.";
    OneSided = "one-sided", 3,
        "Triangles that are seen from behind are missing. The determinant may be negative; only one near 0 is a miss.";
    UnnormalisedSphereNormal | UnnormalisedFaceNormal = "unnormalised-normal", 4,
        "A normal is not normalised, so an object's brightness depends on its size. Divide P − C by the radius, and a cross product by its length.";
    UnnormalisedLight = "unnormalised-light", 4,
        "The direction to the light is not normalised, which makes everything far too bright.";
    HalvedSum | PlainSum = "unnormalised-half-vector", 4,
        "The half vector is not normalised. H is L + V divided by its own length; neither L + V nor (L + V)/2 has length 1.";
    OnlyPhong | OnlyBlinn = "wrong-highlight", 4,
        "All highlights follow one formula. A material's `model` says whether it has Phong's R·V or Blinn's N·H.";
    NegativeLight = "negative-light", 4,
        "A light behind the surface takes light away. Where N·L ≤ 0 it should add nothing.";
    NoAmbient | AmbientForEachLight = "ambient", 4,
        "The ambient light is missing, or is added for each light. It counts once: the diffuse colour times the ambient light.";
    Overflow = "overflow", 4,
        "Light above 1 wraps round to dark values in the highlights. Clamp it to 1 before you encode it.";
    UnwantedShadows = "unwanted-shadows", 4,
        "There are shadows, but in this scene the objects cast none. Heed `casts_shadow` in the JSON, or `shadows` in the text.";
    NoShadows = "no-shadows", 5,
        "There are no shadows. Send a ray from each hit towards each light, and leave the light out if that ray is blocked.";
    ShadowAcne = "shadow-acne", 5,
        "Surfaces are speckled with shadow acne: rounding lets a ray hit the surface that it leaves. Start shadow rays and reflected rays at P + ε·N, and refracted rays at P − ε·N.";
    BeyondLight = "shadows-beyond-light", 5,
        "Objects that lie beyond a light cast shadows. A shadow ray ends at the light: ignore hits whose t exceeds its distance.";
    UnturnedNormal = "unturned-normal", 5,
        "A surface that is seen from behind is lit wrongly. If N·D > 0, negate the normal, so that it faces the ray.";
    NoReflection = "no-reflection", 6,
        "The mirrors show nothing. Add `reflect` times the light that comes back along the reflected ray.";
    TooShallow | TooDeep = "depth", 6,
        "Rays bounce once too seldom or too often. The eye ray has depth 1, and a ray of depth `max_depth` sends only shadow rays.";
    BlackSky = "black-sky", 6,
        "The sky is black in mirrors and through glass. Any ray that meets nothing sees the sky, and not only an eye ray.";
    BlendedReflection = "blended-reflection", 6,
        "A mirror's own colour and highlights are too dim. The reflected light is added to them; they are not scaled by 1 − reflect.";
    InvertedIndex = "inverted-index", 7,
        "The ratio of the indices of refraction is inverted. η is the index before the surface over that beyond it: 1/ior going in, and ior coming out.";
    SameIndexLeaving = "same-index-leaving", 7,
        "Rays bend the same way when they leave the glass as when they enter. Coming out, η is ior and not 1/ior.";
    LostTotalReflection = "lost-total-reflection", 7,
        "The glass is dark where the reflection is total. If Snell's law has no solution, the reflected ray gets the weight reflect + transmit.";
    NearRootOnly = "near-root-only", 7,
        "Rays never leave the glass. A ray that starts inside a sphere hits it at the larger root, since the smaller is negative.";
    WrongSide = "wrong-side", 7,
        "The refracted ray starts on the wrong side, and hits the same surface again. It should start at P − ε·N, where N faces the incoming ray.";
    OpaqueGlass | ShadowlessGlass | GlassCountedOnce = "glass-shadow", 7,
        "The shadow of glass is too dark or too light. Each surface that a shadow ray crosses multiplies the light by its `transmit`, and a sphere has two.";
    SwappedArguments | ReversedLongitude = "mirrored-sphere-map", 8,
        "The sphere's map is mirrored. With y up and right-handed axes, u is ½ + atan2(x, z)/2π; atan2(z, x) runs the other way round.";
    QuarterTurn | HalfTurn = "turned-sphere-map", 8,
        "The sphere's map is turned about its axis. The middle of the image, u = ½, faces +z.";
    UpsideDownTexture = "upside-down-texture", 8,
        "The textures are upside down. v runs up from the bottom of an image, but the file's rows run down from the top.";
    UndecodedTexture = "undecoded-texture", 8,
        "The textures are too pale. Their files hold sRGB codes, which must be decoded to light.";
    NearestTexel = "nearest-texel", 8,
        "The textures are blocky. Blend the four texels around each point bilinearly.";
    HalfTexel = "half-texel", 8,
        "The textures are half a texel off. The centre of texel i is at u = (i + ½)/width, so the place among the texels is u·width − ½.";
    Aliasing = "aliasing", 9,
        "The edges are still jagged or noisy. Average at least 16 samples, at different places within each pixel.";
    AveragedCodes = "averaged-codes", 9,
        "Edges and fine patterns are too dark, as if sRGB codes were averaged. Average the light, and encode the mean.";
    FartherHit = "farther-hit", 10,
        "Farther surfaces show where nearer ones should. The traversal stops at its first hit, or misses a box that the ray enters. Check the BVH against a test of every object.";
}

/// A set of the variants of slips.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Slips(u128);

impl Slips {
    pub const NONE: Self = Self(0);

    pub fn has(self, variant: Variant) -> bool {
        self.0 >> variant as u32 & 1 == 1
    }

    pub fn with(self, variant: Variant) -> Self {
        Self(self.0 | 1 << variant as u32)
    }

    pub fn without(self, variant: Variant) -> Self {
        Self(self.0 & !(1 << variant as u32))
    }

    pub fn variants(self) -> impl Iterator<Item = Variant> {
        SLIPS.iter().flat_map(|slip| slip.variants).copied().filter(move |own| self.has(*own))
    }

    /// The slips of which a variant is in the set.
    pub fn named(self) -> Vec<&'static Slip> {
        SLIPS.iter().filter(|slip| slip.variants.iter().any(|own| self.has(*own))).collect()
    }
}
