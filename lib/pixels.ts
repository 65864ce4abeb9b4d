// Pictures on their way into a document, as RGBA that the native side owns.
import { types } from 'node:util'
import type { Sharp } from 'sharp'
import { unlessAborted } from './abort'
import type { Spool } from './addon'
import * as check from './check'
import { PsdError } from './errors'
import { withFile } from './files'
import { spoolBytes } from './input'
import { ownCopyInSlices } from './memory'
import { namesOf } from './option-names'
import type { Abortable } from './options'
import { inTurn, loadSharp } from './sharp'
import type { Limits, Rect } from './values'

/** Interleaved sRGB with straight alpha. A `Bitmap` is one, and so is a canvas's `ImageData`. */
export interface RawPixels {
  /** Pixels in a row. */
  width: number
  /** Rows. */
  height: number
  /** Four samples a pixel. Floats run from 0 to 1. */
  data: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array
  /** Where the left edge goes, unless the call says. */
  left?: number
  /** Where the top edge goes, unless the call says. */
  top?: number
}

/** Raw RGBA, or whatever sharp reads: a path, the bytes of an image file, or a pipeline. */
export type PixelSource = RawPixels | string | URL | Uint8Array | ArrayBuffer | Sharp

/** Where new pixels go. */
export interface PlaceOptions extends Abortable {
  /** The column of their left edge. */
  left?: number
  /** The row of their top edge. */
  top?: number
}

export const PLACE_OPTIONS = namesOf<PlaceOptions>()(['left', 'top', 'signal'])

export interface Payload {
  rgba: { bounds: Rect; depth: number; icc?: Uint8Array }
  spool: Spool
}

export interface Destination {
  limits: Partial<Limits>
  /** Whether more than 8 bits are worth keeping. */
  isDeep: boolean
  left: number
  top: number
}

const DEFAULT_PIXELS = 1e9
const DEFAULT_MEMORY = 2 ** 32

export function checkSize(pixels: number, bytes: number, limits: Partial<Limits>): void {
  for (const [value, most, unit, option] of [
    [pixels, limits.pixels ?? DEFAULT_PIXELS, 'pixels', 'pixels'],
    [bytes, limits.memory ?? DEFAULT_MEMORY, 'bytes of memory', 'memory'],
  ] as const) {
    if (value <= most) continue
    throw new PsdError(
      'ERR_PSD_LIMIT',
      `The new image needs ${value} ${unit}, over the limit of ${most}; raise limits.${option} to allow it`,
    )
  }
}

interface Decoded extends RawPixels {
  /** The profile of 16-bit samples that are not sRGB yet. */
  icc?: Uint8Array
}

/** Whether a pipeline converts to a profile of its own, which sharp has no public way to tell. */
const setsProfile = (image: Sharp): boolean =>
  !!(image as { options?: { withIccProfile?: string } }).options?.withIccProfile

async function toRaw(image: Sharp, to: Pick<Destination, 'limits' | 'isDeep'>): Promise<Decoded> {
  const { width, height, depth, space, icc } = await image.metadata()
  // sharp would take these through Display P3, and leave them there.
  const isTagged = icc !== undefined && space === 'rgb16' && !setsProfile(image)
  const isDeep = isTagged || (to.isDeep && depth !== 'uchar')
  checkSize(width * height, width * height * (isDeep ? 16 : 8), to.limits)
  if (isTagged) image.keepIccProfile()
  image.toColourspace(isDeep ? 'rgb16' : 'srgb').ensureAlpha()
  const raw = image.clone().raw({ depth: isDeep ? 'ushort' : 'uchar' })
  const { data, info } = await inTurn(() => raw.toBuffer({ resolveWithObject: true }))
  // Raw output of a grey pipeline is one channel, without its alpha. A file keeps that.
  if (info.channels !== 4) {
    const file = await inTurn(() => image.png({ compressionLevel: 0, palette: false }).toBuffer())
    return toRaw(loadSharp()(file, { limitInputPixels: false, ignoreIcc: true }), to)
  }
  const samples = isDeep ? new Uint16Array(data.buffer, data.byteOffset, data.length / 2) : data
  return { width: info.width, height: info.height, data: samples, icc: isTagged ? icc : undefined }
}

async function decode(
  source: Exclude<PixelSource, RawPixels>,
  to: Pick<Destination, 'limits' | 'isDeep'>,
): Promise<Decoded> {
  const isFile = typeof source === 'string' || source instanceof URL
  if (!isFile && !check.isBytes(source) && typeof source?.clone !== 'function') {
    throw check.expected('pixels', 'raw RGBA, a Bitmap, or something that sharp reads', source)
  }
  // sharp's own error for a missing file has no code.
  const path = isFile ? check.path('pixels', source) : undefined
  if (path !== undefined) await withFile(path, (fs) => fs.access(path))
  // sharp reads on other threads, and would go on reading memory that the caller had transferred and freed.
  const copy = check.isBytes(source) ? await ownCopyInSlices(check.bytes('pixels', source)) : undefined
  try {
    const input = path ?? copy ?? source
    const image =
      isFile || check.isBytes(input)
        ? loadSharp()(input as Uint8Array, { limitInputPixels: false, autoOrient: true })
        : (input as Sharp).clone()
    return await toRaw(image, to)
  } catch (cause) {
    if (cause instanceof PsdError) throw cause
    throw new PsdError('ERR_PSD_UNSUPPORTED', `The new image cannot be read: ${(cause as Error).message}`, { cause })
  }
}

export const isRaw = (source: unknown): source is RawPixels =>
  typeof source === 'object' && source !== null && 'data' in source

export async function toPayload(source: PixelSource, options: PlaceOptions, to: Destination): Promise<Payload> {
  const decoded = isRaw(source) ? undefined : await unlessAborted(decode(source, to), options.signal)
  const raw = decoded ?? (source as RawPixels)
  const { data } = raw
  const width = check.integer('pixels.width', raw.width, 0, 300_000)
  const height = check.integer('pixels.height', raw.height, 0, 300_000)
  if (
    ![types.isUint8Array, types.isUint8ClampedArray, types.isUint16Array, types.isFloat32Array].some((is) => is(data))
  ) {
    throw check.expected('pixels.data', 'a Uint8Array, a Uint16Array or a Float32Array', data)
  }
  if (data.length !== width * height * 4)
    throw check.expected('pixels.data.length', `${width * height * 4}`, data.length, RangeError)
  const left = check.coordinate('left', options.left ?? raw.left ?? to.left)
  const top = check.coordinate('top', options.top ?? raw.top ?? to.top)
  const bytes = data.length ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength) : new Uint8Array()
  return {
    rgba: {
      bounds: { left, top, right: left + width, bottom: top + height },
      depth: data.BYTES_PER_ELEMENT * 8,
      icc: decoded?.icc && new Uint8Array(decoded.icc),
    },
    spool: await spoolBytes(bytes, to.limits, options.signal),
  }
}
