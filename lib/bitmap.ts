import { dirname, extname } from 'node:path'
import type { FormatEnum, OutputInfo, Sharp } from 'sharp'

import type { Answer } from './call'
import * as check from './check'
import { withFile } from './files'
import { inTurn, loadSharp } from './sharp'
import type { Resolution } from './values'

/** Samples of 8, 16 or 32 bits. */
export type Samples = Uint8Array | Uint16Array | Float32Array

/** Where a picture came from. */
export type PictureSource = 'composite' | 'layers' | 'embedded'

/** One plane's samples, just as stored. In a 1-bit document each is a byte: 0 for black and 255 for white. */
export interface Channel {
  /** Samples in a row. */
  width: number
  /** Rows. */
  height: number
  /** The samples, row by row. */
  data: Samples
}

/** @internal */
export interface Placed {
  left: number
  top: number
  width: number
  height: number
  source: PictureSource
  resolution: Resolution
}

const FORMATS: [RegExp, keyof FormatEnum | 'avif'][] = [
  [/\.(jpe?g|jpe|jfif)$/i, 'jpeg'],
  [/\.png$/i, 'png'],
  [/\.tiff?$/i, 'tiff'],
  [/\.webp$/i, 'webp'],
  [/\.avif$/i, 'avif'],
  [/\.gif$/i, 'gif'],
]
const MM_PER_INCH = 25.4

/** Interleaved RGBA with straight alpha. */
export class Bitmap {
  /** Pixels in a row. */
  readonly width: number
  /** Rows. */
  readonly height: number
  /** Where its left edge lies on the canvas, before any shrinking. */
  readonly left: number
  /** Where its top edge lies on the canvas, before any shrinking. */
  readonly top: number
  /** Red, green, blue and alpha. */
  readonly channels = 4
  /** Bits in a sample. */
  readonly depth: 8 | 16 | 32
  /** The samples. Floats run from 0 to 1, and past 1 where a 32-bit document is brighter than white. */
  readonly data: Samples
  /** Pixels per inch: the document's, and fewer if the picture was shrunk. */
  readonly resolution: Resolution
  /** Where the picture came from. */
  readonly source: PictureSource
  /** Whatever was damaged, left out or only approximated. */
  readonly warnings: string[]

  /** @internal */
  constructor({ value, warnings }: Answer<Placed>, data: Samples) {
    this.width = value.width
    this.height = value.height
    this.left = value.left
    this.top = value.top
    this.data = data
    this.depth = (this.data.BYTES_PER_ELEMENT * 8) as 8 | 16 | 32
    this.resolution = value.resolution
    this.source = value.source
    this.warnings = warnings
  }

  /**
   * A sharp pipeline on a copy of these pixels, with their resolution. Deep ones stay at 16 bits in the formats that can
   * hold that, and a TIFF is lossless.
   *
   * @example
   * ```ts
   * await bitmap.sharp().avif().toFile('out.avif')
   * ```
   */
  sharp(): Sharp {
    const { width, height, data } = this
    if (data.length === 0) throw new RangeError('The bitmap is empty, so there is no image to make of it')
    // sharp reads on other threads, and would go on reading memory that the caller had transferred and freed.
    const pipeline = loadSharp()(data instanceof Float32Array ? toWords(data) : data.slice(), {
      raw: { width, height, channels: 4 },
      limitInputPixels: false,
    })
    const [xres, yres] = [this.resolution.horizontal, this.resolution.vertical].map(
      (ppi) => (ppi >= 0.1 && ppi <= 1e6 ? ppi : 72) / MM_PER_INCH,
    ) as [number, number]
    pipeline.withDensity(xres * MM_PER_INCH).tiff({ compression: 'deflate', xres, yres, force: false })
    return this.depth === 8 ? pipeline : pipeline.toColourspace('rgb16')
  }

  /**
   * Writes an image file in the format that the extension names. A JPEG is laid on white.
   *
   * @example
   * ```ts
   * await (await layer.render()).toFile('logo.png')
   * ```
   */
  async toFile(path: string | URL): Promise<OutputInfo> {
    const file = check.path('path', path)
    const format = FORMATS.find(([pattern]) => pattern.test(file))?.[1]
    const pipeline = this.sharp()
    if (!format) return toRareFormat(pipeline, file)
    if (format === 'jpeg') pipeline.flatten({ background: 'white' })
    // Floats in a TIFF are linear light.
    if (format === 'tiff' && this.depth === 32) pipeline.toColourspace('scrgb').tiff({ predictor: 'float' })
    const { data, info } = await inTurn(() => pipeline.toFormat(format).toBuffer({ resolveWithObject: true }))
    // sharp's own errors for a file have no code.
    await withFile(file, (fs) => fs.writeFile(file, data))
    return info
  }
}

/** The formats that only sharp knows by their extensions, some of which are folders. */
async function toRareFormat(pipeline: Sharp, file: string): Promise<OutputInfo> {
  await withFile(dirname(file), (fs) => fs.access(dirname(file), fs.constants.W_OK))
  return inTurn(() => pipeline.toFile(file)).catch((error: Error) => {
    if (!error.message.startsWith('Unsupported output format')) throw error
    throw check.expected("the path's extension", '.png, .jpg, .webp, .avif, .gif or .tif', extname(file), RangeError)
  })
}

function toWords(floats: Float32Array): Uint16Array {
  const words = new Uint16Array(floats.length)
  for (let index = 0; index < words.length; index++)
    words[index] = Math.min(1, Math.max(0, floats[index]!)) * 65535 + 0.5
  return words
}
