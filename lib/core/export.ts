// Nodes as image files.
import type { Bytes, HostFormat } from '#host'
import type { PictureSource, Placed } from './bitmap'
import type { Answer } from './call'
import * as check from './check'
import { PsdError } from './errors'
import { host } from './host'
import { bytesOf } from './memory'
import { namesOf } from './option-names'
import { IMAGE_OPTIONS, type ImageOptions, signalOf, toImageOptions } from './options'
import type { Session } from './session'
import type { ColorMode, Header, Sizing } from './values'

/** The formats that a node can be exported in. */
export type ExportFormat = 'png' | 'jpeg' | 'webp' | 'tiff' | 'svg' | HostFormat

/** Those of any host. */
type Format = (typeof FORMATS)[number]

/** How a node becomes an image file. */
export interface ExportOptions extends ImageOptions {
  /** `'png'` by default. */
  format?: ExportFormat | 'jpg' | 'tif'
  /** From 1 to 100, for the lossy formats. */
  quality?: number
  /** Gives the document's frame animation, as a GIF or a WebP. Only in Node. */
  animated?: boolean
  /** `'srgb'`, the default, converts. `'document'` keeps the document's mode, numbers, depth and profile. */
  color?: 'srgb' | 'document'
}

export const EXPORT_OPTIONS = namesOf<ExportOptions>()([...IMAGE_OPTIONS, 'format', 'quality', 'animated', 'color'])

/** An image file. */
export interface Exported {
  /** Its bytes. */
  data: Bytes
  /** Its format. */
  format: ExportFormat
  /** Its width. */
  width: number
  /** Its height, which for an animation is that of one frame. */
  height: number
  /** Where its left edge lies on the canvas. */
  left: number
  /** Where its top edge lies on the canvas. */
  top: number
  /** Where the picture came from. */
  source: PictureSource
  /** Whatever was damaged, left out, approximated or enlarged from stored pixels. */
  warnings: string[]
}

/** What the native side drew: pixels, one frame under another, or with `ownColor` a TIFF. */
export interface Drawn extends Placed {
  /** In seconds. A still has none. */
  delays: number[]
  repeats: number
}

export interface Encoding {
  format: Exclude<Format, 'svg'>
  quality?: number
  /** A PNG of 256 colours. */
  hasPalette: boolean
  isOpaque: boolean
  ownColor?: { mode: ColorMode; depth: number }
}

/** What Generator's names add. */
export interface Extras {
  sizing?: Sizing
  pngBits?: number
}

export const LONGEST_SIDE = { webp: 16_383, avif: 16_384, jpeg: 65_500, gif: 65_535, png: 1_000_000, tiff: 1_000_000 }
const FORMATS = ['png', 'jpeg', 'webp', 'avif', 'gif', 'tiff', 'svg'] as const
const GRAY = ['png', 'jpeg', 'tiff'] as const
const RGB = [...GRAY, 'webp', 'avif'] as const
/** The formats that hold each mode with its profile. */
const HOLDERS: Record<ColorMode, readonly Format[]> = {
  bitmap: GRAY,
  grayscale: GRAY,
  indexed: RGB,
  rgb: RGB,
  cmyk: ['tiff', 'jpeg'],
  lab: ['tiff'],
  duotone: [],
  multichannel: [],
}

/** The bits that a file in the document's own colour has. */
function ownDepth({ colorMode, depth }: Header, format: Format, wanted: number | undefined): number {
  const holders = depth === 32 ? ['tiff'] : HOLDERS[colorMode]
  if (!holders.includes(format)) {
    const advice = holders.length > 0 ? `use ${holders.join(' or ')}, or` : 'use'
    const mode = depth === 32 ? '32-bit light' : `the ${colorMode} mode`
    throw new PsdError('ERR_PSD_UNSUPPORTED', `${format} cannot hold ${mode} with its profile; ${advice} color: 'srgb'`)
  }
  const own = Math.max(8, depth)
  // At another depth, the numbers of light and of Lab would mean something else.
  if (wanted !== undefined)
    check.oneOf("depth, in the document's colour,", wanted, own === 32 || colorMode === 'lab' ? [own] : [8, 16])
  return format === 'png' || format === 'tiff' ? (wanted ?? own) : 8
}

/** What the native side is asked for. */
function formOf(format: Format, keepsColor: boolean, isAnimated: boolean | undefined, { sizing }: Extras): string {
  if (format === 'svg') return 'svg'
  if (keepsColor) return format === 'tiff' ? 'tiff' : 'plainTiff'
  if (isAnimated) return 'frames'
  return format === 'gif' && sizing ? 'matted' : 'pixels'
}

export async function exportNode(
  session: Session,
  node: number,
  options: ExportOptions,
  extras: Extras = {},
): Promise<Exported> {
  const { header } = session.summary
  const named = options.format === 'jpg' ? 'jpeg' : options.format === 'tif' ? 'tiff' : options.format
  const format = check.oneOf('format', named ?? 'png', FORMATS)
  const quality = check.optional(check.integer, 'quality', options.quality, 1, 100)
  const isAnimated = check.optional(check.boolean, 'animated', options.animated)
  const keepsColor = check.oneOf('color', options.color ?? 'srgb', ['srgb', 'document']) === 'document'
  if (isAnimated) check.oneOf('the format of an animation', format, ['gif', 'webp'])
  if (isAnimated && keepsColor) throw check.expected('the color of an animation', "'srgb'", options.color, RangeError)

  const signal = signalOf(options)
  const [image, buffers] = toImageOptions(options)
  const isOpaque = format === 'jpeg' || (format === 'png' && extras.pngBits === 24)
  const warnings: string[] = []
  if (keepsColor) {
    const depth = ownDepth(header, format, image.depth)
    if (depth < (image.depth ?? header.depth)) warnings.push(`${format} holds 8 bits, so the samples are rounded`)
    // White paper is not the same numbers in every mode, so the encoder cannot lay it.
    Object.assign(image, { depth, ignoreProfile: false }, isOpaque && { background: image.background ?? [1, 1, 1, 1] })
  } else if (format !== 'tiff') image.depth = format === 'png' ? Math.min(image.depth ?? 8, 16) : 8

  const form = formOf(format, keepsColor, isAnimated, extras)
  const drawn: Answer<Drawn> = await session.request(
    { export: [node, image, form, extras.sizing ?? null] },
    { signal, buffers },
  )
  const { width, height, left, top, source } = drawn.value
  const facts = {
    format: format as ExportFormat,
    width,
    height,
    left,
    top,
    source,
    warnings: [...drawn.warnings, ...warnings],
  }
  if (format === 'svg' || form === 'tiff') return { data: await bytesOf(drawn.reply), ...facts }
  if (Math.max(width, height) > LONGEST_SIDE[format])
    throw new PsdError('ERR_PSD_UNSUPPORTED', `${format} cannot hold ${width} by ${height} pixels`)
  const ownColor = keepsColor ? { mode: header.colorMode, depth: image.depth! } : undefined
  return {
    data: await host.encode(drawn, { format, quality, isOpaque, hasPalette: extras.pngBits === 8, ownColor }, signal),
    ...facts,
  }
}
