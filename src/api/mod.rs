//! Requests and replies, for any host.
//!
//! Both are JSON, with any pixels or bytes beside it. Errors come back as replies too, so that the TypeScript layer
//! builds every error object.

mod brief;
mod call;
mod colors;
mod editing;
mod handle;
mod opening;
mod query;
mod reply;
mod request;
mod spool;
pub mod tools;
mod work;

pub use call::{Answer, Call};
pub use handle::Handle;
pub use opening::{create, plan_opening, run_opening};
pub use reply::{Opened, Reply, decode, need, parse};
pub use spool::Spool;
pub use work::{Done, Work};
