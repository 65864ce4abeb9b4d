import type { Bytes, HostFormat } from '#host'
import type { PictureSource, Placed } from './bitmap'
import { type Answer, run } from './call'
import * as check from './check'
import { LONGEST_SIDE } from './export'
import { host } from './host'
import { type Input, resolve } from './input'
import { native } from './native'
import { knownOptions, namesOf } from './option-names'
import { type Abortable, type Background, type Rgba, signalOf, toLimits, toRgba } from './options'
import type { Limits } from './values'

/** The formats that a thumbnail can have. */
export type ThumbnailFormat = 'webp' | 'jpeg' | 'png' | Exclude<HostFormat, 'gif'>

/** How a thumbnail is made. */
export interface ThumbnailOptions extends Abortable {
  /** Bounds on what the file may ask for. */
  limits?: Partial<Limits>
  /** The box's width. With neither side given, the box is 512 by 512. */
  width?: number
  /** The box's height. */
  height?: number
  /** How the picture meets the box. `'inside'`, the default, and `'outside'` never enlarge; the others fill the box exactly. */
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
  data: Bytes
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

export interface Plan {
  width?: number
  height?: number
  fit: NonNullable<ThumbnailOptions['fit']>
  format: ThumbnailFormat
  quality?: number
  background?: Rgba
}

export interface Embedded {
  isBgr: boolean
  pixelAspectRatio: number
}

export type Encoded = Pick<Thumbnail, 'data' | 'format' | 'width' | 'height'>
export type Found = Answer<Placed | Embedded>

function toPlan(options: ThumbnailOptions): Plan {
  const format = check.oneOf('format', options.format === 'jpg' ? 'jpeg' : (options.format ?? 'webp'), [
    'webp',
    'jpeg',
    'png',
    'avif',
  ]) as ThumbnailFormat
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

/**
 * Makes a small sRGB image of a PSD or PSB, reading only the part of the file that it needs.
 *
 * @example
 * ```ts
 * const { data } = await thumbnail('poster.psd', { width: 512 })
 * ```
 */
export async function thumbnail(input: Input, options: ThumbnailOptions = {}): Promise<Thumbnail> {
  if (host.load) await host.load(signalOf(options))
  const signal = signalOf(knownOptions('thumbnail', options, THUMBNAIL_OPTIONS))
  const settings = { limits: toLimits(options.limits), strict: check.optional(check.boolean, 'strict', options.strict) }
  const spotInks = check.optional(check.boolean, 'spotInks', options.spotInks) ?? true
  const plan = toPlan(options)
  const wanted = check.oneOf('source', options.source ?? 'auto', ['auto', 'composite', 'layers', 'embedded'])
  const { width, height, background, fit } = plan
  const purpose = { thumbnail: { options: { width, height, background, fit, spotInks }, source: wanted } }
  const { spool, source, ...from } = await resolve(input, 'ranges', settings.limits, signal)
  const opening = check.json({ ...from, settings, purpose })
  const found: Found = await run((call) => native.start(call, opening, spool), { source, signal })
  const encoded = await host.encodeThumbnail(found, plan, signal)
  const origin = 'isBgr' in found.value ? 'embedded' : found.value.source
  return { ...encoded, source: origin, warnings: found.warnings }
}

/** Photoshop's own are 160 pixels a side, so a huge one is an attack on the JPEG decoder. */
export const MOST_EMBEDDED_PIXELS = 4096 * 4096

/** The size at which the embedded thumbnail's pixels are square. */
export function squared(width: number, height: number, pixelAspectRatio: number): [number, number] {
  const shrunk = (side: number, factor: number): number => Math.max(1, Math.round(side * Math.min(1, factor)))
  return [shrunk(width, pixelAspectRatio), shrunk(height, 1 / pixelAspectRatio)]
}
