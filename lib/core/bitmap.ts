import type { Answer } from './call'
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

/** What a `Bitmap` has on every host. */
export abstract class BitmapData {
  /** Pixels in a row. */
  readonly width: number
  /** Rows. */
  readonly height: number
  /** Where its left edge lies on the canvas, before any change of size. */
  readonly left: number
  /** Where its top edge lies on the canvas, before any change of size. */
  readonly top: number
  /** Red, green, blue and alpha. */
  readonly channels = 4
  /** Bits in a sample. */
  readonly depth: 8 | 16 | 32
  /** The samples. Floats run from 0 to 1, and past 1 where a 32-bit document is brighter than white. */
  readonly data: Samples
  /** Pixels per inch: the document's, times any change of size. */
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
}
