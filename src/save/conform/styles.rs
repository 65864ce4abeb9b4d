//! Rules for the descriptors of effects, fills and strokes.

use super::Layer;
use crate::base::{Job, Result, quoted};
use crate::format::Block;
use crate::format::descriptor::{Descriptor, Value};
use crate::model::effects::{self, Contour};
use crate::model::pattern::Pattern;
use crate::model::values::slot::{At, Slot};
use crate::model::values::{Color, ColorStop, OpacityStop};
use crate::model::{Document, Role};
use std::collections::BTreeSet;

/// The id of a missing pattern whose own cannot be stored.
const SPARE_ID: &str = "8f0c5d1e-6b7a-4c39-9e42-70736e617069";

/// The order of Photoshop's keys. Every effect starts with `SWITCHES`.
const SWITCHES: &str = "enab present showInDialog";
const EFFECTS: &str = "Scl masterFXSwitch DrSh dropShadowMulti IrSh innerShadowMulti OrGl SoFi solidFillMulti GrFl \
    gradientFillMulti patternFill FrFX frameFXMulti IrGl ebbl ChFX numModifyingFX";
const GRADIENT: &str =
    "Dthr Rvrs gradientsInterpolationMethod gradientAspectRatio Angl Type Algn Scl Ofst noisePreSeed Grad";
const PATTERN: &str = "Algn phase Scl Angl Ptrn";
const RAMP: &str = "Nm GrdF Intr Clrs Trns ShTr VctC ClrS RndS Smth Mnm Mxm";
const SHAPE_STROKE: &str = "strokeStyleVersion strokeEnabled fillEnabled strokeStyleLineWidth strokeStyleLineDashOffset \
    strokeStyleMiterLimit strokeStyleLineCapType strokeStyleLineJoinType strokeStyleLineAlignment strokeStyleScaleLock \
    strokeStyleStrokeAdjust strokeStyleLineDashSet strokeStyleBlendMode strokeStyleOpacity strokeStyleContent \
    strokeStyleResolution";

fn effect_order(class: &[u8]) -> Option<&'static str> {
    Some(match class {
        b"DrSh" | b"IrSh" => "Md Clr Opct uglg lagl Dstn Ckmt blur Nose AntA TrnS layerConceals",
        b"OrGl" | b"IrGl" => "Md Clr Grad Opct GlwT Ckmt blur Nose ShdN AntA TrnS Inpr glwS",
        b"SoFi" => "Md Clr Opct",
        b"GrFl" => "Md Opct Grad Angl Type Rvrs Dthr gs99 Algn Scl Ofst",
        b"patternFill" => "Md Opct Ptrn Angl Scl Algn phase",
        b"ChFX" => "Md Clr AntA Invr Opct lagl Dstn blur MpgS",
        b"ebbl" => {
            "hglM hglC hglO sdwM sdwC sdwO bvlT bvlS uglg lagl Lald srgR blur bvlD TrnS antialiasGloss Sftn \
            useShape MpgS AntA Inpr useTexture InvT Algn Scl textureDepth Ptrn phase"
        }
        _ => return None,
    })
}

/// A stroke effect has the keys of its own kind of paint, and of no other.
fn stroke_order(paint: Option<&[u8]>) -> &'static str {
    match paint {
        Some(b"GrFl" | b"gradientFill") => {
            "Styl PntT Md Opct Sz Clr Grad gradientsInterpolationMethod Angl Type Rvrs Dthr Scl Algn Ofst overprint"
        }
        Some(b"Ptrn" | b"pattern") => "Styl PntT Md Opct Sz Clr Ptrn Scl Lnkd Angl phase overprint",
        _ => "Styl PntT Md Opct Sz Clr overprint",
    }
}

fn rank(orders: &[&str], key: &[u8]) -> Option<usize> {
    orders.iter().flat_map(|order| order.split(' ')).position(|known| known.as_bytes() == key.trim_ascii_end())
}

/// Sorts the keys, and says whether any moved. One that is not known stays behind the key before it.
fn arrange(descriptor: &mut Descriptor, orders: &[&str]) -> bool {
    let mut last = None;
    let ranks = descriptor.items.iter().map(|(key, _)| {
        last = rank(orders, &key.bytes).or(last);
        last
    });
    let ranks: Vec<_> = ranks.collect();
    let is_sorted = ranks.is_sorted();
    if !is_sorted {
        let mut ranked: Vec<_> = ranks.into_iter().zip(descriptor.items.drain(..)).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        descriptor.items.extend(ranked.into_iter().map(|(_, item)| item));
    }
    !is_sorted
}

/// A group's effects have a key of their own.
pub fn group_key(layer: &mut Layer) -> Result<()> {
    let block =
        layer.record.first_block(&effects::KEYS).filter(|block| layer.role == Role::Group && &block.key != b"lfxs");
    if let Some(data) = block.map(|block| block.cursor().rest().to_vec()) {
        layer.edit().remove_blocks(&effects::KEYS);
        layer.edit().set_block(b"lfxs", data);
    }
    Ok(())
}

pub fn descriptors(layer: &mut Layer) -> Result<()> {
    for index in 0..layer.record.blocks.len() {
        let block = &layer.record.blocks[index];
        let is_effects = effects::KEYS.contains(&&block.key);
        let prefix_len = match &block.key {
            b"GdFl" | b"PtFl" | b"vstk" => 0,
            key if is_effects || key == b"vscg" => 4,
            _ => continue,
        };
        let (block, job) = (block.clone(), layer.job);
        let mut cursor = block.cursor();
        let (prefix, old) = (cursor.take(prefix_len)?, Descriptor::read(job, &mut cursor)?);
        let mut new = old.clone();
        mend(layer, &mut new)?;
        // Photoshop ordered the kinds of effect otherwise until it marked each as present or not.
        let is_marked = |(_, value): &(_, Value)| value.object().is_none_or(|effect| effect.get("present").is_some());
        if is_effects && (new != old || new.items.iter().all(is_marked)) {
            arrange(&mut new, &[EFFECTS]);
        }
        if new != old {
            layer.edit().blocks[index] = Block::new(block.key, new.to_bytes(prefix));
        }
    }
    Ok(())
}

fn mend(layer: &mut Layer, descriptor: &mut Descriptor) -> Result<()> {
    let has = |descriptor: &Descriptor, key| descriptor.get(key).is_some();
    match descriptor.flag("present") {
        Some(false) => return Ok(()),
        Some(true) => effect(descriptor)?,
        None if descriptor.class == *"Grdn" => ramp(layer, descriptor)?,
        None if descriptor.class == *"strokeStyle" => drop(arrange(descriptor, &[SHAPE_STROKE])),
        None if has(descriptor, "enab") => {}
        None if has(descriptor, "Grad") => drop(arrange(descriptor, &[GRADIENT])),
        None if has(descriptor, "Ptrn") => drop(arrange(descriptor, &[PATTERN])),
        None => {}
    }
    if let Some(reference) = descriptor.object_mut("Ptrn") {
        pattern_reference(layer, reference)?;
    }
    for (_, value) in &mut descriptor.items {
        let values = if let Value::List(list) = value { list } else { std::slice::from_mut(value) };
        values.iter_mut().filter_map(Value::object_mut).try_for_each(|inner| mend(layer, inner))?;
    }
    Ok(())
}

fn effect(effect: &mut Descriptor) -> Result<()> {
    let class = effect.class.bytes.clone();
    let mut order = effect_order(&class);
    match &class[..] {
        b"OrGl" | b"IrGl" if effect.get("Grad").is_some() => effect.remove("Clr "),
        b"FrFX" => {
            let (own, paints) =
                (stroke_order(effect.choice("PntT")), [b"GrFl", b"Ptrn"].map(|it| stroke_order(Some(it))));
            effect.items.retain(|(key, _)| rank(&[own], &key.bytes).is_some() || rank(&paints, &key.bytes).is_none());
            if effect.get("Clr ").is_none() {
                At("Clr ").put(&Color::BLACK, effect)?;
            }
            order = Some(own);
        }
        b"ebbl" => {
            match (effect.flag("useShape"), effect.get("MpgS")) {
                (Some(true), None) => At("MpgS").put(&Contour::default(), effect)?,
                (_, None) => ["AntA", "Inpr"].into_iter().for_each(|key| effect.remove(key)),
                _ => {}
            }
            if effect.flag("useTexture") == Some(true) && effect.get("Ptrn").is_none() {
                effect.set("useTexture", Value::Bool(false));
            }
        }
        _ => {}
    }
    let Some(order) = order else { return Ok(()) };
    // A gradient overlay loses its blend mode unless it has all of Photoshop's keys, in their order.
    if arrange(effect, &[SWITCHES, order]) && class == "GrFl" && effect.get("gs99").is_none() {
        effect.set("gs99", Value::choice("gradientInterpolationMethodType", "Gcls"));
        arrange(effect, &[SWITCHES, order]);
    }
    Ok(())
}

/// A ramp of stops has both kinds, in order.
fn ramp(layer: &mut Layer, ramp: &mut Descriptor) -> Result<()> {
    if !matches!(ramp.choice("GrdF"), Some(b"ClNs" | b"colorNoise")) {
        if ramp.list("Clrs").is_empty() {
            // Grey is what a render shows for none.
            let stops = [0.0, 1.0].map(|location| ColorStop {
                color: Color::from_unit([0.5; 3]),
                location,
                ..ColorStop::default()
            });
            At("Clrs").put(&stops.to_vec(), ramp)?;
            layer.looks_different = true;
        }
        if ramp.list("Trns").is_empty() {
            At("Trns").put(&OpacityStop::or_opaque(&[]), ramp)?;
        }
        for key in ["Clrs", "Trns"] {
            ramp.list_mut(key)
                .sort_by_key(|stop| stop.object().and_then(|stop| stop.number("Lctn")).map(|at| at as i64));
        }
    }
    arrange(ramp, &[RAMP]);
    Ok(())
}

fn pattern_reference(layer: &mut Layer, reference: &mut Descriptor) -> Result<()> {
    let (id, document) = (reference.text("Idnt").unwrap_or_default(), layer.document);
    if !id.is_empty() && document.patterns.iter().any(|pattern| pattern.info.id == id) {
        return Ok(());
    }
    // Behind damage there may be patterns that only Photoshop can find.
    Pattern::index(&layer.job.strict_attempt(), &document.outline.layers)?;
    let name = quoted(reference.text("Nm  ").filter(|name| !name.is_empty()).unwrap_or(id));
    layer.substitute(format!("the document lacks the pattern {name}, so a clear one is saved in its place"))?;
    let id =
        if (1..=255).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_graphic()) { id } else { SPARE_ID };
    layer.missing_patterns.insert(id.into());
    let id = Value::text(id);
    reference.set("Idnt", id);
    Ok(())
}

pub fn add_clear_patterns(job: &Job, document: &mut Document, mut ids: BTreeSet<String>) -> Result<()> {
    ids.retain(|id| document.patterns.iter().all(|held| held.info.id != *id));
    document.add_patterns(job, ids.iter().map(|id| Pattern::clear_record(id, "Missing pattern").into()).collect())
}
