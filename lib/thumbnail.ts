import type { Sharp } from 'sharp'
import { unlessAborted } from './abort'
import { addon } from './addon'
import type { PictureSource, Placed } from './bitmap'
import { type Answer, run } from './call'
import * as check from './check'
import { PsdError } from './errors'
import { type Input, resolve } from './input'
import { ownCopyInSlices } from './memory'
import { knownOptions, namesOf } from './option-names'
import { type Abortable, type Background, type Rgba, signalOf, toLimits, toRgba } from './options'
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
  format?: ThumbnailFormat | 'jpg'
  /** From 1 to 100, for the lossy formats. */
  quality?: number
  /** The colour behind transparent parts. White for JPEG, and otherwise none. */
  background?: Background
  /** `'auto'`, the default, takes the composite, or else the layers, or else the embedded thumbnail. */
  source?: 'auto' | PictureSource
  /** Throws a coded error wherever there would be a warning. */
  strict?: boolean
  /** `false` leaves out the document's spot inks. */
  spotInks?: boolean
}

const THUMBNAIL_OPTIONS = namesOf<ThumbnailOptions>()([
  'width',
  'height',
  'fit',
  'format',
  'quality',
  'background',
  'source',
  'strict',
  'spotInks',
  'limits',
  'signal',
])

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
  background?: Rgba
}

interface Embedded {
  isBgr: boolean
  pixelAspectRatio: number
}

type Found = Answer<Placed | Embedded>

const LONGEST_SIDE = { webp: 16_383, avif: 16_384, jpeg: 65_500, png: 1_000_000 }
/** Photoshop's own are 160 pixels a side, so a huge one is an attack on the JPEG decoder. */
const MOST_EMBEDDED_PIXELS = 4096 * 4096

function toPlan(options: ThumbnailOptions): Plan {
  const format = check.oneOf('format', options.format === 'jpg' ? 'jpeg' : (options.format ?? 'webp'), [
    'webp',
    'jpeg',
    'png',
    'avif',
  ])
  const fit = check.oneOf('fit', options.fit ?? 'inside', ['inside', 'outside', 'contain', 'cover', 'fill'])
  const quality = check.optional(check.integer, 'quality', options.quality, 1, 100)
  const color = options.background ?? (format === 'jpeg' ? 'white' : undefined)
  const background = color === undefined ? undefined : toRgba(color)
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

/** The embedded JPEG, with its colours in order and its pixels square. */
async function mended(jpeg: Uint8Array, { isBgr, pixelAspectRatio }: Embedded): Promise<Sharp> {
  const sharp = loadSharp()
  const stored = sharp(jpeg, { limitInputPixels: MOST_EMBEDDED_PIXELS })
  if (!isBgr && pixelAspectRatio === 1) return stored
  const { width, height } = await stored.metadata()
  const shrunk = (side: number, factor: number): number => Math.max(1, Math.round(side * Math.min(1, factor)))
  stored.resize(shrunk(width, pixelAspectRatio), shrunk(height, 1 / pixelAspectRatio), { fit: 'fill' })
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
  const background = { r: r * 255, g: g * 255, b: b * 255, alpha }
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
  if (plan.format === 'jpeg' && channels === 4) pipeline.flatten({ background: 'white' })
  return fillsBox ? pipeline.resize(resize) : pipeline
}

async function encode(found: Found, plan: Plan): Promise<Thumbnail> {
  const { format, quality } = plan
  // At these efforts the files are a few percent larger, and made several times faster.
  const settings = { webp: { quality, effort: 2 }, avif: { quality, effort: 2 }, jpeg: { quality }, png: {} }[format]
  const source = 'isBgr' in found.value ? 'embedded' : found.value.source
  try {
    const pipeline = await toPipeline(found, plan)
    const { data, info } = await pipeline.toFormat(format, settings).toBuffer({ resolveWithObject: true })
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
  const signal = signalOf(knownOptions('thumbnail', options, THUMBNAIL_OPTIONS))
  const settings = { limits: toLimits(options.limits), strict: check.optional(check.boolean, 'strict', options.strict) }
  const spotInks = check.optional(check.boolean, 'spotInks', options.spotInks) ?? true
  const plan = toPlan(options)
  const wanted = check.oneOf('source', options.source ?? 'auto', ['auto', 'composite', 'layers', 'embedded'])
  const { width, height, background, fit } = plan
  const purpose = { thumbnail: { options: { width, height, background, fit, spotInks }, source: wanted } }
  const { spool, source, ...from } = await resolve(input, 'ranges', settings.limits, signal)
  const opening = check.json({ ...from, settings, purpose })
  const found: Found = await run((call) => addon.start(call, opening, spool), { source, signal })
  const encoding = inTurn(async () => {
    signal?.throwIfAborted()
    return encode(found, plan)
  })
  return unlessAborted(encoding, signal)
}
