//! CSS colours in a request, which are sRGB, as the colours that the document draws as those.

use crate::base::{Error, Job, Result, argument};
use crate::model::Document;
use crate::model::values::Color;
use serde::de::DeserializeOwned;
use serde_json::Value;

const COLOR_FIELDS: [&str; 5] = ["color", "background", "highlightColor", "shadowColor", "tint"];
/// Text is the only thing whose colours have an alpha.
const TEXT_FIELDS: [&str; 2] = ["style", "runs"];

/// A request that may hold CSS colours.
pub fn parse_for<T: DeserializeOwned>(job: &Job, document: &Document, json: &str) -> Result<T> {
    let mut request = argument::parse(json)?;
    // The request's own name and its list of arguments are no part of a field's path.
    let arguments =
        request.as_object_mut().into_iter().flat_map(|named| named.values_mut()).filter_map(Value::as_array_mut);
    arguments.flatten().try_for_each(|argument| resolve(job, document, argument, false))?;
    argument::decode(&request)
}

fn resolve(job: &Job, document: &Document, value: &mut Value, is_text: bool) -> Result<()> {
    match value {
        Value::Array(items) => (items.iter_mut().enumerate())
            .try_for_each(|(index, item)| resolve(job, document, item, is_text).map_err(|error| error.at_index(index))),
        Value::Object(fields) => fields.iter_mut().try_for_each(|(key, field)| {
            let resolved = match field.as_str().filter(|_| COLOR_FIELDS.contains(&key.as_str())) {
                Some(css) => color(job, document, css, is_text).map(|color| *field = color),
                None => resolve(job, document, field, is_text || TEXT_FIELDS.contains(&key.as_str())),
            };
            resolved.map_err(|error| error.under(format_args!("{key:.40}")))
        }),
        _ => Ok(()),
    }
}

fn color(job: &Job, document: &Document, css: &str, is_text: bool) -> Result<Value> {
    let color = Color::from_srgb(Color::parse_css(css)?, &*document.profile(job)?);
    if color.alpha < 1.0 && !is_text {
        let css = crate::base::quoted(css);
        job.warn(Error::unsupported(format!(
            "The alpha of {css} is left out, since only text has one; set an opacity"
        )))?;
    }
    serde_json::to_value(color).map_err(|error| Error::internal(error.to_string()))
}
