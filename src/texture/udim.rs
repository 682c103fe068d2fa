//! UDIM textures, which have an image of its own for each unit square of (u, v).
//!
//! The tile whose lower left corner is (u, v) has the number 1001 + u + 10·v.

use super::{Image, ImageTexture, Source, Wrap};
use crate::math::Uv64;
use std::sync::Arc;

/// The lower left corner of a tile.
pub(crate) type Cell = [u32; 2];

/// What a texture's file name stands for. There is at least one tile.
#[derive(Clone)]
pub(crate) enum Images {
    One(Arc<Image>),
    Tiles(Vec<(Cell, Arc<Image>)>),
}

impl Images {
    /// The only image, or the first tile.
    pub fn first(&self) -> &Arc<Image> {
        match self {
            Self::One(image) => image,
            Self::Tiles(tiles) => &tiles[0].1,
        }
    }

    pub fn has_alpha(&self) -> bool {
        match self {
            Self::One(image) => image.has_alpha(),
            Self::Tiles(tiles) => tiles.iter().any(|(_, image)| image.has_alpha()),
        }
    }

    /// The source that reads each image in the way that `read` sets.
    pub fn source(&self, read: impl Fn(Arc<Image>) -> ImageTexture) -> Source {
        let tiles = match self {
            Self::One(image) => return Source::Image(read(image.clone())),
            Self::Tiles(tiles) => tiles,
        };
        // A tile does not repeat, so its left edge must not blend with its right.
        let clamped = |image: &Arc<Image>| {
            let mut texture = read(image.clone());
            texture.wrap = [Wrap::Clamp; 2];
            texture
        };
        let (cells, images) = tiles.iter().map(|(cell, image)| (*cell, clamped(image))).unzip();
        Source::Tiles(Tiles { cells, images })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tiles {
    cells: Vec<Cell>,
    pub images: Vec<ImageTexture>,
}

impl Tiles {
    /// The tile that holds a point, and the point within it. Rounding may put a point of a tile's
    /// edge just outside, so where there is no tile, a very near one counts.
    pub(super) fn at(&self, uv: Uv64) -> Option<(&ImageTexture, Uv64)> {
        let within = |margin: f64| {
            let mut tiles = self.images.iter().zip(&self.cells);
            tiles.find_map(|(image, cell)| {
                let local = uv - Uv64::from(cell.map(f64::from));
                local.iter().all(|x| (-margin..1.0 + margin).contains(x)).then_some((image, local))
            })
        };
        within(0.0).or_else(|| within(1e-4))
    }
}
