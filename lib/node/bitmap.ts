import { dirname, extname } from 'node:path'
import type { FormatEnum, OutputInfo, Sharp } from 'sharp'
import { BitmapData } from '../core/bitmap'
import * as check from '../core/check'
import { asLight, pipelineOf } from './encoding'
import { checkPath, withFile } from './files'
import { inTurn } from './sharp'

const FORMATS: [RegExp, keyof FormatEnum | 'avif'][] = [
  [/\.(jpe?g|jpe|jfif)$/i, 'jpeg'],
  [/\.png$/i, 'png'],
  [/\.tiff?$/i, 'tiff'],
  [/\.webp$/i, 'webp'],
  [/\.avif$/i, 'avif'],
  [/\.gif$/i, 'gif'],
]

/** Interleaved RGBA with straight alpha. */
export class Bitmap extends BitmapData {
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
    const { data } = this
    if (data.length === 0) throw new RangeError('The bitmap is empty, so there is no image to make of it')
    // sharp reads on other threads, and would go on reading memory that the caller had transferred and freed.
    return pipelineOf(this, data instanceof Float32Array ? data : data.slice())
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
    const file = checkPath('path', path)
    const format = FORMATS.find(([pattern]) => pattern.test(file))?.[1]
    const pipeline = this.sharp()
    if (!format) return toRareFormat(pipeline, file)
    if (format === 'jpeg') pipeline.flatten({ background: 'white' })
    if (format === 'tiff' && this.depth === 32) asLight(pipeline)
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
