//! The Advanced Blending switches and Blend If, and the artboard that a group can be.

use super::values::slot::prelude::*;
use super::values::{Bounds, Color};
use crate::base::Rect;
use crate::format::{Key, LayerRecord};

/// How far a layer cuts through those below it.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum Knockout {
    None,
    Shallow,
    Deep,
}

const WHOLE_RANGE: [u8; 4] = [0, 0, 255, 255];

settings! {
    /// The levels at which a layer shows: where it starts, is full, stops being full and ends.
    #[derive(Copy)]
    pub struct BlendIf {
        /// The channel that is tested. Without one, it is the grey of all of them.
        channel: Option<u8> = None,
        /// The range of the layer's own levels.
        source: [u8; 4] = WHOLE_RANGE,
        /// The range of the levels below it.
        backdrop: [u8; 4] = WHOLE_RANGE,
    }
}

settings! {
    /// The Advanced Blending section of Photoshop's Layer Style dialog.
    pub struct Blending {
        /// The Blend If ranges that leave something out.
        blend_if: Vec<BlendIf> = Vec::new(),
        /// The channels that the layer leaves alone.
        excluded_channels: Vec<u32> = Vec::new(),
        /// How far it cuts through the layers below.
        knockout: Knockout = Knockout::None,
        /// Whether overlays, satin and inner glow take the layer's blend mode and fill opacity.
        interior_effects_as_group: bool = false,
        /// Whether clipped layers take this layer's blend mode and fill opacity.
        clipped_layers_as_group: bool = true,
        /// Whether effects and knockout follow the layer's transparency.
        transparency_shapes_layer: bool = true,
        /// Whether the mask cuts effects off, and does not reshape them.
        mask_hides_effects: bool = false,
        /// The same for the vector mask.
        vector_mask_hides_effects: bool = false,
    }
}

impl Blending {
    fn switches(&mut self) -> [(&'static Key, &mut bool); 5] {
        [
            (b"infx", &mut self.interior_effects_as_group),
            (b"clbl", &mut self.clipped_layers_as_group),
            (b"tsly", &mut self.transparency_shapes_layer),
            (b"lmgm", &mut self.mask_hides_effects),
            (b"vmgm", &mut self.vector_mask_hides_effects),
        ]
    }

    pub fn of(record: &LayerRecord) -> Self {
        let mut blending = Self::default();
        for (key, switch) in blending.switches() {
            *switch = record.byte(key).map_or(*switch, |byte| byte != 0);
        }
        blending.knockout = match record.byte(b"knko") {
            None | Some(0) => Knockout::None,
            Some(1) => Knockout::Shallow,
            Some(_) => Knockout::Deep,
        };
        let excluded = record.block(b"brst").map_or(&[][..], |block| block.cursor().rest());
        blending.excluded_channels = excluded.as_chunks().0.iter().take(64).map(|id| u32::from_be_bytes(*id)).collect();
        let ranges = record.blending_ranges.as_chunks::<4>().0.as_chunks::<2>().0;
        for (index, [source, backdrop]) in (0..5u8).zip(ranges.iter().copied()) {
            if [source, backdrop] != [WHOLE_RANGE; 2] {
                blending.blend_if.push(BlendIf { channel: index.checked_sub(1), source, backdrop });
            }
        }
        blending
    }

    pub fn store(&self, record: &mut LayerRecord) -> Result<()> {
        let mut ranges = [[WHOLE_RANGE; 2]; 5];
        for range in &self.blend_if {
            let index =
                range.channel.map_or(Ok(0), |channel| check("channel", channel, 0..=3).map(|channel| channel + 1))?;
            ranges[usize::from(index)] = [range.source, range.backdrop];
        }
        record.blending_ranges = ranges.as_flattened().as_flattened().to_vec().into();
        record.set_block(b"knko", vec![self.knockout as u8]);
        for ((key, switch), (_, usual)) in self.clone().switches().into_iter().zip(Self::default().switches()) {
            // Photoshop always writes the first two, and the others only where they are switched.
            if switch != usual || matches!(key, b"infx" | b"clbl") {
                record.set_block(key, vec![u8::from(*switch)]);
            } else {
                record.remove_blocks(&[key]);
            }
        }
        record.remove_blocks(&[b"brst"]);
        if !self.excluded_channels.is_empty() {
            let ids = self.excluded_channels.iter().map(|id| check("a channel", *id, 0..=3).map(u32::to_be_bytes));
            record.set_block(b"brst", ids.collect::<Result<Vec<_>>>()?.concat());
        }
        Ok(())
    }
}

pub const ARTBOARD_KEYS: [&Key; 3] = [b"artb", b"artd", b"abdd"];

/// What makes a group an artboard.
#[apply(value)]
pub struct Artboard {
    /// Its frame on the canvas.
    pub bounds: Rect,
    /// Its background, unless that is transparent.
    pub background: Option<Color>,
    /// The size preset that it was made from.
    pub preset: String,
}

impl Artboard {
    pub fn of(job: &Job, record: &LayerRecord) -> Result<Option<Self>> {
        let Some(block) = record.first_block(&ARTBOARD_KEYS) else { return Ok(None) };
        let descriptor = Descriptor::read(job, &mut block.cursor())?;
        let frame =
            descriptor.object("artboardRect").ok_or_else(|| block.cursor().corrupt("An artboard has no frame"))?;
        let background = match descriptor.number("artboardBackgroundType").unwrap_or(1.0) as i32 {
            1 => Some(Color::WHITE),
            2 => Some(Color::BLACK),
            3 => None,
            _ => At("Clr ").get(job, &descriptor)?,
        };
        let preset = descriptor.text("artboardPresetName").unwrap_or_default().into();
        Ok(Some(Self { bounds: Bounds::read(frame).rounded(), background, preset }))
    }

    pub fn store(job: &Job, artboard: Option<&Self>, record: &mut LayerRecord) -> Result<()> {
        let old = record.first_block(&ARTBOARD_KEYS).and_then(|block| Descriptor::read(job, &mut block.cursor()).ok());
        record.remove_blocks(&ARTBOARD_KEYS);
        let Some(Self { bounds, background, preset }) = artboard else { return Ok(()) };
        let edges = [("Top ", bounds.top), ("Left", bounds.left), ("Btom", bounds.bottom), ("Rght", bounds.right)];
        edges.iter().try_for_each(|(_, edge)| check("bounds", *edge, -100_000_000..=100_000_000).map(drop))?;
        check("the width", bounds.right - bounds.left, 1..=300_000)?;
        check("the height", bounds.bottom - bounds.top, 1..=300_000)?;
        let frame = edges
            .into_iter()
            .fold(Descriptor::new("classFloatRect"), |all, (key, edge)| all.with(key, Value::Double(edge.into())));
        let kind =
            [Some(Color::WHITE), Some(Color::BLACK), None].iter().position(|known| known == background).unwrap_or(3);
        let mut descriptor =
            old.unwrap_or_else(|| Descriptor::new("artboard")).with("artboardRect", Value::Object(frame));
        if descriptor.get("guideIndeces").is_none() {
            descriptor.set("guideIndeces", Value::List(Vec::new()));
        }
        descriptor.set("artboardPresetName", Value::text(preset));
        descriptor
            .set("Clr ", background.unwrap_or(Color::WHITE).to_value(None).map_err(|error| error.under("background"))?);
        descriptor.set("artboardBackgroundType", Value::Integer(kind as i32 + 1));
        record.set_block(ARTBOARD_KEYS[0], descriptor.to_bytes(&[]));
        Ok(())
    }
}
