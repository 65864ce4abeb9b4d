//! Positioned reads of a file. It is never mapped, since a mapped file that shrinks kills the process.

use crate::base::{Error, Result, quoted_path};
use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::SystemTime;

pub struct OpenFile {
    file: File,
    len: u64,
    modified: Option<SystemTime>,
}

impl OpenFile {
    pub fn open(path: &Path) -> Result<Self> {
        let opened = || {
            let mut options = OpenOptions::new();
            // Opening a named pipe would otherwise block until someone writes to it.
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
            let file = options.read(true).open(path)?;
            let metadata = file.metadata()?;
            if metadata.is_dir() {
                return Err(ErrorKind::IsADirectory.into());
            }
            if !metadata.is_file() {
                return Err(io::Error::new(ErrorKind::InvalidInput, "not a regular file; pass a stream instead"));
            }
            Ok(Self { file, len: metadata.len(), modified: metadata.modified().ok() })
        };
        opened()
            .map_err(|error: io::Error| Error::from(error).within(format_args!("Cannot open {}", quoted_path(path))))
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn read_at(&self, mut offset: u64, mut out: &mut [u8]) -> Result<()> {
        while !out.is_empty() {
            #[cfg(unix)]
            let read = std::os::unix::fs::FileExt::read_at(&self.file, out, offset);
            #[cfg(windows)]
            let read = std::os::windows::fs::FileExt::seek_read(&self.file, out, offset);
            #[cfg(not(any(unix, windows)))]
            let read: io::Result<usize> = Err(ErrorKind::Unsupported.into());
            match read {
                Ok(0) => return Err(cut_short(offset)),
                Ok(count) => {
                    out = &mut out[count..];
                    offset += count as u64;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    pub fn check_unchanged(&self) -> Result<()> {
        let metadata = self.file.metadata()?;
        if metadata.len() < self.len {
            Err(cut_short(metadata.len()))
        } else if metadata.len() > self.len || metadata.modified().ok() != self.modified {
            Err(Error::corrupt("The file was written to while it was open; open it again"))
        } else {
            Ok(())
        }
    }
}

fn cut_short(offset: u64) -> Error {
    Error::truncated("The file was cut short while it was open").at(offset)
}
