// The pictures that `export` can make of a document.
import { type Bitmap, type Group, type ImageOptions, type Layer, type PsdDocument, PsdError, type Rect } from 'psd-napi'

export interface Selection {
  document?: boolean
  layers?: boolean
  artboards?: boolean
  comps?: boolean
  slices?: boolean
  'no-auto-slices'?: boolean
  path?: string[]
}

export interface Part {
  /** What the manifest says of it. */
  about: { type: string; name: string; id?: number; path?: string; kind?: string; visible?: boolean; origin?: string }
  /** The folder for its kind. The document itself has none. */
  folder?: string
  /** Gives nothing for a part that lies off the canvas. */
  draw(options: ImageOptions): Promise<Bitmap | undefined>
}

function nodePart(node: Group | Layer, folder: string): Part {
  const { id, name, path, visible } = node
  const [type, kind] = node.type === 'layer' ? ['layer', node.kind] : [node.artboard ? 'artboard' : 'group']
  return { about: { type, name, id, path, kind, visible }, folder, draw: (options) => node.render(options) }
}

function compParts(doc: PsdDocument): Part[] {
  return doc.layerComps.map(({ id, name }) => ({
    about: { type: 'comp', name, id },
    folder: 'comps',
    async draw(options) {
      const view = doc.withComp(id)
      return view.image(options).finally(() => view.close())
    },
  }))
}

function sliceParts(doc: PsdDocument, selection: Selection): Part[] {
  const isOnCanvas = ({ left, top, right, bottom }: Rect): boolean =>
    Math.min(right, doc.width) > Math.max(left, 0) && Math.min(bottom, doc.height) > Math.max(top, 0)
  const wanted = doc.slices.filter(({ origin }) => origin !== 'auto' || !selection['no-auto-slices'])
  return wanted.map((slice) => ({
    about: { type: 'slice', name: slice.name || `slice-${slice.id}`, id: slice.id, origin: slice.origin },
    folder: 'slices',
    draw: async (options) => (isOnCanvas(slice.bounds) ? slice.image(options) : undefined),
  }))
}

/** Comparing whole paths also finds the names that hold a slash. */
function nodesAt(doc: PsdDocument, path: string): (Group | Layer)[] {
  const nodes = [...doc.childrenAtPath(path), ...doc.descendants().filter((node) => node.path === path)]
  if (nodes.length === 0) throw new PsdError('ERR_PSD_NOT_FOUND', `There is no layer or group at "${path}"`)
  return nodes
}

/** The parts that are asked for, and a warning for each kind of which the document has none. */
export function partsOf(doc: PsdDocument, name: string, selection: Selection): { parts: Part[]; warnings: string[] } {
  const finders = {
    document: (): Part[] => [{ about: { type: 'document', name }, draw: (options) => doc.image(options) }],
    layers: () => doc.layers.map((layer) => nodePart(layer, 'layers')),
    artboards: () => doc.artboards.map((artboard) => nodePart(artboard, 'artboards')),
    comps: () => compParts(doc),
    slices: () => sliceParts(doc, selection),
    path: () => [...new Set(selection.path?.flatMap((path) => nodesAt(doc, path)))].map((at) => nodePart(at, 'paths')),
  }
  const asked = (Object.keys(finders) as (keyof typeof finders)[]).filter((kind) => selection[kind])
  const found = (asked.length > 0 ? asked : ['document' as const]).map((kind) => ({ kind, parts: finders[kind]() }))
  return {
    parts: found.flatMap(({ parts }) => parts),
    warnings: found.filter(({ parts }) => parts.length === 0).map(({ kind }) => `The document has no ${kind}`),
  }
}
