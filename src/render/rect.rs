//! Rectangles of pixels.

use crate::error::Error;
use crate::sampling::Pixel;

/// A part of a picture. Pixel (0, 0) is at the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[doc(alias("crop window", "region"))]
pub struct Crop {
    /// The first column.
    pub x: u32,
    /// The first row.
    pub y: u32,
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
}

impl Crop {
    pub(crate) fn within(self, picture: Rect) -> Result<Rect, Error> {
        let Self { x, y, width, height } = self;
        let fits = |start: u32, length: u32, size: usize| {
            length > 0 && u64::from(start) + u64::from(length) <= size as u64
        };
        if !(fits(x, width, picture.width()) && fits(y, height, picture.height())) {
            let (columns, rows) = (picture.width(), picture.height());
            return Err(Error::saying(format!(
                "the crop {x},{y},{width},{height} is not a part of the image, which is {columns} x {rows}"
            )));
        }
        Ok(Rect { min: [x as i32, y as i32], max: [(x + width) as i32, (y + height) as i32] })
    }

    pub(crate) fn of(rect: Rect) -> Self {
        Self {
            x: rect.min[0] as u32,
            y: rect.min[1] as u32,
            width: rect.width() as u32,
            height: rect.height() as u32,
        }
    }
}

/// The pixels from `min` up to, and not including, `max`.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Rect {
    pub min: Pixel,
    pub max: Pixel,
}

impl Rect {
    pub fn of_size(width: u32, height: u32) -> Self {
        Self { min: [0, 0], max: [width as i32, height as i32] }
    }

    #[inline]
    pub fn width(&self) -> usize {
        (self.max[0] - self.min[0]).max(0) as usize
    }

    pub fn area(&self) -> usize {
        self.width() * self.height()
    }

    #[inline]
    pub fn contains(&self, [x, y]: Pixel) -> bool {
        (self.min[0]..self.max[0]).contains(&x) && (self.min[1]..self.max[1]).contains(&y)
    }

    /// A pixel's index when the rectangle is stored row by row.
    #[inline]
    pub fn index(&self, [x, y]: Pixel) -> usize {
        (y - self.min[1]) as usize * self.width() + (x - self.min[0]) as usize
    }

    pub fn grown(&self, by: i32) -> Self {
        Self { min: self.min.map(|x| x - by), max: self.max.map(|x| x + by) }
    }

    pub fn within(&self, other: &Self) -> Self {
        Self {
            min: [0, 1].map(|i| self.min[i].max(other.min[i])),
            max: [0, 1].map(|i| self.max[i].min(other.max[i])),
        }
    }

    pub fn height(&self) -> usize {
        (self.max[1] - self.min[1]).max(0) as usize
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.within(other).area() > 0
    }

    /// Covers the rectangle with squares of this size, and yields their top left pixels row by row.
    pub fn squares(self, size: i32) -> impl Iterator<Item = Pixel> {
        let along = move |axis: usize| (self.min[axis]..self.max[axis]).step_by(size as usize);
        along(1).flat_map(move |y| along(0).map(move |x| [x, y]))
    }
}
