//! Finding a file by a name that was written on another machine.

use crate::error::{Diagnostic, shortened, suggest};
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

/// Finds a file relative to `folder`. The name is first tried as written. Failing that, `\` is read
/// as `/`, and letter case and Unicode normalization are ignored. Only a regular file is accepted,
/// because reading a pipe could block for ever.
pub(super) fn find(folder: &Path, name: &str) -> Result<PathBuf, Diagnostic> {
    let as_written = folder.join(name);
    if as_written.is_file() {
        return Ok(as_written);
    }
    let name = name.replace('\\', "/");
    let follow = |so_far: PathBuf, step: Component| match so_far.join(step) {
        exact if exact.exists() => Some(exact),
        _ => {
            let wanted = folded(&step.as_os_str().to_string_lossy());
            entries(&so_far)
                .filter(|entry| folded(entry) == wanted)
                .min()
                .map(|entry| so_far.join(entry))
        }
    };
    match Path::new(&name).components().try_fold(folder.to_owned(), follow) {
        Some(found) if found.is_file() => Ok(found),
        Some(_) => Err(Diagnostic::error(format!("`{}` is not a file", shortened(&name)))),
        None => {
            let path = folder.join(&name);
            let hint =
                neighbour(&path).unwrap_or_else(|| format!("looked for `{}`", path.display()));
            Err(Diagnostic::error(format!("cannot find the file `{}`", shortened(&name)))
                .with_hint(hint))
        }
    }
}

/// Like [`find`], but for a file that a model names. Exporters often write the path that the file
/// had on the artist's machine, so the bare file name is also tried beside the model and in a
/// `textures` folder there.
pub(super) fn find_for_model(model: &Path, name: &str) -> Result<PathBuf, Diagnostic> {
    let folder = model.parent().unwrap_or(Path::new(""));
    let last_part = name.rsplit(['/', '\\']).next().unwrap_or(name);
    find(folder, name).or_else(|missing| {
        find(folder, last_part)
            .or_else(|_| find(folder, &format!("textures/{last_part}")))
            .or(Err(missing))
    })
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
