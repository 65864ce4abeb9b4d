import * as check from '../check'
import type { Session, ShownColor } from '../session'
import type { Paragraph, TextContent, TextRun } from '../values'

/** One value of the text engine's syntax. */
export type EngineValue = number | boolean | string | null | EngineValue[] | EngineData

/** A dictionary of the text engine's syntax. */
export interface EngineData {
  [key: string]: EngineValue
}

/** A text layer's string, styles and geometry. */
export interface LayerText extends TextContent {
  /** The text engine's own record, parsed on first use. It is missing in files from Photoshop 5. */
  readonly engineData: EngineData | undefined
  /**
   * CSS declarations for one run: by default the first.
   *
   * @example
   * ```ts
   * element.style.cssText = layer.text.toCss()
   * ```
   */
  toCss(run?: number): string
}

const WEIGHTS: [RegExp, number][] = [
  [/thin|hairline/i, 100],
  [/(extra|ultra)light/i, 200],
  [/light/i, 300],
  [/medium/i, 500],
  [/(semi|demi)bold|demi/i, 600],
  [/(extra|ultra)bold/i, 800],
  [/bold|^bd/i, 700],
  [/black|heavy/i, 900],
]

/** Everything but letters, digits and a few marks becomes an escape, so a name can end neither its string nor a `<style>`. */
const quote = (name: string): string =>
  `"${name.replace(/[^\p{L}\p{N} ._-]/gu, (character) => `\\${character.codePointAt(0)!.toString(16)} `)}"`

const round = (value: number): number => Math.round(value * 1000) / 1000 || 0

/** Words of family names that have a capital inside, or else any word. */
const WORD =
  /YaHei|JhengHei|PingFang|DejaVu|N?SimSun|SimHei|KaiTi|FangSong|DengXian|P?MingLiU|JetBrains|ST[A-Z][a-z]+|[A-Z]+(?![a-z])|[A-Z]?[^A-Z\d]+|\d+/g

const familyOf = (stem: string): string =>
  stem
    .replace(/(PS)?MT$|PS$/, '')
    .match(WORD)
    ?.map((word) => word.trim())
    .join(' ') ?? ''

function declarations(
  run: TextRun,
  justification: string,
  shownColor: ShownColor,
): Record<string, string | number | false> {
  const [stem = '', ...rest] = run.font.split('-')
  const face = rest.join('')

  const weight = WEIGHTS.find(([pattern]) => pattern.test(face))?.[1] ?? 400

  const scale = run.fontSize ? run.renderedSize / run.fontSize : 1
  return {
    'font-family': run.font !== '' && [...new Set([run.font, familyOf(stem)])].filter(Boolean).map(quote).join(', '),
    'font-size': `${round(Math.abs(run.renderedSize))}px`,
    'font-weight': run.fauxBold ? Math.max(700, weight) : weight,
    'font-style': run.fauxItalic || /italic|oblique|it$/i.test(face) ? 'italic' : 'normal',
    color: `rgba(${shownColor(run.color).map(Math.round).join(', ')}, ${round(run.color.alpha)})`,
    'line-height': `${round(Math.abs(run.leading * scale))}px`,
    'letter-spacing': `${round(run.tracking / 1000)}em`,
    'text-align': justification.split('-')[0]!,
    'text-decoration':
      [run.underline && 'underline', run.strikethrough && 'line-through'].filter(Boolean).join(' ') || false,
    'text-transform': run.caps === 'all' && 'uppercase',
    'font-variant-caps': run.caps === 'small' && 'small-caps',
  }
}

class Text {
  readonly #load: () => EngineData | undefined

  readonly #shownColor: ShownColor

  constructor(load: () => EngineData | undefined, shownColor: ShownColor) {
    this.#load = load
    this.#shownColor = shownColor
  }

  get engineData(): EngineData | undefined {
    return this.#load()
  }

  toCss(this: Text & LayerText, index = 0): string {
    if (this.runs.length === 0) return ''
    const run = this.runs[check.integer('run', index, 0, this.runs.length - 1)]!
    let before = this.runs.slice(0, index).reduce((length, { text }) => length + text.length, 0)
    const paragraph = this.paragraphs.find(({ text }) => (before -= text.length) < 0) ?? this.paragraphs.at(-1)
    const all = {
      ...declarations(run, paragraph?.justification ?? 'left', this.#shownColor),
      'writing-mode': this.orientation === 'vertical' && 'vertical-rl',
    }
    return Object.entries(all)
      .flatMap(([name, value]) => (value === false ? [] : `${name}: ${value};`))
      .join('\n')
  }
}

/** Its runs and paragraphs come beside it, without the settings that have their defaults. */
export type SparseText = [content: TextContent, runs: Partial<TextRun>[], paragraphs: Partial<Paragraph>[]]

let defaults: [TextRun, Paragraph] | undefined

export function contentOf(session: Session, [content, runs, paragraphs]: SparseText): TextContent {
  const [run, paragraph] = (defaults ??= session.query<[TextRun, Paragraph]>('textDefaults', 0))
  content.runs = runs.map((own) => Object.assign({ ...run, color: { ...run.color } }, own))
  content.paragraphs = paragraphs.map((own) => Object.assign({ ...paragraph }, own))
  return content
}

export const toText = (session: Session, text: SparseText, load: () => EngineData | undefined): LayerText =>
  Object.assign(new Text(load, session.shownColor), contentOf(session, text))
