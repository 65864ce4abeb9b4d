// Adding nodes, which the document and groups both do.
import * as check from '../check'
import { type PixelSource, PLACE_OPTIONS, type PlaceOptions, toPayload } from '../edits/pixels'
import { sendText, TEXT_OPTIONS, type TextDraft, type TextOptions, toDraft } from '../edits/typesetting'
import { knownOptions, namesOf } from '../option-names'
import { signalOf } from '../options'
import type { Adjustment, Blending, Effects, Fill, ShapeStroke, VectorMaskSettings } from '../values'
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
