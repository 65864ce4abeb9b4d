// Pictures and documents on their way to being a smart object's contents or a displacement map.
import * as check from '../check'
import { PsdError } from '../errors'
import { host } from '../host'
import { spoolBytes } from '../input'
import { copyOf } from '../memory'
import type { Spool } from '../native'
import type { PsdDocument } from '../nodes/document'
import { PsdNode } from '../nodes/node'
import { probe } from '../probe'
import type { Edited, Session } from '../session'
import { type ImageFacts, type PixelSource, toPayload } from './pixels'

/** Any source of pixels, a PSD or PSB file, or an open document. */
export type Contents = PixelSource | PsdDocument

/** Adds a picture's payloads to a request's, and describes them. */
export type Loader = (payloads: Spool[]) => Promise<unknown>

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

/** An open document's bytes are asked for at once, since they wait for its edits, and those may come to include ours. */
export function settled(name: string, contents: Contents, signal?: AbortSignal): PixelSource | Promise<Uint8Array> {
  if (!(contents instanceof PsdNode)) return contents
  if (contents.type !== 'document') throw check.expected(name, 'a picture or a document', contents)
  const saving = contents.toBuffer({ signal })
  saving.catch(() => {})
  return saving
}

/** `scaleOf` says how much larger than its own size an SVG is drawn. */
export function loaderOf(
  session: Session,
  [name, contents]: [string, Contents],
  signal: AbortSignal | undefined,
  scaleOf?: (facts: ImageFacts) => number | undefined,
): Loader {
  const { limits } = session.origin
  const path = check.isPath(contents) ? host.path(name, contents) : undefined
  const ready = settled(name, contents, signal)
  return async (payloads) => {
    const whole = path === undefined ? await ready : await host.readFile(path, limits, signal)
    const source = whole instanceof Blob ? await whole.arrayBuffer() : whole
    const given = check.isBytes(source) ? check.bytes(name, source) : undefined
    // The caller's bytes are read more than once, and by sharp too, so they must not change or go meanwhile.
    const bytes = given && source === contents ? new Uint8Array(await copyOf(given)) : given
    if (bytes && (await isDocument(bytes))) {
      payloads.push(await spoolBytes(bytes, limits, signal))
      return {}
    }
    const facts = bytes && (await host.describeImage(bytes))
    const to = { limits, isDeep: session.summary.header.depth > 8, left: 0, top: 0, scale: facts && scaleOf?.(facts) }
    const { rgba, spool } = await toPayload(bytes ?? source, { signal }, to)
    payloads.push(spool)
    const file = facts && embeddable(facts)
    if (bytes && file) payloads.push(await spoolBytes(bytes, limits, signal))
    return { rgba, file }
  }
}

/** Sends a request whose last arguments describe these pictures. */
export async function sendPictures<T>(
  session: Session,
  [name, ...first]: [string, ...unknown[]],
  loaders: (Loader | undefined)[],
  signal: AbortSignal | undefined,
): Promise<Edited<T>> {
  const payloads: Spool[] = []
  const described: unknown[] = []
  try {
    for (const load of loaders) described.push(load ? await load(payloads) : null)
    return await session.send({ [name]: [...first, ...described] }, { signal, payloads })
  } finally {
    for (const payload of payloads) payload.discard()
  }
}
