// Generated from index.ts by npm run build.
/// <reference types="node" />
import { Readable } from 'node:stream';
import { OutputInfo, Sharp } from 'sharp';

/** Add Noise. */
export type AddNoise = {
	/** Uniform or Gaussian. */
	distribution: NoiseDistribution;
	/** A percentage, from 0.1 to 400. */
	amount: number;
	/** Whether all channels get the same. */
	monochromatic: boolean;
	/** Picks the grain. */
	seed: number;
};
/** What an adjustment layer does, told apart by `kind`. */
export type Adjustment = ({
	kind: "brightness-contrast";
} & BrightnessContrast) | ({
	kind: "levels";
} & Levels) | ({
	kind: "curves";
} & Curves) | ({
	kind: "exposure";
} & Exposure) | ({
	kind: "vibrance";
} & Vibrance) | ({
	kind: "hue-saturation";
} & HueSaturation) | ({
	kind: "color-balance";
} & ColorBalance) | ({
	kind: "black-and-white";
} & BlackAndWhite) | ({
	kind: "photo-filter";
} & PhotoFilter) | ({
	kind: "channel-mixer";
} & ChannelMixer) | ({
	kind: "color-lookup";
} & ColorLookup) | ({
	kind: "invert";
} & Invert) | ({
	kind: "posterize";
} & Posterize) | ({
	kind: "threshold";
} & Threshold) | ({
	kind: "gradient-map";
} & GradientMap) | ({
	kind: "selective-color";
} & SelectiveColor);
/** An adjustment used as a filter. */
export type AdjustmentFilter = {
	/** As an adjustment layer would have it. */
	adjustment: Adjustment;
};
/** What the Timeline panel holds: frames, or a video timeline. */
export type Animation = {
	/** The frames, in order. A video timeline may have none. */
	frames: Array<Frame>;
	/** How many times it plays, or 0 for ever. */
	repeats: number;
	/** The video timeline, if that is switched on. */
	timeline?: Timeline;
};
/** How glyph edges are smoothed. */
export type AntiAlias = "none" | "sharp" | "crisp" | "strong" | "smooth" | "platform" | "platform-lcd";
/** What makes a group an artboard. */
export type Artboard = {
	/** Its frame on the canvas. */
	bounds: Rect;
	/** Its background, unless that is transparent. */
	background?: Color;
	/** The size preset that it was made from. */
	preset: string;
};
/** Average, which has no settings. */
export type Average = Record<string, never>;
/** Bevel and emboss. */
export type Bevel = {
	/** Whether it is drawn. */
	enabled: boolean;
	/** How the lit side blends. */
	highlightBlendMode: BlendMode;
	/** The lit side's colour. */
	highlightColor: Color;
	/** From 0 to 1. */
	highlightOpacity: number;
	/** How the shaded side blends. */
	shadowBlendMode: BlendMode;
	/** The shaded side's colour. */
	shadowColor: Color;
	/** From 0 to 1. */
	shadowOpacity: number;
	/** The profile. */
	technique: BevelTechnique;
	/** Where it lies. */
	style: BevelStyle;
	/** Takes `doc.globalLight` in place of `angle` and `altitude`. */
	useGlobalLight: boolean;
	/** Where the light comes from, in degrees anticlockwise from the right. */
	angle: number;
	/** The light's height, in degrees. */
	altitude: number;
	/** The steepness, from 0 to 10. */
	depth: number;
	/** In pixels. */
	size: number;
	/** Raised or sunk. */
	direction: BevelDirection;
	/** Reshapes the lighting. */
	glossContour: Contour;
	/** Smooths the gloss contour. */
	antiAliasGloss: boolean;
	/** Blurs the lighting, in pixels. */
	soften: number;
	/** Whether `contour` applies. */
	useContour: boolean;
	/** Reshapes the profile. */
	contour?: Contour;
	/** Smooths `contour`. */
	antiAliasContour: boolean;
	/** The share of the profile that `contour` spans, from 0 to 1. */
	contourRange: number;
	/** Whether `texture` applies. */
	useTexture: boolean;
	/** The pattern that is pressed into the surface. */
	texture?: BevelTexture;
};
/** Whether a bevel is raised or sunk. */
export type BevelDirection = "up" | "down";
/** Where a bevel lies. */
export type BevelStyle = "inner" | "outer" | "emboss" | "pillow-emboss" | "stroke-emboss";
/** The profile of a bevel. */
export type BevelTechnique = "smooth" | "chisel-hard" | "chisel-soft";
/** A pattern pressed into a bevel's surface. */
export type BevelTexture = {
	/** Swaps high and low. */
	invert: boolean;
	/** Whether the tiles move with the layer. */
	aligned: boolean;
	/** 1 is the pattern's own size. */
	scale: number;
	/** From -10 to 10. */
	depth: number;
	/** Which pattern. */
	pattern: PatternReference;
	/** The shift of the tiles, in pixels. */
	phase: Point;
};
/** Black & White. Each weight is a percentage from -200 to 300. */
export type BlackAndWhite = {
	/** How light reds become. */
	reds: number;
	/** How light yellows become. */
	yellows: number;
	/** How light greens become. */
	greens: number;
	/** How light cyans become. */
	cyans: number;
	/** How light blues become. */
	blues: number;
	/** How light magentas become. */
	magentas: number;
	/** Whether `tint` applies. */
	useTint: boolean;
	/** The colour that the greys take. */
	tint: Color;
};
/** The levels at which a layer shows: where it starts, is full, stops being full and ends. */
export type BlendIf = {
	/** The channel that is tested. Without one, it is the grey of all of them. */
	channel?: number;
	/** The range of the layer's own levels. */
	source: [
		number,
		number,
		number,
		number
	];
	/** The range of the levels below it. */
	backdrop: [
		number,
		number,
		number,
		number
	];
};
/** How a layer's colour combines with what lies below it. Only a group can be `'pass-through'`. */
export type BlendMode = "pass-through" | "normal" | "dissolve" | "darken" | "multiply" | "color-burn" | "linear-burn" | "darker-color" | "lighten" | "screen" | "color-dodge" | "linear-dodge" | "lighter-color" | "overlay" | "soft-light" | "hard-light" | "vivid-light" | "linear-light" | "pin-light" | "hard-mix" | "difference" | "exclusion" | "subtract" | "divide" | "hue" | "saturation" | "color" | "luminosity";
/** The Advanced Blending section of Photoshop's Layer Style dialog. */
export type Blending = {
	/** The Blend If ranges that leave something out. */
	blendIf: Array<BlendIf>;
	/** The channels that the layer leaves alone. */
	excludedChannels: Array<number>;
	/** How far it cuts through the layers below. */
	knockout: Knockout;
	/** Whether overlays, satin and inner glow take the layer's blend mode and fill opacity. */
	interiorEffectsAsGroup: boolean;
	/** Whether clipped layers take this layer's blend mode and fill opacity. */
	clippedLayersAsGroup: boolean;
	/** Whether effects and knockout follow the layer's transparency. */
	transparencyShapesLayer: boolean;
	/** Whether the mask cuts effects off, and does not reshape them. */
	maskHidesEffects: boolean;
	/** The same for the vector mask. */
	vectorMaskHidesEffects: boolean;
};
/** A rectangle whose edges need not be whole pixels. */
export type Bounds = {
	/** The left edge. */
	left: number;
	/** The top edge. */
	top: number;
	/** The right edge. */
	right: number;
	/** The bottom edge. */
	bottom: number;
};
/** Box Blur. */
export type BoxBlur = {
	/** From 1 to 2,000. */
	radius: number;
};
/** Brightness/Contrast. */
export type BrightnessContrast = {
	/** From -150 to 150. */
	brightness: number;
	/** From -100 to 100. */
	contrast: number;
	/** The straight-line form of Photoshop CS2 and before. */
	legacy: boolean;
	/** The level that legacy contrast turns about. */
	mean: number;
};
/** Capitals in place of small letters. */
export type Caps = "normal" | "small" | "all";
/** What an extra channel is for. */
export type ChannelKind = "transparency" | "selection" | "spot";
/** Channel Mixer. */
export type ChannelMixer = {
	/** Makes grey from the first row alone. */
	monochrome: boolean;
	/** One row for each output channel. */
	rows: [
		MixerRow,
		MixerRow,
		MixerRow,
		MixerRow
	];
};
/** A layer on a video timeline. */
export type Clip = {
	/** The layer's id. */
	id?: number;
	/** The time on the timeline that the clip's own times count from. */
	start: number;
	/** When it appears, in its own time. */
	inTime: number;
	/** When it goes, in its own time. */
	outTime: number;
	/** The keyframes of all its tracks, track by track. */
	keyframes: Array<Keyframe>;
};
/**
 * A colour. One that was picked in another model keeps those numbers too, and they are what is written for as long
 * as `r`, `g` and `b` still agree with them.
 */
export type Color = {
	/** Red, from 0 to 255. */
	r: number;
	/** Green, from 0 to 255. */
	g: number;
	/** Blue, from 0 to 255. */
	b: number;
	/** From 0 to 1. Only text has colours with an alpha below 1. */
	alpha: number;
	/** The amount of each ink, from 0 to 1. */
	cmyk?: [
		number,
		number,
		number,
		number
	];
	/** L from 0 to 100, then a and b. */
	lab?: [
		number,
		number,
		number
	];
	/** From 0 for black to 1 for white. */
	gray?: number;
};
/** Color Balance. Each triple is cyan to red, magenta to green and yellow to blue, from -100 to 100. */
export type ColorBalance = {
	/** For dark tones. */
	shadows: [
		number,
		number,
		number
	];
	/** For middle tones. */
	midtones: [
		number,
		number,
		number
	];
	/** For light tones. */
	highlights: [
		number,
		number,
		number
	];
	/** Keeps the overall lightness. */
	preserveLuminosity: boolean;
};
/** The colour that marks a layer in the Layers panel. */
export type ColorLabel = "none" | "red" | "orange" | "yellow" | "green" | "blue" | "violet" | "gray" | "seafoam" | "indigo" | "magenta" | "fuchsia";
/** Color Lookup. */
export type ColorLookup = {
	/** The table's name. */
	name: string;
	/** Photoshop adds noise against banding. The renderer does not. */
	dither: boolean;
	/** Entries along each side of the cube, or 0 where no table was chosen. */
	size: number;
	/** Red, green and blue from 0 to 1 for each entry. Red varies fastest, as in a .cube file. */
	table: Array<number>;
};
/** How a document stores colour. */
export type ColorMode = "bitmap" | "grayscale" | "indexed" | "rgb" | "cmyk" | "multichannel" | "duotone" | "lab";
/** A colour over the layer. */
export type ColorOverlay = {
	/** Whether it is drawn. */
	enabled: boolean;
	/** How it blends. */
	blendMode: BlendMode;
	/** From 0 to 1. */
	opacity: number;
	/** What covers the layer. */
	color: Color;
};
/** A colour at a place along a ramp. */
export type ColorStop = {
	/** The colour. */
	color: Color;
	/** Where the colour was taken from. */
	source: StopSource;
	/** From 0 to 1. */
	location: number;
	/** Where the mix is even between the stop before and this one, from 0 to 1. */
	midpoint: number;
};
/** How pixels are stored in a file. */
export type Compression = "raw" | "rle" | "zip" | "zip-prediction";
/** A curve that reshapes an effect's fade. */
export type Contour = {
	/** The preset's name. */
	name: string;
	/** The points, from left to right. */
	points: Array<ContourPoint>;
};
/** A point on a contour. */
export type ContourPoint = {
	/** The input, from 0 to 255. */
	x: number;
	/** The output, from 0 to 255. */
	y: number;
	/** False at a corner. */
	smooth: boolean;
};
/** A point on a curve, from 0 to 255. */
export type CurvePoint = {
	/** The level before. */
	input: number;
	/** The level after. */
	output: number;
};
/** Curves. A curve with no points changes nothing, and one drawn freehand has 256. */
export type Curves = {
	/** Applies to all channels, after their own. */
	master: Array<CurvePoint>;
	/** One for each of the document's channels, up to four. */
	channels: Array<Array<CurvePoint>>;
};
/** Displace. At a scale of 100, black in the map moves a pixel right or down by 128, and white left or up. */
export type Displace = {
	/** From -999 to 999. */
	horizontalScale: number;
	/** From -999 to 999. */
	verticalScale: number;
	/** How the map covers the canvas. */
	fit: MapFit;
	/** What is read beyond the canvas. */
	undefinedAreas: UndefinedAreas;
};
/** Dust & Scratches. */
export type DustAndScratches = {
	/** From 1 to 500. */
	radius: number;
	/** In levels, from 0 to 255. */
	threshold: number;
};
/** A layer's effects. Each kind is a list, topmost first. */
export type Effects = {
	/** The scale at which the style was last applied. The sizes below already include it. */
	scale: number;
	/** The switch for all of them. */
	enabled: boolean;
	/** Up to ten. */
	dropShadow: Array<Shadow>;
	/** Up to ten. */
	innerShadow: Array<Shadow>;
	/** One at most. */
	outerGlow: Array<Glow>;
	/** One at most. */
	innerGlow: Array<Glow>;
	/** One at most. */
	bevel: Array<Bevel>;
	/** One at most. */
	satin: Array<Satin>;
	/** Up to ten. */
	colorOverlay: Array<ColorOverlay>;
	/** Up to ten. */
	gradientOverlay: Array<GradientOverlay>;
	/** One at most. */
	patternOverlay: Array<PatternOverlay>;
	/** Up to ten. */
	stroke: Array<Stroke>;
};
/** Emboss. */
export type Emboss = {
	/** Degrees anticlockwise from the right. */
	angle: number;
	/** From 1 to 100. */
	height: number;
	/** A percentage, from 1 to 500. */
	amount: number;
};
/** Exposure. */
export type Exposure = {
	/** In stops, from -20 to 20. */
	exposure: number;
	/** From -0.5 to 0.5. */
	offset: number;
	/** From 0.01 to 9.99. */
	gamma: number;
};
/** A plane of the composite beyond its colour. In a multichannel document, every plane is one. */
export type ExtraChannel = {
	/** What `doc.channel()` takes. */
	index: number;
	/** Its name in the Channels panel. */
	name: string;
	/** Photoshop's identifier for it. */
	id?: number;
	/** What it is for. */
	kind: ChannelKind;
	/** The colour that it is shown or printed in. */
	color?: Color;
	/** The opacity that it is shown at, from 0 to 1. */
	opacity?: number;
};
/** What an area is painted with. */
export type Fill = ({
	kind: "solid";
} & Solid) | ({
	kind: "gradient";
} & Gradient) | ({
	kind: "pattern";
} & PatternFill);
/** Which parts of a shape that crosses itself are inside. */
export type FillRule = "even-odd" | "non-zero";
/** What a smart filter does, told apart by `kind`. Lengths are in the canvas's pixels. */
export type Filter = ({
	kind: "gaussian-blur";
} & GaussianBlur) | ({
	kind: "box-blur";
} & BoxBlur) | ({
	kind: "motion-blur";
} & MotionBlur) | ({
	kind: "radial-blur";
} & RadialBlur) | ({
	kind: "surface-blur";
} & SurfaceBlur) | ({
	kind: "average";
} & Average) | ({
	kind: "unsharp-mask";
} & UnsharpMask) | ({
	kind: "high-pass";
} & HighPass) | ({
	kind: "median";
} & Median) | ({
	kind: "dust-and-scratches";
} & DustAndScratches) | ({
	kind: "emboss";
} & Emboss) | ({
	kind: "mosaic";
} & Mosaic) | ({
	kind: "add-noise";
} & AddNoise) | ({
	kind: "displace";
} & Displace) | ({
	kind: "perspective-warp";
} & PerspectiveWarp) | ({
	kind: "puppet-warp";
} & PuppetWarp) | ({
	kind: "liquify";
} & Liquify) | ({
	kind: "adjustment";
} & AdjustmentFilter);
/** PSB is the large form of the format. */
export type Format = "psd" | "psb";
/** A frame of an animation. */
export type Frame = {
	/** Photoshop's identifier for it. */
	id: number;
	/** How long it shows, in seconds. */
	delay: number;
	/** The layers that have a state in it, topmost first. */
	layers: Array<FrameLayer>;
};
/** A layer in one frame of an animation. */
export type FrameLayer = {
	/** The layer's id. */
	id: number;
	/** Whether it shows. */
	visible: boolean;
	/** Its shift from where it is stored. */
	offset: Point;
	/** From 0 to 1. */
	opacity: number;
};
/** Gaussian Blur. */
export type GaussianBlur = {
	/** From 0.1 to 1,000. */
	radius: number;
};
/** The light that effects share. */
export type GlobalLight = {
	/** Degrees anticlockwise from the right. */
	angle: number;
	/** Degrees above the canvas. */
	altitude: number;
};
/** An outer glow or an inner glow. */
export type Glow = {
	/** Whether it is drawn. */
	enabled: boolean;
	/** How it blends. */
	blendMode: BlendMode;
	/** Its colour, where it has no `ramp`. */
	color: Color;
	/** Its colours, from the edge outwards. */
	ramp?: Ramp;
	/** How the ramp's colours are mixed. */
	interpolation: Interpolation;
	/** From 0 to 1. */
	opacity: number;
	/** How the fade is made. */
	technique: GlowTechnique;
	/** The share of `size` that is solid, from 0 to 1. Photoshop calls it choke in an inner glow. */
	spread: number;
	/** In pixels. */
	size: number;
	/** From 0 to 1. */
	noise: number;
	/** From 0 to 1. */
	jitter: number;
	/** Smooths the contour. */
	antiAlias: boolean;
	/** Reshapes the fade. */
	contour: Contour;
	/** The share of the fade that the contour spans, from 0 to 1. */
	range: number;
	/** For an inner glow. */
	source: GlowSource;
};
/** Where an inner glow starts. */
export type GlowSource = "edge" | "center";
/** A softer glow is a blur, and a precise one follows the distance from the edge. */
export type GlowTechnique = "softer" | "precise";
/** A ramp laid over an area. */
export type Gradient = {
	/** The colours. */
	ramp: Ramp;
	/** How they are mixed. */
	interpolation: Interpolation;
	/** The shape. */
	style: GradientStyle;
	/** Degrees anticlockwise from the right. */
	angle: number;
	/** 1 spans the area. */
	scale: number;
	/** The centre's shift, as a share of the area's size. */
	offset: Point;
	/** Runs the ramp backwards. */
	reverse: boolean;
	/** Photoshop adds noise against banding. The renderer does not. */
	dither: boolean;
	/** Whether the area is the layer, and not the canvas. */
	aligned: boolean;
};
/** Gradient Map. */
export type GradientMap = {
	/** The colours, from the darkest tone to the lightest. */
	ramp: Ramp;
	/** How they are mixed. */
	interpolation: Interpolation;
	/** Runs the ramp backwards. */
	reverse: boolean;
	/** Photoshop adds noise against banding. The renderer does not. */
	dither: boolean;
};
/** A gradient over the layer. */
export type GradientOverlay = {
	/** Whether it is drawn. */
	enabled: boolean;
	/** How it blends. */
	blendMode: BlendMode;
	/** From 0 to 1. */
	opacity: number;
	/** What covers the layer. */
	gradient: Gradient;
};
/** The shape of a gradient. Only a stroke effect can have `'shape-burst'`. */
export type GradientStyle = "linear" | "radial" | "angle" | "reflected" | "diamond" | "shape-burst";
/** A guide line. */
export type Guide = {
	/** The direction that it runs in. */
	orientation: Orientation;
	/** Its distance from the top or the left, in pixels. */
	position: number;
};
/** What the first 26 bytes of a file say. */
export type Header = {
	/** PSD or PSB. */
	format: Format;
	/** The canvas's width in pixels. */
	width: number;
	/** The canvas's height in pixels. */
	height: number;
	/** Bits in a sample. */
	depth: 1 | 8 | 16 | 32;
	/** How colour is stored. */
	colorMode: ColorMode;
	/** Planes in the composite: colour, then transparency, saved selections and spot inks. */
	channels: number;
};
/** High Pass. */
export type HighPass = {
	/** From 0.1 to 1,000. */
	radius: number;
};
/** A change to the hues in one range. */
export type HueRange = {
	/** The hues in degrees at which it starts, is full, stops being full and ends. */
	edges: [
		number,
		number,
		number,
		number
	];
	/** The change. */
	shift: HueShift;
};
/** Hue/Saturation. */
export type HueSaturation = {
	/** The change to all colours. */
	master: HueShift;
	/** Reds, yellows, greens, cyans, blues and magentas. */
	ranges: [
		HueRange,
		HueRange,
		HueRange,
		HueRange,
		HueRange,
		HueRange
	];
	/** Applies `colorization` in place of the two above. */
	colorize: boolean;
	/** The one hue and saturation that all colours take. This hue runs from 0 to 360. */
	colorization: HueShift;
};
/** A change of hue, saturation and lightness. */
export type HueShift = {
	/** In degrees. */
	hue: number;
	/** From -100 to 100. */
	saturation: number;
	/** From -100 to 100. */
	lightness: number;
};
/** How colours are mixed between a gradient's stops. */
export type Interpolation = "classic" | "linear" | "perceptual" | "smooth" | "stripes";
/** Invert. */
export type Invert = object;
/** How a paragraph's lines lie. The justified forms differ in their last line. */
export type Justification = "left" | "right" | "center" | "justify-left" | "justify-right" | "justify-center" | "justify-all";
/** One property of a layer at one time. It has one of `opacity`, `position`, `transform` and `effects`, if any. */
export type Keyframe = {
	/** In the clip's own time. */
	time: number;
	/** Whether the value stays until the next keyframe, and does not glide to it. */
	hold: boolean;
	/** From 0 to 1. */
	opacity?: number;
	/** The layer's shift, in pixels. */
	position?: Point;
	/** A smart object's or a text layer's transform. */
	transform?: KeyframeTransform;
	/** The layer's style. */
	effects?: Effects;
};
/** A transform, in the parts that are animated separately. */
export type KeyframeTransform = {
	/** The scale along each axis. */
	scale: Point;
	/** The skew along each axis. */
	skew: Point;
	/** In degrees. */
	rotation: number;
	/** In pixels. */
	translation: Point;
};
/** How far a layer cuts through those below it. */
export type Knockout = "none" | "shallow" | "deep";
/** A point on a path, in pixels. */
export type Knot = {
	/** The point that the path goes through. */
	anchor: Point;
	/** The control point of the curve that arrives. Without one, it is the anchor. */
	before?: Point;
	/** The control point of the curve that leaves. Without one, it is the anchor. */
	after?: Point;
	/** Whether the two control points move together. */
	linked: boolean;
};
/** A saved state of the layers. */
export type LayerComp = {
	/** What `withComp()` takes, if not the name. */
	id: number;
	/** Its name. */
	name: string;
	/** The designer's comment. */
	comment: string;
	/** Whether it records which layers show. */
	visibility: boolean;
	/** Whether it records where they are. */
	position: boolean;
	/** Whether it records their effects, opacity and blend mode. */
	appearance: boolean;
	/** Whether it was the last one applied in Photoshop. */
	applied: boolean;
};
/** What a layer is made of. */
export type LayerKind = "pixel" | "text" | "shape" | "fill" | "adjustment" | "smart-object";
/** Levels. */
export type Levels = {
	/** Applies to all channels, after their own. */
	master: LevelsChannel;
	/** One for each of the document's channels, up to four. */
	channels: Array<LevelsChannel>;
};
/** The levels of one channel, from 0 to 255. */
export type LevelsChannel = {
	/** The input that becomes darkest. */
	inputBlack: number;
	/** The input that becomes lightest. */
	inputWhite: number;
	/** The darkest output. */
	outputBlack: number;
	/** The lightest output. */
	outputWhite: number;
	/** From 0.01 to 9.99. Above 1 lightens. */
	gamma: number;
};
/** Bounds on what a file may ask for. Past one comes `ERR_PSD_LIMIT`, before the allocation. */
export type Limits = {
	/** Bytes that one call may hold at a time, its result included. 4 GiB by default, or 1 GiB in a browser. */
	memory: number;
	/** Pixels in the canvas, or in one layer, mask, pattern or effect. One billion by default, or half that in a browser. */
	pixels: number;
	/** Pixels that one render may work on, summed over its layers and effects. 20 billion by default. */
	work: number;
	/** Layers and groups in a document. 32,767 by default, which is the most that the format can count. */
	layers: number;
	/** Depth of groups, descriptors and EngineData. 128 by default, 1,000 at most. */
	nesting: number;
	/** Bytes that one ZIP stream may inflate to. 16 GiB by default. */
	inflatedBytes: number;
	/** Bytes taken from a stream, which has to be held in memory. 2 GiB by default, or 1 GiB in a browser. */
	streamBytes: number;
};
/** Which side of its path a stroke lies on. */
export type LineAlignment = "inside" | "center" | "outside";
/** How an open end of a stroke is drawn. */
export type LineCap = "butt" | "round" | "square";
/** How a corner of a stroke is drawn. */
export type LineJoin = "miter" | "round" | "bevel";
/** Whether a file's bytes are in the document. */
export type LinkKind = "embedded" | "external" | "alias";
/** What a document says of a file that its smart objects show. */
export type LinkedFileInfo = {
	/** The id that smart objects refer to it by. */
	id: string;
	/** The file's name. */
	name: string;
	/** Whether its bytes are in the document. */
	kind: LinkKind;
	/** The four-letter type, such as `'8BPB'` or `'png '`. */
	fileType: string;
	/** Its length in bytes. */
	size: number;
	/** Where an external file was on the author's machine. It is never opened. */
	path?: string;
};
/** Liquify. The mesh itself is left in `settings`. */
export type Liquify = {
	/** The mesh's cells in a row. */
	columns: number;
	/** Its rows. */
	rows: number;
	/** The pixels that it spans across. */
	width: number;
	/** The pixels that it spans down. */
	height: number;
};
/** What the Line tool drew. */
export type LiveLine = {
	/** Where it starts, in pixels. */
	start: Point;
	/** Where it ends. */
	end: Point;
	/** Its thickness, in pixels. */
	weight: number;
	/** Whether it starts with an arrowhead. */
	arrowAtStart: boolean;
	/** Whether it ends with one. */
	arrowAtEnd: boolean;
};
/** A part of a shape that Photoshop can still edit by its parameters. */
export type LiveShape = {
	/** The tool that drew it. */
	kind: LiveShapeKind;
	/** Its box, in pixels. */
	bounds: Bounds;
	/** The corners' radii, clockwise from the top left. */
	radii?: [
		number,
		number,
		number,
		number
	];
	/** The sides of a triangle or a polygon, or the points of a star. */
	sides?: number;
	/** How far out a star's inner corners lie, from 0 to 1. */
	starRatio?: number;
	/** A line's ends. */
	line?: LiveLine;
	/** The transform since it was drawn, as `[a, b, c, d, e, f]` in the order of CSS's `matrix()`. */
	transform?: [
		number,
		number,
		number,
		number,
		number,
		number
	];
};
/** The tool that drew a live shape. */
export type LiveShapeKind = "rectangle" | "rounded-rectangle" | "line" | "ellipse" | "triangle" | "polygon" | "star" | "custom";
/** What Photoshop keeps a user from changing. The library's own edits ignore locks. */
export type Locks = {
	/** Transparent pixels. */
	transparency: boolean;
	/** Image pixels. */
	pixels: boolean;
	/** Position. */
	position: boolean;
	/** Moving into and out of artboards. */
	nesting: boolean;
	/** Everything. */
	all: boolean;
};
/** How a displacement map covers the canvas. */
export type MapFit = "stretch" | "tile";
/** A pixel mask's settings. */
export type MaskSettings = {
	/** The first column of its pixels. */
	left: number;
	/** The first row of its pixels. */
	top: number;
	/** One past the last column. */
	right: number;
	/** One past the last row. */
	bottom: number;
	/** The mask's value outside its bounds: 0 hides and 255 shows. */
	defaultColor: number;
	/** How much it hides, from 0 to 1. */
	density: number;
	/** The blur, in pixels. */
	feather: number;
	/** Whether it applies. */
	enabled: boolean;
	/** Whether it moves with the layer in Photoshop. */
	linked: boolean;
	/** The id that `channel()` has its samples under. */
	channel: number;
};
/** Median. */
export type Median = {
	/** From 1 to 500. */
	radius: number;
};
/** What one output channel is mixed from, in percentages from -200 to 200. */
export type MixerRow = {
	/** The share of each input channel. The fourth is for CMYK. */
	weights: [
		number,
		number,
		number,
		number
	];
	/** Added to the mix. */
	constant: number;
};
/** Mosaic. */
export type Mosaic = {
	/** From 2 to 200. */
	cellSize: number;
};
/** Motion Blur. */
export type MotionBlur = {
	/** Degrees anticlockwise from the right. */
	angle: number;
	/** From 1 to 2,000. */
	distance: number;
};
/** How the levels of noise are spread. */
export type NoiseDistribution = "uniform" | "gaussian";
/** The colour model whose channels a noise ramp varies. */
export type NoiseModel = "rgb" | "hsb" | "lab";
/** A note left with the Note tool. */
export type Note = {
	/** Text or sound. */
	kind: NoteKind;
	/** What it says. Empty for sound. */
	text: string;
	/** Who left it. */
	author: string;
	/** When, in PDF's form, such as `D:20240131120000`. */
	date: string;
	/** Whether its window is open. */
	open: boolean;
	/** Where its icon is. */
	bounds: Rect;
	/** Where its window is. */
	window: Rect;
	/** Its icon's colour. */
	color?: Color;
};
/** Old versions of Photoshop could also record sound. */
export type NoteKind = "text" | "sound";
/** An opacity at a place along a ramp. */
export type OpacityStop = {
	/** From 0 to 1. */
	opacity: number;
	/** From 0 to 1. */
	location: number;
	/** Where the mix is even between the stop before and this one, from 0 to 1. */
	midpoint: number;
};
/** The direction of lines of text, of a warp or of a guide. */
export type Orientation = "horizontal" | "vertical";
/** A paragraph and its layout. Lengths are in the text's own space. */
export type Paragraph = {
	/** The characters, with the closing `\n` of all but the last. */
	text: string;
	/** How its lines lie. */
	justification: Justification;
	/** Added to the first line's indent. */
	firstLineIndent: number;
	/** The indent where lines start. */
	startIndent: number;
	/** The indent where lines end. */
	endIndent: number;
	/** Space above. */
	spaceBefore: number;
	/** Space below. */
	spaceAfter: number;
	/** Automatic leading, as a multiple of the font size. */
	autoLeading: number;
	/** Whether Photoshop may hyphenate. */
	hyphenate: boolean;
	/** Whether punctuation hangs outside the frame. */
	hangingPunctuation: boolean;
};
/** How a subpath joins the area so far. `'continue'` makes one shape with the subpath before, as a letter's hole does. */
export type PathOperation = "continue" | "exclude" | "combine" | "subtract" | "intersect";
/** A pattern tiled over an area. */
export type PatternFill = {
	/** Which pattern. */
	pattern: PatternReference;
	/** 1 is the pattern's own size. */
	scale: number;
	/** Degrees anticlockwise. */
	angle: number;
	/** The shift of the tiles, in pixels. */
	phase: Point;
	/** Whether the tiles move with the layer. */
	aligned: boolean;
};
/** What a document says of one of its patterns. */
export type PatternInfo = {
	/** The id that fills refer to it by. */
	id: string;
	/** Its name. */
	name: string;
	/** The tile's width. */
	width: number;
	/** The tile's height. */
	height: number;
};
/** A pattern over the layer. */
export type PatternOverlay = {
	/** Whether it is drawn. */
	enabled: boolean;
	/** How it blends. */
	blendMode: BlendMode;
	/** From 0 to 1. */
	opacity: number;
	/** What covers the layer. */
	pattern: PatternFill;
};
/** Names one of `doc.patterns`. */
export type PatternReference = {
	/** The pattern's name. */
	name: string;
	/** The pattern's id. */
	id: string;
};
/** Perspective Warp. */
export type PerspectiveWarp = {
	/** The corners of the planes as they were laid out. */
	vertices: Array<Point>;
	/** Where each goes. */
	warpedVertices: Array<Point>;
	/** Each plane, by the places of its corners in those lists. */
	quads: Array<[
		number,
		number,
		number,
		number
	]>;
	/** Where the smart object's corners were then. */
	corners?: [
		Point,
		Point,
		Point,
		Point
	];
};
/** Photo Filter. */
export type PhotoFilter = {
	/** The filter's colour. */
	color: Color;
	/** From 0 to 100. */
	density: number;
	/** Keeps each pixel's lightness. */
	preserveLuminosity: boolean;
};
/** Where a smart object's contents are placed. */
export type Placement = {
	/** The id of the contents among `doc.linkedFiles`. Layers with the same id share them. */
	id: string;
	/** The contents' own width. */
	width: number;
	/** The contents' own height. */
	height: number;
	/** The contents' pixels per inch. */
	resolution?: number;
	/** Where the corners land, clockwise from the top left. */
	transform: [
		Point,
		Point,
		Point,
		Point
	];
	/** The same corners with perspective, which is where they show. */
	perspective: [
		Point,
		Point,
		Point,
		Point
	];
	/** The bend applied before the transform. */
	warp?: Warp;
	/** The smart filters, in the order that they apply. */
	filters: Array<SmartFilter>;
};
/** A position or an offset. */
export type Point = {
	/** To the right. */
	x: number;
	/** Downwards. */
	y: number;
};
/** Posterize. */
export type Posterize = {
	/** Steps in each channel, from 2 to 255. */
	levels: number;
};
/** Puppet Warp. */
export type PuppetWarp = {
	/** The points of the mesh at rest. */
	vertices: Array<Point>;
	/** Where the pins have pulled each. */
	warpedVertices: Array<Point>;
	/** Each triangle, by the places of its corners in those lists. */
	triangles: Array<[
		number,
		number,
		number
	]>;
	/** Where the smart object's corners were then. */
	corners?: [
		Point,
		Point,
		Point,
		Point
	];
};
/** Radial Blur, about the middle of the canvas. */
export type RadialBlur = {
	/** From 1 to 100. */
	amount: number;
	/** Spin or zoom. */
	method: RadialMethod;
	/** Draft, good or best. */
	quality: RadialQuality;
};
/** Whether a radial blur goes round its centre or through it. */
export type RadialMethod = "spin" | "zoom";
/** How many samples a radial blur takes. */
export type RadialQuality = "draft" | "good" | "best";
/** The colours of a gradient, without its geometry. */
export type Ramp = {
	/** The preset's name. */
	name: string;
	/** Stops or noise. */
	kind: RampKind;
	/** From 0 to 1. */
	smoothness: number;
	/** The colours. */
	colorStops: Array<ColorStop>;
	/** The opacities. With none, the ramp is opaque. */
	opacityStops: Array<OpacityStop>;
	/** What a ramp of kind `'noise'` is made from. */
	noise?: RampNoise;
};
/** A `'noise'` ramp has no stops: Photoshop makes it from the ramp's `noise`. */
export type RampKind = "stops" | "noise";
/** What Photoshop makes a noise ramp from. */
export type RampNoise = {
	/** Whether opacity varies too. */
	addTransparency: boolean;
	/** Keeps colours from becoming too saturated. */
	restrictColors: boolean;
	/** The channels that vary. */
	colorModel: NoiseModel;
	/** The random generator's start, a whole number. */
	seed: number;
	/** From 0 to 1. */
	roughness: number;
	/** The least of each channel and of opacity, from 0 to 1. */
	min: [
		number,
		number,
		number,
		number
	];
	/** The most of each. */
	max: [
		number,
		number,
		number,
		number
	];
};
/** A rectangle in document pixels. */
export type Rect = {
	/** The first column. */
	left: number;
	/** The first row. */
	top: number;
	/** One past the last column. */
	right: number;
	/** One past the last row. */
	bottom: number;
};
/** The size of a pixel in print. */
export type Resolution = {
	/** Pixels per inch, across. */
	horizontal: number;
	/** Pixels per inch, down. */
	vertical: number;
};
/** Satin. */
export type Satin = {
	/** Whether it is drawn. */
	enabled: boolean;
	/** How it blends. */
	blendMode: BlendMode;
	/** Its colour. */
	color: Color;
	/** Smooths the contour. */
	antiAlias: boolean;
	/** Swaps where it is strong and where it is weak. */
	invert: boolean;
	/** From 0 to 1. */
	opacity: number;
	/** In degrees. */
	angle: number;
	/** In pixels. */
	distance: number;
	/** In pixels. */
	size: number;
	/** Reshapes the fade. */
	contour: Contour;
};
/** A path in the Paths panel. */
export type SavedPathInfo = {
	/** Its name. */
	name: string;
	/** Its outline, in pixels. */
	subpaths: Array<Subpath>;
	/** Whether page layout programs cut the picture out along it. */
	isClippingPath: boolean;
};
/** Raised or lowered small glyphs. */
export type Script = "normal" | "superscript" | "subscript";
/** Selective Color. Each range has a change of cyan, magenta, yellow and black, from -100 to 100. */
export type SelectiveColor = {
	/** Whether changes are amounts of ink, and not shares of the ink already there. */
	absolute: boolean;
	/** The change to reds. */
	reds: [
		number,
		number,
		number,
		number
	];
	/** The change to yellows. */
	yellows: [
		number,
		number,
		number,
		number
	];
	/** The change to greens. */
	greens: [
		number,
		number,
		number,
		number
	];
	/** The change to cyans. */
	cyans: [
		number,
		number,
		number,
		number
	];
	/** The change to blues. */
	blues: [
		number,
		number,
		number,
		number
	];
	/** The change to magentas. */
	magentas: [
		number,
		number,
		number,
		number
	];
	/** The change to whites. */
	whites: [
		number,
		number,
		number,
		number
	];
	/** The change to greys. */
	neutrals: [
		number,
		number,
		number,
		number
	];
	/** The change to blacks. */
	blacks: [
		number,
		number,
		number,
		number
	];
};
/** A drop shadow or an inner shadow. */
export type Shadow = {
	/** Whether it is drawn. */
	enabled: boolean;
	/** How it blends. */
	blendMode: BlendMode;
	/** Its colour. */
	color: Color;
	/** From 0 to 1. */
	opacity: number;
	/** Takes `doc.globalLight.angle` in place of `angle`. */
	useGlobalLight: boolean;
	/** Where the light comes from, in degrees anticlockwise from the right. */
	angle: number;
	/** In pixels. */
	distance: number;
	/** The share of `size` that is solid, from 0 to 1. Photoshop calls it choke in an inner shadow. */
	spread: number;
	/** The blur, in pixels. */
	size: number;
	/** From 0 to 1. */
	noise: number;
	/** Smooths the contour. */
	antiAlias: boolean;
	/** Reshapes the fade. */
	contour: Contour;
	/** Whether the layer hides its drop shadow even where its fill is clear. */
	knockedOut: boolean;
};
/** The stroke along a shape's path. */
export type ShapeStroke = {
	/** Whether the stroke is drawn. */
	enabled: boolean;
	/** Whether the shape's fill is drawn. */
	fillEnabled: boolean;
	/** In pixels. */
	width: number;
	/** How far into the dashes the stroke starts. */
	dashOffset: number;
	/** The longest miter, in widths. */
	miterLimit: number;
	/** How open ends are drawn. */
	cap: LineCap;
	/** How corners are drawn. */
	join: LineJoin;
	/** Which side of the path it lies on. */
	alignment: LineAlignment;
	/** The lengths of dashes and gaps in turn, in widths. */
	dashes: Array<number>;
	/** How it blends with the fill. */
	blendMode: BlendMode;
	/** From 0 to 1. */
	opacity: number;
	/** What it is painted with. */
	fill: Fill;
};
/** What a document says of a slice. */
export type SliceInfo = {
	/** Its id. */
	id: number;
	/** Slices with one group id are linked. */
	groupId: number;
	/** Who made it. */
	origin: SliceOrigin;
	/** The id of the layer that it follows. */
	layerId?: number;
	/** Its name, which may be empty. */
	name: string;
	/** Where it is on the canvas. */
	bounds: Rect;
	/** False where it is an HTML cell without a picture. */
	hasImage: boolean;
	/** The link's address. */
	url: string;
	/** The link's target frame. */
	target: string;
	/** The status bar's message. */
	message: string;
	/** The picture's alternative text. */
	alt: string;
	/** The cell's text. */
	cellText: string;
	/** Whether that text is HTML. */
	cellTextIsHtml: boolean;
	/** The cell's background, if it has one. */
	background?: Color;
};
/** Who made a slice: Photoshop, to fill the gaps; a layer, whose bounds it follows; or the user. */
export type SliceOrigin = "auto" | "layer" | "user";
/** A filter on a smart object. Its result is part of the layer's stored pixels. */
export type SmartFilter = {
	/** The name in Photoshop's menu. */
	name: string;
	/** Whether it applies. */
	enabled: boolean;
	/** How its result blends. */
	blendMode: BlendMode;
	/** From 0 to 1. */
	opacity: number;
	/** What it does, if it is one that can be drawn. */
	parameters?: Filter;
	/** The filter's own settings as they are stored, which differ for each filter. */
	settings?: Record<string, unknown>;
};
/** One colour. */
export type Solid = {
	/** The colour. */
	color: Color;
};
/** Where a stop's colour was taken from. */
export type StopSource = "user" | "foreground" | "background";
/** The stroke effect. */
export type Stroke = {
	/** Whether it is drawn. */
	enabled: boolean;
	/** Which side of the edge it lies on. */
	position: StrokePosition;
	/** How it blends. */
	blendMode: BlendMode;
	/** From 0 to 1. */
	opacity: number;
	/** The width, in pixels. */
	size: number;
	/** What it is painted with. */
	fill: Fill;
	/** Blends with the layer, where it would otherwise replace it. */
	overprint: boolean;
};
/** Which side of the edge a stroke effect lies on. */
export type StrokePosition = "outside" | "inside" | "center";
/** One run of curves. */
export type Subpath = {
	/** Whether the last knot leads back to the first. */
	closed: boolean;
	/** How it joins the subpaths before it. */
	operation: PathOperation;
	/** Which parts are inside. A subpath that continues a shape follows the rule of that shape's first. */
	fillRule: FillRule;
	/** The points, in order. */
	knots: Array<Knot>;
};
/** Surface Blur. */
export type SurfaceBlur = {
	/** From 1 to 100. */
	radius: number;
	/** In levels, from 2 to 255. */
	threshold: number;
};
/** What a text layer says, and how. */
export type TextContent = {
	/** The text. A paragraph break is `\n`, and the closing one is left off. */
	value: string;
	/** Stretches of one style. Their `text` joined equals `value`. */
	runs: Array<TextRun>;
	/** The paragraphs. Their `text` joined equals `value`. */
	paragraphs: Array<Paragraph>;
	/** From the text's own space to the canvas, as `[a, b, c, d, e, f]` in the order of CSS's `matrix()`. */
	transform: [
		number,
		number,
		number,
		number,
		number,
		number
	];
	/** Point, box or path. */
	kind: TextKind;
	/** The frame of box text, in the text's own space. */
	box?: Bounds;
	/** The curve of path text. */
	path?: TextPath;
	/** The room that the lines take, in the text's own space. */
	bounds?: Bounds;
	/** The direction of the lines. */
	orientation: Orientation;
	/** How edges are smoothed. */
	antiAlias: AntiAlias;
	/** The bend, if there is one. */
	warp?: Warp;
};
/** Point text has no frame, box text wraps in one, and path text runs along a curve. */
export type TextKind = "point" | "box" | "path";
/** The curve that text runs along. */
export type TextPath = {
	/** Cubic Bézier segments of four points each, in the text's own space. */
	segments: Array<[
		Point,
		Point,
		Point,
		Point
	]>;
	/** Where the text may start, counted in segments. */
	start: number;
	/** Where it has to end. */
	end: number;
	/** Whether it runs the other way, on the other side. */
	flipped: boolean;
};
/** A stretch of text in one style. Lengths are in the text's own space, before its transform. */
export type TextRun = {
	/** The characters. */
	text: string;
	/** The font's PostScript name. */
	font: string;
	/** The size as stored. */
	fontSize: number;
	/** The size after the transform, in pixels. */
	renderedSize: number;
	/** The fill. */
	color: Color;
	/** The distance from the line before. With `autoLeading`, it is worked out from the size. */
	leading: number;
	/** Whether the leading follows the size. */
	autoLeading: boolean;
	/** Space after each character, in thousandths of an em. */
	tracking: number;
	/** Whether the font's own kerning applies. */
	autoKerning: boolean;
	/** Space set by hand, in thousandths of an em. */
	kerning: number;
	/** 1 is the glyphs' own width. */
	horizontalScale: number;
	/** 1 is the glyphs' own height. */
	verticalScale: number;
	/** How far the glyphs are raised. */
	baselineShift: number;
	/** Thickens the glyphs. */
	fauxBold: boolean;
	/** Slants the glyphs. */
	fauxItalic: boolean;
	/** Capitals in place of small letters. */
	caps: Caps;
	/** Superscript or subscript. */
	script: Script;
	/** A line below. */
	underline: boolean;
	/** A line through. */
	strikethrough: boolean;
	/** Standard ligatures. */
	ligatures: boolean;
	/** Discretionary ligatures. */
	discretionaryLigatures: boolean;
	/** Keeps the run on one line. */
	noBreak: boolean;
	/** Stands Latin glyphs upright in vertical text. */
	upright: boolean;
	/** How much of the space around CJK glyphs is removed, from 0 to 1. */
	tsume: number;
};
/** Threshold. */
export type Threshold = {
	/** The darkest level that turns white, from 1 to 255. */
	level: number;
};
/** A video timeline. Times are in seconds. */
export type Timeline = {
	/** Frames in a second. */
	frameRate: number;
	/** Its length. */
	duration: number;
	/** Where the work area starts and ends. */
	workArea: [
		number,
		number
	];
	/** The layers that are on it, topmost first. */
	clips: Array<Clip>;
};
/** What is read beyond the canvas. */
export type UndefinedAreas = "repeat" | "wrap";
/** Unsharp Mask. */
export type UnsharpMask = {
	/** A percentage, from 1 to 500. */
	amount: number;
	/** From 0.1 to 1,000. */
	radius: number;
	/** In levels, from 0 to 255. */
	threshold: number;
};
/** A vector mask, which is also the outline of a shape layer. */
export type VectorMaskSettings = {
	/** The outline, in pixels. */
	subpaths: Array<Subpath>;
	/** Whether a mask with no subpaths shows everything. */
	startsFilled: boolean;
	/** Swaps inside and outside. */
	inverted: boolean;
	/** How much it hides, from 0 to 1. */
	density: number;
	/** The blur, in pixels. */
	feather: number;
	/** Whether it applies. */
	enabled: boolean;
	/** Whether it moves with the layer in Photoshop. */
	linked: boolean;
};
/** Vibrance. */
export type Vibrance = {
	/** From -100 to 100. */
	vibrance: number;
	/** From -100 to 100. */
	saturation: number;
};
/** How text or a smart object is bent. */
export type Warp = {
	/** The shape. */
	style: WarpStyle;
	/** From -100 to 100. */
	bend: number;
	/** From -100 to 100. */
	horizontalDistortion: number;
	/** From -100 to 100. */
	verticalDistortion: number;
	/** The direction of a preset. */
	orientation: Orientation;
	/** The area that is bent. */
	bounds?: Bounds;
	/** The mesh of a custom warp. */
	mesh?: WarpMesh;
	/** The parameters of a cylinder. */
	values?: Array<number>;
};
/** A grid of Bézier patches, in the contents' own pixels. */
export type WarpMesh = {
	/** Control points in a row. */
	columns: number;
	/** Rows of control points. */
	rows: number;
	/** The control points, row by row. */
	points: Array<Point>;
	/** Where the patches meet across the contents, edges included. Empty for one patch. */
	columnEdges: Array<number>;
	/** Where the patches meet down the contents, edges included. Empty for one patch. */
	rowEdges: Array<number>;
};
/** A preset warp, or `'custom'` for a mesh. */
export type WarpStyle = "none" | "custom" | "arc" | "arc-lower" | "arc-upper" | "arch" | "bulge" | "shell-lower" | "shell-upper" | "flag" | "wave" | "fish" | "rise" | "fisheye" | "inflate" | "squeeze" | "twist" | "cylinder";
/** Samples of 8, 16 or 32 bits. */
export type Samples = Uint8Array | Uint16Array | Float32Array;
/** Where a picture came from. */
export type PictureSource = "composite" | "layers" | "embedded";
/** One plane's samples, just as stored. In a 1-bit document each is a byte: 0 for black and 255 for white. */
export interface Channel {
	/** Samples in a row. */
	width: number;
	/** Rows. */
	height: number;
	/** The samples, row by row. */
	data: Samples;
}
/** What a `Bitmap` has on every host. */
declare abstract class BitmapData {
	/** Pixels in a row. */
	readonly width: number;
	/** Rows. */
	readonly height: number;
	/** Where its left edge lies on the canvas, before any change of size. */
	readonly left: number;
	/** Where its top edge lies on the canvas, before any change of size. */
	readonly top: number;
	/** Red, green, blue and alpha. */
	readonly channels = 4;
	/** Bits in a sample. */
	readonly depth: 8 | 16 | 32;
	/** The samples. Floats run from 0 to 1, and past 1 where a 32-bit document is brighter than white. */
	readonly data: Samples;
	/** Pixels per inch: the document's, times any change of size. */
	readonly resolution: Resolution;
	/** Where the picture came from. */
	readonly source: PictureSource;
	/** Whatever was damaged, left out or only approximated. */
	readonly warnings: string[];
}
export type { BitmapData };
/** Interleaved RGBA with straight alpha. */
export declare class Bitmap extends BitmapData {
	/**
	 * A sharp pipeline on a copy of these pixels, with their resolution. Deep ones stay at 16 bits in the formats that can
	 * hold that, and a TIFF is lossless.
	 *
	 * @example
	 * ```ts
	 * await bitmap.sharp().avif().toFile('out.avif')
	 * ```
	 */
	sharp(): Sharp;
	/**
	 * Writes an image file in the format that the extension names. A JPEG is laid on white.
	 *
	 * @example
	 * ```ts
	 * await (await layer.render()).toFile('logo.png')
	 * ```
	 */
	toFile(path: string | URL): Promise<OutputInfo>;
}
/** The bytes of a file. */
export type Bytes = Buffer;
/** A path, or a `file:` URL. */
export type FilePath = string | URL;
/** A stream of Node's own kind. */
export type HostStream = Readable;
/** A sharp pipeline. */
export type HostImage = Sharp;
/** The formats that sharp writes and a browser does not. */
export type HostFormat = "avif" | "gif";
/** A typed value as it may be given: whatever is left out, at any depth, takes its default. A colour may be a CSS colour. */
export type Draft<T> = T extends Color ? Partial<T> | string : T extends [
	unknown,
	...unknown[]
] ? T : T extends (infer Item)[] ? Draft<Item>[] : T extends {
	kind: infer Kind;
	colorStops?: never;
} ? {
	kind: Kind;
} & {
	[Key in keyof T]?: Draft<T[Key]>;
} : T extends object ? {
	[Key in keyof T]?: Draft<T[Key]>;
} : T;
/** The plain properties of a layer or a group. */
export interface LayerProperties {
	/** Its name. */
	name?: string;
	/** Whether it shows. */
	visible?: boolean;
	/** From 0 to 1. */
	opacity?: number;
	/** From 0 to 1. */
	fillOpacity?: number;
	/** How it combines with what lies below. */
	blendMode?: BlendMode;
	/** Whether it is clipped to the node below. */
	clipped?: boolean;
	/** What Photoshop keeps a user from changing. */
	locks?: Partial<Locks>;
	/** The colour that marks it in the Layers panel. */
	colorLabel?: ColorLabel;
}
/** The bytes of a TrueType or OpenType file or collection, and in Node also such a file or a folder of them. */
export type FontSource = FilePath | Uint8Array | ArrayBuffer;
/** Where fonts come from. They go by their PostScript names. */
export interface FontOptions {
	/** Where to look for fonts first, in order. */
	fonts?: FontSource | readonly FontSource[];
	/** `false` leaves out the system's fonts, so that every machine draws the same. Only in Node. */
	systemFonts?: boolean;
	/** Draws one font with another. The file goes on naming the first. */
	substitutes?: Readonly<Record<string, string>>;
	/** The fonts to use, in order, where a font is missing or lacks a character. */
	fallback?: string | readonly string[];
}
/** A CSS colour, or levels from 0 to 255 with an alpha from 0 to 1. */
export type Background = string | {
	r: number;
	g: number;
	b: number;
	alpha?: number;
};
/** A rectangle in document pixels. */
export interface Region {
	/** The first column. */
	left: number;
	/** The first row. */
	top: number;
	/** Columns. */
	width: number;
	/** Rows. */
	height: number;
}
/** The options of a call that can be stopped. */
export interface Abortable {
	/** Stops the call, which then rejects with the signal's reason. */
	signal?: AbortSignal;
}
/** How a picture is made. Fonts matter where text is drawn larger than it is stored, or as SVG. */
export interface ImageOptions extends FontOptions, Abortable {
	/** Draws it at this factor, above 1 too. It cannot go with `width` or `height`. */
	scale?: number;
	/** Shrinks it to fit this width. It is never enlarged. */
	width?: number;
	/** Shrinks it to fit this height. It is never enlarged. */
	height?: number;
	/** Keeps only what lies in this part of the canvas, before any change of size. */
	region?: Region;
	/** Lays it on this colour. */
	background?: Background;
	/** Bits in a sample: 8 by default. 32 gives floats from 0 to 1. */
	depth?: 8 | 16 | 32;
	/** `'srgb'`, the default, converts from the document's profile. `'ignore'` gives the stored numbers. */
	icc?: "srgb" | "ignore";
	/** The gamma that text is blended with in a render, from 1 to 2.2, or `false` to blend it like any layer. */
	textGamma?: number | false;
	/** Crops away clear margins. By default that is done only in the render of a group or a layer, without a `region`. */
	trim?: boolean;
	/** `true` prints the document's spot inks over it. By default they are left out with a warning, and with `false` without one. */
	spotInks?: boolean;
}
/** Why a call failed. The codes are stable, and the messages are not. */
export type PsdErrorCode = "ERR_PSD_NOT_PSD" | "ERR_PSD_TRUNCATED" | "ERR_PSD_CORRUPT" | "ERR_PSD_UNSUPPORTED" | "ERR_PSD_LIMIT" | "ERR_PSD_NOT_FOUND" | "ERR_PSD_CLOSED" | "ERR_PSD_INTERNAL";
/**
 * A file that cannot be read or written as asked.
 *
 * @example
 * ```ts
 * await thumbnail(upload).catch((error) => {
 *   if (error instanceof PsdError && error.code === 'ERR_PSD_NOT_PSD') console.log(error.message)
 * })
 * ```
 */
export declare class PsdError extends Error {
	/** Always `'PsdError'`. */
	readonly name = "PsdError";
	/** The kind of failure. */
	readonly code: PsdErrorCode;
	/** The byte at which it was found, where there is one. */
	readonly offset: number | undefined;
	/** Makes an error with a code. */
	constructor(code: PsdErrorCode, message: string, options?: {
		offset?: number;
		cause?: unknown;
	});
}
/**
 * A file that is read in ranges, of which only the needed ones are asked for.
 *
 * @example
 * ```ts
 * const source = { size: blob.size, read: (offset, length) => blob.slice(offset, offset + length).bytes() }
 * ```
 */
export interface ByteSource {
	/** The file's length in bytes. */
	size: number;
	/** Gives exactly `length` bytes from `offset` on. Several reads may be under way at once. */
	read(offset: number, length: number): Promise<Uint8Array>;
}
/** Bytes, a `Blob`, a `Response`, a stream or any async iterable of bytes, a ranged source, and in Node a path or a `file:` URL. The library opens no connection of its own. */
export type Input = FilePath | Uint8Array | ArrayBuffer | Blob | Response | HostStream | ReadableStream | AsyncIterable<Uint8Array> | ByteSource;
/** Interleaved sRGB with straight alpha. A `Bitmap` is one, and so is a canvas's `ImageData`. */
export interface RawPixels {
	/** Pixels in a row. */
	width: number;
	/** Rows. */
	height: number;
	/** Four samples a pixel. Floats run from 0 to 1. */
	data: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
	/** Where the left edge goes, unless the call says. */
	left?: number;
	/** Where the top edge goes, unless the call says. */
	top?: number;
}
/** Raw RGBA, an image file, or an image of the host's own kind. */
export type PixelSource = RawPixels | FilePath | Uint8Array | ArrayBuffer | HostImage;
/** Where new pixels go. */
export interface PlaceOptions extends Abortable {
	/** The column of their left edge. */
	left?: number;
	/** The row of their top edge. */
	top?: number;
}
/** Any source of pixels, a PSD or PSB file, or an open document. */
export type Contents = PixelSource | PsdDocument;
/** Some of a run's settings. The rest stay as they are. */
export type TextStyle = Draft<Omit<TextRun, "text" | "renderedSize">>;
/** What to change in a text, in the terms of `layer.text`. Whatever is left out stays as it is. */
export interface TextDraft extends Partial<Pick<TextContent, "transform" | "orientation" | "antiAlias">> {
	/** The new string, which takes over the styles of the old. */
	value?: string;
	/** The new string in stretches. Each starts from the style of the old run in its place, or of the last. */
	runs?: readonly (TextStyle & {
		text: string;
	})[];
	/** Settings for all runs. A run's own come first. */
	style?: TextStyle;
	/** Settings for each paragraph in turn. The last entry also serves the paragraphs after it. */
	paragraphs?: readonly Partial<Paragraph>[];
	/** The frame that lines wrap in, in the text's own space. `null` makes it point text. */
	box?: TextContent["box"] | null;
	/** A preset warp. `null` removes it. */
	warp?: Partial<Warp> | null;
}
/** How text is drawn. */
export interface TextOptions extends FontOptions, Abortable {
	/** `false` changes the text but not its pixels, and needs no font. It adds a warning. */
	redraw?: boolean;
	/** Makes the type smaller until it fits its box, its path or the canvas, down to `minScale`: a quarter by default. */
	shrinkToFit?: boolean | {
		minScale?: number;
	};
	/** The longest that a line of point text may be, in the canvas's pixels. It turns `shrinkToFit` on. */
	maxWidth?: number;
}
/** What `setText()` did. */
export interface SetTextResult {
	/** What `shrinkToFit` multiplied the type's size by, or 1. */
	scale: number;
	/** Whether some of it is beyond its box, its path, `maxWidth` or the canvas. */
	overflows: boolean;
	/** What was not drawn as the file has it. They are added to `doc.warnings` too. */
	warnings: string[];
}
/** The formats that a node can be exported in. */
export type ExportFormat = "png" | "jpeg" | "webp" | "tiff" | "svg" | HostFormat;
/** How a node becomes an image file. */
export interface ExportOptions extends ImageOptions {
	/** `'png'` by default. */
	format?: ExportFormat | "jpg" | "tif";
	/** From 1 to 100, for the lossy formats. */
	quality?: number;
	/** Gives the document's frame animation, as a GIF or a WebP. Only in Node. */
	animated?: boolean;
	/** `'srgb'`, the default, converts. `'document'` keeps the document's mode, numbers, depth and profile. */
	color?: "srgb" | "document";
}
/** An image file. */
export interface Exported {
	/** Its bytes. */
	data: Bytes;
	/** Its format. */
	format: ExportFormat;
	/** Its width. */
	width: number;
	/** Its height, which for an animation is that of one frame. */
	height: number;
	/** Where its left edge lies on the canvas. */
	left: number;
	/** Where its top edge lies on the canvas. */
	top: number;
	/** Where the picture came from. */
	source: PictureSource;
	/** Whatever was damaged, left out, approximated or enlarged from stored pixels. */
	warnings: string[];
}
/** A pixel mask. */
export interface Mask extends MaskSettings {
	/** Columns in its pixels. */
	readonly width: number;
	/** Rows in its pixels. */
	readonly height: number;
	/** Its stored pixels as opaque grey, without density or feather. */
	pixels(options?: ImageOptions): Promise<Bitmap>;
}
/** A file that smart objects show. */
export interface LinkedFile extends LinkedFileInfo {
	/**
	 * The bytes of an embedded file. An external one rejects with `ERR_PSD_NOT_FOUND`, since links are never followed.
	 *
	 * @example
	 * ```ts
	 * const nested = await open(await doc.linkedFiles[0].read())
	 * ```
	 */
	read(options?: Abortable): Promise<Bytes>;
}
/** A smart object: where its contents are placed, and what they are. */
export interface SmartObject extends Placement {
	/** The contents, unless the document has lost them. */
	file: LinkedFile | undefined;
}
/** A pattern that fills and effects can use. */
export interface Pattern extends PatternInfo {
	/** One tile. */
	pixels(options?: ImageOptions): Promise<Bitmap>;
}
/** A part of the canvas marked for export. */
export interface Slice extends SliceInfo {
	/** The layer or group whose bounds it follows. */
	readonly associatedLayer: Group | Layer | undefined;
	/** The document as it looks within the slice. */
	image(options?: Omit<ImageOptions, "region">): Promise<Bitmap>;
}
/** A value in a descriptor. Numbers with a unit, and enums, are small objects. */
export type DescriptorValue = boolean | number | string | Bytes | DescriptorValue[] | Descriptor;
/** One of Photoshop's lists of settings, under its own keys. Its class is under `$class`. */
export interface Descriptor {
	[key: string]: DescriptorValue;
}
/** A tagged block or an image resource, as it is stored. */
export interface Block {
	/** Its bytes. */
	data: Bytes;
	/** The descriptor in it, if it holds one. */
	descriptor: Descriptor | undefined;
}
/** Any node, told apart by `type`. */
export type AnyNode = PsdDocument | Group | Layer;
/** What the document, groups and layers all have. */
declare abstract class PsdNode {
	#private;
	/** Which of the three it is. */
	abstract readonly type: "document" | "group" | "layer";
	/** The nodes directly below, topmost first, as in the Layers panel. */
	get children(): (Group | Layer)[];
	/** The group or document that holds it. The document has none, and nor has a node that was removed. */
	get parent(): PsdDocument | Group | undefined;
	/** The document. */
	get root(): PsdDocument;
	/** The groups that hold it, nearest first. */
	ancestors(): Group[];
	/** All the nodes below, depth first and topmost first. */
	descendants(): (Group | Layer)[];
	/** This node, and then its descendants. */
	subtree(): AnyNode[];
	/** All of its parent's children, itself included. */
	siblings(): AnyNode[];
	/** The node just below it in the Layers panel. */
	get nextSibling(): Group | Layer | undefined;
	/** The node just above it in the Layers panel. */
	get previousSibling(): Group | Layer | undefined;
	/** All the layers below, at any depth. */
	get layers(): Layer[];
	/** All the groups below, at any depth. */
	get groups(): Group[];
	/** Its name after those of its groups, joined by slashes. The document's is empty. */
	get path(): string;
	/** 0 for the document, 1 for its children, and so on. */
	get level(): number;
	/**
	 * The nodes at a path below this one. Names need not be unique, so there may be several.
	 *
	 * @example
	 * ```ts
	 * const [logo] = doc.childrenAtPath('Header/Logo')
	 * const [slashed] = doc.childrenAtPath(['Header', 'Before/After'])
	 * ```
	 */
	childrenAtPath(path: string | string[]): (Group | Layer)[];
	/**
	 * Draws it from the layers, with masks, blending and effects. The document's picture is the size of the canvas.
	 * A group's or a layer's is cropped to what it covers, and is drawn even if the node itself is hidden.
	 *
	 * @example
	 * ```ts
	 * await (await doc.childrenAtPath('Header')[0].render({ width: 800 })).toFile('header.png')
	 * ```
	 */
	render(options?: ImageOptions): Promise<Bitmap>;
	/**
	 * Makes an image file of it: of `render()` for a group or a layer, and of `image()` for the document. It rejects with
	 * `ERR_PSD_NOT_FOUND` if there are no pixels.
	 *
	 * @example
	 * ```ts
	 * const { data } = await icon.export({ scale: 2 })
	 * const print = await doc.export({ format: 'tiff', color: 'document' })
	 * ```
	 */
	export(options?: ExportOptions): Promise<Exported>;
	/** The keys of its tagged blocks, in the file's order. */
	get blockKeys(): string[];
	/**
	 * A tagged block as it is stored, for whatever has no typed form.
	 *
	 * @example
	 * ```ts
	 * const settings = layer.block('SoLd')?.descriptor
	 * ```
	 */
	block(key: string): Block | undefined;
}
export type { PsdNode };
/** A new group. */
export interface AddGroupOptions extends LayerProperties {
	/** Its place among its siblings: 0, the top, by default. */
	index?: number;
	/** Its vector mask. */
	vectorMask?: Draft<VectorMaskSettings>;
	/** Its effects. */
	effects?: Draft<Effects>;
	/** Its advanced blending settings. */
	blending?: Draft<Blending>;
}
/** A new layer, made of at most one of `pixels`, `fill` and `adjustment`. With none, it is empty. */
export interface AddLayerOptions extends AddGroupOptions, PlaceOptions {
	/** Its pixels, which are converted to the document's mode, depth and profile. */
	pixels?: PixelSource;
	/** Makes it a fill layer, or with `vectorMask` a shape. */
	fill?: Draft<Fill>;
	/** Makes it an adjustment layer. */
	adjustment?: Draft<Adjustment>;
	/** A shape's stroke. */
	stroke?: Draft<ShapeStroke>;
}
/** A new text layer. Unless it is given a name, it is named after its first line. */
export interface AddTextLayerOptions extends AddGroupOptions, TextOptions {
	/** The string, or the string with its styles and geometry. The default style is ArialMT, 12 pixels, black. */
	text: string | TextDraft;
	/** Moves the text's origin to the right. Point text is aligned on its origin, and a box is measured from it. */
	left?: number;
	/** Moves the text's origin down. For point text it is on the first baseline. */
	top?: number;
}
/** A bend for a new smart object: a preset with its amounts, or a mesh. */
export interface WarpDraft extends Partial<Omit<Warp, "bounds" | "mesh" | "values">> {
	/** Four rows of four Bézier control points, where 0 to 1 spans the frame. */
	points?: readonly Point[];
}
/** A new smart object. With neither `bounds` nor `corners` it keeps its size, and is centred and shrunk to fit the canvas. */
export interface AddSmartObjectOptions extends AddGroupOptions, PlaceOptions, Omit<ReplaceContentsOptions, "name" | "fit"> {
	/** What it shows, which is embedded. */
	contents: Contents;
	/** Its frame. */
	bounds?: Bounds;
	/** Its frame, clockwise from the top left, which may be in perspective. */
	corners?: readonly Point[];
	/** `'contain'` by default within `bounds`, and `'fill'` within `corners`. */
	fit?: ReplaceContentsOptions["fit"];
	/** Bends it within its frame. */
	warp?: WarpDraft;
	/** Its smart filters, in the order that they apply. */
	filters?: readonly FilterDraft[];
}
/** What makes a group an artboard. */
export interface ArtboardDraft extends Partial<Pick<Artboard, "preset">> {
	/** Its frame on the canvas. */
	bounds: Rect;
	/** White by default. `null` makes it transparent. */
	background?: Draft<Color> | null;
}
/** A new artboard. */
export interface AddArtboardOptions extends AddGroupOptions, ArtboardDraft {
}
/** How layers change size. Fonts matter where text is enlarged or turned. */
export interface TransformOptions extends FontOptions, Abortable {
	/** `false` leaves the sizes of effects, strokes, feathers and smart filters as they are. */
	scaleEffects?: boolean;
}
/** A document's new size. A side that is left out keeps the shape. */
export interface ResizeOptions extends TransformOptions {
	/** The canvas's width. */
	width?: number;
	/** The canvas's height. */
	height?: number;
}
/** Something with an outline. */
export interface Outlined {
	/**
	 * The subpaths as the `d` of an SVG `<path>`, in document pixels. SVG has no boolean operations, so those are left
	 * to each subpath's `operation`.
	 *
	 * @example
	 * ```ts
	 * const svg = `<path d="${layer.vectorMask.toSvgPath()}" fill-rule="evenodd"/>`
	 * ```
	 */
	toSvgPath(): string;
}
/** A vector mask, which is also the outline of a shape layer. */
export interface VectorMask extends VectorMaskSettings, Outlined {
}
/** A path in the Paths panel. */
export interface SavedPath extends SavedPathInfo, Outlined {
}
/** A new pixel mask: where it goes, and its settings. */
export interface SetMaskOptions extends PlaceOptions, Partial<Pick<MaskSettings, "defaultColor" | "density" | "feather" | "enabled" | "linked">> {
}
/**
 * What groups and layers both have. To change a typed value such as `effects`, assign it: changing the object that a
 * getter gave does nothing by itself. What an assigned value leaves out takes its default.
 */
declare abstract class LayerNode extends PsdNode {
	#private;
	/** Photoshop's identifier, which is unique in the document. Files from some other programs have none. */
	get id(): number | undefined;
	/** Its name, of up to 255 characters. */
	get name(): string;
	set name(name: string);
	/** Its own eye in the Layers panel, whatever its groups' are. */
	get visible(): boolean;
	set visible(visible: boolean);
	/** From 0 to 1, stored in 255 steps. */
	get opacity(): number;
	set opacity(opacity: number);
	/** Like `opacity`, but it leaves the effects alone. */
	get fillOpacity(): number;
	set fillOpacity(fillOpacity: number);
	/** How it combines with what lies below. */
	get blendMode(): BlendMode;
	set blendMode(blendMode: BlendMode);
	/** Whether it shows only within the first node below it that is not clipped. */
	get clipped(): boolean;
	set clipped(clipped: boolean);
	/** What Photoshop keeps a user from changing. */
	get locks(): Locks;
	set locks(locks: Partial<Locks>);
	/** The colour that marks it in the Layers panel. */
	get colorLabel(): ColorLabel;
	set colorLabel(colorLabel: ColorLabel);
	/** The first column of a layer's stored pixels, or of those in a group. */
	get left(): number;
	/** The first row. */
	get top(): number;
	/** One past the last column. */
	get right(): number;
	/** One past the last row. */
	get bottom(): number;
	/** Columns. */
	get width(): number;
	/** Rows. */
	get height(): number;
	/** The pixel mask. Assigning changes the settings that are given, or removes it; `setMask()` gives it pixels. */
	get mask(): Mask | undefined;
	set mask(mask: Partial<MaskSettings> | undefined);
	/** The vector mask, which is also the outline of a shape layer. */
	get vectorMask(): VectorMask | undefined;
	set vectorMask(mask: Draft<VectorMaskSettings> | undefined);
	/**
	 * The layer effects.
	 *
	 * @example
	 * ```ts
	 * layer.effects = { ...layer.effects, dropShadow: [{ distance: 8, size: 12 }] }
	 * ```
	 */
	get effects(): Effects | undefined;
	set effects(effects: Draft<Effects> | undefined);
	/** Knockout, Blend If and the other advanced blending settings. */
	get blending(): Blending;
	set blending(blending: Draft<Blending>);
	/** Short for `blending.blendIf`. */
	get blendIf(): BlendIf[];
	set blendIf(blendIf: Draft<BlendIf>[]);
	/**
	 * Gives it a pixel mask from a picture: white shows, and black or transparent hides.
	 *
	 * @example
	 * ```ts
	 * await layer.setMask('fade.png', { left: 0, top: 0, feather: 2 })
	 * ```
	 */
	setMask(pixels: PixelSource, options?: SetMaskOptions): Promise<void>;
	/**
	 * Makes it the child of `parent` at `index`, where 0 is the top. It also puts a removed node back.
	 *
	 * @example
	 * ```ts
	 * logo.moveTo(header, 0)
	 * ```
	 */
	moveTo(parent: PsdDocument | Group, index?: number): void;
	/**
	 * Moves it by whole pixels, with its children, masks, paths and transforms.
	 *
	 * @example
	 * ```ts
	 * logo.translate(20, -10)
	 * ```
	 */
	translate(dx: number, dy: number): void;
	/**
	 * Transforms it on the canvas, with its children, masks, paths and effects. The numbers are those of CSS's `matrix()`.
	 *
	 * @example
	 * ```ts
	 * await logo.transform([0.5, 0, 0, 0.5, 20, 20])
	 * ```
	 */
	transform(matrix: readonly number[], options?: TransformOptions): Promise<EditResult>;
	/**
	 * Gives a pixel layer in its place, which keeps its masks, effects and blending. A layer stays the same object.
	 *
	 * @example
	 * ```ts
	 * const flat = await header.rasterize()
	 * ```
	 */
	rasterize(options?: Abortable): Promise<Layer>;
	/**
	 * Gives a copy of it, as the child of `parent` at `index`, where 0 is the top. In another document the copy is
	 * converted to that one's mode, depth and profile, and brings the patterns and files that it needs.
	 *
	 * @example
	 * ```ts
	 * const copy = await logo.copyTo(other)
	 * ```
	 */
	copyTo(parent: PsdDocument | Group, index?: number, options?: Abortable): Promise<this>;
	/** Takes it out of the document, with all that it holds. */
	remove(): void;
}
export type { LayerNode };
declare const COMMON: readonly [
	"id",
	"name",
	"path",
	"visible",
	"opacity",
	"fillOpacity",
	"blendMode",
	"clipped",
	"locks",
	"colorLabel",
	"left",
	"top",
	"right",
	"bottom",
	"width",
	"height"
];
declare const COMMON_PARTS: readonly [
	"effects",
	"blending"
];
declare const LAYER_PARTS: readonly [
	"fill",
	"stroke",
	"adjustment"
];
declare const OF_DOCUMENT: readonly [
	"type",
	"format",
	"width",
	"height",
	"depth",
	"colorMode",
	"hasComposite"
];
declare const DOCUMENT_PARTS: readonly [
	"resolution",
	"pixelAspectRatio",
	"guides",
	"layerComps",
	"fonts",
	"extraChannels",
	"notes",
	"animation"
];
/** What groups and layers both have as plain data. */
export interface NodeJson extends Pick<LayerNode, (typeof COMMON | typeof COMMON_PARTS)[number]> {
	/** The pixel mask's settings. */
	mask?: MaskSettings;
	/** The vector mask. */
	vectorMask?: VectorMaskSettings;
}
/** A layer as plain data. A colour lookup's `table` is left empty. */
export interface LayerJson extends NodeJson, Pick<Layer, "type" | "kind" | (typeof LAYER_PARTS)[number]> {
	/** The text, without its EngineData. */
	text?: TextContent;
	/** The smart object, and what the document says of its file. */
	smartObject?: Placement & {
		file?: LinkedFileInfo;
	};
}
/** A group as plain data. */
export interface GroupJson extends NodeJson, Pick<Group, "type" | "artboard"> {
	/** Topmost first. */
	children: (GroupJson | LayerJson)[];
}
/** A document as plain data. */
export interface DocumentJson extends Pick<PsdDocument, (typeof OF_DOCUMENT | typeof DOCUMENT_PARTS)[number]> {
	/** The slices. */
	slices: SliceInfo[];
	/** The files behind smart objects. */
	linkedFiles: LinkedFileInfo[];
	/** The patterns. */
	patterns: PatternInfo[];
	/** The saved paths. */
	paths: SavedPathInfo[];
	/** Topmost first. */
	children: (GroupJson | LayerJson)[];
	/** Whatever could not be read. */
	warnings: string[];
}
/** A group of layers, which may be an artboard. */
export declare class Group extends LayerNode {
	/** Tells it from the other nodes. */
	readonly type = "group";
	/** Its frame and background, if it is an artboard. */
	get artboard(): Artboard | undefined;
	set artboard(artboard: ArtboardDraft | undefined);
	/** Whether it is folded shut in the Layers panel. */
	get collapsed(): boolean;
	/** Adds a layer to it. See {@link PsdDocument.addLayer}. */
	addLayer(options?: AddLayerOptions): Promise<Layer>;
	/** Adds a text layer to it. See {@link PsdDocument.addTextLayer}. */
	addTextLayer(options: AddTextLayerOptions): Promise<Layer>;
	/** Adds a smart object to it. See {@link PsdDocument.addSmartObject}. */
	addSmartObject(options: AddSmartObjectOptions): Promise<Layer>;
	/** Adds a group to it. See {@link PsdDocument.addGroup}. */
	addGroup(options?: AddGroupOptions): Group;
	/** It and all that it holds as plain data, with no pixels. */
	toJSON(): GroupJson;
}
/** Text for a text layer, contents for a smart object, or whether any node shows. `undefined` and `null` change nothing. */
export type FillValue = string | number | TextDraft | Contents | boolean | null | undefined;
/** Each value by its layer's path or name. A function is given that layer, and gives the value. */
export type FillValues = Readonly<Record<string, FillValue | ((node: Group | Layer) => FillValue)>>;
/** How all the texts are set, and all the contents fitted. */
export interface FillOptions extends TextOptions, Omit<ReplaceContentsOptions, "name"> {
}
/** What `fill()` did. */
export interface FillResult extends EditResult {
	/** The keys of the texts that do not fit. */
	overflows: string[];
}
/** A new layer comp. It records all three kinds of state, unless told otherwise. */
export interface AddLayerCompOptions extends Partial<Pick<LayerComp, "comment" | "visibility" | "position" | "appearance">> {
	/** Its name. */
	name: string;
}
/** A slice as it may be given. It needs `bounds` or a `layer`. */
export interface SliceDraft extends Draft<SliceInfo> {
	/** The layer or group whose bounds it follows. */
	layer?: Group | Layer;
}
/** How an asset is made. `scale` multiplies the size in its name, and `format` and `quality` replace those there. */
export type AssetOptions = Omit<ExportOptions, "width" | "height" | "region" | "trim" | "animated">;
/** A file that a name asks for, in the syntax of Photoshop's Generator. */
export interface Asset {
	/** A relative path with slashes, which never leads out of the folder that it is joined to. */
	readonly file: string;
	/** The format that its extension names. */
	readonly format: ExportFormat;
	/** The layer or group that it shows. A layer comp's has none. */
	readonly node: Group | Layer | undefined;
	/** The id of the layer comp that it shows. */
	readonly comp: number | undefined;
	/**
	 * Makes the file. It rejects with `ERR_PSD_NOT_FOUND` if nothing of the node shows on the canvas.
	 *
	 * @example
	 * ```ts
	 * for (const asset of doc.assets()) await writeFile(asset.file, (await asset.export()).data)
	 * ```
	 */
	export(options?: AssetOptions): Promise<Exported>;
}
/** One value of the text engine's syntax. */
export type EngineValue = number | boolean | string | null | EngineValue[] | EngineData;
/** A dictionary of the text engine's syntax. */
export interface EngineData {
	[key: string]: EngineValue;
}
/** A text layer's string, styles and geometry. */
export interface LayerText extends TextContent {
	/** The text engine's own record, parsed on first use. It is missing in files from Photoshop 5. */
	readonly engineData: EngineData | undefined;
	/**
	 * CSS declarations for one run: by default the first.
	 *
	 * @example
	 * ```ts
	 * element.style.cssText = layer.text.toCss()
	 * ```
	 */
	toCss(run?: number): string;
}
/** How a document is written. With no options and no edits, the bytes are those that were opened. */
export interface SaveOptions extends Abortable {
	/** Converts to PSD or PSB. By default the format stays as it is, whatever the file's extension. */
	format?: Format;
	/** Stores every layer's pixels afresh in this way. By default they are copied as they are. */
	compression?: Compression;
	/** Crops each pixel layer to what is not transparent. */
	trim?: boolean;
	/** `true` redraws the composite, and `false` leaves a placeholder. By default it is redrawn if an edit changed the picture. */
	composite?: boolean;
	/** The same choice for the embedded thumbnail, which `false` removes. */
	thumbnail?: boolean;
	/** Turns the Background into an ordinary layer. */
	noBackground?: boolean;
}
/** What `save()` did. Only in Node. */
export interface SaveResult {
	/** The file's length in bytes. */
	size: number;
	/** What Photoshop could not have opened as it was, and what the new previews lack. They are added to `doc.warnings` too. */
	warnings: string[];
}
/** The small JPEG that file browsers show. */
export interface EmbeddedThumbnail {
	/** Its width. */
	width: number;
	/** Its height. */
	height: number;
	/** Always `'jpeg'`. */
	format: "jpeg";
	/** The JPEG file. */
	data: Bytes;
	/** Whether red and blue are swapped, as Photoshop 4 left them. */
	isBgr: boolean;
}
/** An open PSD or PSB, and the root of its tree. */
export declare class PsdDocument extends PsdNode {
	#private;
	/** Tells it from the other nodes. */
	readonly type = "document";
	/** PSD or PSB. */
	readonly format: Format;
	/** The canvas's width in pixels. */
	readonly width: number;
	/** The canvas's height in pixels. */
	readonly height: number;
	/** Bits in a sample. */
	readonly depth: 1 | 8 | 16 | 32;
	/** How colour is stored. */
	readonly colorMode: ColorMode;
	/** Planes in the composite. */
	readonly channels: number;
	/** Whether the file stores a real picture of itself, and not a placeholder. */
	readonly hasComposite: boolean;
	/** Whatever could not be read so far. A part that is read on first use adds its warnings then. */
	readonly warnings: string[];
	/** A pixel's width over its height: 1, but for some video formats. Thumbnails are corrected for it. */
	get pixelAspectRatio(): number;
	/** Pixels per inch. It can be set to one number for both directions. */
	get resolution(): Resolution;
	set resolution(value: number | Resolution);
	/** The guide lines. */
	get guides(): Guide[];
	set guides(guides: Guide[]);
	/** The light that effects share. */
	get globalLight(): GlobalLight;
	set globalLight(light: GlobalLight);
	/** The XMP packet, as XML. */
	get xmp(): string | undefined;
	set xmp(xmp: string | undefined);
	/** The EXIF data, which starts with its TIFF header. */
	get exif(): Bytes | undefined;
	/** The embedded ICC profile. */
	get iccProfile(): Bytes | undefined;
	/** The small JPEG that the file had when it was opened. */
	get embeddedThumbnail(): EmbeddedThumbnail | undefined;
	/** The slices, Photoshop's automatic ones included. */
	get slices(): Slice[];
	set slices(slices: readonly SliceDraft[]);
	/**
	 * Adds a slice. The automatic ones go, since Photoshop works them out anew.
	 *
	 * @example
	 * ```ts
	 * doc.addSlice({ name: 'hero', bounds: { left: 0, top: 0, right: 1200, bottom: 400 } })
	 * ```
	 */
	addSlice(slice: SliceDraft): Slice;
	/** The slice with this id. */
	sliceById(id: number): Slice | undefined;
	/** The slices with this name. */
	slicesByName(name: string): Slice[];
	/** The layer comps. */
	get layerComps(): LayerComp[];
	/**
	 * Records the layers as they are now in a new comp.
	 *
	 * @example
	 * ```ts
	 * doc.addLayerComp({ name: 'Dark' })
	 * ```
	 */
	addLayerComp(options: AddLayerCompOptions): LayerComp;
	/** Removes a comp. The layers stay as they are. */
	removeLayerComp(nameOrId: string | number): void;
	/**
	 * A new view with a comp's visibility, position and appearance. This document stays as it is, and closing it closes
	 * the view too.
	 *
	 * @example
	 * ```ts
	 * await (await doc.withComp('Dark').image()).toFile('dark.png')
	 * ```
	 */
	withComp(nameOrId: string | number): PsdDocument;
	/**
	 * A new view of one frame of the animation, counted from 0. It closes with this document, as a comp's does.
	 *
	 * @example
	 * ```ts
	 * await (await doc.withFrame(2).image()).toFile('third.png')
	 * ```
	 */
	withFrame(index: number): PsdDocument;
	/**
	 * The files that the names of layers and comps ask for, as in `200% icon@2x.png, icon.jpg8`. What a name gets wrong is
	 * left out, and added to `warnings`.
	 *
	 * @example
	 * ```ts
	 * const files = doc.assets().map((asset) => asset.file)
	 * ```
	 */
	assets(): Asset[];
	/**
	 * A copy to edit on its own. It shares the source and all that neither edits, and is closed separately.
	 *
	 * @example
	 * ```ts
	 * using variant = template.clone()
	 * ```
	 */
	clone(): PsdDocument;
	/** The groups that are artboards. */
	get artboards(): Group[];
	/** The files behind smart objects. */
	get linkedFiles(): LinkedFile[];
	/** The patterns that fills and effects use. */
	get patterns(): Pattern[];
	/** The paths in the Paths panel. */
	get paths(): SavedPath[];
	/** The path that page layout programs cut the picture out along. */
	get clippingPath(): SavedPath | undefined;
	/** The PostScript names of the fonts that text layers really use. */
	get fonts(): string[];
	/** The text engine's record for the whole document (`Txt2`), whose keys are numbers. */
	get engineData(): EngineData | undefined;
	/** The composite's planes beyond its colour: transparency, saved selections and spot inks. */
	get extraChannels(): ExtraChannel[];
	/** The notes left on it. */
	get notes(): Note[];
	/** Its frame animation. */
	get animation(): Animation | undefined;
	/** The ids of its image resources, in the file's order. */
	get resourceIds(): number[];
	/** An image resource as it is stored, for whatever has no typed form. */
	resource(id: number): Block | undefined;
	/**
	 * The document as it looks: the stored composite where that is real, whole and current, and else `render()`.
	 *
	 * @example
	 * ```ts
	 * await (await doc.image({ width: 1600 })).toFile('preview.webp')
	 * ```
	 */
	image(options?: ImageOptions): Promise<Bitmap>;
	/**
	 * One plane of the stored composite: first the colours, then `extraChannels`.
	 *
	 * @example
	 * ```ts
	 * const { data: cyan } = await doc.channel(0)
	 * ```
	 */
	channel(index: number, options?: Abortable): Promise<Channel>;
	/**
	 * Adds a layer, at the top unless told otherwise.
	 *
	 * @example
	 * ```ts
	 * await doc.addLayer({ name: 'Logo', pixels: 'logo.png', left: 40, top: 40 })
	 * await doc.addLayer({ adjustment: { kind: 'black-and-white' } })
	 * ```
	 */
	addLayer(options?: AddLayerOptions): Promise<Layer>;
	/**
	 * Adds a text layer and draws it, at the top unless told otherwise.
	 *
	 * @example
	 * ```ts
	 * await doc.addTextLayer({ text: { value: 'Draft', style: { font: 'Inter-Bold', fontSize: 48 } }, left: 40, top: 90 })
	 * ```
	 */
	addTextLayer(options: AddTextLayerOptions): Promise<Layer>;
	/**
	 * Adds an empty group, at the top unless told otherwise.
	 *
	 * @example
	 * ```ts
	 * logo.moveTo(doc.addGroup({ name: 'Header' }))
	 * ```
	 */
	addGroup(options?: AddGroupOptions): Group;
	/**
	 * Adds a smart object and draws it, at the top unless told otherwise.
	 *
	 * @example
	 * ```ts
	 * await doc.addSmartObject({ contents: 'logo.svg', bounds: { left: 40, top: 40, right: 240, bottom: 140 } })
	 * ```
	 */
	addSmartObject(options: AddSmartObjectOptions): Promise<Layer>;
	/**
	 * Adds an empty artboard. The canvas stays as it is: `crop()` can make room.
	 *
	 * @example
	 * ```ts
	 * const phone = doc.addArtboard({ name: 'Phone', bounds: { left: 0, top: 0, right: 390, bottom: 844 } })
	 * ```
	 */
	addArtboard(options: AddArtboardOptions): Group;
	/**
	 * Changes its size in pixels, with all that is in it.
	 *
	 * @example
	 * ```ts
	 * await doc.resize({ width: 1200 })
	 * ```
	 */
	resize(options: ResizeOptions): Promise<EditResult>;
	/**
	 * Makes a region the canvas. It may reach past the old one, and layers keep what lies outside it.
	 *
	 * @example
	 * ```ts
	 * await doc.crop({ left: 100, top: 0, width: 1080, height: 1080 })
	 * ```
	 */
	crop(region: Region, options?: Abortable): Promise<EditResult>;
	/**
	 * Sets texts, replaces contents, and shows or hides nodes. A key is a path, or a name that only one layer has, and
	 * leads on into smart objects. If any part fails, nothing changes.
	 *
	 * @example
	 * ```ts
	 * await doc.fill({ Headline: 'Winter sale', 'Mug/Logo': 'logo.png', Badge: false }, { fonts: './fonts' })
	 * ```
	 */
	fill(values: FillValues, options?: FillOptions): Promise<FillResult>;
	/**
	 * The fonts that `setText()` would not find with these options, those inside smart objects too. A substitute counts
	 * as found, and a fallback does not.
	 *
	 * @example
	 * ```ts
	 * const lacking = await doc.missingFonts({ fonts: './fonts' })
	 * ```
	 */
	missingFonts(options?: FontOptions & Abortable): Promise<string[]>;
	/**
	 * The file's bytes. The warnings that `save()` would give are added to `warnings`.
	 *
	 * @example
	 * ```ts
	 * const psb = await doc.toBuffer({ format: 'psb' })
	 * ```
	 */
	toBuffer(options?: SaveOptions): Promise<Bytes>;
	/**
	 * Writes the file, which appears whole or not at all. The path may be the one that was opened. Only in Node.
	 *
	 * @example
	 * ```ts
	 * await doc.save('final.psd')
	 * ```
	 */
	save(path: FilePath, options?: SaveOptions): Promise<SaveResult>;
	/** It and all its nodes as plain data, with no pixels. */
	toJSON(): DocumentJson;
	/** Frees the file and its memory. Calls under way finish, unless they need more from a `ByteSource`. */
	close(): void;
	/** The same as `close()`, for `using`. */
	[Symbol.dispose](): void;
}
/** A filter from `smartObject.filters`, changed or not, or a new one, which needs only its `parameters`. */
export interface FilterDraft extends Partial<Omit<SmartFilter, "parameters">> {
	/** What it does. */
	parameters?: Draft<Filter>;
}
/** What smart filters need from the caller. */
export interface FilterOptions extends Abortable {
	/** The map of each Displace filter that has none embedded. The path that a document names is never opened. */
	displacementMap?: Contents;
}
/** What an edit that draws did. */
export interface EditResult {
	/** What was not drawn as Photoshop would. They are added to `doc.warnings` too. */
	warnings: string[];
}
/** A layer of any kind. */
export declare class Layer extends LayerNode {
	/** Tells it from the other nodes. */
	readonly type = "layer";
	/** What it is made of. */
	get kind(): LayerKind;
	/** A text layer's string, styles and geometry. */
	get text(): LayerText | undefined;
	/** What a fill or shape layer is painted with. */
	get fill(): Fill | undefined;
	set fill(fill: Draft<Fill> | undefined);
	/** The stroke along a shape's path. */
	get stroke(): ShapeStroke | undefined;
	set stroke(stroke: Draft<ShapeStroke> | undefined);
	/** The parts of a shape that Photoshop can still edit by their parameters. */
	get liveShapes(): LiveShape[];
	/** What an adjustment layer does. */
	get adjustment(): Adjustment | undefined;
	set adjustment(adjustment: Draft<Adjustment> | undefined);
	/** A smart object's placement and contents. */
	get smartObject(): SmartObject | undefined;
	/**
	 * Its own stored pixels, with no mask, opacity or effect applied.
	 *
	 * @example
	 * ```ts
	 * const { data, width, height } = await layer.pixels()
	 * ```
	 */
	pixels(options?: ImageOptions): Promise<Bitmap>;
	/**
	 * One plane's samples, just as stored: 0 and up are colour, -1 is transparency, and -2 and -3 are masks.
	 *
	 * @example
	 * ```ts
	 * const { data: alpha } = await layer.channel(-1)
	 * ```
	 */
	channel(id: number, options?: Abortable): Promise<Channel>;
	/**
	 * Replaces its pixels, which stay at its top left corner unless told otherwise. They are converted from sRGB to the
	 * document's mode, depth and profile. A text layer or a smart object becomes a plain layer.
	 *
	 * @example
	 * ```ts
	 * await layer.setPixels('photo.jpg', { left: 0, top: 0 })
	 * ```
	 */
	setPixels(pixels: PixelSource, options?: PlaceOptions): Promise<void>;
	/**
	 * Changes a text layer's string, styles or geometry, and redraws it. A plain string keeps the design's styles. If a
	 * font is missing and nothing can stand in, it rejects with `ERR_PSD_NOT_FOUND` and nothing changes.
	 *
	 * @example
	 * ```ts
	 * await layer.setText('Winter sale', { fonts: ['./fonts'], substitutes: { ArialMT: 'LiberationSans' } })
	 * await layer.setText({ runs: [{ text: 'Now ' }, { text: '50%', fontSize: 96 }] })
	 * ```
	 */
	setText(text: string | TextDraft, options?: TextOptions): Promise<SetTextResult>;
	/**
	 * Embeds new contents in a smart object, and redraws every layer that shares them through its own warp, transform
	 * and filters.
	 *
	 * @example
	 * ```ts
	 * await layer.replaceContents('logo.png', { fit: 'cover' })
	 * ```
	 */
	replaceContents(contents: Contents, options?: ReplaceContentsOptions): Promise<ReplaceContentsResult>;
	/**
	 * Gives a smart object these filters in place of those that it has, and redraws it from its contents.
	 *
	 * @example
	 * ```ts
	 * await layer.setFilters([...layer.smartObject.filters, { parameters: { kind: 'gaussian-blur', radius: 2 } }])
	 * ```
	 */
	setFilters(filters: readonly FilterDraft[], options?: FilterOptions): Promise<EditResult>;
	/** It as plain data, with no pixels. */
	toJSON(): LayerJson;
}
/** What becomes of a picture whose shape is not that of the old contents: it is padded, cropped or stretched. */
export type ContentsFit = "contain" | "cover" | "fill";
/** How contents are replaced. */
export interface ReplaceContentsOptions extends FilterOptions {
	/** `'contain'` by default. The picture is centred, and the frame stays where it is. */
	fit?: ContentsFit;
	/** The embedded file's name. Its extension follows what is embedded. */
	name?: string;
	/** `'nearest'` enlarges pixel art as hard squares. By default that is done where the old contents were. */
	interpolation?: "bicubic" | "nearest";
}
/** What `replaceContents()` did. */
export interface ReplaceContentsResult {
	/** What was not drawn as Photoshop would. They are added to `doc.warnings` too. */
	warnings: string[];
}
/** How a document is opened. `limits` and `strict` hold for every later call on it. */
export interface OpenOptions extends Abortable {
	/** Bounds on what the file may ask for. */
	limits?: Partial<Limits>;
	/** Throws a coded error wherever there would be a warning. */
	strict?: boolean;
	/** The encoding of names that have no Unicode form, such as `'shift_jis'`. By default UTF-8, or else Mac Roman. */
	nameEncoding?: string;
}
/** A new document. */
export interface CreateOptions {
	/** In pixels, up to 300,000. Past 30,000 the document is a PSB. */
	width: number;
	/** In pixels, up to 300,000. */
	height: number;
	/** `'rgb'` by default. */
	colorMode?: "rgb" | "grayscale" | "cmyk";
	/** 8 by default. CMYK cannot have 32. */
	depth?: 8 | 16 | 32;
	/** Pixels per inch: 72 by default. */
	resolution?: number | Resolution;
	/** The ICC profile that new pixels are converted to. */
	iccProfile?: Uint8Array;
	/** Bounds on the later calls on it. */
	limits?: Partial<Limits>;
}
/**
 * Opens a PSD or PSB. It reads the tree of layers, and leaves pixels and other bulk for when they are asked for.
 *
 * @example
 * ```ts
 * const doc = await open('poster.psd')
 * for (const layer of doc.layers) console.log(layer.path)
 * doc.close()
 * ```
 */
export declare function open(input: Input, options?: OpenOptions): Promise<PsdDocument>;
/**
 * Like `open`, but blocks until the tree is read.
 *
 * @example
 * ```ts
 * const { width, height } = openSync('poster.psd')
 * ```
 */
export declare function openSync(input: FilePath | Uint8Array | ArrayBuffer, options?: OpenOptions): PsdDocument;
/**
 * Makes an empty, transparent document.
 *
 * @example
 * ```ts
 * const doc = create({ width: 800, height: 600 })
 * await doc.addLayer({ name: 'Photo', pixels: 'photo.jpg' })
 * await doc.save('new.psd')
 * ```
 */
export declare function create(options: CreateOptions): PsdDocument;
/**
 * Parses the text engine's syntax, as found in a text layer or in `Txt2`. A name in a value's place keeps its slash.
 *
 * @example
 * ```ts
 * parseEngineData(Buffer.from('<< /Size 12.5 /On true >>')) // { Size: 12.5, On: true }
 * ```
 */
export declare function parseEngineData(bytes: Uint8Array): EngineData;
/** Settings for the whole process, workers included. */
export interface Configuration {
	/** How many cores the library uses. All of them by default. */
	threads?: number;
	/** Traces the walk of each file to stderr, as `PSD_DEBUG=1` does. */
	debug?: boolean;
}
/**
 * Changes the settings that are given, and leaves the others.
 *
 * @example
 * ```ts
 * configure({ threads: 2 })
 * ```
 */
export declare function configure(options: Configuration): void;
/**
 * Reads the header alone. A stream is closed after its first bytes, unless it is a server's request.
 *
 * @example
 * ```ts
 * const { width, height, colorMode } = await probe('poster.psd')
 * ```
 */
export declare function probe(input: Input, options?: Abortable): Promise<Header>;
/** The formats that a thumbnail can have. */
export type ThumbnailFormat = "webp" | "jpeg" | "png" | Exclude<HostFormat, "gif">;
/** How a thumbnail is made. */
export interface ThumbnailOptions extends Abortable {
	/** Bounds on what the file may ask for. */
	limits?: Partial<Limits>;
	/** The box's width. With neither side given, the box is 512 by 512. */
	width?: number;
	/** The box's height. */
	height?: number;
	/** How the picture meets the box. `'inside'`, the default, and `'outside'` never enlarge; the others fill the box exactly. */
	fit?: "inside" | "outside" | "contain" | "cover" | "fill";
	/** `'webp'` by default. */
	format?: ThumbnailFormat | "jpg";
	/** From 1 to 100, for the lossy formats. */
	quality?: number;
	/** The colour behind transparent parts. White for JPEG, and otherwise none. */
	background?: Background;
	/** `'auto'`, the default, takes the composite, or else the layers, or else the embedded thumbnail. */
	source?: "auto" | PictureSource;
	/** Throws a coded error wherever there would be a warning. */
	strict?: boolean;
	/** `false` leaves out the document's spot inks. */
	spotInks?: boolean;
}
/** An encoded thumbnail. */
export interface Thumbnail {
	/** The image file's bytes. */
	data: Bytes;
	/** Its format. */
	format: ThumbnailFormat;
	/** Its width. */
	width: number;
	/** Its height. */
	height: number;
	/** Where the picture came from. */
	source: PictureSource;
	/** Whatever was damaged, left out or only approximated. */
	warnings: string[];
}
/**
 * Makes a small sRGB image of a PSD or PSB, reading only the part of the file that it needs.
 *
 * @example
 * ```ts
 * const { data } = await thumbnail('poster.psd', { width: 512 })
 * ```
 */
export declare function thumbnail(input: Input, options?: ThumbnailOptions): Promise<Thumbnail>;

export {};
