// Pictures on their way into a document, as RGBA that the native side owns.
import type { FilePath, HostImage } from '#host'
import { unlessAborted } from '../abort'
import type { CallOptions } from '../call'
import * as check from '../check'
import { PsdError } from '../errors'
import { host } from '../host'
import { spoolBytes } from '../input'
import type { Spool } from '../native'
import { namesOf } from '../option-names'
import type { Abortable } from '../options'
import type { Limits, Rect } from '../values'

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

/** Raw RGBA, an image file, or an image of the host's own kind. */
export type PixelSource = RawPixels | FilePath | Uint8Array | ArrayBuffer | HostImage

export type ImageFile = Exclude<PixelSource, RawPixels>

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

export interface Decoding {
  limits: Partial<Limits>
  /** Whether more than 8 bits are worth keeping. */
  isDeep: boolean
  /** How much larger than it says an SVG is drawn. */
  scale?: number
}

export interface Destination extends Decoding {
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

export interface ImageFacts {
  format: string
  width: number
  height: number
  /** Pixels per inch. */
  density?: number
  /** Whether its EXIF turns or mirrors it. */
  isTurned: boolean
}

export interface Decoded extends RawPixels {
  /** The profile of 16-bit samples that are not sRGB yet. */
  icc?: Uint8Array
}

const isRaw = (source: unknown): source is RawPixels =>
  typeof source === 'object' && source !== null && 'data' in source

export async function toPayload(source: PixelSource, options: PlaceOptions, to: Destination): Promise<Payload> {
  const decoded = isRaw(source) ? undefined : await unlessAborted(host.decodeImage(source, to), options.signal)
  const raw = decoded ?? (source as RawPixels)
  const { data } = raw
  const width = check.integer('pixels.width', raw.width, 0, 300_000)
  const height = check.integer('pixels.height', raw.height, 0, 300_000)
  if (!check.isArrayOf(data, 'Uint8Array', 'Uint8ClampedArray', 'Uint16Array', 'Float32Array')) {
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

const LONGEST_SVG_SIDE = 16_000

/** An SVG is drawn at the size that it has to span, and not enlarged from the size that it names. */
export function svgScale(
  { format, width, height }: ImageFacts,
  [across, down]: [number, number],
  pick = Math.max,
): number | undefined {
  if (format !== 'svg') return undefined
  return Math.max(1, Math.min(pick(across / width, down / height), LONGEST_SVG_SIDE / Math.max(width, height)))
}

/** Decodes the contents of smart objects for a render, which makes do with their stored pixels where that fails. */
export const decoderFor =
  (limits: Partial<Limits>, isDeep: boolean): CallOptions['decoder'] =>
  async (call, file, size) => {
    const facts = await host.describeImage(file)
    if (!facts) return
    try {
      const { rgba, spool } = await toPayload(
        file,
        {},
        { limits, isDeep, left: 0, top: 0, scale: svgScale(facts, size) },
      )
      call.receivePicture(check.json(rgba), spool)
    } catch (error) {
      if (!(error instanceof PsdError || error instanceof RangeError)) throw error
    }
  }
