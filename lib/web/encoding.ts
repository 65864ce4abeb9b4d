// Turns pixels into image files with the browser's own encoders.
import { unlessAborted } from '../core/abort'
import type { Answer } from '../core/call'
import { PsdError } from '../core/errors'
import type { Drawn, Encoding } from '../core/export'
import { type Embedded, type Encoded, type Found, MOST_EMBEDDED_PIXELS, type Plan, squared } from '../core/thumbnail'
import { factsOf } from './image-facts'
import type { Bytes } from './types'

type Format = { format: string; quality?: number; isOpaque?: boolean }

/** As on the other host. */
const USUAL_QUALITY = 80

const unsupported = (what: string, cause?: unknown): PsdError =>
  new PsdError('ERR_PSD_UNSUPPORTED', `This browser cannot write ${what}`, { cause })

export function canvasOf(width: number, height: number): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true })!
  context.imageSmoothingQuality = 'high'
  return context
}

/** A browser that lacks a format gives a PNG. */
async function encoded(canvas: OffscreenCanvas, { format, quality = USUAL_QUALITY }: Format): Promise<Blob> {
  return canvas.convertToBlob({ type: `image/${format}`, quality: quality / 100 }).catch((cause: unknown) => {
    throw unsupported(`${canvas.width} by ${canvas.height} pixels as ${format}`, cause)
  })
}

async function canvasWith(
  pixels: ImageData,
  { format, isOpaque = format === 'jpeg' }: Format,
): Promise<OffscreenCanvas> {
  const { width, height } = pixels
  if (!isOpaque) {
    // A 2D canvas multiplies by alpha, and so loses the colour of faint pixels.
    const canvas = new OffscreenCanvas(width, height)
    canvas
      .getContext('bitmaprenderer')!
      .transferFromImageBitmap(await createImageBitmap(pixels, { premultiplyAlpha: 'none' }))
    return canvas
  }
  const context = canvasOf(width, height)
  context.putImageData(pixels, 0, 0)
  Object.assign(context, { globalCompositeOperation: 'destination-over', fillStyle: 'white' }).fillRect(
    0,
    0,
    width,
    height,
  )
  return context.canvas
}

export async function blobOf(pixels: ImageData, wanted: Format): Promise<Blob> {
  const canvas = await canvasWith(pixels, wanted).catch((cause: unknown) => {
    throw unsupported(`${pixels.width} by ${pixels.height} pixels`, cause)
  })
  const blob = await encoded(canvas, wanted)
  if (blob.type !== `image/${wanted.format}`) throw unsupported(wanted.format)
  return blob
}

const bytesOf = async (blob: Blob): Promise<Bytes> => new Uint8Array(await blob.arrayBuffer())

export async function encode(
  { value, reply }: Answer<Drawn>,
  encoding: Encoding,
  signal?: AbortSignal,
): Promise<Bytes> {
  const { buffer, depth } = reply.memory!
  if (encoding.ownColor) throw unsupported(`${encoding.format} in the document's colour; use tiff`)
  if (encoding.format === 'tiff') throw unsupported("tiff in sRGB; use color: 'document'")
  if (value.delays.length > 0) throw unsupported('an animation; export each withFrame()')
  if (depth !== 8) throw unsupported(`${encoding.format} at ${depth} bits`)
  const pixels = new ImageData(new Uint8ClampedArray(buffer), value.width, value.height)
  return unlessAborted(blobOf(pixels, encoding).then(bytesOf), signal)
}

/** The core leaves out the alpha of an opaque thumbnail. */
function toImageData(buffer: ArrayBuffer, width: number, height: number): ImageData {
  const samples = new Uint8ClampedArray(buffer)
  if (samples.length === 4 * width * height) return new ImageData(samples, width, height)
  const pixels = new ImageData(width, height)
  const words = new Uint32Array(pixels.data.buffer)
  for (let to = 0, from = 0; to < words.length; to++, from += 3)
    words[to] = samples[from]! | (samples[from + 1]! << 8) | (samples[from + 2]! << 16) | (255 << 24)
  return pixels
}

/** The embedded JPEG, with its colours in order and its pixels square. */
async function mended(jpeg: ArrayBuffer, { isBgr, pixelAspectRatio }: Embedded): Promise<ImageData> {
  const { width = Infinity, height = Infinity } = factsOf(new Uint8Array(jpeg)) ?? {}
  const image = width * height <= MOST_EMBEDDED_PIXELS && (await createImageBitmap(new Blob([jpeg])).catch(() => {}))
  if (!image) throw new PsdError('ERR_PSD_CORRUPT', 'The embedded thumbnail is damaged')
  const size = squared(width, height, pixelAspectRatio)
  const context = canvasOf(...size)
  context.drawImage(image, 0, 0, ...size)
  const pixels = context.getImageData(0, 0, ...size)
  if (isBgr) for (let at = 0; at < pixels.data.length; at += 4) pixels.data.subarray(at, at + 3).reverse()
  return pixels
}

/** Brings a picture to the plan's box, where the core has not: it neither pads nor enlarges. */
async function fitted(
  pixels: ImageData,
  { width = Infinity, height = Infinity, fit, background }: Plan,
): Promise<ImageData> {
  const fillsBox = fit !== 'inside' && fit !== 'outside'
  const pick = fit === 'cover' || fit === 'outside' ? Math.max : Math.min
  const scale = Math.min(fillsBox ? Infinity : 1, pick(width / pixels.width, height / pixels.height))
  const scaled = (side: number): number => Math.max(1, Math.round(side * scale))
  const drawn = fit === 'fill' ? ([width, height] as const) : ([scaled(pixels.width), scaled(pixels.height)] as const)
  const box = fillsBox ? ([width, height] as const) : drawn
  if (box[0] === pixels.width && box[1] === pixels.height) return pixels
  const context = canvasOf(...box)
  const place = [Math.round((box[0] - drawn[0]) / 2), Math.round((box[1] - drawn[1]) / 2), ...drawn] as const
  const [r, g, b, alpha] = background ?? [0, 0, 0, 0]
  context.fillStyle = `rgb(${r * 255} ${g * 255} ${b * 255} / ${alpha})`
  context.fillRect(0, 0, ...box)
  context.clearRect(...place)
  context.drawImage(await createImageBitmap(pixels), ...place)
  return context.getImageData(0, 0, ...box)
}

async function thumbnailOf({ value, reply, warnings }: Found, plan: Plan): Promise<Encoded> {
  const { buffer } = reply.memory!
  const found = 'isBgr' in value ? await mended(buffer, value) : toImageData(buffer, value.width, value.height)
  const pixels = await fitted(found, plan)
  const blob = await encoded(await canvasWith(pixels, plan), plan)
  const isAsAsked = blob.type === `image/${plan.format}`
  if (!isAsAsked) warnings.push(`This browser cannot write ${plan.format}, so the thumbnail is a PNG`)
  return {
    data: await bytesOf(blob),
    format: isAsAsked ? plan.format : 'png',
    width: pixels.width,
    height: pixels.height,
  }
}

export const encodeThumbnail = (found: Found, plan: Plan, signal?: AbortSignal): Promise<Encoded> =>
  unlessAborted(thumbnailOf(found, plan), signal)
