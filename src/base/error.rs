//! The one error type, grouped by whose fault it is.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{fmt, io};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    // The file's fault.
    NotPsd,
    Truncated,
    Corrupt,
    Unsupported,
    Limit,
    // The caller's.
    NotFound,
    Closed,
    WrongType,
    OutOfRange,
    Aborted,
    // The machine's.
    Io(io::ErrorKind, Option<i32>),
    /// The host is to make the call again with the full build.
    LeanBuild,
    // Ours.
    Internal,
}

#[derive(Clone, Debug)]
pub struct Error(Box<Detail>);

#[derive(Clone, Debug)]
struct Detail {
    code: Code,
    message: String,
    /// Where in the caller's value the fault lies, such as `effects.stroke[1].size`.
    path: String,
    offset: Option<u64>,
}

impl Error {
    #[cold]
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self(Box::new(Detail { code, message: message.into(), path: String::new(), offset: None }))
    }

    pub fn corrupt(message: impl Into<String>) -> Self {
        Self::new(Code::Corrupt, message)
    }

    pub fn truncated(message: impl Into<String>) -> Self {
        Self::new(Code::Truncated, message)
    }

    pub fn unsupported(message: impl Into<String>) -> Self {
        Self::new(Code::Unsupported, message)
    }

    pub fn not_found(message: impl Into<String>) -> Self {
        Self::new(Code::NotFound, message)
    }

    pub fn out_of_range(message: impl Into<String>) -> Self {
        Self::new(Code::OutOfRange, message)
    }

    pub fn wrong_type(message: impl Into<String>) -> Self {
        Self::new(Code::WrongType, message)
    }

    pub fn internal(message: impl Into<String>) -> Self {
        Self::new(Code::Internal, message)
    }

    /// Sets the byte offset, unless a more exact one is already known.
    pub fn at(mut self, offset: u64) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    /// Names the part that was being read.
    pub fn within(mut self, part: impl fmt::Display) -> Self {
        if !self.0.path.is_empty() {
            self.0.message = format!("{}: {}", std::mem::take(&mut self.0.path), self.0.message);
        }
        self.0.message = format!("{part}: {}", self.0.message);
        self
    }

    /// Puts a field's name, or an index in brackets, at the start of the path.
    pub fn under(mut self, step: impl fmt::Display) -> Self {
        let (step, path) = (step.to_string(), &self.0.path);
        let dot = if step.is_empty() || path.is_empty() || path.starts_with('[') { "" } else { "." };
        self.0.path = format!("{step}{dot}{path}");
        self
    }

    pub fn at_index(self, index: usize) -> Self {
        self.under(format_args!("[{index}]"))
    }

    pub fn code(&self) -> Code {
        self.0.code
    }

    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// All that it says but the offset.
    pub fn text(&self) -> String {
        let Detail { path, message, .. } = &*self.0;
        if path.is_empty() { message.clone() } else { format!("{path}: {message}") }
    }

    /// Whether the error costs only the part being read, so that work can go on with a warning.
    pub fn is_local(&self) -> bool {
        matches!(self.code(), Code::Truncated | Code::Corrupt | Code::Unsupported)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text())?;
        self.0.offset.map_or(Ok(()), |offset| write!(f, " (at byte {offset})"))
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let text = error.to_string();
        Self::new(Code::Io(error.kind(), error.raw_os_error()), text.split(" (os error").next().unwrap_or_default())
    }
}

/// A stranger's or a caller's text as a message shows it: in quotes, escaped, and without its middle if it is long.
pub fn quoted(text: &str) -> String {
    const END: usize = 30;
    // Every layer's name is quoted ahead of any warning, and asking Unicode's tables is slow.
    let is_plain =
        |character| matches!(character, ' '..='~' | '\u{4e00}'..='\u{9fa5}') && !matches!(character, '\\' | '\'' | '"');
    if text.len() <= 2 * END && text.chars().all(is_plain) {
        return ["'", text, "'"].concat();
    }
    let count = text.chars().count();
    let shown: String = match count > 2 * END {
        true => text.chars().take(END).chain(['…']).chain(text.chars().skip(count - END)).collect(),
        false => text.into(),
    };
    format!("'{}'", shown.escape_debug())
}

pub fn quoted_path(path: &std::path::Path) -> String {
    quoted(&path.to_string_lossy())
}

/// The WebAssembly that a page loads first only reads, renders and makes instant edits. The compiler drops what follows this.
#[inline(always)]
pub fn require_full_build() -> Result<()> {
    if cfg!(feature = "lean") { Err(Error::new(Code::LeanBuild, "This takes the full build")) } else { Ok(()) }
}

/// Turns a panic into an error. Every call from JavaScript runs inside this.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::internal(format!("A fault in psd-napi, which is worth reporting: {}", text.unwrap_or("unknown"))))
    })
}

#[cfg(test)]
mod tests {
    use crate::base::{Code, Job, guarded, parallel};

    #[test]
    fn a_panic_on_any_thread_becomes_an_error() {
        for faulty in [0, 500, 999] {
            let work = |item| if item == faulty { panic!("item {item}") } else { Ok(()) };
            let error = guarded(|| parallel::for_each(&Job::default(), 0..1000, work)).unwrap_err();
            assert!(error.code() == Code::Internal && error.to_string().ends_with(&format!("item {faulty}")));
        }
    }
}
