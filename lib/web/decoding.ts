// Reads other image formats with the browser's own decoders.
import * as check from '../core/check'
import { checkSize, type Decoded, type Decoding, type ImageFacts, type ImageFile } from '../core/edits/pixels'
import { PsdError } from '../core/errors'
import { canvasOf } from './encoding'
import { factsOf } from './image-facts'

/** As the core has them in 32-bit memory. */
const DEFAULT_LIMITS = { pixels: 5e8, memory: 2 ** 30 }
const DRAWABLE = /^\[object (ImageBitmap|OffscreenCanvas|HTML(Canvas|Image|Video)Element)]$/

const isSvg = (bytes: Uint8Array): boolean =>
  /^\s*<[^]*?(?<=<)svg[\s>]/.test(new TextDecoder().decode(bytes.subarray(0, 4096)))

/** Only an element draws SVG, which it does without running a script or fetching anything. A worker has none. */
async function toImage(bytes: Uint8Array): Promise<ImageBitmap | HTMLImageElement> {
  const parts = [new Uint8Array(bytes)]
  if (!isSvg(bytes)) return createImageBitmap(new Blob(parts))
  if (typeof Image === 'undefined') throw new Error('a worker cannot draw SVG')
  const image = new Image()
  image.src = URL.createObjectURL(new Blob(parts, { type: 'image/svg+xml' }))
  await image.decode().finally(() => URL.revokeObjectURL(image.src))
  return image
}

async function decode(source: ImageFile, { limits, scale = 1 }: Decoding): Promise<Decoded> {
  const given = source instanceof Blob ? await source.arrayBuffer() : source
  const bytes = check.isBytes(given) ? check.bytes('pixels', given) : undefined
  const checkSides = ({ width, height }: { width: number; height: number }): void =>
    checkSize(width * height, width * height * 8, { ...DEFAULT_LIMITS, ...limits })
  checkSides((bytes && factsOf(bytes)) ?? { width: 0, height: 0 })
  const image = await (bytes ? toImage(bytes) : createImageBitmap(given as ImageBitmapSource))
  try {
    const [width, height] = [Math.round(image.width * scale), Math.round(image.height * scale)]
    checkSides({ width, height })
    const context = canvasOf(width, height)
    context.drawImage(image, 0, 0, width, height)
    return { width, height, data: context.getImageData(0, 0, width, height).data }
  } finally {
    if ('close' in image) image.close()
  }
}

export async function decodeImage(source: ImageFile, to: Decoding): Promise<Decoded> {
  if (!check.isBytes(source) && !(source instanceof Blob) && !DRAWABLE.test(Object.prototype.toString.call(source)))
    throw check.expected('pixels', 'raw RGBA, the bytes or the Blob of an image file, a canvas or an image', source)
  return decode(source, to).catch((cause: Error) => {
    if (cause instanceof PsdError) throw cause
    throw new PsdError('ERR_PSD_UNSUPPORTED', `The new image cannot be read: ${cause.message}`, { cause })
  })
}

export async function describeImage(bytes: Uint8Array): Promise<ImageFacts | undefined> {
  const known = factsOf(bytes)
  const image = known ? undefined : await toImage(bytes).catch(() => undefined)
  if (!image) return known
  const facts = {
    format: 'close' in image ? 'other' : 'svg',
    width: image.width,
    height: image.height,
    isTurned: false,
  }
  if ('close' in image) image.close()
  return facts
}
