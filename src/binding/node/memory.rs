//! A result's samples on their way to JavaScript.
//!
//! Node runs an external buffer's finalizer when its thread ends, even if the memory has moved to another thread by
//! then. So lent memory is only for lib/node/memory.ts, which knows when it is safe to pass on.

use crate::base::spare;
use crate::render::Samples;
use bytemuck::Pod;
use napi::bindgen_prelude::{ArrayBuffer, ToNapiValue};
use napi::{Env, sys};
use napi_derive::napi;

/// Up to this many bytes, a copy costs less than a loan.
const LARGEST_COPY: usize = 256 << 10;

#[napi(object, object_from_js = false)]
pub struct Memory {
    pub buffer: Contents,
    /// Bits in a sample.
    pub depth: u8,
    /// Whether the buffer's memory is ours. If not, it is the engine's own.
    pub is_lent: bool,
}

pub struct Contents(Samples);

impl From<Samples> for Memory {
    fn from(samples: Samples) -> Self {
        let (depth, bytes) = match &samples {
            Samples::Eight(items) => (8, size_of_val(&items[..])),
            Samples::Sixteen(items) => (16, size_of_val(&items[..])),
            Samples::Float(items) => (32, size_of_val(&items[..])),
        };
        Self { buffer: Contents(samples), depth, is_lent: bytes > LARGEST_COPY }
    }
}

fn to_buffer<'env, T: Pod + Send>(env: &Env, mut items: Vec<T>) -> napi::Result<ArrayBuffer<'env>> {
    let len = size_of_val(&items[..]);
    if len <= LARGEST_COPY {
        return ArrayBuffer::copy_from(env, bytemuck::cast_slice(&items));
    }
    // SAFETY: the finalizer owns the vector, and leaves it alone until nothing can reach the buffer's memory.
    unsafe { ArrayBuffer::from_external(env, items.as_mut_ptr().cast(), len, items, |_, items| spare::give(items)) }
}

impl ToNapiValue for Contents {
    unsafe fn to_napi_value(raw: sys::napi_env, Self(samples): Self) -> napi::Result<sys::napi_value> {
        let env = Env::from_raw(raw);
        let buffer = match samples {
            Samples::Eight(items) => to_buffer(&env, items),
            Samples::Sixteen(items) => to_buffer(&env, items),
            Samples::Float(items) => to_buffer(&env, items),
        };
        // SAFETY: the caller vouches for the environment, which the buffer was just made in.
        unsafe { ArrayBuffer::to_napi_value(raw, buffer?) }
    }
}

/// Takes lent memory back now, and not on collection.
#[napi]
pub fn release(buffer: ArrayBuffer) -> napi::Result<()> {
    buffer.detach()
}
