// New contents for a smart object: the pixels to draw, and the file to embed.
import * as check from '../check'
import { PsdError } from '../errors'
import { host } from '../host'
import { spoolBytes } from '../input'
import { copyOf } from '../memory'
import type { Spool } from '../native'
import type { PsdDocument } from '../nodes/document'
import type { Layer } from '../nodes/layer'
import { PsdNode } from '../nodes/node'
import { knownOptions, namesOf } from '../option-names'
import { type Abortable, signalOf } from '../options'
import { probe } from '../probe'
import type { Placement } from '../values'
import { type ImageFacts, type PixelSource, svgScale, toPayload } from './pixels'

/** Raw RGBA, whatever sharp reads, a PSD or PSB as a path or as bytes, or an open document. */
export type Contents = PixelSource | PsdDocument

/** What becomes of a picture whose shape is not that of the old contents: it is padded, cropped or stretched. */
export type ContentsFit = 'contain' | 'cover' | 'fill'

/** How contents are replaced. */
export interface ReplaceContentsOptions extends Abortable {
  /** `'contain'` by default. The picture is centred, and the frame stays where it is. */
  fit?: ContentsFit
  /** The embedded file's name. Its extension follows what is embedded. */
  name?: string
}

/** What `replaceContents()` did. */
export interface ReplaceContentsResult {
  /** What was not drawn, such as smart filters. They are added to `doc.warnings` too. */
  warnings: string[]
}

const CONTENTS_OPTIONS = namesOf<ReplaceContentsOptions>()(['fit', 'name', 'signal'])
/** The formats that every Photoshop reads. Any other is embedded as a PNG. */
const EXTENSIONS: Record<string, string | undefined> = { png: 'png', jpeg: 'jpg', tiff: 'tif' }

async function isDocument(bytes: Uint8Array): Promise<boolean> {
  try {
    await probe(bytes)
    return true
  } catch (error) {
    if (!(error instanceof PsdError)) throw error
    return error.code !== 'ERR_PSD_NOT_PSD' && bytes.length > 0
  }
}

/** The extension and the resolution of a file that can be embedded as it is. */
function embeddable({ format, isTurned, density }: ImageFacts): [string, number] | undefined {
  const extension = EXTENSIONS[format]
  // A picture that its EXIF turns is embedded as it is drawn.
  return extension && !isTurned ? [extension, density || 72] : undefined
}

/** The most pixels that the contents span, across and down, in any layer that shows them. */
function neededSize(layer: Layer): [number, number] {
  const placementOf = (of: Layer): Placement | undefined => of.plain('smartObject')
  const id = placementOf(layer)?.id
  const all = [layer, ...layer.root.layers].filter(({ kind }) => kind === 'smart-object').map(placementOf)
  const frames = all.flatMap((placement) => (placement && placement.id === id ? [placement.perspective] : []))
  const longest = (...edges: [number, number][]): number =>
    frames
      .flatMap((at) => edges.map(([from, to]) => Math.hypot(at[to]!.x - at[from]!.x, at[to]!.y - at[from]!.y)))
      .reduce((a, b) => Math.max(a, b), 0)
  return [longest([0, 1], [3, 2]), longest([0, 3], [1, 2])]
}

export async function replaceContents(
  layer: Layer,
  contents: Contents,
  options: ReplaceContentsOptions,
): Promise<ReplaceContentsResult> {
  const { session, index } = layer
  const { limits } = session.origin
  const signal = signalOf(knownOptions('replaceContents', options, CONTENTS_OPTIONS))
  if (layer.kind !== 'smart-object') throw new TypeError('Only a smart object can take contents')
  const path = check.isPath(contents) ? host.path('contents', contents) : undefined
  const name = check.optional(check.string, 'name', options.name) ?? path
  const native = {
    fit: check.oneOf('fit', options.fit ?? 'contain', ['contain', 'cover', 'fill']),
    name: name === undefined ? undefined : host.stem(name).slice(0, 250),
  }
  if (contents instanceof PsdNode && contents.type !== 'document') {
    throw check.expected('contents', 'a picture or a document', contents)
  }
  // Asked for now, since it waits for that document's edits, and those may come to include this one.
  const saving = contents instanceof PsdNode ? contents.toBuffer({ signal }) : undefined
  saving?.catch(() => {})

  const { warnings } = await session.editAsync(signal, async () => {
    const source =
      path === undefined ? ((await saving) ?? (contents as PixelSource)) : await host.readFile(path, limits, signal)
    const given = check.isBytes(source) ? check.bytes('contents', source) : undefined
    // The caller's bytes are read more than once, and by sharp too, so they must not change or go meanwhile.
    const bytes = given && source === contents ? new Uint8Array(await copyOf(given)) : given
    const payloads: Spool[] = []
    try {
      if (bytes && (await isDocument(bytes))) {
        payloads.push(await spoolBytes(bytes, limits, signal))
        return await session.send({ placeDocument: [index, native] }, { signal, payloads })
      }
      const facts = bytes && (await host.describeImage(bytes))
      const to = {
        limits,
        isDeep: layer.root.depth > 8,
        left: 0,
        top: 0,
        scale: facts && svgScale(facts, neededSize(layer), native.fit === 'contain' ? Math.min : Math.max),
      }
      const { rgba, spool } = await toPayload(bytes ?? source, { signal }, to)
      payloads.push(spool)
      const file = facts && embeddable(facts)
      if (bytes && file) payloads.push(await spoolBytes(bytes, limits, signal))
      return await session.send({ placePixels: [index, native, rgba, file ?? null] }, { signal, payloads })
    } finally {
      for (const payload of payloads) payload.discard()
    }
  })
  return { warnings }
}
