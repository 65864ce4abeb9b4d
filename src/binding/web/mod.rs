//! `api` for a browser. The page and each worker have an instance of their own, and documents go between them packed.

// The imports and the export are the only unsafe code.
#![allow(unsafe_code)]

mod host;

use crate::api::{self, Done, Handle, Reply, Spool, tools};
use crate::base::{Error, Result, entropy, trace};
use crate::render::Samples;
use crate::source::Span;
use bytes::Bytes;
use host::{Host, Output, put};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Default)]
struct Instance {
    /// By the numbers that the host gives them.
    documents: BTreeMap<u64, Handle>,
    /// Work that waits for its commit.
    done: Option<Done>,
}

thread_local!(static INSTANCE: RefCell<Instance> = RefCell::default());

/// A command's name and its arguments. Numbers come as text.
struct Arguments(std::vec::IntoIter<Bytes>);

fn misused() -> Error {
    Error::internal("The module was given a command that it does not know")
}

impl Arguments {
    fn bytes(&mut self) -> Result<Bytes> {
        self.0.next().ok_or_else(misused)
    }

    fn text(&mut self) -> Result<String> {
        String::from_utf8(self.bytes()?.into()).map_err(|_| misused())
    }

    fn host(&mut self) -> Result<Arc<Host>> {
        self.number().map(|streams| Arc::new(Host { streams: streams != 0 }))
    }

    fn number(&mut self) -> Result<u64> {
        self.text()?.parse().map_err(|_| misused())
    }
}

impl Instance {
    fn document(&self, key: u64) -> Result<&Handle> {
        self.documents.get(&key).ok_or_else(misused)
    }

    /// Puts out a reply's samples, and keeps its document under `key`.
    fn reply(&mut self, key: u64, Reply { json, samples, opened }: Reply) -> String {
        match &samples {
            Some(samples @ Samples::Eight(_)) => put(Output::Samples8, samples),
            Some(samples @ Samples::Sixteen(_)) => put(Output::Samples16, samples),
            Some(samples @ Samples::Float(_)) => put(Output::Samples32, samples),
            None => {}
        }
        self.documents.extend(opened.map(|opened| (key, opened.into())));
        json
    }

    /// `key` is where a document that the command makes is kept, or else the one that it is about.
    fn run(&mut self, name: &str, key: u64, mut with: Arguments) -> Result<String> {
        let reply = match name {
            "query" => return Ok(self.document(key)?.query(&with.text()?, with.number()? as usize)),
            "edit" => return Ok(self.document(key)?.edit(&with.text()?)),
            "stored" => self.document(key)?.stored(with.number()? as usize, &with.text()?),
            "copy" => self.document(with.number()?)?.copy(with.text().ok().as_deref()),
            "create" => api::create(&with.text()?, with.bytes().ok().map(Into::into)),
            "open" => api::plan_opening(&with.text()?, Span::default())?.run_with(with.host()?).into_reply(),
            "work" => {
                let (request, host, other) = (with.text()?, with.host()?, self.documents.get(&with.number()?));
                let work = self.document(key)?.plan(&request, with.0.map(Span::from).collect(), other)?;
                return Ok(self.done.insert(work.run_with(host)).is_edit().to_string());
            }
            "finish" => self.done.take().ok_or_else(misused)?.into_reply(),
            "pack" => {
                let Some(document) = self.documents.get(&key) else { return Ok(String::new()) };
                let packed = document.pack(with.number().ok())?;
                put(Output::Fields, packed.fields);
                packed.bulk.into_iter().for_each(|bulk| put(Output::Bulk, bulk));
                put(Output::Addresses, serde_json::json!(packed.addresses).to_string());
                Reply::default()
            }
            "unpack" => {
                self.documents.insert(key, Handle::unpack(with.bytes()?)?);
                Reply::default()
            }
            "close" => {
                self.documents.remove(&key);
                Reply::default()
            }
            _ => return run_tool(name, with),
        };
        Ok(self.reply(key, reply))
    }
}

fn run_tool(name: &str, mut with: Arguments) -> Result<String> {
    Ok(match name {
        "admit" => Spool::admit(&with.text()?, with.number()?, with.bytes().ok().as_deref()),
        "parseEngineData" => tools::parse_engine_data(&with.bytes()?),
        "cssColor" => tools::css_color(&with.text()?),
        "shownColor" => tools::shown_color(&with.text()?, &with.bytes()?),
        "nearestName" => {
            let (given, names) = (with.text()?, api::parse::<Vec<String>>(&with.text()?)?);
            serde_json::json!(tools::nearest_name(&given, &names)).to_string()
        }
        "debug" => {
            tools::configure(None, Some(with.number()? != 0));
            String::new()
        }
        "start" => {
            entropy::seed(with.number()?);
            trace::send_to(|line| put(Output::Trace, line));
            std::panic::set_hook(Box::new(|panic| put(Output::Panic, panic.to_string())));
            String::new()
        }
        _ => return Err(misused()),
    })
}

/// Runs the command that the inputs hold.
#[unsafe(no_mangle)]
extern "C" fn run() {
    let json = host::inputs().and_then(|inputs| {
        let mut arguments = Arguments(inputs.into_iter());
        let (name, key) = (arguments.text()?, arguments.number()?);
        INSTANCE.with_borrow_mut(|instance| instance.run(&name, key, arguments))
    });
    put(Output::Json, json.unwrap_or_else(|error| Done::failed(error).into_reply().json));
}
