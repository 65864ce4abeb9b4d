// The options that many calls share, and their native forms.
import * as check from './check'
import { FONT_OPTIONS, type FontOptions, toFonts } from './fonts'
import { native } from './native'
import { knownOptions, namesOf } from './option-names'
import type { Limits, Rect } from './values'

/** A CSS colour, or levels from 0 to 255 with an alpha from 0 to 1. */
export type Background = string | { r: number; g: number; b: number; alpha?: number }

/** A rectangle in document pixels. */
export interface Region {
  /** The first column. */
  left: number
  /** The first row. */
  top: number
  /** Columns. */
  width: number
  /** Rows. */
  height: number
}

/** The options of a call that can be stopped. */
export interface Abortable {
  /** Stops the call, which then rejects with the signal's reason. */
  signal?: AbortSignal
}

/** How a picture is made. Fonts matter where text is drawn larger than it is stored, or as SVG. */
export interface ImageOptions extends FontOptions, Abortable {
  /** Draws it at this factor, above 1 too. It cannot go with `width` or `height`. */
  scale?: number
  /** Shrinks it to fit this width. It is never enlarged. */
  width?: number
  /** Shrinks it to fit this height. It is never enlarged. */
  height?: number
  /** Keeps only what lies in this part of the canvas, before any change of size. */
  region?: Region
  /** Lays it on this colour. */
  background?: Background
  /** Bits in a sample: 8 by default. 32 gives floats from 0 to 1. */
  depth?: 8 | 16 | 32
  /** `'srgb'`, the default, converts from the document's profile. `'ignore'` gives the stored numbers. */
  icc?: 'srgb' | 'ignore'
  /** The gamma that text is blended with in a render, from 1 to 2.2, or `false` to blend it like any layer. */
  textGamma?: number | false
  /** Crops away clear margins. By default that is done only in the render of a group or a layer, without a `region`. */
  trim?: boolean
  /** `true` prints the document's spot inks over it. By default they are left out with a warning, and with `false` without one. */
  spotInks?: boolean
}

export const IMAGE_OPTIONS = namesOf<ImageOptions>()([
  ...FONT_OPTIONS,
  'scale',
  'width',
  'height',
  'region',
  'background',
  'depth',
  'icc',
  'textGamma',
  'trim',
  'spotInks',
  'signal',
])

export type Rgba = [number, number, number, number]

export interface NativeImageOptions {
  scale?: number
  fonts?: unknown
  width?: number
  height?: number
  fit?: string
  region?: Rect
  background?: Rgba
  depth?: number
  ignoreProfile?: boolean
  textGamma?: number
  trim?: boolean
  spotInks?: boolean
}

const LIMITS = [
  'memory',
  'pixels',
  'work',
  'layers',
  'nesting',
  'inflatedBytes',
  'streamBytes',
] satisfies (keyof Limits)[]

export function toLimits(limits: Partial<Limits> = {}): Partial<Limits> {
  const checked: Partial<Limits> = {}
  for (const [name, value] of Object.entries(check.object('limits', limits))) {
    if (value === undefined) continue
    const most = Math.floor(check.number(`limits.${name}`, value, 0, Infinity))
    checked[check.oneOf('a key of limits', name, LIMITS)] = Math.min(most, Number.MAX_SAFE_INTEGER)
  }
  return checked
}

export function toRgba(color: Background): Rgba {
  if (typeof color === 'string') {
    const { value, error } = JSON.parse(native.cssColor(color.toWellFormed()))
    if (error) throw check.expected('background', 'a CSS colour', color, RangeError)
    return value
  }
  if (typeof color !== 'object' || color === null)
    throw check.expected('background', 'a CSS colour or { r, g, b }', color)
  const { r, g, b, alpha = 1 } = color
  const level = (name: string, value: number): number => check.number(`background.${name}`, value, 0, 255) / 255
  return [level('r', r), level('g', g), level('b', b), check.number('background.alpha', alpha, 0, 1)]
}

export function toRect(region: Region): Rect {
  const left = check.coordinate('region.left', check.object('region', region).left)
  const top = check.coordinate('region.top', region.top)
  return {
    left,
    top,
    right: left + check.side('region.width', region.width),
    bottom: top + check.side('region.height', region.height),
  }
}

const LARGEST_SCALE = 10_000

/** Gives the fonts that are bytes apart. */
export function toImageOptions(options: ImageOptions): [NativeImageOptions, Uint8Array[]] {
  const { scale, width, height, region, background, depth, icc, textGamma } = options
  if (scale !== undefined && (width ?? height) !== undefined)
    throw new TypeError('Expected a scale, or a width and a height, but not both')
  if (scale !== undefined && !(check.number('scale', scale, 0, LARGEST_SCALE) > 0))
    throw check.expected('scale', 'above 0', scale, RangeError)
  const hasFonts = FONT_OPTIONS.some((name) => options[name] !== undefined)
  const { native: fonts, buffers } = hasFonts ? toFonts(options) : { native: undefined, buffers: [] }
  const converted = {
    scale,
    fonts,
    width: check.optional(check.side, 'width', width),
    height: check.optional(check.side, 'height', height),
    region: region === undefined ? undefined : toRect(region),
    background: background === undefined ? undefined : toRgba(background),
    depth: check.optional(check.oneOf, 'depth', depth, [8, 16, 32]) as number | undefined,
    ignoreProfile: check.optional(check.oneOf, 'icc', icc, ['srgb', 'ignore']) === 'ignore',
    textGamma: textGamma === false ? 0 : check.optional(check.number, 'textGamma', textGamma, 1, 2.2),
    trim: check.optional(check.boolean, 'trim', options.trim),
    spotInks: check.optional(check.boolean, 'spotInks', options.spotInks),
  }
  return [converted, buffers]
}

export const signalOf = (options: Abortable): AbortSignal | undefined =>
  check.optional(check.signal, 'signal', check.object('options', options).signal)

/** The same for a call that has no other option. */
export const onlySignalOf = (call: string, options: Abortable): AbortSignal | undefined =>
  signalOf(knownOptions(call, options, ['signal']))
