// Writing a document, to memory or to a file.
import type { Bytes, FilePath } from '#host'
import * as check from './check'
import { host } from './host'
import { bytesOf } from './memory'
import { knownOptions, namesOf } from './option-names'
import { type Abortable, signalOf } from './options'
import type { Session } from './session'
import type * as Values from './values'

/** How a document is written. With no options and no edits, the bytes are those that were opened. */
export interface SaveOptions extends Abortable {
  /** Converts to PSD or PSB. By default the format stays as it is, whatever the file's extension. */
  format?: Values.Format
  /** Stores every layer's pixels afresh in this way. By default they are copied as they are. */
  compression?: Values.Compression
  /** Crops each pixel layer to what is not transparent. */
  trim?: boolean
  /** `true` redraws the composite, and `false` leaves a placeholder. By default it is redrawn if an edit changed the picture. */
  composite?: boolean
  /** The same choice for the embedded thumbnail, which `false` removes. */
  thumbnail?: boolean
  /** Turns the Background into an ordinary layer. */
  noBackground?: boolean
}

/** What `save()` did. Only in Node. */
export interface SaveResult {
  /** The file's length in bytes. */
  size: number
  /** What Photoshop could not have opened as it was, and what the new previews lack. They are added to `doc.warnings` too. */
  warnings: string[]
}

const SAVE_OPTIONS = namesOf<SaveOptions>()([
  'format',
  'compression',
  'trim',
  'composite',
  'thumbnail',
  'noBackground',
  'signal',
])

function toSaveOptions(call: string, options: SaveOptions): unknown {
  knownOptions(call, options, SAVE_OPTIONS)
  const flag = (name: keyof SaveOptions): boolean | undefined => check.optional(check.boolean, name, options[name])
  return {
    format: check.optional(check.oneOf, 'format', options.format, ['psd', 'psb']),
    compression: check.optional(check.oneOf, 'compression', options.compression, [
      'raw',
      'rle',
      'zip',
      'zip-prediction',
    ]),
    trim: flag('trim'),
    composite: flag('composite'),
    thumbnail: flag('thumbnail'),
    noBackground: flag('noBackground'),
  }
}

export async function toBuffer(session: Session, options: SaveOptions): Promise<Bytes> {
  const signal = signalOf(options)
  const { reply, warnings } = await session.request({ save: [null, toSaveOptions('toBuffer', options)] }, { signal })
  session.note(warnings)
  return bytesOf(reply)
}

export async function save(session: Session, path: FilePath, options: SaveOptions): Promise<SaveResult> {
  const signal = signalOf(options)
  const request = [host.path('path', path), toSaveOptions('save', options)]
  const { value: size, warnings } = await session.request<number>({ save: request }, { signal, settles: true })
  session.note(warnings)
  return { size, warnings }
}
