//! The rays of an explanation as a drawing for a slide: a view, a title above it, and a legend.

mod backdrop;
mod boxes;
mod hits;
mod legend;
mod rays;
mod section;
mod svg;
mod view;

use super::Explanation;
use crate::accel::Level;
use crate::error::Error;
use crate::math::Point64;
use hits::Annotations;
use legend::Legend;
use view::{Place, SIZE, View};

/// The slide has the proportions 16 : 9.
const SLIDE: [f64; 2] = [1280.0, 720.0];
/// The top left corners of the view and of the legend.
const VIEW_CORNER: [f64; 2] = [20.0, 96.0];
const LEGEND_CORNER: [f64; 2] = [940.0, 96.0];
/// The size of the small view from the side, as a share of a full one.
const INSET_SCALE: f64 = 0.35;

/// How the rays of an [`Explanation`] are to be drawn.
///
/// ```
/// use lancer::{Description, Explanation, json};
///
/// let scene = Description::from_json(json!({"objects": [{"type": "sphere"}]})).build()?;
/// let explanation = Explanation::of(&scene, [420, 250], None)?;
/// let svg = explanation.drawing().side_view().bvh_level(1).to_svg()?;
/// assert!(svg.contains("boxes that the eye ray enters: 1"));
/// # Ok::<(), lancer::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct RayDrawing<'a> {
    explanation: &'a Explanation,
    is_from_side: bool,
    bvh_level: Option<u32>,
}

impl Explanation {
    /// A drawing of the rays in the plane of incidence of the first hit, over the scene's section
    /// there. Hits have the numbers that the text gives them, with their normals and angles. Rays of
    /// greater weight are thicker, and each has a title that says what it hit.
    pub fn drawing(&self) -> RayDrawing<'_> {
        RayDrawing { explanation: self, is_from_side: false, bvh_level: None }
    }

    /// The [drawing](Self::drawing) as SVG.
    ///
    /// # Errors
    ///
    /// As for [`RayDrawing::to_svg`].
    pub fn to_svg(&self) -> Result<String, Error> {
        self.drawing().to_svg()
    }
}

impl RayDrawing<'_> {
    /// Shows the rays over a picture of the scene from the camera's right, and not in their plane.
    #[must_use]
    pub fn side_view(self) -> Self {
        Self { is_from_side: true, ..self }
    }

    /// Adds the boxes of one level of the BVH. Those of its root are level 1.
    #[must_use]
    pub fn bvh_level(self, level: u32) -> Self {
        Self { bvh_level: Some(level), ..self }
    }

    /// The drawing as SVG, at 1280 x 720. The picture of a costly scene is simplified, so that it
    /// takes a few seconds at most.
    ///
    /// # Errors
    ///
    /// If there is no memory for that picture.
    pub fn to_svg(&self) -> Result<String, Error> {
        let (world, tree) = (&self.explanation.scene.world, &self.explanation.report.tree);
        let level = self.bvh_level.map(|level| boxes::level(world, tree, level));
        let corners = level.iter().flat_map(|level| &level.boxes).flat_map(|own| own.corners);
        let corners = Vec::from_iter(corners.map(|corner| world.in_scene(corner)));
        let side = View::from_side(tree, &world.camera.pose, self.distance(), &corners);
        let view = match self.is_from_side {
            true => side,
            false => View::of_plane(tree, &world.camera.pose, self.distance()),
        };

        let numbered = hits::numbered(tree, &view);
        let arrows = rays::arrows(tree, &numbered, &view);
        let section = (!self.is_from_side).then(|| section::of(world, &view));
        let mut layers = vec![match &section {
            Some(section) => section.svg.clone(),
            None => self.backdrop(&side, SIZE)?,
        }];
        layers.extend(level.iter().map(|level| boxes::svg(level, world, &view)));
        layers.extend(arrows.iter().rev().map(rays::Arrow::svg));
        layers.push(self.eye(&view));
        layers.push(Annotations::svg(&numbered, &arrows, &view, !self.is_from_side));

        let surfaces = Vec::from_iter(numbered.iter().filter_map(|ray| ray.hit.as_ref()));
        let mut legend = Legend::default();
        legend.rays(&arrows);
        if let Some(section) = &section {
            legend.section(
                section,
                surfaces.iter().any(|hit| !view.is_in_plane(hit.position.into())),
            );
        }
        level.iter().for_each(|level| legend.boxes(level));
        legend.hits(&surfaces);

        let mut parts = vec![self.titles(level.as_ref()), framed(VIEW_CORNER, 1.0, &layers)];
        let [left, top] = LEGEND_CORNER;
        parts.push(format!(
            "<g transform=\"translate({left} {top})\">{}</g>",
            legend.elements.join("\n")
        ));
        if !self.is_from_side {
            parts.extend(self.inset(&side, SIZE[1] - legend.height())?);
        }
        let [width, height] = SLIDE;
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"18\" stroke-linecap=\"round\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{}\n</svg>\n",
            parts.join("\n")
        ))
    }

    /// The length of the eye ray, or the size of the scene if that ray meets nothing.
    fn distance(&self) -> f64 {
        let diagonal = |[min, max]: [[f64; 3]; 2]| (Point64::from(max) - Point64::from(min)).norm();
        let size = self.explanation.scene.summary().bounds.map_or(1.0, diagonal);
        self.explanation.report.tree.hit.as_ref().map_or(size, |hit| hit.t.into())
    }

    fn titles(&self, level: Option<&Level>) -> String {
        let [x, y] = self.explanation.report.pixel;
        let mut subtitle = match self.is_from_side {
            true => "Seen from the side, so angles look other than they are.",
            false => "In the plane of the eye ray and the first normal. Other rays are projected onto it.",
        }
        .to_owned();
        if let Some(&Level { depth, .. }) = level {
            subtitle += &match (depth, Some(depth) < self.bvh_level) {
                (0, _) => " The scene has no boxes.".to_owned(),
                (_, true) => format!(" The boxes are level {depth} of the BVH, its last."),
                (_, false) => format!(" The boxes are level {depth} of the BVH."),
            };
        }
        let (title, left) = (format!("The rays of pixel {x},{y}"), VIEW_CORNER[0]);
        svg::text(Place::new(left, 46.0), &title, r#"font-size="30" font-weight="bold""#)
            + &svg::text(Place::new(left, 78.0), &subtitle, "fill=\"#556070\"")
    }

    fn eye(&self, view: &View) -> String {
        let place = view.place(self.explanation.report.tree.origin.into());
        svg::line(&[place; 2], svg::INK, 14.0, "none")
            + &svg::label(place - Place::new(0.0, 22.0), "eye", svg::INK)
    }

    /// The rays in a small view from the side, at the foot of the legend, as far as there is room.
    fn inset(&self, side: &View, room: f64) -> Result<Option<String>, Error> {
        let scale = INSET_SCALE.min((room - 10.0) / SIZE[1]);
        if scale < INSET_SCALE / 2.0 {
            return Ok(None);
        }
        let arrows = rays::arrows(&self.explanation.report.tree, &[], side);
        let mut layers = vec![self.backdrop(side, [360.0, 240.0])?];
        layers.extend(arrows.iter().rev().map(rays::Arrow::svg));
        layers.push(svg::text(Place::new(20.0, 55.0), "From the side", r#"font-size="44""#));
        let corner = [LEGEND_CORNER[0], LEGEND_CORNER[1] + SIZE[1] * (1.0 - scale)];
        Ok(Some(framed(corner, scale, &layers)))
    }

    /// A pale picture of the scene that fills a view, rendered with this many pixels.
    fn backdrop(&self, view: &View, pixels: [f64; 2]) -> Result<String, Error> {
        let image =
            backdrop::render(&self.explanation.scene, view, pixels.map(|side| side as u32))?;
        let ([width, height], url) = (SIZE, image.data_url());
        Ok(format!(r#"<image width="{width}" height="{height}" opacity="0.45" href="{url}"/>"#))
    }
}

/// The layers of a view, cut off at its frame.
fn framed([x, y]: [f64; 2], scale: f64, layers: &[String]) -> String {
    let ([width, height], layers) = (SIZE, layers.join("\n"));
    let place = format!(
        r#"x="{x}" y="{y:.0}" width="{:.0}" height="{:.0}""#,
        width * scale,
        height * scale
    );
    format!(
        "<svg {place} viewBox=\"0 0 {width} {height}\">\n{layers}\n</svg>\n<rect {place} fill=\"none\" stroke=\"#c4cad2\"/>"
    )
}
