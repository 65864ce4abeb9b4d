// Encodes a thumbnail's pixels with sharp.
import type { Sharp } from 'sharp'
import { unlessAborted } from '../core/abort'
import { PsdError } from '../core/errors'
import { LONGEST_SIDE } from '../core/export'
import { copyOf } from '../core/memory'
import { type Embedded, type Encoded, type Found, MOST_EMBEDDED_PIXELS, type Plan, squared } from '../core/thumbnail'
import { inTurn, loadSharp } from './sharp'

/** The embedded JPEG, with its colours in order and its pixels square. */
async function mended(jpeg: Uint8Array, { isBgr, pixelAspectRatio }: Embedded): Promise<Sharp> {
  const sharp = loadSharp()
  const stored = sharp(jpeg, { limitInputPixels: MOST_EMBEDDED_PIXELS })
  if (!isBgr && pixelAspectRatio === 1) return stored
  const { width, height } = await stored.metadata()
  stored.resize(...squared(width, height, pixelAspectRatio), { fit: 'fill' })
  // prettier-ignore
  if (isBgr) stored.recomb([[0, 0, 1], [0, 1, 0], [1, 0, 0]])
  const { data, info } = await stored.raw().toBuffer({ resolveWithObject: true })
  return sharp(data, { raw: info })
}

async function toPipeline({ value, reply }: Found, plan: Plan): Promise<Sharp> {
  const sharp = loadSharp()
  // Only sharp sees these, so they can stay on loan.
  const bytes = new Uint8Array(reply.memory!.buffer)
  const { width, height, fit, background: [r, g, b, alpha] = [0, 0, 0, 0] } = plan
  const fillsBox = fit !== 'inside' && fit !== 'outside'
  // A JPEG is laid on white, and so is its padding.
  const isOpaque = plan.format === 'jpeg'
  const level = (share: number): number => 255 * (isOpaque ? share * alpha + 1 - alpha : share)
  const background = { r: level(r), g: level(g), b: level(b), alpha: isOpaque ? 1 : alpha }
  const resize = { width, height, fit, background, withoutEnlargement: !fillsBox }
  if ('isBgr' in value) return (await mended(bytes, value)).resize(resize)
  if (Math.max(value.width, value.height) > LONGEST_SIDE[plan.format]) {
    throw new PsdError('ERR_PSD_UNSUPPORTED', `${plan.format} cannot hold ${value.width} by ${value.height} pixels`)
  }
  const channels = (bytes.length / (value.width * value.height)) as 3 | 4
  const pipeline = sharp(bytes, {
    raw: { width: value.width, height: value.height, channels },
    limitInputPixels: false,
  })
  if (isOpaque && channels === 4) pipeline.flatten({ background: 'white' })
  return fillsBox ? pipeline.resize(resize) : pipeline
}

async function encode(found: Found, plan: Plan): Promise<Encoded> {
  const { format, quality } = plan
  // At these efforts the files are a few percent larger, and made several times faster.
  const settings = { webp: { quality, effort: 2 }, avif: { quality, effort: 2 }, jpeg: { quality }, png: {} }[format]

  try {
    const pipeline = await toPipeline(found, plan)
    const { data, info } = await pipeline.toFormat(format, settings).toBuffer({ resolveWithObject: true })
    return { data: Buffer.from(await copyOf(data)), format, width: info.width, height: info.height }
  } catch (cause) {
    throw 'isBgr' in found.value
      ? new PsdError('ERR_PSD_CORRUPT', 'The embedded thumbnail is damaged', { cause })
      : cause
  }
}

export function encodeThumbnail(found: Found, plan: Plan, signal?: AbortSignal): Promise<Encoded> {
  const encoding = inTurn(async () => {
    signal?.throwIfAborted()
    return encode(found, plan)
  })
  return unlessAborted(encoding, signal)
}
