//! Files that are checked before a long run, and written whole or not at all.

use std::fs::{self, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

pub(crate) struct OutputFile {
    /// As the user gave it.
    path: PathBuf,
    /// With links followed, so that a link stays one.
    target: PathBuf,
    /// A pipe or a device cannot be replaced.
    is_stream: bool,
}

impl OutputFile {
    /// Refuses a path that cannot be written, or that is one of the inputs.
    pub fn prepare(path: &Path, inputs: &[&Path]) -> io::Result<Self> {
        let refuse = |cause: &str| {
            Err(io::Error::other(format!("cannot write {}: {cause}", path.display())))
        };
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(fs::Metadata::is_dir)
            || path.as_os_str().as_encoded_bytes().ends_with(b"/")
        {
            return refuse("it is a folder");
        }
        if let Some(file) = existing.as_ref().filter(|file| file.is_file()) {
            let mut inputs = inputs.iter().filter_map(|&input| {
                fs::metadata(if input == "-" { Path::new("/dev/stdin") } else { input }).ok()
            });
            if inputs.any(|input| (input.dev(), input.ino()) == (file.dev(), file.ino())) {
                return refuse("it is an input, and is not overwritten");
            }
            if file.permissions().readonly() {
                return refuse("it is read-only");
            }
        }
        let is_stream =
            existing.is_some_and(|file| !file.is_file()) || path.starts_with("/dev/stdout");
        let target = if is_stream {
            Ok(path.to_owned())
        } else {
            path.canonicalize().or_else(|_| std::path::absolute(path))
        };
        let Ok(target) = target else { return refuse("it is not a path") };
        let output = Self { path: path.to_owned(), target, is_stream };
        if !is_stream {
            output.draft().map_err(|error| output.named(&error))?;
        }
        Ok(output)
    }

    /// In lower case.
    pub fn extension(&self) -> String {
        self.path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        let place = |output: &Self| {
            (
                output.target.parent().and_then(|folder| folder.canonicalize().ok()),
                output.target.file_name().map(ToOwned::to_owned),
            )
        };
        !self.is_stream && place(self) == place(other)
    }

    pub fn write(self, contents: impl AsRef<[u8]>) -> io::Result<()> {
        self.write_with(|out| out.write_all(contents.as_ref()))
    }

    pub fn write_with(
        self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let fill = |file: &fs::File| {
            let mut out = BufWriter::new(file);
            write(&mut out).and_then(|()| out.flush())
        };
        let result = if self.is_stream {
            self.open_stream().and_then(|file| fill(&file))
        } else {
            self.draft().and_then(|draft| fill(draft.as_file()).and_then(|()| self.rename(draft)))
        };
        result.map_err(|error| self.named(&error))
    }

    pub fn is_stream(&self) -> bool {
        self.is_stream
    }

    /// An empty file that is removed unless it is [published](Self::publish). It lies beside the
    /// target, so that renaming it is atomic.
    pub fn draft(&self) -> io::Result<NamedTempFile> {
        if self.is_stream {
            return NamedTempFile::new();
        }
        let folder = self.target.parent().unwrap_or(&self.target);
        fs::metadata(folder)?;
        tempfile::Builder::new()
            .prefix(".draft-")
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder)
    }

    pub fn publish(&self, draft: NamedTempFile) -> io::Result<()> {
        let copy = |mut stream| io::copy(&mut draft.reopen()?, &mut stream).map(drop);
        let result =
            if self.is_stream { self.open_stream().and_then(copy) } else { self.rename(draft) };
        result.map_err(|error| self.named(&error))
    }

    fn open_stream(&self) -> io::Result<fs::File> {
        fs::File::options().append(true).open(&self.target)
    }

    fn rename(&self, draft: NamedTempFile) -> io::Result<()> {
        if let Ok(old) = fs::metadata(&self.target) {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.as_file().sync_all()?;
        draft.persist(&self.target).map(drop).map_err(|failure| failure.error)
    }

    pub fn named(&self, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.path.display()))
    }
}
