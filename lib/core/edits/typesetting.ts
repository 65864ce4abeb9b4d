// Text on its way into a document: the checked draft, and the fonts to draw it with.
import type { FilePath } from '#host'
import * as check from '../check'
import { host } from '../host'
import { spoolBytes } from '../input'
import type { Spool } from '../native'
import type { Layer } from '../nodes/layer'
import type { Draft } from '../nodes/properties'
import { knownOptions, namesOf } from '../option-names'
import { type Abortable, signalOf } from '../options'
import type { Edited, Session } from '../session'
import type { Paragraph, TextContent, TextRun, Warp } from '../values'

/** Some of a run's settings. The rest stay as they are. */
export type TextStyle = Draft<Omit<TextRun, 'text' | 'renderedSize'>>

/** What to change in a text, in the terms of `layer.text`. Whatever is left out stays as it is. */
export interface TextDraft extends Partial<Pick<TextContent, 'transform' | 'orientation' | 'antiAlias'>> {
  /** The new string, which takes over the styles of the old. */
  value?: string
  /** The new string in stretches. Each starts from the style of the old run in its place, or of the last. */
  runs?: readonly (TextStyle & { text: string })[]
  /** Settings for all runs. A run's own come first. */
  style?: TextStyle
  /** Settings for each paragraph in turn. The last entry also serves the paragraphs after it. */
  paragraphs?: readonly Partial<Paragraph>[]
  /** The frame that lines wrap in, in the text's own space. `null` makes it point text. */
  box?: TextContent['box'] | null
  /** A preset warp. `null` removes it. */
  warp?: Partial<Warp> | null
}

/** A TrueType or OpenType file or collection, a folder of them, or the bytes of one. */
export type FontSource = FilePath | Uint8Array | ArrayBuffer

/** How text is drawn. Fonts go by their PostScript names. */
export interface TextOptions extends Abortable {
  /** Where to look for fonts first, in order. */
  fonts?: FontSource | readonly FontSource[]
  /** `false` leaves out the system's fonts, so that every machine draws the same. */
  systemFonts?: boolean
  /** Draws one font with another. The file goes on naming the first. */
  substitutes?: Readonly<Record<string, string>>
  /** The fonts to use, in order, where a font is missing or lacks a character. */
  fallback?: string | readonly string[]
  /** `false` changes the text but not its pixels, and needs no font. It adds a warning. */
  redraw?: boolean
  /** Makes the type of box text smaller until it fits, down to `minScale`: a quarter by default. */
  shrinkToFit?: boolean | { minScale?: number }
}

/** What `setText()` did. */
export interface SetTextResult {
  /** What `shrinkToFit` multiplied the type's size by, or 1. */
  scale: number
  /** Whether some lines do not fit in the box, and so do not show. */
  overflows: boolean
  /** What was not drawn as the file has it. They are added to `doc.warnings` too. */
  warnings: string[]
}

export const TEXT_OPTIONS = namesOf<TextOptions>()([
  'fonts',
  'systemFonts',
  'substitutes',
  'fallback',
  'redraw',
  'shrinkToFit',
  'signal',
])
const DRAFT_KEYS = ['value', 'runs', 'style', 'paragraphs', 'box', 'transform', 'orientation', 'antiAlias', 'warp']
/** What `layer.text` has besides, so that it can be spread into a draft. */
const DERIVED_KEYS = ['kind', 'path', 'bounds']

function array<T>(name: string, value: readonly T[]): readonly T[] {
  if (!Array.isArray(value)) throw check.expected(name, 'an array', value)
  return value
}

/** A checked copy, so that the caller may go on changing their own. */
export function toDraft(text: string | TextDraft): TextDraft {
  if (typeof text === 'string') return { value: text }
  if (typeof text !== 'object' || text === null || Array.isArray(text)) {
    throw check.expected('text', 'a string or an object', text)
  }
  const given = Object.entries(text).filter(([key]) => !DERIVED_KEYS.includes(key))
  const unknown = given.find(([key]) => !DRAFT_KEYS.includes(key))
  if (unknown) throw check.expected('a key of text', `one of ${DRAFT_KEYS.join(', ')}`, unknown[0])
  check.optional(check.string, 'text.value', text.value)
  for (const [index, run] of array('text.runs', text.runs ?? []).entries()) {
    check.string(`text.runs[${index}].text`, check.object(`text.runs[${index}]`, run).text)
  }
  const isMatrix = (numbers: readonly number[]): boolean => numbers.length === 6 && numbers.every(Number.isFinite)
  if (text.transform !== undefined && !isMatrix(array('text.transform', text.transform))) {
    throw check.expected('text.transform', 'six numbers', text.transform, RangeError)
  }
  return JSON.parse(check.json(Object.fromEntries(given)))
}

function leastScale({ shrinkToFit = false }: TextOptions): number {
  const { minScale = shrinkToFit ? 0.25 : 1 } =
    typeof shrinkToFit === 'boolean' ? {} : check.object('shrinkToFit', shrinkToFit)
  return check.number('shrinkToFit.minScale', minScale, 0.01, 1)
}

export function sendText<T>(
  session: Session,
  options: TextOptions,
  request: (native: unknown) => unknown,
): Promise<Edited<T>> {
  const signal = signalOf(options)
  const redraw = check.optional(check.boolean, 'redraw', options.redraw) ?? true
  const fonts = redraw ? [options.fonts ?? []].flat() : []
  const substitutes = Object.entries(check.object('substitutes', options.substitutes ?? {}))
  const native = {
    fonts: {
      fonts: fonts.map((font) => (check.isBytes(font) ? null : host.absolute(host.path('a font', font)))),
      systemFonts: check.optional(check.boolean, 'systemFonts', options.systemFonts) ?? true,
      substitutes: Object.fromEntries(substitutes.map(([font, other]) => [font, check.string('a substitute', other)])),
      fallback: [options.fallback ?? []].flat().map((font) => check.string('a fallback', font)),
    },
    redraw,
    leastScale: leastScale(options),
  }
  return session.editAsync<T>(signal, async () => {
    const payloads: Spool[] = []
    try {
      for (const font of fonts.filter(check.isBytes)) {
        payloads.push(await spoolBytes(check.bytes('a font', font), session.origin.limits, signal))
      }
      return await session.send<T>(request(native), { signal, payloads })
    } finally {
      for (const payload of payloads) payload.discard()
    }
  })
}

export async function setText(layer: Layer, text: string | TextDraft, options: TextOptions): Promise<SetTextResult> {
  const draft = toDraft(text)
  knownOptions('setText', options, TEXT_OPTIONS)
  const request = (native: unknown): unknown => ({ setText: [layer.index, draft, native] })
  const { value, warnings } = await sendText<Omit<SetTextResult, 'warnings'>>(layer.session, options, request)
  return { ...value, warnings }
}
