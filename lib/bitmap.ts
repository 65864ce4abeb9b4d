import type { OutputInfo, Sharp } from 'sharp'

import type { Answer } from './call'
import * as check from './check'
import { inTurn, loadSharp } from './sharp'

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
}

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
    this.source = value.source
    this.warnings = warnings
  }

  /**
   * A sharp pipeline on a copy of these pixels. Deep ones stay at 16 bits in the formats that can hold that.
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
    const pipeline = /\.(jpe?g|jpe|jfif)$/i.test(file) ? this.sharp().flatten({ background: 'white' }) : this.sharp()
    return inTurn(() => pipeline.toFile(file))
  }
}

function toWords(floats: Float32Array): Uint16Array {
  const words = new Uint16Array(floats.length)
  for (let index = 0; index < words.length; index++)
    words[index] = Math.min(1, Math.max(0, floats[index]!)) * 65535 + 0.5
  return words
}
