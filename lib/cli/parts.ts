// The pictures that `export` can make of a document.
import { posix } from 'node:path'
import {
  type Exported,
  type ExportOptions,
  type Group,
  type Layer,
  type PsdDocument,
  PsdError,
  type Rect,
} from 'psd-napi'
import { withoutImageExtension } from './output'

export interface Selection {
  document?: boolean
  layers?: boolean
  groups?: boolean
  assets?: boolean
  artboards?: boolean
  comps?: boolean
  slices?: boolean
  'no-auto-slices'?: boolean
  path?: string[]
}

export interface Part {
  /** What the manifest says of it. */
  about: { type: string; name: string; id?: number; path?: string; kind?: string; visible?: boolean; origin?: string }
  /** The folders that it goes in, and its name there. */
  folders: string[]
  stem: string
  /** An asset's name settles its format. */
  extension?: string
  /** Gives nothing for a part that lies off the canvas. */
  draw(options: ExportOptions): Promise<Exported | undefined>
}

const placed = (folder: string, name: string): Pick<Part, 'folders' | 'stem'> => ({
  folders: [folder],
  stem: withoutImageExtension(name),
})

function nodePart(node: Group | Layer, folder: string): Part {
  const { id, name, path, visible } = node
  const [type, kind] = node.type === 'layer' ? ['layer', node.kind] : [node.artboard ? 'artboard' : 'group']
  return {
    about: { type, name, id, path, kind, visible },
    ...placed(folder, name),
    draw: (options) => node.export(options),
  }
}

function compParts(doc: PsdDocument): Part[] {
  return doc.layerComps.map(({ id, name }) => ({
    about: { type: 'comp', name, id },
    ...placed('comps', name),
    async draw(options) {
      const view = doc.withComp(id)
      return view.export(options).finally(() => view.close())
    },
  }))
}

function sliceParts(doc: PsdDocument, selection: Selection): Part[] {
  const isOnCanvas = ({ left, top, right, bottom }: Rect): boolean =>
    Math.min(right, doc.width) > Math.max(left, 0) && Math.min(bottom, doc.height) > Math.max(top, 0)
  const wanted = doc.slices.filter(({ origin }) => origin !== 'auto' || !selection['no-auto-slices'])
  return wanted.map(({ id, origin, bounds, ...slice }) => {
    const name = slice.name || `slice-${id}`
    const { left, top, right, bottom } = bounds
    const region = { left, top, width: right - left, height: bottom - top }
    return {
      about: { type: 'slice', name, id, origin },
      ...placed('slices', name),
      draw: async (options) => (isOnCanvas(bounds) ? doc.export({ ...options, region }) : undefined),
    }
  })
}

function assetParts(doc: PsdDocument): Part[] {
  return doc.assets().map((asset) => {
    const { file, node, comp } = asset
    const { dir, name, ext } = posix.parse(file)
    return {
      about: { type: 'asset', name: file, id: node?.id ?? comp, path: node?.path },
      folders: dir.split('/').filter(Boolean),
      stem: name,
      extension: ext,
      draw: ({ scale, color, background, fonts, fallback, signal }) =>
        asset.export({ scale, color, background, fonts, fallback, signal }),
    }
  })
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
    document: (): Part[] => [
      {
        about: { type: 'document', name },
        folders: [],
        stem: withoutImageExtension(name),
        draw: (options) => doc.export(options),
      },
    ],
    layers: () => doc.layers.map((layer) => nodePart(layer, 'layers')),
    groups: () => doc.groups.filter((group) => !group.artboard).map((group) => nodePart(group, 'groups')),
    assets: () => assetParts(doc),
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
