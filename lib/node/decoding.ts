// Reads other image formats with sharp.
import type { Sharp } from 'sharp'
import * as check from '../core/check'
import { checkSize, type Decoded, type Decoding, type ImageFacts, type ImageFile } from '../core/edits/pixels'
import { PsdError } from '../core/errors'
import { copyOf } from '../core/memory'
import { HIGHEST_DENSITY } from './encoding'
import { checkPath, withFile } from './files'
import { inTurn, loadSharp } from './sharp'

const SVG_DENSITY = 72

/** Whether a pipeline converts to a profile of its own, which sharp has no public way to tell. */
const setsProfile = (image: Sharp): boolean =>
  !!(image as { options?: { withIccProfile?: string } }).options?.withIccProfile

async function toRaw(image: Sharp, to: Decoding): Promise<Decoded> {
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

async function toInput(source: ImageFile): Promise<string | Uint8Array | undefined> {
  // sharp reads on other threads, and would go on reading memory that the caller had transferred and freed.
  if (check.isBytes(source)) return new Uint8Array(await copyOf(check.bytes('pixels', source)))
  if (!check.isPath(source)) {
    if (typeof source?.clone === 'function') return undefined
    throw check.expected('pixels', 'raw RGBA, a Bitmap, or something that sharp reads', source)
  }
  const path = checkPath('pixels', source)
  // sharp's own error for a missing file has no code.
  await withFile(path, (fs) => fs.access(path))
  return path
}

export async function decodeImage(source: ImageFile, to: Decoding): Promise<Decoded> {
  const input = await toInput(source)
  const settings = {
    limitInputPixels: false,
    autoOrient: true,
    density: to.scale && Math.min(SVG_DENSITY * to.scale, HIGHEST_DENSITY),
  }
  try {
    return await toRaw(input === undefined ? (source as Sharp).clone() : loadSharp()(input, settings), to)
  } catch (cause) {
    if (cause instanceof PsdError) throw cause
    throw new PsdError('ERR_PSD_UNSUPPORTED', `The new image cannot be read: ${(cause as Error).message}`, { cause })
  }
}

export async function describeImage(bytes: Uint8Array): Promise<ImageFacts | undefined> {
  const sharp = loadSharp()
  try {
    const {
      format,
      width,
      height,
      density,
      orientation = 1,
    } = await sharp(bytes, { limitInputPixels: false }).metadata()
    return { format, width, height, density, isTurned: orientation !== 1 }
  } catch {
    return undefined
  }
}
