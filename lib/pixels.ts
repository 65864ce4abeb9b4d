// Pictures on their way into a document, as RGBA that the native side owns.
import { types } from 'node:util'
import type { Sharp } from 'sharp'
import { unlessAborted } from './abort'
import type { Spool } from './addon'
import * as check from './check'
import { PsdError } from './errors'
import { spoolBytes } from './input'
import { ownCopyInSlices } from './memory'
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

export interface Payload {
  rgba: { bounds: Rect; depth: number }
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

export async function decode(
  source: Exclude<PixelSource, RawPixels>,
  to: Pick<Destination, 'limits' | 'isDeep'>,
): Promise<RawPixels> {
  const isFile = typeof source === 'string' || source instanceof URL
  if (!isFile && !check.isBytes(source) && typeof source?.clone !== 'function') {
    throw check.expected('pixels', 'raw RGBA, a Bitmap, or something that sharp reads', source)
  }
  // sharp's own error for a missing file has no code.
  if (isFile)
    await (require('node:fs/promises') as typeof import('node:fs/promises')).access(check.path('pixels', source))
  // sharp reads on other threads, and would go on reading memory that the caller had transferred and freed.
  const copy = check.isBytes(source) ? await ownCopyInSlices(check.bytes('pixels', source)) : undefined
  try {
    const input = isFile ? check.path('pixels', source) : (copy ?? source)
    const image =
      isFile || check.isBytes(input)
        ? loadSharp()(input as Uint8Array, { limitInputPixels: false, autoOrient: true })
        : (input as Sharp).clone()
    const { width, height, depth } = await image.metadata()
    const isDeep = to.isDeep && depth !== 'uchar'
    checkSize(width * height, width * height * (isDeep ? 16 : 8), to.limits)
    const raw = image
      .toColourspace(isDeep ? 'rgb16' : 'srgb')
      .ensureAlpha()
      .raw({ depth: isDeep ? 'ushort' : 'uchar' })
    const { data, info } = await inTurn(() => raw.toBuffer({ resolveWithObject: true }))
    return {
      width: info.width,
      height: info.height,
      data: isDeep ? new Uint16Array(data.buffer, data.byteOffset, data.length / 2) : data,
    }
  } catch (cause) {
    if (cause instanceof PsdError) throw cause
    throw new PsdError('ERR_PSD_UNSUPPORTED', `The new image cannot be read: ${(cause as Error).message}`, { cause })
  }
}

export const isRaw = (source: unknown): source is RawPixels =>
  typeof source === 'object' && source !== null && 'data' in source

export async function toPayload(source: PixelSource, options: PlaceOptions, to: Destination): Promise<Payload> {
  const raw = isRaw(source) ? source : await unlessAborted(decode(source, to), options.signal)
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
    rgba: { bounds: { left, top, right: left + width, bottom: top + height }, depth: data.BYTES_PER_ELEMENT * 8 },
    spool: await spoolBytes(bytes, to.limits, options.signal),
  }
}
