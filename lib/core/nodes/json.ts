// The shape of toJSON(). What a node does not have is left out.
import { contentOf, type SparseText } from '../parts/text'
import type * as Values from '../values'
import type { PsdDocument } from './document'
import type { Group } from './group'
import type { Layer } from './layer'
import type { LayerNode } from './layer-node'
import type { PsdNode } from './node'

const COMMON = [
  'id',
  'name',
  'path',
  'visible',
  'opacity',
  'fillOpacity',
  'blendMode',
  'clipped',
  'locks',
  'colorLabel',
  'left',
  'top',
  'right',
  'bottom',
  'width',
  'height',
] as const
const COMMON_PARTS = ['effects', 'blending'] as const
const LAYER_PARTS = ['fill', 'stroke', 'adjustment'] as const
const OF_DOCUMENT = ['type', 'format', 'width', 'height', 'depth', 'colorMode', 'hasComposite'] as const
const DOCUMENT_PARTS = [
  'resolution',
  'pixelAspectRatio',
  'guides',
  'layerComps',
  'fonts',
  'extraChannels',
  'notes',
  'animation',
] as const

/** What groups and layers both have as plain data. */
export interface NodeJson extends Pick<LayerNode, (typeof COMMON | typeof COMMON_PARTS)[number]> {
  /** The pixel mask's settings. */
  mask?: Values.MaskSettings
  /** The vector mask. */
  vectorMask?: Values.VectorMaskSettings
}

/** A layer as plain data. A colour lookup's `table` is left empty. */
export interface LayerJson extends NodeJson, Pick<Layer, 'type' | 'kind' | (typeof LAYER_PARTS)[number]> {
  /** The text, without its EngineData. */
  text?: Values.TextContent
  /** The smart object, and what the document says of its file. */
  smartObject?: Values.Placement & { file?: Values.LinkedFileInfo }
}

/** A group as plain data. */
export interface GroupJson extends NodeJson, Pick<Group, 'type' | 'artboard'> {
  /** Topmost first. */
  children: (GroupJson | LayerJson)[]
}

/** A document as plain data. */
export interface DocumentJson extends Pick<PsdDocument, (typeof OF_DOCUMENT | typeof DOCUMENT_PARTS)[number]> {
  /** The slices. */
  slices: Values.SliceInfo[]
  /** The files behind smart objects. */
  linkedFiles: Values.LinkedFileInfo[]
  /** The patterns. */
  patterns: Values.PatternInfo[]
  /** The saved paths. */
  paths: Values.SavedPathInfo[]
  /** Topmost first. */
  children: (GroupJson | LayerJson)[]
  /** Whatever could not be read. */
  warnings: string[]
}

/** The values that are not undefined. */
function gather<T, Key extends keyof T>(keys: readonly Key[], valueOf: (key: Key) => T[Key]): Pick<T, Key> {
  const json = {} as Pick<T, Key>
  for (const key of keys) {
    const value = valueOf(key)
    if (value !== undefined) json[key] = value
  }
  return json
}

const pick = <T, Key extends keyof T>(from: T, keys: readonly Key[]): Pick<T, Key> => gather(keys, (key) => from[key])

/** Typed values as the document has them, whatever was done to the objects that the getters gave. */
const parts = <T extends PsdNode, Key extends keyof T & string>(node: T, keys: readonly Key[]): Pick<T, Key> =>
  gather(keys, (key) => node.plain<T[Key]>(key))

const nodeToJson = (node: LayerNode): NodeJson => ({
  ...pick(node, COMMON),
  ...parts(node, [...COMMON_PARTS, 'mask', 'vectorMask']),
})

function fileOf({ root }: Layer, id: string): Values.LinkedFileInfo | undefined {
  const files = root.cached('files for JSON', () => root.plain<Values.LinkedFileInfo[]>('linkedFiles'))
  return files.find((file) => file.id === id)
}

export function layerToJson(layer: Layer): LayerJson {
  const text = layer.kind === 'text' && layer.plain<SparseText | undefined>('text')
  const json: LayerJson = {
    ...pick(layer, ['type', 'kind']),
    ...parts(layer, LAYER_PARTS),
    ...nodeToJson(layer),
    ...(text && { text: contentOf(layer.session, text) }),
    ...parts(layer, ['smartObject']),
  }
  if (json.adjustment?.kind === 'color-lookup') json.adjustment.table = []
  const file = json.smartObject && fileOf(layer, json.smartObject.id)
  if (file) json.smartObject!.file = { ...file }
  return json
}

export function groupToJson(group: Group): GroupJson {
  return {
    type: group.type,
    ...parts(group, group.info.isArtboard ? ['artboard'] : []),
    ...nodeToJson(group),
    children: group.children.map((child) => child.toJSON()),
  }
}

export function documentToJson(document: PsdDocument): DocumentJson {
  return {
    ...pick(document, OF_DOCUMENT),
    ...parts(document, [...DOCUMENT_PARTS, 'slices', 'linkedFiles', 'patterns', 'paths']),
    children: document.children.map((child) => child.toJSON()),
    warnings: [...document.warnings],
  }
}
