//! Finding a file by a name that was written on another machine.

use crate::error::{Diagnostic, shortened, suggest};
use crate::limits;
use crate::texture::Cell;
use std::collections::HashMap;
use std::fs;
use std::path::{Component, Path, PathBuf};
use unicode_normalization::UnicodeNormalization;

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let refuse = |cause: &dyn std::fmt::Display| {
        Diagnostic::error(format!("cannot read `{}`: {cause}", path.display()))
    };
    match fs::metadata(path) {
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => {
            Err(refuse(&"there is no such file").with_hint(neighbour(path)))
        }
        Ok(found) if found.is_dir() => Err(refuse(&"it is a folder")),
        Ok(found) if is_device(&found) => Err(refuse(&"it is a device")),
        _ => read_whole(path).map_err(|cause| refuse(&cause)),
    }
}

fn read_whole(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut file = fs::File::open(path)?;
    let length = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
    let mut bytes =
        bytemuck::try_zeroed_vec(length).map_err(|()| std::io::ErrorKind::OutOfMemory)?;
    // Mapping the pages takes longer than copying the file into them, and all threads can share that.
    crate::accel::prefer_huge_pages(&mut bytes);
    crate::accel::claim_pages(&mut bytes);
    bytes.clear();
    std::io::Read::read_to_end(&mut file, &mut bytes)?;
    Ok(bytes)
}

#[cfg(unix)]
fn is_device(found: &fs::Metadata) -> bool {
    use std::os::unix::fs::FileTypeExt;
    found.file_type().is_char_device() || found.file_type().is_block_device()
}

#[cfg(not(unix))]
fn is_device(_: &fs::Metadata) -> bool {
    false
}

/// Finds files. It lists a folder only once, however many names are looked for there.
#[derive(Default)]
pub(super) struct Finder {
    /// For each folder that has been listed, its entries by their [`folded`] names.
    listings: HashMap<PathBuf, HashMap<String, String>>,
    /// The number of files that were not found.
    misses: usize,
}

/// A clone is for a later build, by when the folders may have changed. So it starts afresh.
impl Clone for Finder {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Finder {
    /// Finds a file relative to `folder`. The name is first tried as written. Failing that, `\` is
    /// read as `/`, and letter case and Unicode normalization are ignored. Only a regular file is
    /// accepted, because reading a pipe could block for ever.
    pub fn find(&mut self, folder: &Path, name: &str) -> Result<PathBuf, Diagnostic> {
        self.file(folder, name).ok_or_else(|| self.missing(folder, name))
    }

    /// Like [`Self::find`], but for a file that a model names.
    pub fn find_for_model(&mut self, model: &Path, name: &str) -> Result<PathBuf, Diagnostic> {
        let folder = model.parent().unwrap_or(Path::new(""));
        let found = names_for_model(name).iter().find_map(|name| self.file(folder, name));
        found.ok_or_else(|| self.missing(folder, name))
    }

    /// The tiles of a name that has `<UDIM>` or `<UVTILE>` in its last part, in the order of their
    /// cells. Returns `None` for any other name.
    pub fn find_tiles(&mut self, folder: &Path, name: &str) -> Option<Vec<(Cell, PathBuf)>> {
        let (within, file) = name
            .rsplit_once(['/', '\\'])
            .map_or(("", name), |(before, file)| (&name[..=before.len()], file));
        let file = folded(file);
        let (before, after) = file.split_once("<udim>").or(file.split_once("<uvtile>"))?;
        let Some(folder) = self.entry(folder, within) else { return Some(Vec::new()) };
        let tile = |(key, entry): (&String, &String)| {
            Some((cell_of(key.strip_prefix(before)?.strip_suffix(after)?)?, folder.join(entry)))
        };
        let mut tiles = Vec::from_iter(self.listing(&folder).iter().filter_map(tile));
        tiles.retain(|(_, path)| path.is_file());
        tiles.sort();
        Some(tiles)
    }

    fn file(&mut self, folder: &Path, name: &str) -> Option<PathBuf> {
        let as_written = Some(folder.join(name)).filter(|path| path.is_file());
        as_written.or_else(|| self.entry(folder, name).filter(|path| path.is_file()))
    }

    /// The file or folder that a name leads to, in any letter case.
    fn entry(&mut self, folder: &Path, name: &str) -> Option<PathBuf> {
        let follow = |so_far: PathBuf, step: Component| match so_far.join(step) {
            exact if exact.exists() => Some(exact),
            _ => {
                let wanted = folded(&step.as_os_str().to_string_lossy());
                self.listing(&so_far).get(&wanted).map(|entry| so_far.join(entry))
            }
        };
        Path::new(&name.replace('\\', "/")).components().try_fold(folder.to_owned(), follow)
    }

    fn listing(&mut self, folder: &Path) -> &HashMap<String, String> {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            // Of the names that fold alike, the first in sorted order is inserted last, and stays.
            let mut names = Vec::from_iter(entries(folder));
            names.sort_unstable();
            names.into_iter().rev().map(|name| (folded(&name), name)).collect()
        })
    }

    fn missing(&mut self, folder: &Path, name: &str) -> Diagnostic {
        let name = name.replace('\\', "/");
        if self.entry(folder, &name).is_some() {
            return Diagnostic::error(format!("`{}` is not a file", shortened(&name)));
        }
        // A suggestion takes a search of the folder, so it is made only for errors that are shown.
        self.misses += 1;
        let path = folder.join(&name);
        let hint = (self.misses <= limits::DIAGNOSTICS).then(|| neighbour(&path)).flatten();
        Diagnostic::error(format!("cannot find the file `{}`", shortened(&name)))
            .with_hint(hint.unwrap_or_else(|| format!("looked for `{}`", path.display())))
    }
}

/// The cell of a tile that is named `1012` as in Mari, or `u2_v2` as in Mudbox: both are (1, 1).
fn cell_of(name: &str) -> Option<Cell> {
    let from = |first: u32, digits: &str| digits.parse::<u32>().ok()?.checked_sub(first);
    match name.strip_prefix('u').and_then(|rest| rest.split_once("_v")) {
        Some((u, v)) => Some([from(1, u)?, from(1, v)?]),
        None => from(1001, name).filter(|_| name.len() == 4).map(|index| [index % 10, index / 10]),
    }
}

/// The names to try for a file that a model names. Exporters often write the path that the file had
/// on the artist's machine, so the bare file name is also tried beside the model and in a
/// `textures` folder there. The file may also have been compressed along with the model.
pub(super) fn names_for_model(name: &str) -> Vec<String> {
    let last_part = name.rsplit(['/', '\\']).next().unwrap_or(name);
    vec![
        name.to_owned(),
        last_part.to_owned(),
        format!("textures/{last_part}"),
        format!("{name}.gz"),
    ]
}

fn folded(name: &str) -> String {
    name.nfc().flat_map(char::to_lowercase).collect()
}

fn entries(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let listing = fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
    listing.into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok())
}

/// Suggests a file with nearly the same name in the same folder, as a hint for an error message.
fn neighbour(path: &Path) -> Option<String> {
    let names: Vec<String> = entries(path.parent()?).take(2000).collect();
    suggest(path.file_name()?.to_str()?, names.iter().map(String::as_str))
        .filter(|hint| hint.starts_with("did you"))
}
