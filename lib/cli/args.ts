// The flags that commands share, and their checks.
import { existsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { parseArgs, type ParseArgsConfig } from 'node:util'
import type { ExportFormat, FontOptions, Limits } from 'psd-napi'

/** A command that cannot start as it was typed. */
export class UsageError extends Error {}

type Flags = NonNullable<ParseArgsConfig['options']>
type Parsed<T extends Flags> = ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>>
type Values<T extends Flags> = Parsed<T>['values']

export const INPUT_FLAGS = {
  'files-from': { type: 'string' },
  'max-memory': { type: 'string' },
  'max-pixels': { type: 'string' },
  json: { type: 'boolean' },
} as const

export const PICTURE_FLAGS = {
  ...INPUT_FLAGS,
  output: { type: 'string', short: 'o' },
  width: { type: 'string', short: 'w' },
  height: { type: 'string' },
  format: { type: 'string', short: 'f' },
  quality: { type: 'string' },
  background: { type: 'string' },
  jobs: { type: 'string', short: 'j' },
  quiet: { type: 'boolean', short: 'q' },
} as const

export const FONT_FLAGS = {
  fonts: { type: 'string', multiple: true },
  fallback: { type: 'string', multiple: true },
} as const

export const EXTENSIONS = {
  webp: '.webp',
  jpeg: '.jpg',
  png: '.png',
  avif: '.avif',
  gif: '.gif',
  tiff: '.tif',
  svg: '.svg',
}
export const THUMBNAIL_FORMATS = ['webp', 'jpeg', 'png', 'avif'] as const
export const EXPORT_FORMATS = Object.keys(EXTENSIONS) as ExportFormat[]

export function parse<const T extends Flags>(args: string[], options: T): Parsed<T> {
  try {
    return parseArgs({ args, options, allowPositionals: true })
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/\. To specify a positional.*/s, ''))
  }
}

function wholeNumber(flag: string, text: string | undefined, most: number): number | undefined {
  if (text === undefined) return undefined
  if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text)
  throw new UsageError(`--${flag} takes a whole number from 1 to ${most}, not "${text}"`)
}

export function choice<const T extends string>(
  flag: string,
  text: string | undefined,
  all: readonly T[],
): T | undefined {
  if (text === undefined || all.includes(text as T)) return text as T | undefined
  throw new UsageError(`--${flag} takes one of ${all.join(', ')}, not "${text}"`)
}

export const formatName = (text: string): string => text.toLowerCase().replace(/^jpg$/, 'jpeg').replace(/^tif$/, 'tiff')

export function formatOf<const T extends string>(text: string | undefined, all: readonly T[]): T | undefined {
  return choice('format', text && formatName(text), all)
}

export function scalesOf(text: string | undefined): number[] | undefined {
  const scales = text?.split(',').map((item) => Number(/^\s*@?(\d*\.?\d+)x?\s*$/i.exec(item)?.[1]))
  if (scales?.some((scale) => !(scale > 0 && scale <= 10_000)))
    throw new UsageError(`--scale takes factors above 0, such as 1,2,3, not "${text}"`)
  return scales && [...new Set(scales)]
}

export function fontsOf({ fonts, fallback }: Values<typeof FONT_FLAGS>): FontOptions {
  const missing = fonts?.find((path) => !existsSync(path))
  if (missing !== undefined) throw new UsageError(`--fonts takes a file or a folder, and "${missing}" is not there`)
  return { fonts, fallback }
}

export function limitsOf(values: Values<typeof INPUT_FLAGS>): Partial<Limits> {
  const megabytes = wholeNumber('max-memory', values['max-memory'], 2 ** 30)
  return { memory: megabytes && megabytes * 2 ** 20, pixels: wholeNumber('max-pixels', values['max-pixels'], 1e12) }
}

/** One picture already uses every core. More at once only fill the gaps, and each costs memory. */
export const jobsOf = (values: Values<typeof PICTURE_FLAGS>): number =>
  wholeNumber('jobs', values.jobs, 256) ?? Math.min(4, availableParallelism())

export interface PictureSettings {
  width?: number
  height?: number
  quality?: number
  background?: string
}

export async function pictureSettingsOf(values: Values<typeof PICTURE_FLAGS>): Promise<PictureSettings> {
  const { background } = values
  if (background !== undefined) {
    const { create } = await import('psd-napi')
    const dot = create({ width: 1, height: 1 })
    try {
      await dot.image({ background }).finally(() => dot.close())
    } catch {
      throw new UsageError(`--background takes a CSS colour, not "${background}"`)
    }
  }
  return {
    width: wholeNumber('width', values.width, 300_000),
    height: wholeNumber('height', values.height, 300_000),
    quality: wholeNumber('quality', values.quality, 100),
    background,
  }
}
