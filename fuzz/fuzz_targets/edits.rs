//! A file and then a sequence of edits, as a host asks for them. Whatever is saved at the end opens again.
#![no_main]

use bytes::Bytes;
use psd_napi::api::{Handle, Reply, run_opening};
use psd_napi::base::{Error, Fetch, Result};
use psd_napi_fuzz::{job, open, picture};
use std::ops::Range;
use std::sync::Arc;

const STEPS: usize = 6;
const STEP_BYTES: usize = 12;

/// `#` stands for a node, `%` for any number, `~` for a whole one, `^` for a filter and `&` for a warp.
const INSTANT: [&str; 9] = [
    r#"{"change":[#,{"clipped":true,"blendMode":"dissolve"}]}"#,
    r#"{"part":[#,{"effects":{"stroke":[{"size":%}],"bevel":[{"size":%}],"dropShadow":[{"distance":%}]}}]}"#,
    r#"{"translate":[#,~,~]}"#,
    r#"{"moveTo":[#,{"parent":#,"index":0}]}"#,
    r#"{"remove":#}"#,
    r#"{"addGroup":[{"parent":#,"index":0},{},{}]}"#,
    r#"{"addGroup":[{"parent":0,"index":0},{},{"artboard":{"bounds":{"left":~,"top":~,"right":~,"bottom":~},"preset":""}}]}"#,
    r#"{"addComp":{"name":"","comment":"","visibility":true,"position":true,"appearance":true}}"#,
    r#"{"addLayer":[{"parent":#,"index":0},{},{"fill":{"kind":"gradient"},"stroke":{"width":%,"dashes":[%,%]},
        "vectorMask":{"subpaths":[{"knots":[{"anchor":{"x":%,"y":%}},{"anchor":{"x":%,"y":9}},{"anchor":{"x":9,"y":%}}]}]}}]}"#,
];
const DRAWING: [&str; 14] = [
    r#"{"addLayer":[{"parent":#,"index":0},{},{},RGBA]}"#,
    r#"{"setMask":[#,RGBA,{"feather":%}]}"#,
    r#"{"addSmartObject":[{"parent":#,"index":0},{},{},{"left":%,"top":%,"warp":&,"filters":[^]},{"fit":"contain"},{"rgba":RGBA},{"rgba":RGBA}]}"#,
    r#"{"replaceContents":[#,{"fit":"cover"},{"rgba":RGBA},null]}"#,
    r#"{"setFilters":[#,[^,^],{"rgba":RGBA}]}"#,
    r#"{"addTextLayer":[{"parent":#,"index":0},{},{},{"value":"a b","transform":[1,0,0,1,%,%]},{"fonts":FONTS,"redraw":true,"leastScale":1}]}"#,
    r#"{"setText":[#,{"value":"fi\nOh","style":{"fontSize":%,"tracking":%},"warp":&},{"fonts":FONTS,"redraw":true,"leastScale":0.5}]}"#,
    r#"{"transform":[#,[%,%,%,%,%,%],{"fonts":FONTS,"scaleEffects":true}]}"#,
    r#"{"resize":[[~,~],{"fonts":FONTS,"scaleEffects":true}]}"#,
    r#"{"crop":{"left":~,"top":~,"right":~,"bottom":~}}"#,
    r#"{"rasterize":#}"#,
    r#"{"copy":[#,{"parent":#,"index":0}]}"#,
    r#"{"export":[#,{},"svg",null]}"#,
    r#"{"render":[0,{"scale":1.5,"fonts":FONTS}]}"#,
];
const RGBA: &str = r#"{"bounds":{"left":1,"top":2,"right":9,"bottom":10},"depth":8}"#;
const FONTS: &str = r#"{"fonts":[],"systemFonts":true,"substitutes":{},"fallback":["LiberationSans"]}"#;
const NUMBERS: [f64; 16] = [1.0, 0.0, 2.0, 0.5, -1.0, 3.0, 9.0, 17.0, 40.0, -7.5, 1e-9, 0.01, 250.0, 3e4, -3e4, 1e8];
const FILTERS: [&str; 10] = [
    r#""gaussian-blur","radius":%"#,
    r#""motion-blur","distance":~"#,
    r#""radial-blur","amount":~"#,
    r#""surface-blur","radius":%"#,
    r#""unsharp-mask","radius":%"#,
    r#""median","radius":%"#,
    r#""emboss","height":~"#,
    r#""mosaic","cellSize":~"#,
    r#""add-noise""#,
    r#""displace","horizontalScale":~"#,
];
const WARPS: [&str; 6] = ["arc", "bulge", "fisheye", "twist", "wave", "shell-lower"];

fn filled(template: &str, next: &mut dyn FnMut() -> usize) -> String {
    let part = |letter| match letter {
        '#' => (next() % 8).to_string(),
        '%' => NUMBERS[next() % 16].to_string(),
        '~' => NUMBERS[next() % 16].round().to_string().replace("-0", "0"),
        '^' => {
            let kind = filled(FILTERS[next() % FILTERS.len()], next);
            format!(r#"{{"parameters":{{"kind":{kind}}},"enabled":true,"blendMode":"normal","opacity":1}}"#)
        }
        '&' => format!(r#"{{"style":"{}","bend":{}}}"#, WARPS[next() % WARPS.len()], filled("%", next)),
        plain => plain.to_string(),
    };
    template.chars().map(part).collect::<String>().replace("RGBA", RGBA).replace("FONTS", FONTS)
}

/// The file is in memory, and no image file can be read.
struct Host;

impl Fetch for Host {
    fn fetch(&self, _: &[Range<u64>]) -> Result<Vec<Bytes>> {
        Err(Error::internal("Nothing is remote"))
    }

    fn decode(&self, _: Vec<u8>, _: [f64; 2]) -> Result<Option<(String, Bytes)>> {
        Ok(None)
    }
}

fn check(request: &str, reply: &str) {
    assert!(!reply.starts_with(r#"{"error":{"code":"ERR_PSD_INTERNAL""#), "{request} gives {reply}");
}

fn ask(handle: &Handle, request: &str) -> Option<Reply> {
    let work = handle.plan(request, vec![picture().into(), picture().into()], None).ok()?;
    Some(work.run_with(Arc::new(Host)).into_reply()).inspect(|reply| check(request, &reply.json))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((steps, file)) = bytes.split_at_checked(STEPS * STEP_BYTES) else { return };
    let opening =
        serde_json::json!({ "input": "spooled", "settings": { "limits": job().limits }, "purpose": { "open": {} } });
    let Some(handle) = run_opening(&opening.to_string(), file.to_vec().into()).opened.map(Handle::from) else { return };
    for step in steps.chunks(STEP_BYTES) {
        let mut choices = step.iter().cycle();
        let next = &mut || choices.next().map_or(0, |byte| usize::from(*byte));
        let choice = next() % (INSTANT.len() + DRAWING.len());
        match choice.checked_sub(INSTANT.len()) {
            Some(choice) => drop(ask(&handle, &filled(DRAWING[choice], next))),
            None => check(INSTANT[choice], &handle.edit(&filled(INSTANT[choice], next))),
        }
    }
    if let Some(saved) = ask(&handle, r#"{"save":[null,{}]}"#).and_then(|reply| reply.samples) {
        assert!(open(saved.as_ref()).is_some());
    }
});
