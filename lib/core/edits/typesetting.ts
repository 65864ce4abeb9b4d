// Text on its way into a document: the checked draft, and the fonts to draw it with.
import * as check from '../check'
import { FONT_OPTIONS, type FontOptions, toFonts } from '../fonts'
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

/** How text is drawn. */
export interface TextOptions extends FontOptions, Abortable {
  /** `false` changes the text but not its pixels, and needs no font. It adds a warning. */
  redraw?: boolean
  /** Makes the type smaller until it fits its box, its path or the canvas, down to `minScale`: a quarter by default. */
  shrinkToFit?: boolean | { minScale?: number }
  /** The longest that a line of point text may be, in the canvas's pixels. It turns `shrinkToFit` on. */
  maxWidth?: number
}

/** What `setText()` did. */
export interface SetTextResult {
  /** What `shrinkToFit` multiplied the type's size by, or 1. */
  scale: number
  /** Whether some of it is beyond its box, its path, `maxWidth` or the canvas. */
  overflows: boolean
  /** What was not drawn as the file has it. They are added to `doc.warnings` too. */
  warnings: string[]
}

export const TEXT_OPTIONS = namesOf<TextOptions>()([...FONT_OPTIONS, 'redraw', 'shrinkToFit', 'maxWidth', 'signal'])
const DRAFT_KEYS = ['value', 'runs', 'style', 'paragraphs', 'box', 'transform', 'orientation', 'antiAlias', 'warp']
/** What `layer.text` has besides, so that it can be spread into a draft. */
const DERIVED_KEYS = ['kind', 'path', 'bounds']

/** A checked copy, so that the caller may go on changing their own. */
export function toDraft(text: string | TextDraft): TextDraft {
  if (typeof text === 'string') return { value: text }
  if (Object.prototype.toString.call(text) !== '[object Object]') {
    throw check.expected('text', 'a string or an object', text)
  }
  const given = Object.entries(text).filter(([key]) => !DERIVED_KEYS.includes(key))
  const unknown = given.find(([key]) => !DRAFT_KEYS.includes(key))
  if (unknown) throw check.expected('a key of text', `one of ${DRAFT_KEYS.join(', ')}`, unknown[0])
  check.optional(check.string, 'text.value', text.value)
  for (const [index, run] of check.array('text.runs', text.runs ?? []).entries()) {
    check.string(`text.runs[${index}].text`, check.object(`text.runs[${index}]`, run).text)
  }
  if (text.transform !== undefined) check.matrix('text.transform', text.transform)
  return JSON.parse(check.json(Object.fromEntries(given)))
}

function leastScale({ maxWidth, shrinkToFit = maxWidth !== undefined }: TextOptions): number {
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
  const { native: fonts, buffers } = toFonts(redraw ? options : { ...options, fonts: undefined })
  const native = {
    fonts,
    redraw,
    leastScale: leastScale(options),
    maxWidth: check.optional(check.number, 'maxWidth', options.maxWidth, 1, 1e8),
  }
  return session.editAsync<T>(signal, () => session.send<T>(request(native), { signal, buffers }))
}

export async function setText(layer: Layer, text: string | TextDraft, options: TextOptions): Promise<SetTextResult> {
  const draft = toDraft(text)
  knownOptions('setText', options, TEXT_OPTIONS)
  const request = (native: unknown): unknown => ({ setText: [layer.index, draft, native] })
  const { value, warnings } = await sendText<Omit<SetTextResult, 'warnings'>>(layer.session, options, request)
  return { ...value, warnings }
}
