//! Writing files so that a reader never sees half of one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

/// The start of the name of a file that is still being written.
pub const UNFINISHED_PREFIX: &str = ".netrel-unfinished-";

/// Symbolic links are followed this far.
const MOST_LINKS: usize = 40;

/// Replaces the file at `path` in one step, making its folder if need be. It keeps its permissions,
/// and is on disk when this returns.
pub fn replace(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let write = || -> io::Result<()> {
        let folder = folder_of(path);
        create_folder(folder)?;
        // A plain `File`, since a temporary file's own permissions would keep others out.
        let create = |path: &Path| File::create_new(path);
        let mut file =
            tempfile::Builder::new().prefix(UNFINISHED_PREFIX).make_in(folder, create)?;
        if let Some(old) = path.symlink_metadata().ok().filter(fs::Metadata::is_file) {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.as_file_mut().write_all(contents.as_ref())?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        sync_folder(folder);
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Where writing to `path` should land, whether or not a file is there yet. This is for paths that
/// the user names: a link in a stranger's study folder must not be followed.
pub fn behind_links(path: &Path) -> PathBuf {
    let next = |path: &PathBuf| Some(folder_of(path).join(fs::read_link(path).ok()?));
    let links = std::iter::successors(next(&path.to_owned()), next);
    links.take(MOST_LINKS).last().unwrap_or_else(|| path.to_owned())
}

/// Makes a folder and those above it, so that they survive a power cut.
pub fn create_folder(path: &Path) -> io::Result<()> {
    let missing: Vec<_> =
        path.ancestors().take_while(|it| !it.as_os_str().is_empty() && !it.exists()).collect();
    fs::create_dir_all(path)?;
    missing.into_iter().for_each(|made| sync_folder(folder_of(made)));
    Ok(())
}

/// Puts a folder's list of names on disk. Windows and some network file systems cannot, and do it
/// in their own time.
pub fn sync_folder(folder: &Path) {
    _ = File::open(folder).and_then(|folder| folder.sync_all());
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Removes a file or a folder, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    let removed = if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    match removed {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        removed => removed.with_context(|| format!("cannot remove {}", path.display())),
    }
}

/// Removes a symbolic link, so that what is written under its name stays in its folder. A study's
/// folder may come from anyone.
pub fn remove_link(path: &Path) -> io::Result<()> {
    // Windows removes a link to a folder as a folder.
    if path.is_symlink() { fs::remove_file(path).or_else(|_| fs::remove_dir(path)) } else { Ok(()) }
}

/// Whether both paths exist and lead to one place.
pub fn is_same(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// SHA-256, in hexadecimal.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
