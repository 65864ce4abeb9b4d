// The fonts that text is drawn with, whether it is set anew or only drawn larger.
import type { FilePath } from '#host'
import * as check from './check'
import { host } from './host'
import { namesOf } from './option-names'

/** The bytes of a TrueType or OpenType file or collection, and in Node also such a file or a folder of them. */
export type FontSource = FilePath | Uint8Array | ArrayBuffer

/** Where fonts come from. They go by their PostScript names. */
export interface FontOptions {
  /** Where to look for fonts first, in order. */
  fonts?: FontSource | readonly FontSource[]
  /** `false` leaves out the system's fonts, so that every machine draws the same. Only in Node. */
  systemFonts?: boolean
  /** Draws one font with another. The file goes on naming the first. */
  substitutes?: Readonly<Record<string, string>>
  /** The fonts to use, in order, where a font is missing or lacks a character. */
  fallback?: string | readonly string[]
}

export const FONT_OPTIONS = namesOf<FontOptions>()(['fonts', 'systemFonts', 'substitutes', 'fallback'])

export interface Fonts {
  native: unknown
  /** The fonts that were given as bytes, which go beside the request. */
  buffers: Uint8Array[]
}

export function toFonts(options: FontOptions): Fonts {
  const fonts = [options.fonts ?? []].flat()
  const substitutes = Object.entries(check.object('substitutes', options.substitutes ?? {}))
  const native = {
    fonts: fonts.map((font) => (check.isBytes(font) ? null : host.absolute(host.path('a font', font)))),
    systemFonts: check.optional(check.boolean, 'systemFonts', options.systemFonts) ?? true,
    substitutes: Object.fromEntries(substitutes.map(([font, other]) => [font, check.string('a substitute', other)])),
    fallback: [options.fallback ?? []].flat().map((font) => check.string('a fallback', font)),
  }
  return { native, buffers: fonts.filter(check.isBytes).map((font) => check.bytes('a font', font)) }
}
