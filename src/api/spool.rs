//! Bytes copied out of JavaScript, a slice at a time, so that a large input does not block the event loop.

use super::reply::{self, Outcome, parse};
use crate::base::{Job, Limits};
use crate::format::Header;
use crate::source::{self, Span};

#[derive(Default)]
pub struct Spool {
    spool: Option<source::Spool>,
    /// The first bytes of a stream, until there are enough to refuse one that is no PSD.
    head: Option<Vec<u8>>,
}

impl Spool {
    /// `size` is known for a buffer, and not for a stream.
    pub fn start(&mut self, limits: &str, size: Option<u64>) -> String {
        reply::json(&Job::default(), || {
            self.spool = Some(source::Spool::new(parse::<Limits>(limits)?, size)?);
            self.head = size.is_none().then(Vec::new);
            Ok(Outcome::default())
        })
    }

    pub fn push(&mut self, chunk: &[u8]) -> String {
        reply::json(&Job::default(), || {
            let wanted = Header::LEN as usize;
            self.head.iter_mut().for_each(|head| head.extend(chunk.iter().take(wanted)));
            self.head.take_if(|head| head.len() >= wanted).map(|head| Header::read(&head.into())).transpose()?;
            self.spool.as_mut().map(|spool| spool.push(chunk)).transpose().map(|_| Outcome::default())
        })
    }

    /// The same checks, for a host that keeps the bytes itself. `head` is the start of a stream.
    pub fn admit(limits: &str, total: u64, head: Option<&[u8]>) -> String {
        reply::json(&Job::default(), || {
            let whole = head.filter(|head| head.len() as u64 >= Header::LEN);
            whole.map(|head| Header::read(&head.to_vec().into())).transpose()?;
            parse::<Limits>(limits)?.check_input(total, head.is_some()).map(|()| Outcome::default())
        })
    }

    pub fn take(&mut self) -> Span {
        self.spool.take().map(|mut spool| spool.take()).unwrap_or_default()
    }
}
