//! Whatever is saved after an edit opens again, with the same tree.
#![no_main]

use psd_napi::edit::{Change, Edit, Place};
use psd_napi::format::Format;
use psd_napi::model::{Document, ROOT};
use psd_napi::save::{self, SaveOptions};
use psd_napi_fuzz::{coded, job, open};

/// Only the start of each name, since saving cuts those that are too long.
fn tree(document: &Document) -> Vec<(usize, String)> {
    document
        .subtree(ROOT)
        .map(|id| {
            (document.ancestors(id).count(), document.name(&document.nodes[id].record).chars().take(100).collect())
        })
        .collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(mut document) = open(bytes) else { return };
    let (choice, last) = (bytes.len(), document.nodes.len() - 1);
    let renamed = Change { name: Some("Renamed".into()), ..Change::default() };
    let edit = match choice % 4 {
        0 => Edit::Change(last, renamed),
        1 => Edit::Translate(last, 3, -2),
        2 => Edit::Remove(last),
        _ => Edit::AddGroup(Place { parent: ROOT, index: 0 }, renamed, Default::default()),
    };
    coded(document.edit(&job(), edit));
    let format = [None, Some(Format::Psd), Some(Format::Psb)][choice % 3];
    let options =
        SaveOptions { format, trim: choice % 5 == 0, no_background: choice % 7 == 0, ..SaveOptions::default() };
    let Some(saved) =
        coded(save::lay_out(&job(), &document, &options).and_then(|spans| save::to_memory(&job(), &spans)))
    else {
        return;
    };
    let (before, after) = (tree(&document), open(&saved).as_ref().map(tree));
    // The unread rest of a damaged record is kept, and may be readable once it is padded afresh.
    let is_damaged = document.nodes.iter().any(|node| node.record.tail.len() >= 12);
    // A transparent document without layers is given one.
    assert!(after.is_some_and(|after| is_damaged || after == before || (before.len(), after.len()) == (1, 2)));
});
