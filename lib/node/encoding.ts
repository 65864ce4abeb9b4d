// Turns pixels into image files with sharp.
import type { Sharp } from 'sharp'
import { unlessAborted } from '../core/abort'
import type { Placed, Samples } from '../core/bitmap'
import type { Answer } from '../core/call'
import { PsdError } from '../core/errors'
import type { Drawn, Encoding } from '../core/export'
import { copyOf, samplesIn } from '../core/memory'
import { inTurn, loadSharp } from './sharp'

const MM_PER_INCH = 25.4
/** The pixels per inch that sharp takes. */
const LOWEST_DENSITY = 1
export const HIGHEST_DENSITY = 100_000
const LONGEST_DELAY = 65_535

function toWords(floats: Float32Array): Uint16Array {
  const words = new Uint16Array(floats.length)
  for (let index = 0; index < words.length; index++)
    words[index] = Math.min(1, Math.max(0, floats[index]!)) * 65535 + 0.5
  return words
}

/** sharp reads `samples` on other threads, so nothing else may be able to free them. */
export function pipelineOf(
  { width, height, resolution }: Omit<Placed, 'left' | 'top' | 'source'>,
  samples: Samples,
  frames = 1,
): Sharp {
  const pipeline = loadSharp()(samples instanceof Float32Array ? toWords(samples) : samples, {
    raw: { width, height: height * frames, channels: 4, ...(frames > 1 && { pageHeight: height }) },
    limitInputPixels: false,
  })
  const [across, down] = [resolution.horizontal, resolution.vertical].map((ppi) =>
    ppi > 0 ? Math.min(Math.max(ppi, LOWEST_DENSITY), HIGHEST_DENSITY) : 72,
  ) as [number, number]
  pipeline
    .withDensity(across)
    .tiff({ compression: 'deflate', xres: across / MM_PER_INCH, yres: down / MM_PER_INCH, force: false })
  return samples.BYTES_PER_ELEMENT === 1 ? pipeline : pipeline.toColourspace('rgb16')
}

/** Floats in a TIFF are linear light. */
export const asLight = (pipeline: Sharp): Sharp => pipeline.toColourspace('scrgb').tiff({ predictor: 'float' })

/** sharp takes no raw CMYK and no profile for raw pixels, but it leaves those of a TIFF alone. */
function ownColorPipeline(tiff: Samples, { mode, depth }: NonNullable<Encoding['ownColor']>): Sharp {
  const isGray = mode === 'grayscale' || mode === 'bitmap'
  const space = mode === 'cmyk' ? 'cmyk' : depth === 16 ? (isGray ? 'grey16' : 'rgb16') : isGray ? 'b-w' : 'srgb'
  return loadSharp()(tiff, { limitInputPixels: false, unlimited: true })
    .pipelineColourspace(space)
    .toColourspace(space)
    .keepIccProfile()
}

function toPipeline(
  { value, reply }: Answer<Drawn>,
  { format, quality, hasPalette, isOpaque, ownColor }: Encoding,
): Sharp {
  // Only sharp sees these, so they can stay on loan.
  const samples = samplesIn(reply.memory!.buffer, reply.memory!.depth)
  const pipeline = ownColor ? ownColorPipeline(samples, ownColor) : pipelineOf(value, samples, value.delays.length || 1)
  if (isOpaque && !ownColor) pipeline.flatten({ background: 'white' })
  if (format === 'tiff') return samples instanceof Float32Array ? asLight(pipeline) : pipeline.tiff()
  if (format === 'png') return pipeline.png({ palette: hasPalette })
  const delay = value.delays.map((seconds) => Math.min(LONGEST_DELAY, Math.max(0, Math.round(seconds * 1000))))
  const timing = delay.length > 0 ? { delay, loop: Math.min(LONGEST_DELAY, value.repeats) } : {}
  if (format === 'gif') return pipeline.gif({ ...timing, keepDuplicateFrames: true })
  // At the best qualities, halved colour would be what shows most.
  const chromaSubsampling = ownColor || (quality ?? 0) >= 90 ? '4:4:4' : undefined
  return pipeline.toFormat(format, format === 'webp' ? { quality, ...timing } : { quality, chromaSubsampling })
}

export function encode(drawn: Answer<Drawn>, encoding: Encoding, signal?: AbortSignal): Promise<Buffer> {
  const encoded = inTurn(async () => {
    signal?.throwIfAborted()
    try {
      return Buffer.from(await copyOf(await toPipeline(drawn, encoding).toBuffer()))
    } catch (cause) {
      const message = `The picture cannot be written as ${encoding.format}: ${(cause as Error).message}`
      throw new PsdError('ERR_PSD_UNSUPPORTED', message, { cause })
    }
  })
  return unlessAborted(encoded, signal)
}
