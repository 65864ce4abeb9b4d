//! Keeps lib/core/values.ts equal to the Rust declarations. `UPDATE_TYPES=1 cargo test` writes it afresh.

use crate::base::Limits;
use crate::format::Header;
use crate::format::plane::Compression;
use crate::model::{
    self, adjustment, blending, comps, effects, linked, mask, metadata, pattern, shape, slices, smart_object, text,
};
use std::collections::BTreeMap;
use ts_rs::{TS, TypeVisitor};

#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if T::output_path().is_some() && !self.0.contains_key(&T::ident()) {
            let declaration = T::decl().replace("bigint", "number");
            self.0.insert(T::ident(), format!("{}export {declaration}\n", T::docs().unwrap_or_default()));
            T::visit_dependencies(self);
        }
    }
}

macro_rules! declare {
    ($all:expr, $($type:ty),* $(,)?) => { $($all.visit::<$type>();)* };
}

/// Without what a formatter may change.
fn essence(source: &str) -> String {
    source
        .replace("/**", "")
        .replace("*/", "")
        .chars()
        .filter(|c| !c.is_whitespace() && !"*,;'\"|()".contains(*c))
        .collect()
}

#[test]
fn the_typescript_values_are_current() {
    let mut all = Declarations::default();
    declare!(
        all,
        Limits,
        Header,
        Compression,
        model::NodeInfo,
        text::TextContent,
        effects::Effects,
        adjustment::Adjustment
    );
    declare!(
        all,
        mask::MaskSettings,
        mask::VectorMaskSettings,
        shape::ShapeStroke,
        shape::LiveShape,
        smart_object::Placement
    );
    declare!(all, blending::Blending, blending::Artboard, comps::LayerComp, comps::Animation, slices::SliceInfo);
    declare!(
        all,
        linked::LinkedFileInfo,
        pattern::PatternInfo,
        metadata::Resolution,
        metadata::Guide,
        metadata::GlobalLight
    );
    declare!(all, metadata::SavedPathInfo, metadata::Note, metadata::ExtraChannel, crate::export::AssetInfo);
    let body = all.0.into_values().collect::<Vec<_>>().join("\n");
    // A comment of one line takes one line.
    let lines: Vec<&str> = body.lines().collect();
    let (mut source, mut index) = ("// Generated from the Rust declarations by src/typescript.rs.\n\n".to_owned(), 0);
    while index < lines.len() {
        if let [open, text, close, ..] = lines[index..]
            && open.ends_with("/**")
            && close.trim() == "*/"
        {
            (source, index) = (source + open + &text.trim_start()[1..] + " */\n", index + 3);
        } else {
            (source, index) = (source + lines[index] + "\n", index + 1);
        }
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/lib/core/values.ts");
    if std::env::var_os("UPDATE_TYPES").is_some() {
        std::fs::write(path, &source).unwrap();
    }
    assert!(
        essence(&std::fs::read_to_string(path).unwrap()) == essence(&source),
        "lib/core/values.ts is stale: npm run types"
    );
}
