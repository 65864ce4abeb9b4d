// Generated from the Rust declarations by src/typescript.rs.

/** Add Noise. */
export type AddNoise = {
  /** Uniform or Gaussian. */
  distribution: NoiseDistribution
  /** A percentage, from 0.1 to 400. */
  amount: number
  /** Whether all channels get the same. */
  monochromatic: boolean
  /** Picks the grain. */
  seed: number
}

/** What an adjustment layer does, told apart by `kind`. */
export type Adjustment =
  | ({ kind: 'brightness-contrast' } & BrightnessContrast)
  | ({ kind: 'levels' } & Levels)
  | ({ kind: 'curves' } & Curves)
  | ({ kind: 'exposure' } & Exposure)
  | ({ kind: 'vibrance' } & Vibrance)
  | ({ kind: 'hue-saturation' } & HueSaturation)
  | ({ kind: 'color-balance' } & ColorBalance)
  | ({ kind: 'black-and-white' } & BlackAndWhite)
  | ({ kind: 'photo-filter' } & PhotoFilter)
  | ({ kind: 'channel-mixer' } & ChannelMixer)
  | ({ kind: 'color-lookup' } & ColorLookup)
  | ({ kind: 'invert' } & Invert)
  | ({ kind: 'posterize' } & Posterize)
  | ({ kind: 'threshold' } & Threshold)
  | ({ kind: 'gradient-map' } & GradientMap)
  | ({ kind: 'selective-color' } & SelectiveColor)

/** An adjustment used as a filter. */
export type AdjustmentFilter = {
  /** As an adjustment layer would have it. */
  adjustment: Adjustment
}

/** What the Timeline panel holds: frames, or a video timeline. */
export type Animation = {
  /** The frames, in order. A video timeline may have none. */
  frames: Array<Frame>
  /** How many times it plays, or 0 for ever. */
  repeats: number
  /** The video timeline, if that is switched on. */
  timeline?: Timeline
}

/** How glyph edges are smoothed. */
export type AntiAlias = 'none' | 'sharp' | 'crisp' | 'strong' | 'smooth' | 'platform' | 'platform-lcd'

/** What makes a group an artboard. */
export type Artboard = {
  /** Its frame on the canvas. */
  bounds: Rect
  /** Its background, unless that is transparent. */
  background?: Color
  /** The size preset that it was made from. */
  preset: string
}

/**
 * @internal
 * It is of a node, or else of the document under a layer comp.
 */
export type AssetInfo = {
  file: string
  format: string
  /** From 1 to 100, or for a PNG its bits. */
  quality?: number
  sizing: Sizing
  node: number
  comp?: number
}

/** Average, which has no settings. */
export type Average = Record<string, never>

/** Bevel and emboss. */
export type Bevel = {
  /** Whether it is drawn. */
  enabled: boolean
  /** How the lit side blends. */
  highlightBlendMode: BlendMode
  /** The lit side's colour. */
  highlightColor: Color
  /** From 0 to 1. */
  highlightOpacity: number
  /** How the shaded side blends. */
  shadowBlendMode: BlendMode
  /** The shaded side's colour. */
  shadowColor: Color
  /** From 0 to 1. */
  shadowOpacity: number
  /** The profile. */
  technique: BevelTechnique
  /** Where it lies. */
  style: BevelStyle
  /** Takes `doc.globalLight` in place of `angle` and `altitude`. */
  useGlobalLight: boolean
  /** Where the light comes from, in degrees anticlockwise from the right. */
  angle: number
  /** The light's height, in degrees. */
  altitude: number
  /** The steepness, from 0 to 10. */
  depth: number
  /** In pixels. */
  size: number
  /** Raised or sunk. */
  direction: BevelDirection
  /** Reshapes the lighting. */
  glossContour: Contour
  /** Smooths the gloss contour. */
  antiAliasGloss: boolean
  /** Blurs the lighting, in pixels. */
  soften: number
  /** Whether `contour` applies. */
  useContour: boolean
  /** Reshapes the profile. */
  contour?: Contour
  /** Smooths `contour`. */
  antiAliasContour: boolean
  /** The share of the profile that `contour` spans, from 0 to 1. */
  contourRange: number
  /** Whether `texture` applies. */
  useTexture: boolean
  /** The pattern that is pressed into the surface. */
  texture?: BevelTexture
}

/** Whether a bevel is raised or sunk. */
export type BevelDirection = 'up' | 'down'

/** Where a bevel lies. */
export type BevelStyle = 'inner' | 'outer' | 'emboss' | 'pillow-emboss' | 'stroke-emboss'

/** The profile of a bevel. */
export type BevelTechnique = 'smooth' | 'chisel-hard' | 'chisel-soft'

/** A pattern pressed into a bevel's surface. */
export type BevelTexture = {
  /** Swaps high and low. */
  invert: boolean
  /** Whether the tiles move with the layer. */
  aligned: boolean
  /** 1 is the pattern's own size. */
  scale: number
  /** From -10 to 10. */
  depth: number
  /** Which pattern. */
  pattern: PatternReference
  /** The shift of the tiles, in pixels. */
  phase: Point
}

/** Black & White. Each weight is a percentage from -200 to 300. */
export type BlackAndWhite = {
  /** How light reds become. */
  reds: number
  /** How light yellows become. */
  yellows: number
  /** How light greens become. */
  greens: number
  /** How light cyans become. */
  cyans: number
  /** How light blues become. */
  blues: number
  /** How light magentas become. */
  magentas: number
  /** Whether `tint` applies. */
  useTint: boolean
  /** The colour that the greys take. */
  tint: Color
}

/** The levels at which a layer shows: where it starts, is full, stops being full and ends. */
export type BlendIf = {
  /** The channel that is tested. Without one, it is the grey of all of them. */
  channel?: number
  /** The range of the layer's own levels. */
  source: [number, number, number, number]
  /** The range of the levels below it. */
  backdrop: [number, number, number, number]
}

/** How a layer's colour combines with what lies below it. Only a group can be `'pass-through'`. */
export type BlendMode =
  | 'pass-through'
  | 'normal'
  | 'dissolve'
  | 'darken'
  | 'multiply'
  | 'color-burn'
  | 'linear-burn'
  | 'darker-color'
  | 'lighten'
  | 'screen'
  | 'color-dodge'
  | 'linear-dodge'
  | 'lighter-color'
  | 'overlay'
  | 'soft-light'
  | 'hard-light'
  | 'vivid-light'
  | 'linear-light'
  | 'pin-light'
  | 'hard-mix'
  | 'difference'
  | 'exclusion'
  | 'subtract'
  | 'divide'
  | 'hue'
  | 'saturation'
  | 'color'
  | 'luminosity'

/** The Advanced Blending section of Photoshop's Layer Style dialog. */
export type Blending = {
  /** The Blend If ranges that leave something out. */
  blendIf: Array<BlendIf>
  /** The channels that the layer leaves alone. */
  excludedChannels: Array<number>
  /** How far it cuts through the layers below. */
  knockout: Knockout
  /** Whether overlays, satin and inner glow take the layer's blend mode and fill opacity. */
  interiorEffectsAsGroup: boolean
  /** Whether clipped layers take this layer's blend mode and fill opacity. */
  clippedLayersAsGroup: boolean
  /** Whether effects and knockout follow the layer's transparency. */
  transparencyShapesLayer: boolean
  /** Whether the mask cuts effects off, and does not reshape them. */
  maskHidesEffects: boolean
  /** The same for the vector mask. */
  vectorMaskHidesEffects: boolean
}

/** A rectangle whose edges need not be whole pixels. */
export type Bounds = {
  /** The left edge. */
  left: number
  /** The top edge. */
  top: number
  /** The right edge. */
  right: number
  /** The bottom edge. */
  bottom: number
}

/** Box Blur. */
export type BoxBlur = {
  /** From 1 to 2,000. */
  radius: number
}

/** Brightness/Contrast. */
export type BrightnessContrast = {
  /** From -150 to 150. */
  brightness: number
  /** From -100 to 100. */
  contrast: number
  /** The straight-line form of Photoshop CS2 and before. */
  legacy: boolean
  /** The level that legacy contrast turns about. */
  mean: number
}

/** Capitals in place of small letters. */
export type Caps = 'normal' | 'small' | 'all'

/** What an extra channel is for. */
export type ChannelKind = 'transparency' | 'selection' | 'spot'

/** Channel Mixer. */
export type ChannelMixer = {
  /** Makes grey from the first row alone. */
  monochrome: boolean
  /** One row for each output channel. */
  rows: [MixerRow, MixerRow, MixerRow, MixerRow]
}

/** A layer on a video timeline. */
export type Clip = {
  /** The layer's id. */
  id?: number
  /** The time on the timeline that the clip's own times count from. */
  start: number
  /** When it appears, in its own time. */
  inTime: number
  /** When it goes, in its own time. */
  outTime: number
  /** The keyframes of all its tracks, track by track. */
  keyframes: Array<Keyframe>
}

/**
 * A colour. One that was picked in another model keeps those numbers too, and they are what is written for as long
 * as `r`, `g` and `b` still agree with them.
 */
export type Color = {
  /** Red, from 0 to 255. */
  r: number
  /** Green, from 0 to 255. */
  g: number
  /** Blue, from 0 to 255. */
  b: number
  /** From 0 to 1. Only text has colours with an alpha below 1. */
  alpha: number
  /** The amount of each ink, from 0 to 1. */
  cmyk?: [number, number, number, number]
  /** L from 0 to 100, then a and b. */
  lab?: [number, number, number]
  /** From 0 for black to 1 for white. */
  gray?: number
}

/** Color Balance. Each triple is cyan to red, magenta to green and yellow to blue, from -100 to 100. */
export type ColorBalance = {
  /** For dark tones. */
  shadows: [number, number, number]
  /** For middle tones. */
  midtones: [number, number, number]
  /** For light tones. */
  highlights: [number, number, number]
  /** Keeps the overall lightness. */
  preserveLuminosity: boolean
}

/** The colour that marks a layer in the Layers panel. */
export type ColorLabel =
  | 'none'
  | 'red'
  | 'orange'
  | 'yellow'
  | 'green'
  | 'blue'
  | 'violet'
  | 'gray'
  | 'seafoam'
  | 'indigo'
  | 'magenta'
  | 'fuchsia'

/** Color Lookup. */
export type ColorLookup = {
  /** The table's name. */
  name: string
  /** Photoshop adds noise against banding. The renderer does not. */
  dither: boolean
  /** Entries along each side of the cube, or 0 where no table was chosen. */
  size: number
  /** Red, green and blue from 0 to 1 for each entry. Red varies fastest, as in a .cube file. */
  table: Array<number>
}

/** How a document stores colour. */
export type ColorMode = 'bitmap' | 'grayscale' | 'indexed' | 'rgb' | 'cmyk' | 'multichannel' | 'duotone' | 'lab'

/** A colour over the layer. */
export type ColorOverlay = {
  /** Whether it is drawn. */
  enabled: boolean
  /** How it blends. */
  blendMode: BlendMode
  /** From 0 to 1. */
  opacity: number
  /** What covers the layer. */
  color: Color
}

/** A colour at a place along a ramp. */
export type ColorStop = {
  /** The colour. */
  color: Color
  /** Where the colour was taken from. */
  source: StopSource
  /** From 0 to 1. */
  location: number
  /** Where the mix is even between the stop before and this one, from 0 to 1. */
  midpoint: number
}

/** How pixels are stored in a file. */
export type Compression = 'raw' | 'rle' | 'zip' | 'zip-prediction'

/** A curve that reshapes an effect's fade. */
export type Contour = {
  /** The preset's name. */
  name: string
  /** The points, from left to right. */
  points: Array<ContourPoint>
}

/** A point on a contour. */
export type ContourPoint = {
  /** The input, from 0 to 255. */
  x: number
  /** The output, from 0 to 255. */
  y: number
  /** False at a corner. */
  smooth: boolean
}

/** A point on a curve, from 0 to 255. */
export type CurvePoint = {
  /** The level before. */
  input: number
  /** The level after. */
  output: number
}

/** Curves. A curve with no points changes nothing, and one drawn freehand has 256. */
export type Curves = {
  /** Applies to all channels, after their own. */
  master: Array<CurvePoint>
  /** One for each of the document's channels, up to four. */
  channels: Array<Array<CurvePoint>>
}

/** Displace. At a scale of 100, black in the map moves a pixel right or down by 128, and white left or up. */
export type Displace = {
  /** From -999 to 999. */
  horizontalScale: number
  /** From -999 to 999. */
  verticalScale: number
  /** How the map covers the canvas. */
  fit: MapFit
  /** What is read beyond the canvas. */
  undefinedAreas: UndefinedAreas
}

/** Dust & Scratches. */
export type DustAndScratches = {
  /** From 1 to 500. */
  radius: number
  /** In levels, from 0 to 255. */
  threshold: number
}

/** A layer's effects. Each kind is a list, topmost first. */
export type Effects = {
  /** The scale at which the style was last applied. The sizes below already include it. */
  scale: number
  /** The switch for all of them. */
  enabled: boolean
  /** Up to ten. */
  dropShadow: Array<Shadow>
  /** Up to ten. */
  innerShadow: Array<Shadow>
  /** One at most. */
  outerGlow: Array<Glow>
  /** One at most. */
  innerGlow: Array<Glow>
  /** One at most. */
  bevel: Array<Bevel>
  /** One at most. */
  satin: Array<Satin>
  /** Up to ten. */
  colorOverlay: Array<ColorOverlay>
  /** Up to ten. */
  gradientOverlay: Array<GradientOverlay>
  /** One at most. */
  patternOverlay: Array<PatternOverlay>
  /** Up to ten. */
  stroke: Array<Stroke>
}

/** Emboss. */
export type Emboss = {
  /** Degrees anticlockwise from the right. */
  angle: number
  /** From 1 to 100. */
  height: number
  /** A percentage, from 1 to 500. */
  amount: number
}

/** Exposure. */
export type Exposure = {
  /** In stops, from -20 to 20. */
  exposure: number
  /** From -0.5 to 0.5. */
  offset: number
  /** From 0.01 to 9.99. */
  gamma: number
}

/** A plane of the composite beyond its colour. In a multichannel document, every plane is one. */
export type ExtraChannel = {
  /** What `doc.channel()` takes. */
  index: number
  /** Its name in the Channels panel. */
  name: string
  /** Photoshop's identifier for it. */
  id?: number
  /** What it is for. */
  kind: ChannelKind
  /** The colour that it is shown or printed in. */
  color?: Color
  /** The opacity that it is shown at, from 0 to 1. */
  opacity?: number
}

/** What an area is painted with. */
export type Fill = ({ kind: 'solid' } & Solid) | ({ kind: 'gradient' } & Gradient) | ({ kind: 'pattern' } & PatternFill)

/** Which parts of a shape that crosses itself are inside. */
export type FillRule = 'even-odd' | 'non-zero'

/** What a smart filter does, told apart by `kind`. Lengths are in the canvas's pixels. */
export type Filter =
  | ({ kind: 'gaussian-blur' } & GaussianBlur)
  | ({ kind: 'box-blur' } & BoxBlur)
  | ({ kind: 'motion-blur' } & MotionBlur)
  | ({ kind: 'radial-blur' } & RadialBlur)
  | ({ kind: 'surface-blur' } & SurfaceBlur)
  | ({ kind: 'average' } & Average)
  | ({ kind: 'unsharp-mask' } & UnsharpMask)
  | ({ kind: 'high-pass' } & HighPass)
  | ({ kind: 'median' } & Median)
  | ({ kind: 'dust-and-scratches' } & DustAndScratches)
  | ({ kind: 'emboss' } & Emboss)
  | ({ kind: 'mosaic' } & Mosaic)
  | ({ kind: 'add-noise' } & AddNoise)
  | ({ kind: 'displace' } & Displace)
  | ({ kind: 'perspective-warp' } & PerspectiveWarp)
  | ({ kind: 'puppet-warp' } & PuppetWarp)
  | ({ kind: 'liquify' } & Liquify)
  | ({ kind: 'adjustment' } & AdjustmentFilter)

/** PSB is the large form of the format. */
export type Format = 'psd' | 'psb'

/** A frame of an animation. */
export type Frame = {
  /** Photoshop's identifier for it. */
  id: number
  /** How long it shows, in seconds. */
  delay: number
  /** The layers that have a state in it, topmost first. */
  layers: Array<FrameLayer>
}

/** A layer in one frame of an animation. */
export type FrameLayer = {
  /** The layer's id. */
  id: number
  /** Whether it shows. */
  visible: boolean
  /** Its shift from where it is stored. */
  offset: Point
  /** From 0 to 1. */
  opacity: number
}

/** Gaussian Blur. */
export type GaussianBlur = {
  /** From 0.1 to 1,000. */
  radius: number
}

/** The light that effects share. */
export type GlobalLight = {
  /** Degrees anticlockwise from the right. */
  angle: number
  /** Degrees above the canvas. */
  altitude: number
}

/** An outer glow or an inner glow. */
export type Glow = {
  /** Whether it is drawn. */
  enabled: boolean
  /** How it blends. */
  blendMode: BlendMode
  /** Its colour, where it has no `ramp`. */
  color: Color
  /** Its colours, from the edge outwards. */
  ramp?: Ramp
  /** How the ramp's colours are mixed. */
  interpolation: Interpolation
  /** From 0 to 1. */
  opacity: number
  /** How the fade is made. */
  technique: GlowTechnique
  /** The share of `size` that is solid, from 0 to 1. Photoshop calls it choke in an inner glow. */
  spread: number
  /** In pixels. */
  size: number
  /** From 0 to 1. */
  noise: number
  /** From 0 to 1. */
  jitter: number
  /** Smooths the contour. */
  antiAlias: boolean
  /** Reshapes the fade. */
  contour: Contour
  /** The share of the fade that the contour spans, from 0 to 1. */
  range: number
  /** For an inner glow. */
  source: GlowSource
}

/** Where an inner glow starts. */
export type GlowSource = 'edge' | 'center'

/** A softer glow is a blur, and a precise one follows the distance from the edge. */
export type GlowTechnique = 'softer' | 'precise'

/** A ramp laid over an area. */
export type Gradient = {
  /** The colours. */
  ramp: Ramp
  /** How they are mixed. */
  interpolation: Interpolation
  /** The shape. */
  style: GradientStyle
  /** Degrees anticlockwise from the right. */
  angle: number
  /** 1 spans the area. */
  scale: number
  /** The centre's shift, as a share of the area's size. */
  offset: Point
  /** Runs the ramp backwards. */
  reverse: boolean
  /** Photoshop adds noise against banding. The renderer does not. */
  dither: boolean
  /** Whether the area is the layer, and not the canvas. */
  aligned: boolean
}

/** Gradient Map. */
export type GradientMap = {
  /** The colours, from the darkest tone to the lightest. */
  ramp: Ramp
  /** How they are mixed. */
  interpolation: Interpolation
  /** Runs the ramp backwards. */
  reverse: boolean
  /** Photoshop adds noise against banding. The renderer does not. */
  dither: boolean
}

/** A gradient over the layer. */
export type GradientOverlay = {
  /** Whether it is drawn. */
  enabled: boolean
  /** How it blends. */
  blendMode: BlendMode
  /** From 0 to 1. */
  opacity: number
  /** What covers the layer. */
  gradient: Gradient
}

/** The shape of a gradient. Only a stroke effect can have `'shape-burst'`. */
export type GradientStyle = 'linear' | 'radial' | 'angle' | 'reflected' | 'diamond' | 'shape-burst'

/** A guide line. */
export type Guide = {
  /** The direction that it runs in. */
  orientation: Orientation
  /** Its distance from the top or the left, in pixels. */
  position: number
}

/** What the first 26 bytes of a file say. */
export type Header = {
  /** PSD or PSB. */
  format: Format
  /** The canvas's width in pixels. */
  width: number
  /** The canvas's height in pixels. */
  height: number
  /** Bits in a sample. */
  depth: 1 | 8 | 16 | 32
  /** How colour is stored. */
  colorMode: ColorMode
  /** Planes in the composite: colour, then transparency, saved selections and spot inks. */
  channels: number
}

/** High Pass. */
export type HighPass = {
  /** From 0.1 to 1,000. */
  radius: number
}

/** A change to the hues in one range. */
export type HueRange = {
  /** The hues in degrees at which it starts, is full, stops being full and ends. */
  edges: [number, number, number, number]
  /** The change. */
  shift: HueShift
}

/** Hue/Saturation. */
export type HueSaturation = {
  /** The change to all colours. */
  master: HueShift
  /** Reds, yellows, greens, cyans, blues and magentas. */
  ranges: [HueRange, HueRange, HueRange, HueRange, HueRange, HueRange]
  /** Applies `colorization` in place of the two above. */
  colorize: boolean
  /** The one hue and saturation that all colours take. This hue runs from 0 to 360. */
  colorization: HueShift
}

/** A change of hue, saturation and lightness. */
export type HueShift = {
  /** In degrees. */
  hue: number
  /** From -100 to 100. */
  saturation: number
  /** From -100 to 100. */
  lightness: number
}

/** How colours are mixed between a gradient's stops. */
export type Interpolation = 'classic' | 'linear' | 'perceptual' | 'smooth' | 'stripes'

/** Invert. */
export type Invert = object

/** How a paragraph's lines lie. The justified forms differ in their last line. */
export type Justification =
  'left' | 'right' | 'center' | 'justify-left' | 'justify-right' | 'justify-center' | 'justify-all'

/** One property of a layer at one time. It has one of `opacity`, `position`, `transform` and `effects`, if any. */
export type Keyframe = {
  /** In the clip's own time. */
  time: number
  /** Whether the value stays until the next keyframe, and does not glide to it. */
  hold: boolean
  /** From 0 to 1. */
  opacity?: number
  /** The layer's shift, in pixels. */
  position?: Point
  /** A smart object's or a text layer's transform. */
  transform?: KeyframeTransform
  /** The layer's style. */
  effects?: Effects
}

/** A transform, in the parts that are animated separately. */
export type KeyframeTransform = {
  /** The scale along each axis. */
  scale: Point
  /** The skew along each axis. */
  skew: Point
  /** In degrees. */
  rotation: number
  /** In pixels. */
  translation: Point
}

/** How far a layer cuts through those below it. */
export type Knockout = 'none' | 'shallow' | 'deep'

/** A point on a path, in pixels. */
export type Knot = {
  /** The point that the path goes through. */
  anchor: Point
  /** The control point of the curve that arrives. Without one, it is the anchor. */
  before?: Point
  /** The control point of the curve that leaves. Without one, it is the anchor. */
  after?: Point
  /** Whether the two control points move together. */
  linked: boolean
}

/** A saved state of the layers. */
export type LayerComp = {
  /** What `withComp()` takes, if not the name. */
  id: number
  /** Its name. */
  name: string
  /** The designer's comment. */
  comment: string
  /** Whether it records which layers show. */
  visibility: boolean
  /** Whether it records where they are. */
  position: boolean
  /** Whether it records their effects, opacity and blend mode. */
  appearance: boolean
  /** Whether it was the last one applied in Photoshop. */
  applied: boolean
}

/** What a layer is made of. */
export type LayerKind = 'pixel' | 'text' | 'shape' | 'fill' | 'adjustment' | 'smart-object'

/** Levels. */
export type Levels = {
  /** Applies to all channels, after their own. */
  master: LevelsChannel
  /** One for each of the document's channels, up to four. */
  channels: Array<LevelsChannel>
}

/** The levels of one channel, from 0 to 255. */
export type LevelsChannel = {
  /** The input that becomes darkest. */
  inputBlack: number
  /** The input that becomes lightest. */
  inputWhite: number
  /** The darkest output. */
  outputBlack: number
  /** The lightest output. */
  outputWhite: number
  /** From 0.01 to 9.99. Above 1 lightens. */
  gamma: number
}

/** Bounds on what a file may ask for. Past one comes `ERR_PSD_LIMIT`, before the allocation. */
export type Limits = {
  /** Bytes that one call may hold at a time, its result included. 4 GiB by default, or 1 GiB in a browser. */
  memory: number
  /** Pixels in the canvas, or in one layer, mask, pattern or effect. One billion by default, or half that in a browser. */
  pixels: number
  /** Pixels that one render may work on, summed over its layers and effects. 20 billion by default. */
  work: number
  /** Layers and groups in a document. 32,767 by default, which is the most that the format can count. */
  layers: number
  /** Depth of groups, descriptors and EngineData. 128 by default, 1,000 at most. */
  nesting: number
  /** Bytes that one ZIP stream may inflate to. 16 GiB by default. */
  inflatedBytes: number
  /** Bytes taken from a stream, which has to be held in memory. 2 GiB by default, or 1 GiB in a browser. */
  streamBytes: number
}

/** Which side of its path a stroke lies on. */
export type LineAlignment = 'inside' | 'center' | 'outside'

/** How an open end of a stroke is drawn. */
export type LineCap = 'butt' | 'round' | 'square'

/** How a corner of a stroke is drawn. */
export type LineJoin = 'miter' | 'round' | 'bevel'

/** Whether a file's bytes are in the document. */
export type LinkKind = 'embedded' | 'external' | 'alias'

/** What a document says of a file that its smart objects show. */
export type LinkedFileInfo = {
  /** The id that smart objects refer to it by. */
  id: string
  /** The file's name. */
  name: string
  /** Whether its bytes are in the document. */
  kind: LinkKind
  /** The four-letter type, such as `'8BPB'` or `'png '`. */
  fileType: string
  /** Its length in bytes. */
  size: number
  /** Where an external file was on the author's machine. It is never opened. */
  path?: string
}

/** Liquify. The mesh itself is left in `settings`. */
export type Liquify = {
  /** The mesh's cells in a row. */
  columns: number
  /** Its rows. */
  rows: number
  /** The pixels that it spans across. */
  width: number
  /** The pixels that it spans down. */
  height: number
}

/** What the Line tool drew. */
export type LiveLine = {
  /** Where it starts, in pixels. */
  start: Point
  /** Where it ends. */
  end: Point
  /** Its thickness, in pixels. */
  weight: number
  /** Whether it starts with an arrowhead. */
  arrowAtStart: boolean
  /** Whether it ends with one. */
  arrowAtEnd: boolean
}

/** A part of a shape that Photoshop can still edit by its parameters. */
export type LiveShape = {
  /** The tool that drew it. */
  kind: LiveShapeKind
  /** Its box, in pixels. */
  bounds: Bounds
  /** The corners' radii, clockwise from the top left. */
  radii?: [number, number, number, number]
  /** The sides of a triangle or a polygon, or the points of a star. */
  sides?: number
  /** How far out a star's inner corners lie, from 0 to 1. */
  starRatio?: number
  /** A line's ends. */
  line?: LiveLine
  /** The transform since it was drawn, as `[a, b, c, d, e, f]` in the order of CSS's `matrix()`. */
  transform?: [number, number, number, number, number, number]
}

/** The tool that drew a live shape. */
export type LiveShapeKind =
  'rectangle' | 'rounded-rectangle' | 'line' | 'ellipse' | 'triangle' | 'polygon' | 'star' | 'custom'

/** What Photoshop keeps a user from changing. The library's own edits ignore locks. */
export type Locks = {
  /** Transparent pixels. */
  transparency: boolean
  /** Image pixels. */
  pixels: boolean
  /** Position. */
  position: boolean
  /** Moving into and out of artboards. */
  nesting: boolean
  /** Everything. */
  all: boolean
}

/** How a displacement map covers the canvas. */
export type MapFit = 'stretch' | 'tile'

/** A pixel mask's settings. */
export type MaskSettings = {
  /** The first column of its pixels. */
  left: number
  /** The first row of its pixels. */
  top: number
  /** One past the last column. */
  right: number
  /** One past the last row. */
  bottom: number
  /** The mask's value outside its bounds: 0 hides and 255 shows. */
  defaultColor: number
  /** How much it hides, from 0 to 1. */
  density: number
  /** The blur, in pixels. */
  feather: number
  /** Whether it applies. */
  enabled: boolean
  /** Whether it moves with the layer in Photoshop. */
  linked: boolean
  /** The id that `channel()` has its samples under. */
  channel: number
}

/** Median. */
export type Median = {
  /** From 1 to 500. */
  radius: number
}

/** What one output channel is mixed from, in percentages from -200 to 200. */
export type MixerRow = {
  /** The share of each input channel. The fourth is for CMYK. */
  weights: [number, number, number, number]
  /** Added to the mix. */
  constant: number
}

/** Mosaic. */
export type Mosaic = {
  /** From 2 to 200. */
  cellSize: number
}

/** Motion Blur. */
export type MotionBlur = {
  /** Degrees anticlockwise from the right. */
  angle: number
  /** From 1 to 2,000. */
  distance: number
}

/**
 * @internal
 * All that is cheap to know of a node. Whatever has its usual value is left out, since thousands cross at once.
 */
export type NodeInfo = {
  name: string
  id?: number
  /** A layer has one, and a group has `children`. */
  kind?: LayerKind
  parent?: number
  /** Topmost first. */
  children?: Array<number>
  /** Left, top, right and bottom. */
  bounds: [number, number, number, number]
  hidden?: boolean
  /** From 0 to 255. */
  opacity?: number
  /** From 0 to 255. */
  fillOpacity?: number
  blendMode?: BlendMode
  clipped?: boolean
  locks?: Locks
  colorLabel?: ColorLabel
  isArtboard?: boolean
  isCollapsed?: boolean
}

/** How the levels of noise are spread. */
export type NoiseDistribution = 'uniform' | 'gaussian'

/** The colour model whose channels a noise ramp varies. */
export type NoiseModel = 'rgb' | 'hsb' | 'lab'

/** A note left with the Note tool. */
export type Note = {
  /** Text or sound. */
  kind: NoteKind
  /** What it says. Empty for sound. */
  text: string
  /** Who left it. */
  author: string
  /** When, in PDF's form, such as `D:20240131120000`. */
  date: string
  /** Whether its window is open. */
  open: boolean
  /** Where its icon is. */
  bounds: Rect
  /** Where its window is. */
  window: Rect
  /** Its icon's colour. */
  color?: Color
}

/** Old versions of Photoshop could also record sound. */
export type NoteKind = 'text' | 'sound'

/** An opacity at a place along a ramp. */
export type OpacityStop = {
  /** From 0 to 1. */
  opacity: number
  /** From 0 to 1. */
  location: number
  /** Where the mix is even between the stop before and this one, from 0 to 1. */
  midpoint: number
}

/** The direction of lines of text, of a warp or of a guide. */
export type Orientation = 'horizontal' | 'vertical'

/**
 * @internal
 * A picture is padded or cropped to this many pixels. It lies in the middle, moved by `x` and `y`.
 */
export type Page = { width: number; height: number; x: number; y: number }

/** A paragraph and its layout. Lengths are in the text's own space. */
export type Paragraph = {
  /** The characters, with the closing `\n` of all but the last. */
  text: string
  /** How its lines lie. */
  justification: Justification
  /** Added to the first line's indent. */
  firstLineIndent: number
  /** The indent where lines start. */
  startIndent: number
  /** The indent where lines end. */
  endIndent: number
  /** Space above. */
  spaceBefore: number
  /** Space below. */
  spaceAfter: number
  /** Automatic leading, as a multiple of the font size. */
  autoLeading: number
  /** Whether Photoshop may hyphenate. */
  hyphenate: boolean
  /** Whether punctuation hangs outside the frame. */
  hangingPunctuation: boolean
}

/** How a subpath joins the area so far. `'continue'` makes one shape with the subpath before, as a letter's hole does. */
export type PathOperation = 'continue' | 'exclude' | 'combine' | 'subtract' | 'intersect'

/** A pattern tiled over an area. */
export type PatternFill = {
  /** Which pattern. */
  pattern: PatternReference
  /** 1 is the pattern's own size. */
  scale: number
  /** Degrees anticlockwise. */
  angle: number
  /** The shift of the tiles, in pixels. */
  phase: Point
  /** Whether the tiles move with the layer. */
  aligned: boolean
}

/** What a document says of one of its patterns. */
export type PatternInfo = {
  /** The id that fills refer to it by. */
  id: string
  /** Its name. */
  name: string
  /** The tile's width. */
  width: number
  /** The tile's height. */
  height: number
}

/** A pattern over the layer. */
export type PatternOverlay = {
  /** Whether it is drawn. */
  enabled: boolean
  /** How it blends. */
  blendMode: BlendMode
  /** From 0 to 1. */
  opacity: number
  /** What covers the layer. */
  pattern: PatternFill
}

/** Names one of `doc.patterns`. */
export type PatternReference = {
  /** The pattern's name. */
  name: string
  /** The pattern's id. */
  id: string
}

/** Perspective Warp. */
export type PerspectiveWarp = {
  /** The corners of the planes as they were laid out. */
  vertices: Array<Point>
  /** Where each goes. */
  warpedVertices: Array<Point>
  /** Each plane, by the places of its corners in those lists. */
  quads: Array<[number, number, number, number]>
  /** Where the smart object's corners were then. */
  corners?: [Point, Point, Point, Point]
}

/** Photo Filter. */
export type PhotoFilter = {
  /** The filter's colour. */
  color: Color
  /** From 0 to 100. */
  density: number
  /** Keeps each pixel's lightness. */
  preserveLuminosity: boolean
}

/** Where a smart object's contents are placed. */
export type Placement = {
  /** The id of the contents among `doc.linkedFiles`. Layers with the same id share them. */
  id: string
  /** The contents' own width. */
  width: number
  /** The contents' own height. */
  height: number
  /** The contents' pixels per inch. */
  resolution?: number
  /** Where the corners land, clockwise from the top left. */
  transform: [Point, Point, Point, Point]
  /** The same corners with perspective, which is where they show. */
  perspective: [Point, Point, Point, Point]
  /** The bend applied before the transform. */
  warp?: Warp
  /** The smart filters, in the order that they apply. */
  filters: Array<SmartFilter>
}

/** A position or an offset. */
export type Point = {
  /** To the right. */
  x: number
  /** Downwards. */
  y: number
}

/** Posterize. */
export type Posterize = {
  /** Steps in each channel, from 2 to 255. */
  levels: number
}

/** Puppet Warp. */
export type PuppetWarp = {
  /** The points of the mesh at rest. */
  vertices: Array<Point>
  /** Where the pins have pulled each. */
  warpedVertices: Array<Point>
  /** Each triangle, by the places of its corners in those lists. */
  triangles: Array<[number, number, number]>
  /** Where the smart object's corners were then. */
  corners?: [Point, Point, Point, Point]
}

/** Radial Blur, about the middle of the canvas. */
export type RadialBlur = {
  /** From 1 to 100. */
  amount: number
  /** Spin or zoom. */
  method: RadialMethod
  /** Draft, good or best. */
  quality: RadialQuality
}

/** Whether a radial blur goes round its centre or through it. */
export type RadialMethod = 'spin' | 'zoom'

/** How many samples a radial blur takes. */
export type RadialQuality = 'draft' | 'good' | 'best'

/** The colours of a gradient, without its geometry. */
export type Ramp = {
  /** The preset's name. */
  name: string
  /** Stops or noise. */
  kind: RampKind
  /** From 0 to 1. */
  smoothness: number
  /** The colours. */
  colorStops: Array<ColorStop>
  /** The opacities. With none, the ramp is opaque. */
  opacityStops: Array<OpacityStop>
  /** What a ramp of kind `'noise'` is made from. */
  noise?: RampNoise
}

/** A `'noise'` ramp has no stops: Photoshop makes it from the ramp's `noise`. */
export type RampKind = 'stops' | 'noise'

/** What Photoshop makes a noise ramp from. */
export type RampNoise = {
  /** Whether opacity varies too. */
  addTransparency: boolean
  /** Keeps colours from becoming too saturated. */
  restrictColors: boolean
  /** The channels that vary. */
  colorModel: NoiseModel
  /** The random generator's start, a whole number. */
  seed: number
  /** From 0 to 1. */
  roughness: number
  /** The least of each channel and of opacity, from 0 to 1. */
  min: [number, number, number, number]
  /** The most of each. */
  max: [number, number, number, number]
}

/** A rectangle in document pixels. */
export type Rect = {
  /** The first column. */
  left: number
  /** The first row. */
  top: number
  /** One past the last column. */
  right: number
  /** One past the last row. */
  bottom: number
}

/** The size of a pixel in print. */
export type Resolution = {
  /** Pixels per inch, across. */
  horizontal: number
  /** Pixels per inch, down. */
  vertical: number
}

/** Satin. */
export type Satin = {
  /** Whether it is drawn. */
  enabled: boolean
  /** How it blends. */
  blendMode: BlendMode
  /** Its colour. */
  color: Color
  /** Smooths the contour. */
  antiAlias: boolean
  /** Swaps where it is strong and where it is weak. */
  invert: boolean
  /** From 0 to 1. */
  opacity: number
  /** In degrees. */
  angle: number
  /** In pixels. */
  distance: number
  /** In pixels. */
  size: number
  /** Reshapes the fade. */
  contour: Contour
}

/** A path in the Paths panel. */
export type SavedPathInfo = {
  /** Its name. */
  name: string
  /** Its outline, in pixels. */
  subpaths: Array<Subpath>
  /** Whether page layout programs cut the picture out along it. */
  isClippingPath: boolean
}

/** Raised or lowered small glyphs. */
export type Script = 'normal' | 'superscript' | 'subscript'

/** Selective Color. Each range has a change of cyan, magenta, yellow and black, from -100 to 100. */
export type SelectiveColor = {
  /** Whether changes are amounts of ink, and not shares of the ink already there. */
  absolute: boolean
  /** The change to reds. */
  reds: [number, number, number, number]
  /** The change to yellows. */
  yellows: [number, number, number, number]
  /** The change to greens. */
  greens: [number, number, number, number]
  /** The change to cyans. */
  cyans: [number, number, number, number]
  /** The change to blues. */
  blues: [number, number, number, number]
  /** The change to magentas. */
  magentas: [number, number, number, number]
  /** The change to whites. */
  whites: [number, number, number, number]
  /** The change to greys. */
  neutrals: [number, number, number, number]
  /** The change to blacks. */
  blacks: [number, number, number, number]
}

/** A drop shadow or an inner shadow. */
export type Shadow = {
  /** Whether it is drawn. */
  enabled: boolean
  /** How it blends. */
  blendMode: BlendMode
  /** Its colour. */
  color: Color
  /** From 0 to 1. */
  opacity: number
  /** Takes `doc.globalLight.angle` in place of `angle`. */
  useGlobalLight: boolean
  /** Where the light comes from, in degrees anticlockwise from the right. */
  angle: number
  /** In pixels. */
  distance: number
  /** The share of `size` that is solid, from 0 to 1. Photoshop calls it choke in an inner shadow. */
  spread: number
  /** The blur, in pixels. */
  size: number
  /** From 0 to 1. */
  noise: number
  /** Smooths the contour. */
  antiAlias: boolean
  /** Reshapes the fade. */
  contour: Contour
  /** Whether the layer hides its drop shadow even where its fill is clear. */
  knockedOut: boolean
}

/** The stroke along a shape's path. */
export type ShapeStroke = {
  /** Whether the stroke is drawn. */
  enabled: boolean
  /** Whether the shape's fill is drawn. */
  fillEnabled: boolean
  /** In pixels. */
  width: number
  /** How far into the dashes the stroke starts. */
  dashOffset: number
  /** The longest miter, in widths. */
  miterLimit: number
  /** How open ends are drawn. */
  cap: LineCap
  /** How corners are drawn. */
  join: LineJoin
  /** Which side of the path it lies on. */
  alignment: LineAlignment
  /** The lengths of dashes and gaps in turn, in widths. */
  dashes: Array<number>
  /** How it blends with the fill. */
  blendMode: BlendMode
  /** From 0 to 1. */
  opacity: number
  /** What it is painted with. */
  fill: Fill
}

/**
 * @internal
 * A factor, or else one side or both in pixels.
 */
export type Sizing = { scale?: number; width?: number; height?: number; page?: Page }

/** What a document says of a slice. */
export type SliceInfo = {
  /** Its id. */
  id: number
  /** Slices with one group id are linked. */
  groupId: number
  /** Who made it. */
  origin: SliceOrigin
  /** The id of the layer that it follows. */
  layerId?: number
  /** Its name, which may be empty. */
  name: string
  /** Where it is on the canvas. */
  bounds: Rect
  /** False where it is an HTML cell without a picture. */
  hasImage: boolean
  /** The link's address. */
  url: string
  /** The link's target frame. */
  target: string
  /** The status bar's message. */
  message: string
  /** The picture's alternative text. */
  alt: string
  /** The cell's text. */
  cellText: string
  /** Whether that text is HTML. */
  cellTextIsHtml: boolean
  /** The cell's background, if it has one. */
  background?: Color
}

/** Who made a slice: Photoshop, to fill the gaps; a layer, whose bounds it follows; or the user. */
export type SliceOrigin = 'auto' | 'layer' | 'user'

/** A filter on a smart object. Its result is part of the layer's stored pixels. */
export type SmartFilter = {
  /** The name in Photoshop's menu. */
  name: string
  /** Whether it applies. */
  enabled: boolean
  /** How its result blends. */
  blendMode: BlendMode
  /** From 0 to 1. */
  opacity: number
  /** What it does, if it is one that can be drawn. */
  parameters?: Filter
  /** The filter's own settings as they are stored, which differ for each filter. */
  settings?: Record<string, unknown>
}

/** One colour. */
export type Solid = {
  /** The colour. */
  color: Color
}

/** Where a stop's colour was taken from. */
export type StopSource = 'user' | 'foreground' | 'background'

/** The stroke effect. */
export type Stroke = {
  /** Whether it is drawn. */
  enabled: boolean
  /** Which side of the edge it lies on. */
  position: StrokePosition
  /** How it blends. */
  blendMode: BlendMode
  /** From 0 to 1. */
  opacity: number
  /** The width, in pixels. */
  size: number
  /** What it is painted with. */
  fill: Fill
  /** Blends with the layer, where it would otherwise replace it. */
  overprint: boolean
}

/** Which side of the edge a stroke effect lies on. */
export type StrokePosition = 'outside' | 'inside' | 'center'

/** One run of curves. */
export type Subpath = {
  /** Whether the last knot leads back to the first. */
  closed: boolean
  /** How it joins the subpaths before it. */
  operation: PathOperation
  /** Which parts are inside. A subpath that continues a shape follows the rule of that shape's first. */
  fillRule: FillRule
  /** The points, in order. */
  knots: Array<Knot>
}

/** Surface Blur. */
export type SurfaceBlur = {
  /** From 1 to 100. */
  radius: number
  /** In levels, from 2 to 255. */
  threshold: number
}

/** What a text layer says, and how. */
export type TextContent = {
  /** The text. A paragraph break is `\n`, and the closing one is left off. */
  value: string
  /** Stretches of one style. Their `text` joined equals `value`. */
  runs: Array<TextRun>
  /** The paragraphs. Their `text` joined equals `value`. */
  paragraphs: Array<Paragraph>
  /** From the text's own space to the canvas, as `[a, b, c, d, e, f]` in the order of CSS's `matrix()`. */
  transform: [number, number, number, number, number, number]
  /** Point, box or path. */
  kind: TextKind
  /** The frame of box text, in the text's own space. */
  box?: Bounds
  /** The curve of path text. */
  path?: TextPath
  /** The room that the lines take, in the text's own space. */
  bounds?: Bounds
  /** The direction of the lines. */
  orientation: Orientation
  /** How edges are smoothed. */
  antiAlias: AntiAlias
  /** The bend, if there is one. */
  warp?: Warp
}

/** Point text has no frame, box text wraps in one, and path text runs along a curve. */
export type TextKind = 'point' | 'box' | 'path'

/** The curve that text runs along. */
export type TextPath = {
  /** Cubic Bézier segments of four points each, in the text's own space. */
  segments: Array<[Point, Point, Point, Point]>
  /** Where the text may start, counted in segments. */
  start: number
  /** Where it has to end. */
  end: number
  /** Whether it runs the other way, on the other side. */
  flipped: boolean
}

/** A stretch of text in one style. Lengths are in the text's own space, before its transform. */
export type TextRun = {
  /** The characters. */
  text: string
  /** The font's PostScript name. */
  font: string
  /** The size as stored. */
  fontSize: number
  /** The size after the transform, in pixels. */
  renderedSize: number
  /** The fill. */
  color: Color
  /** The distance from the line before. With `autoLeading`, it is worked out from the size. */
  leading: number
  /** Whether the leading follows the size. */
  autoLeading: boolean
  /** Space after each character, in thousandths of an em. */
  tracking: number
  /** Whether the font's own kerning applies. */
  autoKerning: boolean
  /** Space set by hand, in thousandths of an em. */
  kerning: number
  /** 1 is the glyphs' own width. */
  horizontalScale: number
  /** 1 is the glyphs' own height. */
  verticalScale: number
  /** How far the glyphs are raised. */
  baselineShift: number
  /** Thickens the glyphs. */
  fauxBold: boolean
  /** Slants the glyphs. */
  fauxItalic: boolean
  /** Capitals in place of small letters. */
  caps: Caps
  /** Superscript or subscript. */
  script: Script
  /** A line below. */
  underline: boolean
  /** A line through. */
  strikethrough: boolean
  /** Standard ligatures. */
  ligatures: boolean
  /** Discretionary ligatures. */
  discretionaryLigatures: boolean
  /** Keeps the run on one line. */
  noBreak: boolean
  /** Stands Latin glyphs upright in vertical text. */
  upright: boolean
  /** How much of the space around CJK glyphs is removed, from 0 to 1. */
  tsume: number
}

/** Threshold. */
export type Threshold = {
  /** The darkest level that turns white, from 1 to 255. */
  level: number
}

/** A video timeline. Times are in seconds. */
export type Timeline = {
  /** Frames in a second. */
  frameRate: number
  /** Its length. */
  duration: number
  /** Where the work area starts and ends. */
  workArea: [number, number]
  /** The layers that are on it, topmost first. */
  clips: Array<Clip>
}

/** What is read beyond the canvas. */
export type UndefinedAreas = 'repeat' | 'wrap'

/** Unsharp Mask. */
export type UnsharpMask = {
  /** A percentage, from 1 to 500. */
  amount: number
  /** From 0.1 to 1,000. */
  radius: number
  /** In levels, from 0 to 255. */
  threshold: number
}

/** A vector mask, which is also the outline of a shape layer. */
export type VectorMaskSettings = {
  /** The outline, in pixels. */
  subpaths: Array<Subpath>
  /** Whether a mask with no subpaths shows everything. */
  startsFilled: boolean
  /** Swaps inside and outside. */
  inverted: boolean
  /** How much it hides, from 0 to 1. */
  density: number
  /** The blur, in pixels. */
  feather: number
  /** Whether it applies. */
  enabled: boolean
  /** Whether it moves with the layer in Photoshop. */
  linked: boolean
}

/** Vibrance. */
export type Vibrance = {
  /** From -100 to 100. */
  vibrance: number
  /** From -100 to 100. */
  saturation: number
}

/** How text or a smart object is bent. */
export type Warp = {
  /** The shape. */
  style: WarpStyle
  /** From -100 to 100. */
  bend: number
  /** From -100 to 100. */
  horizontalDistortion: number
  /** From -100 to 100. */
  verticalDistortion: number
  /** The direction of a preset. */
  orientation: Orientation
  /** The area that is bent. */
  bounds?: Bounds
  /** The mesh of a custom warp. */
  mesh?: WarpMesh
  /** The parameters of a cylinder. */
  values?: Array<number>
}

/** A grid of Bézier patches, in the contents' own pixels. */
export type WarpMesh = {
  /** Control points in a row. */
  columns: number
  /** Rows of control points. */
  rows: number
  /** The control points, row by row. */
  points: Array<Point>
  /** Where the patches meet across the contents, edges included. Empty for one patch. */
  columnEdges: Array<number>
  /** Where the patches meet down the contents, edges included. Empty for one patch. */
  rowEdges: Array<number>
}

/** A preset warp, or `'custom'` for a mesh. */
export type WarpStyle =
  | 'none'
  | 'custom'
  | 'arc'
  | 'arc-lower'
  | 'arc-upper'
  | 'arch'
  | 'bulge'
  | 'shell-lower'
  | 'shell-upper'
  | 'flag'
  | 'wave'
  | 'fish'
  | 'rise'
  | 'fisheye'
  | 'inflate'
  | 'squeeze'
  | 'twist'
  | 'cylinder'
