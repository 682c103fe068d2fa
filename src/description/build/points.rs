//! The shapes that are given by long lists of points: `spheres` and `tube`.

use super::Builder;
use crate::description::format::{self, Positive, Radii, Triple};
use crate::description::reader::Unread;
use crate::description::report::JsonPath;
use crate::math::Point64;
use crate::shape::{spheres::Spheres, tube::Tube};
use crate::texture::Rgba;

impl Builder<'_> {
    pub(super) fn spheres(
        &mut self,
        radii: &Radii,
        lists: &[Unread],
        place: &JsonPath,
    ) -> Option<Spheres> {
        let colored_centers = self.colored_points(lists, "centers", place);
        let radii = match radii {
            Radii::All(radius) => vec![*radius],
            Radii::Each(_) => self.read_list::<Positive>(lists, "radii", place)?,
        };
        let (centers, colors) = colored_centers?;
        let listed = Unread::find(lists, "radii").map(Unread::len);
        self.check_one_for_each(("radii", listed), (centers.len(), "centers"), place)?;
        Some(Spheres::new(centers, radii.iter().map(|radius| radius.0).collect(), colors))
    }

    pub(super) fn tube(&mut self, radius: f64, lists: &[Unread], place: &JsonPath) -> Option<Tube> {
        let (points, colors) = self.colored_points(lists, "points", place)?;
        let starts = (1..points.len()).filter(|&k| points[k - 1] != points[k]).map(|k| k - 1);
        let ends = Vec::from_iter(starts.clone().map(|k| [points[k], points[k + 1]]));
        if ends.is_empty() {
            return self.fail(&place.key("points"), "a tube needs two points that differ", "");
        }
        let colors = starts.filter_map(|k| Some([*colors.get(k)?, colors[k + 1]])).collect();
        Some(Tube::new(&ends, colors, radius))
    }

    /// The points under a key, and the `colors` for them, which may be none.
    fn colored_points(
        &mut self,
        lists: &[Unread],
        key: &str,
        place: &JsonPath,
    ) -> Option<(Vec<Point64>, Vec<Rgba>)> {
        let points = self.read_list::<Triple>(lists, key, place);
        let colors = self.read_list::<format::Color>(lists, "colors", place)?;
        let (points, colors) = (points?, self.vertex_colors(&colors, place)?);
        let listed = Unread::find(lists, "colors").map(Unread::len);
        self.check_one_for_each(("colors", listed), (points.len(), key), place)?;
        Some((points.into_iter().map(Point64::from).collect(), colors))
    }
}
