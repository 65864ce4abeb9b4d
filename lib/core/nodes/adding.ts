// Adding nodes, which the document and groups both do.
import * as check from '../check'
import { type ReplaceContentsOptions, spanOf, toContentsOptions } from '../edits/contents'
import { FILTER_OPTIONS, type FilterDraft, mapLoaderOf, toFilters } from '../edits/filters'
import { type Contents, loaderOf, sendPictures } from '../edits/pictures'
import { svgScale, type PixelSource, PLACE_OPTIONS, type PlaceOptions, toPayload } from '../edits/pixels'
import { sendText, TEXT_OPTIONS, type TextDraft, type TextOptions, toDraft } from '../edits/typesetting'
import { knownOptions, namesOf } from '../option-names'
import { signalOf } from '../options'
import type {
  Adjustment,
  Artboard,
  Blending,
  Bounds,
  Color,
  Effects,
  Fill,
  Point,
  Rect,
  ShapeStroke,
  VectorMaskSettings,
  Warp,
} from '../values'
import type { Group } from './group'
import type { Layer } from './layer'
import type { PsdNode } from './node'
import { type Draft, type LayerProperties, PROPERTIES, toChange } from './properties'

/** A new group. */
export interface AddGroupOptions extends LayerProperties {
  /** Its place among its siblings: 0, the top, by default. */
  index?: number
  /** Its vector mask. */
  vectorMask?: Draft<VectorMaskSettings>
  /** Its effects. */
  effects?: Draft<Effects>
  /** Its advanced blending settings. */
  blending?: Draft<Blending>
}

/** A new layer, made of at most one of `pixels`, `fill` and `adjustment`. With none, it is empty. */
export interface AddLayerOptions extends AddGroupOptions, PlaceOptions {
  /** Its pixels, which are converted to the document's mode, depth and profile. */
  pixels?: PixelSource
  /** Makes it a fill layer, or with `vectorMask` a shape. */
  fill?: Draft<Fill>
  /** Makes it an adjustment layer. */
  adjustment?: Draft<Adjustment>

  /** A shape's stroke. */
  stroke?: Draft<ShapeStroke>
}

/** A new text layer. Unless it is given a name, it is named after its first line. */
export interface AddTextLayerOptions extends AddGroupOptions, TextOptions {
  /** The string, or the string with its styles and geometry. The default style is ArialMT, 12 pixels, black. */
  text: string | TextDraft
  /** Moves the text's origin to the right. Point text is aligned on its origin, and a box is measured from it. */
  left?: number
  /** Moves the text's origin down. For point text it is on the first baseline. */
  top?: number
}

/** A bend for a new smart object: a preset with its amounts, or a mesh. */
export interface WarpDraft extends Partial<Omit<Warp, 'bounds' | 'mesh' | 'values'>> {
  /** Four rows of four Bézier control points, where 0 to 1 spans the frame. */
  points?: readonly Point[]
}

/** A new smart object. With neither `bounds` nor `corners` it keeps its size, and is centred and shrunk to fit the canvas. */
export interface AddSmartObjectOptions
  extends AddGroupOptions, PlaceOptions, Omit<ReplaceContentsOptions, 'name' | 'fit'> {
  /** What it shows, which is embedded. */
  contents: Contents
  /** Its frame. */
  bounds?: Bounds
  /** Its frame, clockwise from the top left, which may be in perspective. */
  corners?: readonly Point[]
  /** `'contain'` by default within `bounds`, and `'fill'` within `corners`. */
  fit?: ReplaceContentsOptions['fit']
  /** Bends it within its frame. */
  warp?: WarpDraft
  /** Its smart filters, in the order that they apply. */
  filters?: readonly FilterDraft[]
}

/** What makes a group an artboard. */
export interface ArtboardDraft extends Partial<Pick<Artboard, 'preset'>> {
  /** Its frame on the canvas. */
  bounds: Rect
  /** White by default. `null` makes it transparent. */
  background?: Draft<Color> | null
}

/** A new artboard. */
export interface AddArtboardOptions extends AddGroupOptions, ArtboardDraft {}

const GROUP_OPTIONS = namesOf<AddGroupOptions>()([...PROPERTIES, 'index', 'vectorMask', 'effects', 'blending'])
const LAYER_OPTIONS = namesOf<AddLayerOptions>()([
  ...GROUP_OPTIONS,
  ...PLACE_OPTIONS,
  'pixels',
  'fill',
  'adjustment',
  'stroke',
])
const TEXT_LAYER_OPTIONS = namesOf<AddTextLayerOptions>()([...GROUP_OPTIONS, ...TEXT_OPTIONS, 'text', 'left', 'top'])

const SMART_OBJECT_OPTIONS = namesOf<AddSmartObjectOptions>()([
  ...GROUP_OPTIONS,
  ...PLACE_OPTIONS,
  ...FILTER_OPTIONS,
  'contents',
  'bounds',
  'corners',
  'fit',
  'interpolation',
  'warp',
  'filters',
])
const ARTBOARD_OPTIONS = namesOf<AddArtboardOptions>()([...GROUP_OPTIONS, 'bounds', 'background', 'preset'])

/** A copy, so that the caller may go on changing their own. */
const toParts = ({ vectorMask, effects, blending }: AddGroupOptions, more?: object): unknown =>
  JSON.parse(check.json({ vectorMask, effects, blending, ...more }))

export const toPlace = (parent: PsdNode, { index = 0 }: AddGroupOptions): { parent: number; index: number } => ({
  parent: parent.index,
  index: check.integer('index', index, 0, 2 ** 31),
})

export function addGroup(parent: PsdNode, options: AddGroupOptions): Group {
  const change = toChange(knownOptions('addGroup', options, GROUP_OPTIONS))
  const group = [toPlace(parent, options), change, toParts(options)]
  return parent.session.node(parent.session.edit({ addGroup: group })) as Group
}

export async function addLayer(parent: PsdNode, options: AddLayerOptions): Promise<Layer> {
  const { session } = parent
  const signal = signalOf(options)
  const { pixels, fill, adjustment, vectorMask, stroke } = knownOptions('addLayer', options, LAYER_OPTIONS)
  if ([pixels, fill, adjustment].filter((content) => content !== undefined).length > 1) {
    throw new TypeError('Expected at most one of pixels, fill and adjustment')
  }
  if (stroke && !(fill && vectorMask)) throw new TypeError('Expected a fill and a vectorMask beside the stroke')
  const layer = [toPlace(parent, options), toChange(options), toParts(options, { fill, adjustment, stroke })]
  const { value } = await session.editAsync<number>(signal, async () => {
    signal?.throwIfAborted()
    if (pixels === undefined) return { value: session.edit({ addLayer: layer }), warnings: [] }
    const { rgba, spool } = await toPayload(pixels, options, {
      limits: session.origin.limits,
      isDeep: parent.root.depth > 8,
      left: 0,
      top: 0,
    })
    return session.send({ addLayer: [...layer, rgba] }, { signal, payloads: [spool] })
  })
  return session.node(value) as Layer
}

export async function addTextLayer(parent: PsdNode, options: AddTextLayerOptions): Promise<Layer> {
  const change = toChange(knownOptions('addTextLayer', options, TEXT_LAYER_OPTIONS))
  const draft = toDraft(options.text)
  const [a, b, c, d, e, f] = draft.transform ?? [1, 0, 0, 1, 0, 0]
  const offset = (name: 'left' | 'top'): number => check.optional(check.number, name, options[name], -1e8, 1e8) ?? 0
  draft.transform = [a, b, c, d, e + offset('left'), f + offset('top')]
  const value = draft.value ?? draft.runs?.map(({ text }) => text).join('') ?? ''
  change.name ??= /\S[^\r\n]{0,59}/u.exec(value)?.[0] ?? 'Text'
  const layer = [toPlace(parent, options), change, toParts(options), draft]
  const added = await sendText<number>(parent.session, options, (native) => ({ addTextLayer: [...layer, native] }))
  return parent.session.node(added.value) as Layer
}

/** A value that was read from a transparent artboard has a preset and no background, and stays transparent. */
export function toArtboard(artboard: ArtboardDraft): unknown {
  const {
    bounds,
    preset,
    background = preset === undefined ? { r: 255, g: 255, b: 255 } : null,
  } = check.object('artboard', artboard)
  return {
    bounds: check.object('bounds', bounds),
    background: background === 'transparent' ? null : background,
    preset: preset ?? '',
  }
}

export function addArtboard(root: PsdNode, options: AddArtboardOptions): Group {
  const {
    name = 'Artboard',
    bounds,
    preset = '',
    background = { r: 255, g: 255, b: 255 },
  } = knownOptions('addArtboard', options, ARTBOARD_OPTIONS)
  const parts = toParts(options, { artboard: toArtboard({ bounds, preset, background }) })
  return root.session.node(
    root.session.edit({ addGroup: [toPlace(root, options), toChange({ ...options, name }), parts] }),
  ) as Group
}

function cornersOf({ bounds, corners }: AddSmartObjectOptions): Point[] | undefined {
  const place = (name: string, value: number): number => check.number(name, value, -1e8, 1e8)
  if (bounds !== undefined && corners !== undefined) throw new TypeError('Expected bounds or corners, but not both')
  if (corners !== undefined) {
    if (check.array('corners', corners).length !== 4)
      throw check.expected('corners', 'four points', corners, RangeError)
    return corners.map((at, index) => ({
      x: place(`corners[${index}].x`, at?.x),
      y: place(`corners[${index}].y`, at?.y),
    }))
  }
  if (bounds === undefined) return undefined
  const edge = (name: keyof Bounds): number => place(`bounds.${name}`, check.object('bounds', bounds)[name])
  const [left, top, right, bottom] = [edge('left'), edge('top'), edge('right'), edge('bottom')]
  if (right <= left || bottom <= top) throw check.expected('bounds', 'a rectangle with an area', bounds, RangeError)
  return [
    { x: left, y: top },
    { x: right, y: top },
    { x: right, y: bottom },
    { x: left, y: bottom },
  ]
}

export async function addSmartObject(parent: PsdNode, options: AddSmartObjectOptions): Promise<Layer> {
  const { session } = parent
  const { contents, interpolation, warp, filters = [] } = knownOptions('addSmartObject', options, SMART_OBJECT_OPTIONS)
  if (contents === undefined) throw check.expected('contents', 'a picture or a document', contents)
  const [signal, corners] = [signalOf(options), cornersOf(options)]
  const fitting = toContentsOptions(contents, { fit: options.fit ?? (options.corners && 'fill'), interpolation })
  const change = toChange({ ...options, name: options.name ?? fitting.name ?? 'Smart Object' })
  fitting.name ??= change.name?.replace(/[^\p{L}\p{N} _-]/gu, '_').slice(0, 100)
  const [left, top] = (['left', 'top'] as const).map((name) => check.optional(check.coordinate, name, options[name]))
  const placing = JSON.parse(check.json({ corners, left, top, warp, filters: toFilters(filters) }))
  const pick = fitting.fit === 'contain' ? Math.min : Math.max
  const load = loaderOf(
    session,
    ['contents', contents],
    signal,
    (facts) => corners && svgScale(facts, spanOf([corners]), pick),
  )
  const [layer, loaders] = [
    [toPlace(parent, options), change, toParts(options), placing, fitting],
    [load, mapLoaderOf(session, options)],
  ]
  const { value } = await session.rework(signal, () =>
    sendPictures(session, ['addSmartObject', ...layer], loaders, signal),
  )
  return session.node(value) as Layer
}
