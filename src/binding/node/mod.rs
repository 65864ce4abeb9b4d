//! `api` for Node: the only code that names napi. JavaScript's memory is only ever copied, on its own thread.

// The macros that register classes and functions expand to unsafe calls into Node.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]
// Under test they register nothing, so nothing calls in.
#![cfg_attr(test, allow(dead_code))]

mod memory;

use crate::api::{self, tools};
use crate::base;
use memory::Memory;
use napi::bindgen_prelude::{ClassInstance, Either, Object, ObjectFinalize, Uint8ArraySlice};
use napi::{Env, Result};
use napi_derive::napi;
use std::ops::ControlFlow;

/// Shared memory could change under a parser.
fn copied(bytes: &Uint8ArraySlice) -> Vec<u8> {
    bytes.to_vec()
}

#[napi]
pub fn configure(threads: Option<u32>, debug: Option<bool>) {
    tools::configure(threads.map(|threads| threads as usize), debug);
}

#[napi]
pub fn parse_engine_data(bytes: Uint8ArraySlice) -> String {
    tools::parse_engine_data(&copied(&bytes))
}

#[napi]
pub fn nearest_name(given: String, names: Vec<String>) -> Option<String> {
    tools::nearest_name(&given, &names)
}

#[napi]
pub fn css_color(text: String) -> String {
    tools::css_color(&text)
}

#[napi]
pub fn shown_color(request: String, icc: Uint8ArraySlice) -> String {
    tools::shown_color(&request, &copied(&icc))
}

#[napi]
pub fn start<'env>(
    env: &'env Env,
    call: &Call,
    opening: String,
    spool: Option<&mut Spool>,
) -> Result<Either<Reply, Object<'env>>> {
    let spooled = spool.map(|spool| spool.0.take()).unwrap_or_default();
    call.start(env, || api::plan_opening(&opening, spooled.clone()))
}

#[napi]
pub fn run_sync(env: &Env, opening: String, spool: Option<&mut Spool>) -> Reply {
    Reply::new(env, api::run_opening(&opening, spool.map(|spool| spool.0.take()).unwrap_or_default()))
}

#[napi]
pub fn create(env: &Env, request: String, icc: Option<Uint8ArraySlice>) -> Reply {
    Reply::new(env, api::create(&request, icc.as_ref().map(copied)))
}

#[napi(object, object_from_js = false)]
pub struct Reply {
    pub json: String,
    pub memory: Option<Memory>,
    pub handle: Option<Handle>,
}

impl Reply {
    fn new(env: &Env, api::Reply { json, samples, opened }: api::Reply) -> Self {
        let handle = opened.map(|opened| {
            let reported = opened.weight as i64;
            // It is only a hint to the collector.
            let _ = env.adjust_external_memory(reported);
            Handle { document: opened.into(), reported }
        });
        Self { json, memory: samples.map(Memory::from), handle }
    }
}

/// A promise of the answer that `ask` is given the means to send.
fn promised<'env>(env: &'env Env, ask: impl FnOnce(Box<dyn FnOnce(api::Answer) + Send>)) -> Result<Object<'env>> {
    let (deferred, promise) = env.create_deferred::<Reply, Box<dyn FnOnce(Env) -> Result<Reply> + Send>>()?;
    ask(Box::new(|answer| deferred.resolve(Box::new(|env| Ok(Reply::new(&env, answer()))))));
    Ok(promise)
}

#[napi]
#[derive(Default)]
pub struct Spool(api::Spool);

#[napi]
impl Spool {
    #[napi(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    #[napi]
    pub fn start(&mut self, limits: String, size: Option<f64>) -> String {
        self.0.start(&limits, size.map(|size| size as u64))
    }

    #[napi]
    pub fn push(&mut self, chunk: Uint8ArraySlice) -> String {
        self.0.push(&chunk)
    }

    /// Frees the bytes now, and not on collection.
    #[napi]
    pub fn discard(&mut self) {
        *self = Self::default();
    }
}

#[napi]
#[derive(Default)]
pub struct Call(api::Call);

impl Call {
    /// The reply, or a promise of it.
    fn start<'env>(
        &self,
        env: &'env Env,
        plan: impl Fn() -> base::Result<api::Work>,
    ) -> Result<Either<Reply, Object<'env>>> {
        match api::Call::begin(plan) {
            ControlFlow::Break(reply) => Ok(Either::A(Reply::new(env, reply))),
            ControlFlow::Continue(work) => promised(env, |promise| self.0.start(promise, work)).map(Either::B),
        }
    }
}

#[napi]
impl Call {
    #[napi(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    #[napi]
    pub fn receive(&self, index: u32, bytes: Uint8ArraySlice) {
        self.0.receive(index as usize, &bytes);
    }

    #[napi]
    pub fn receive_picture(&self, description: String, samples: &mut Spool) {
        self.0.receive_picture(description, &samples.0.take());
    }

    #[napi]
    pub fn resume<'env>(&self, env: &'env Env) -> Result<Object<'env>> {
        promised(env, |promise| self.0.resume(promise))
    }

    #[napi]
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

#[napi(custom_finalize)]
pub struct Handle {
    document: api::Handle,
    /// What V8 has been told that this holds.
    reported: i64,
}

#[napi]
impl Handle {
    #[napi]
    pub fn query(&self, query: String, node: u32) -> String {
        self.document.query(&query, node as usize)
    }

    #[napi]
    pub fn stored(&self, env: &Env, node: u32, key: String) -> Reply {
        Reply::new(env, self.document.stored(node as usize, &key))
    }

    #[napi]
    pub fn edit(&self, edit: String) -> String {
        self.document.edit(&edit)
    }

    #[napi]
    pub fn copy(&self, env: &Env, view: Option<String>) -> Reply {
        Reply::new(env, self.document.copy(view.as_deref()))
    }

    #[napi]
    pub fn start<'env>(
        &self,
        env: &'env Env,
        call: &Call,
        request: String,
        payloads: Vec<ClassInstance<Spool>>,
        other: Option<&Handle>,
    ) -> Result<Either<Reply, Object<'env>>> {
        let payloads = Vec::from_iter(payloads.into_iter().map(|mut spool| spool.0.take()));
        call.start(env, || self.document.plan(&request, payloads.clone(), other.map(|other| &other.document)))
    }

    #[napi]
    pub fn close(&mut self, env: &Env) {
        self.document.close();
        let _ = env.adjust_external_memory(-std::mem::take(&mut self.reported));
    }
}

impl ObjectFinalize for Handle {
    fn finalize(mut self, env: Env) -> Result<()> {
        // An edit in flight keeps the document's place, but has nobody left to see it.
        self.close(&env);
        Ok(())
    }
}
