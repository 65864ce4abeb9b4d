import type { Sharp } from 'sharp'
import { unlessAborted } from './abort'
import { addon } from './addon'
import type { PictureSource, Placed } from './bitmap'
import { type Answer, run } from './call'
import * as check from './check'
import { PsdError } from './errors'
import { type Input, resolve } from './input'
import { ownCopyInSlices } from './memory'
import { type Abortable, type Background, signalOf, toLimits, withImageOptions } from './options'
import { inTurn, loadSharp } from './sharp'
import type { Limits } from './values'

/** The formats that a thumbnail can have. */
export type ThumbnailFormat = 'webp' | 'jpeg' | 'png' | 'avif'

/** How a thumbnail is made. */
export interface ThumbnailOptions extends Abortable {
  /** Bounds on what the file may ask for. */
  limits?: Partial<Limits>
  /** The box's width. With neither side given, the box is 512 by 512. */
  width?: number
  /** The box's height. */
  height?: number
  /** As in sharp. `'inside'`, the default, and `'outside'` never enlarge; the others fill the box exactly. */
  fit?: 'inside' | 'outside' | 'contain' | 'cover' | 'fill'
  /** `'webp'` by default. */
  format?: ThumbnailFormat
  /** From 1 to 100, for the lossy formats. */
  quality?: number
  /** The colour behind transparent parts. White for JPEG, and otherwise none. */
  background?: Background
  /** `'auto'`, the default, takes the composite, or else the layers, or else the embedded thumbnail. */
  source?: 'auto' | PictureSource
}

/** An encoded thumbnail. */
export interface Thumbnail {
  /** The image file's bytes. */
  data: Buffer
  /** Its format. */
  format: ThumbnailFormat
  /** Its width. */
  width: number
  /** Its height. */
  height: number
  /** Where the picture came from. */
  source: PictureSource
  /** Whatever was damaged, left out or only approximated. */
  warnings: string[]
}

interface Plan {
  width?: number
  height?: number
  fit: NonNullable<ThumbnailOptions['fit']>
  format: ThumbnailFormat
  quality?: number
  background?: Background
}

type Found = Answer<Placed | { isBgr: boolean }>

const LONGEST_SIDE = { webp: 16_383, avif: 16_384, jpeg: 65_500, png: 1_000_000 }
/** Photoshop's own are 160 pixels a side, so a huge one is an attack on the JPEG decoder. */
const MOST_EMBEDDED_PIXELS = 4096 * 4096

function toPlan(options: ThumbnailOptions): Plan {
  const format = check.oneOf('format', options.format ?? 'webp', ['webp', 'jpeg', 'png', 'avif'])
  const fit = check.oneOf('fit', options.fit ?? 'inside', ['inside', 'outside', 'contain', 'cover', 'fill'])
  const quality = check.optional(check.integer, 'quality', options.quality, 1, 100)
  const background = options.background ?? (format === 'jpeg' ? 'white' : undefined)
  const { width, height } = options
  if (width === undefined && height === undefined) return { width: 512, height: 512, fit, format, quality, background }
  const longest = LONGEST_SIDE[format]
  if (width !== undefined && height !== undefined && fit !== 'inside') {
    check.integer('width', width, 1, longest)
    return { width, height: check.integer('height', height, 1, longest), fit, format, quality, background }
  }
  const within = (name: string, side: unknown): number =>
    Math.min(check.optional(check.side, name, side) ?? longest, longest)
  return { width: within('width', width), height: within('height', height), fit: 'inside', format, quality, background }
}

function toPipeline({ value, reply }: Found, plan: Plan): Sharp {
  const sharp = loadSharp()
  // Only sharp sees these, so they can stay on loan.
  const bytes = new Uint8Array(reply.memory!.buffer)
  const { width, height, fit, background = 'transparent' } = plan
  const fillsBox = fit !== 'inside' && fit !== 'outside'
  const resize = { width, height, fit, background, withoutEnlargement: !fillsBox }
  if ('isBgr' in value) {
    const jpeg = sharp(bytes, { limitInputPixels: MOST_EMBEDDED_PIXELS }).resize(resize)
    // prettier-ignore
    return value.isBgr ? jpeg.recomb([[0, 0, 1], [0, 1, 0], [1, 0, 0]]) : jpeg
  }
  if (Math.max(value.width, value.height) > LONGEST_SIDE[plan.format]) {
    throw new PsdError('ERR_PSD_UNSUPPORTED', `${plan.format} cannot hold ${value.width} by ${value.height} pixels`)
  }
  const channels = (bytes.length / (value.width * value.height)) as 3 | 4
  const pipeline = sharp(bytes, {
    raw: { width: value.width, height: value.height, channels },
    limitInputPixels: false,
  })
  if (plan.format === 'jpeg' && channels === 4) pipeline.flatten({ background: 'white' })
  return fillsBox ? pipeline.resize(resize) : pipeline
}

async function encode(found: Found, plan: Plan): Promise<Thumbnail> {
  const { format, quality } = plan
  // At these efforts the files are a few percent larger, and made several times faster.
  const settings = { webp: { quality, effort: 2 }, avif: { quality, effort: 2 }, jpeg: { quality }, png: {} }[format]
  const source = 'isBgr' in found.value ? 'embedded' : found.value.source
  try {
    const { data, info } = await toPipeline(found, plan)
      .toFormat(format, settings)
      .toBuffer({ resolveWithObject: true })
    return {
      data: await ownCopyInSlices(data),
      format,
      width: info.width,
      height: info.height,
      source,
      warnings: found.warnings,
    }
  } catch (cause) {
    throw source === 'embedded'
      ? new PsdError('ERR_PSD_CORRUPT', 'The embedded thumbnail is damaged', { cause })
      : cause
  }
}

/**
 * Makes a small sRGB image of a PSD or PSB, reading only the part of the file that it needs.
 *
 * @example
 * ```ts
 * const { data } = await thumbnail('poster.psd', { width: 512 })
 * ```
 */
export async function thumbnail(input: Input, options: ThumbnailOptions = {}): Promise<Thumbnail> {
  const signal = signalOf(options)
  const limits = toLimits(options.limits)
  const plan = toPlan(options)
  const wanted = check.oneOf('source', options.source ?? 'auto', ['auto', 'composite', 'layers', 'embedded'])
  const { width, height, background, fit } = plan
  const found: Found = await withImageOptions({ width, height, background }, async (native) => {
    const { spool, source, ...from } = await resolve(input, 'ranges', limits, signal)
    const purpose = { thumbnail: { options: { ...native, fit }, source: wanted } }
    return run((call) => addon.start(call, check.json({ ...from, settings: { limits }, purpose }), spool), {
      source,
      signal,
    })
  })
  const encoding = inTurn(async () => {
    signal?.throwIfAborted()
    return encode(found, plan)
  })
  return unlessAborted(encoding, signal)
}
