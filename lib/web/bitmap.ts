import { BitmapData } from '../core/bitmap'
import * as check from '../core/check'
import { blobOf } from './encoding'

/** Interleaved RGBA with straight alpha. */
export class Bitmap extends BitmapData {
  /** For a canvas's `putImageData()`. At 8 bits it shares these pixels, and deeper ones are rounded. */
  toImageData(): ImageData {
    const { data, width, height } = this
    if (data.length === 0) throw new RangeError('The bitmap is empty, so there is no image to make of it')
    if (data instanceof Uint8Array)
      return new ImageData(new Uint8ClampedArray(data.buffer as ArrayBuffer), width, height)
    const factor = data instanceof Uint16Array ? 1 / 257 : 255
    return new ImageData(
      new Uint8ClampedArray(data.length).map((_, index) => data[index]! * factor),
      width,
      height,
    )
  }

  /** An image file, by the browser's own encoder: a PNG by default. `quality` runs from 1 to 100. A JPEG is laid on white. */
  async toBlob(format: 'png' | 'jpeg' | 'webp' = 'png', quality?: number): Promise<Blob> {
    check.oneOf('format', format, ['png', 'jpeg', 'webp'])
    return blobOf(this.toImageData(), { format, quality: check.optional(check.integer, 'quality', quality, 1, 100) })
  }
}
