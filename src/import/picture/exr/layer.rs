//! Chooses the channels of an EXR file that make up its picture.
//!
//! Channels form layers by their names: `diffuse.R` is the channel `R` of the layer `diffuse`, and
//! a plain `R` belongs to the layer without a name.

use exr::meta::header::Header;
use std::collections::BTreeMap;

/// The names that renderers give to the layer of the finished picture.
const MAIN_LAYERS: [&str; 3] = ["combined", "beauty", "rgba"];

pub(super) struct Layer {
    /// The index of the file's part that holds the layer.
    pub part: usize,
    /// For each channel of the image, its index among the part's channels. `None` stands for 0.
    pub channels: Vec<Option<usize>>,
    content: Content,
    role: Role,
}

/// What a layer's channels hold, from the most preferred to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Color,
    Data,
}

/// What a layer's name says of it, from the most preferred to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Unnamed,
    Main,
    Other,
}

impl Layer {
    /// The most preferred layer. Of equals, the first is taken, unless no name marks any of them
    /// as the picture.
    pub fn choose(headers: &[Header]) -> Result<Self, String> {
        if headers.iter().all(|header| header.deep) {
            return Err("it is a deep EXR file, and only flat ones are read".to_owned());
        }
        let flat_parts = headers.iter().enumerate().filter(|(_, header)| !header.deep);
        let mut layers: Vec<_> =
            flat_parts.flat_map(|(part, header)| Self::all_in(part, header)).collect();
        let rank = |layer: &Self| (layer.content, layer.role, layer.channels.len() < 3);
        layers.sort_by_key(rank);
        match &layers[..] {
            [] => Err(unclear(headers)),
            [best, next, ..] if best.role == Role::Other && rank(best) == rank(next) => {
                Err(unclear(headers))
            }
            _ => Ok(layers.swap_remove(0)),
        }
    }

    fn all_in(part: usize, header: &Header) -> impl Iterator<Item = Self> {
        let mut layers = BTreeMap::<String, Vec<(String, usize)>>::new();
        for (index, channel) in header.channels.list.iter().enumerate() {
            let name = channel.name.to_string().to_lowercase();
            let (layer, own) = name.rsplit_once('.').unwrap_or(("", &name));
            layers.entry(layer.to_owned()).or_default().push((own.to_owned(), index));
        }
        layers.into_iter().filter_map(move |(name, channels)| Self::new(part, &name, &channels))
    }

    /// Makes a layer of channels, given with their names and indices, if they form an image.
    fn new(part: usize, name: &str, named: &[(String, usize)]) -> Option<Self> {
        let find = |names: &[&str]| {
            named.iter().find(|(own, _)| names.contains(&own.as_str())).map(|&(_, index)| index)
        };
        let rgb = [["r", "red"], ["g", "green"], ["b", "blue"]].map(|names| find(&names));
        let xyz = ["x", "y", "z"].map(|name| find(&[name]));
        let count = |found: [Option<usize>; 3]| found.iter().flatten().count();
        // A layer with no other channel than alpha is a mask, which is read as grey.
        let alpha = find(&["a", "alpha"]).filter(|_| named.len() > 1);
        let others: Vec<_> =
            named.iter().map(|&(_, index)| Some(index)).filter(|&index| index != alpha).collect();
        // `Y` is luminance, unless it is part of a vector or comes with the chroma `RY` and `BY`.
        let luminance = find(&["y"]).filter(|_| find(&["x", "ry", "by"]).is_none());

        let (content, mut channels) = if count(rgb) == 3 {
            (Content::Color, rgb.to_vec())
        } else if luminance.is_some() {
            (Content::Color, vec![luminance])
        } else if count(rgb) == 2 {
            (Content::Data, rgb.to_vec())
        } else if count(xyz) >= 2 && xyz[0].is_some() {
            (Content::Data, xyz.to_vec())
        } else if others.len() == 1 {
            (Content::Data, others)
        } else {
            return None;
        };
        channels.extend(alpha.map(Some));
        let role = match name.rsplit('.').next() {
            Some("") => Role::Unnamed,
            Some(last) if MAIN_LAYERS.contains(&last) => Role::Main,
            _ => Role::Other,
        };
        Some(Self { part, channels, content, role })
    }
}

fn unclear(headers: &[Header]) -> String {
    const MOST_NAMES: usize = 12;
    let mut channels = headers.iter().flat_map(|header| &header.channels.list);
    let quoted = |name: String| format!("`{}`", name.escape_debug());
    let names = channels.by_ref().take(MOST_NAMES).map(|channel| quoted(channel.name.to_string()));
    let names = names.collect::<Vec<_>>().join(", ");
    let more = if channels.next().is_some() { ", …" } else { "" };
    format!("it is not clear which of its channels are the picture: {names}{more}")
}
