// Making layer comps and slices.
import * as check from '../check'
import type { PsdDocument } from '../nodes/document'
import type { Group } from '../nodes/group'
import type { Layer } from '../nodes/layer'
import { PsdNode } from '../nodes/node'
import type { Draft } from '../nodes/properties'
import { knownOptions, namesOf } from '../option-names'
import type { Slice } from '../parts/stored'
import type { LayerComp, SliceInfo } from '../values'

/** A new layer comp. It records all three kinds of state, unless told otherwise. */
export interface AddLayerCompOptions extends Partial<
  Pick<LayerComp, 'comment' | 'visibility' | 'position' | 'appearance'>
> {
  /** Its name. */
  name: string
}

/** A slice as it may be given. It needs `bounds` or a `layer`. */
export interface SliceDraft extends Draft<SliceInfo> {
  /** The layer or group whose bounds it follows. */
  layer?: Group | Layer
}

const COMP_OPTIONS = namesOf<AddLayerCompOptions>()(['name', 'comment', 'visibility', 'position', 'appearance'])

export function addLayerComp(doc: PsdDocument, options: AddLayerCompOptions): LayerComp {
  const {
    name,
    comment = '',
    visibility = true,
    position = true,
    appearance = true,
  } = knownOptions('addLayerComp', options, COMP_OPTIONS)
  doc.session.edit({ addComp: { name: check.string('name', name), comment, visibility, position, appearance } })
  return doc.layerComps.at(-1)!
}

function following(doc: PsdDocument, layer: Group | Layer): Draft<SliceInfo> {
  if (!(layer instanceof PsdNode) || layer.root !== doc || layer.id === undefined) {
    throw check.expected('layer', "one of this document's layers or groups, with an id", layer)
  }
  const { id, name, left, top, right, bottom } = layer
  return { origin: 'layer', layerId: id, name, bounds: { left, top, right, bottom } }
}

export function setSlices(doc: PsdDocument, slices: readonly SliceDraft[]): void {
  const ids = check.array('slices', slices).map((slice, index) => check.object(`slices[${index}]`, slice).id ?? 0)
  let last = ids.reduce((a, b) => Math.max(a, b), 0)
  const all = slices.map(({ layer, ...slice }) => ({
    ...(layer && following(doc, layer)),
    ...slice,
    id: slice.id ?? ++last,
  }))
  doc.session.edit({ slices: all })
}

export function addSlice(doc: PsdDocument, slice: SliceDraft): Slice {
  setSlices(doc, [...doc.plain<SliceInfo[]>('slices'), slice])
  return doc.slices.findLast(({ origin }) => origin !== 'auto')!
}
