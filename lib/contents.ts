// New contents for a smart object: the pixels to draw, and the file to embed.
import { parse } from 'node:path'
import { unlessAborted } from './abort'
import type { Spool } from './addon'
import * as check from './check'
import { PsdError } from './errors'
import { spoolBytes } from './input'
import { ownCopyInSlices } from './memory'
import type { PsdDocument } from './nodes/document'
import type { Layer } from './nodes/layer'
import { PsdNode } from './nodes/node'
import { probe } from './open'
import { type Abortable, signalOf } from './options'
import { checkSize, type PixelSource, toPayload } from './pixels'
import { loadSharp } from './sharp'
import type { Limits } from './values'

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

/** The formats that every Photoshop reads. Any other is embedded as a PNG. */
const EXTENSIONS: Record<string, string | undefined> = { png: 'png', jpeg: 'jpg', tiff: 'tif' }

async function readFile(path: string, limits: Partial<Limits>, signal?: AbortSignal): Promise<Uint8Array> {
  const fs = require('node:fs/promises') as typeof import('node:fs/promises')
  checkSize(0, (await fs.stat(path)).size, limits)
  return unlessAborted(fs.readFile(path, { signal }), signal)
}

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
async function embeddable(bytes: Uint8Array): Promise<[string, number] | undefined> {
  const { format, orientation = 1, density } = await loadSharp()(bytes, { limitInputPixels: false }).metadata()
  const extension = EXTENSIONS[format]
  // A picture that its EXIF turns is embedded as it is drawn.
  return extension && orientation === 1 ? [extension, density || 72] : undefined
}

export async function replaceContents(
  layer: Layer,
  contents: Contents,
  options: ReplaceContentsOptions,
): Promise<ReplaceContentsResult> {
  const { session, index } = layer
  const { limits } = session.origin
  const signal = signalOf(options)
  if (layer.kind !== 'smart-object') throw new TypeError('Only a smart object can take contents')
  const path = typeof contents === 'string' || contents instanceof URL ? check.path('contents', contents) : undefined
  const name = check.optional(check.string, 'name', options.name) ?? path
  const native = {
    fit: check.optional(check.oneOf, 'fit', options.fit, ['contain', 'cover', 'fill']) ?? 'contain',
    name: name === undefined ? undefined : parse(name).name.slice(0, 250),
  }
  if (contents instanceof PsdNode && contents.type !== 'document') {
    throw check.expected('contents', 'a picture or a document', contents)
  }
  // Asked for now, since it waits for that document's edits, and those may come to include this one.
  const saving = contents instanceof PsdNode ? contents.toBuffer({ signal }) : undefined
  saving?.catch(() => {})

  const { warnings } = await session.editAsync(signal, async () => {
    const source =
      path === undefined ? ((await saving) ?? (contents as PixelSource)) : await readFile(path, limits, signal)
    const given = check.isBytes(source) ? check.bytes('contents', source) : undefined
    // The caller's bytes are read more than once, and by sharp too, so they must not change or go meanwhile.
    const bytes = given && source === contents ? await ownCopyInSlices(given) : given
    const payloads: Spool[] = []
    try {
      if (bytes && (await isDocument(bytes))) {
        payloads.push(await spoolBytes(bytes, limits, signal))
        return await session.send({ placeDocument: [index, native] }, { signal, payloads })
      }
      const to = { limits, isDeep: layer.root.depth > 8, left: 0, top: 0 }
      const { rgba, spool } = await toPayload(bytes ?? source, { signal }, to)
      payloads.push(spool)
      const file = bytes && (await embeddable(bytes))
      if (bytes && file) payloads.push(await spoolBytes(bytes, limits, signal))
      return await session.send({ placePixels: [index, native, rgba, file ?? null] }, { signal, payloads })
    } finally {
      for (const payload of payloads) payload.discard()
    }
  })
  return { warnings }
}
