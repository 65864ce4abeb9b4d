// The ways to get a document, and the calls that need none.
import type { FilePath } from '#host'
import { answerOf, run, unwrap } from './call'
import * as check from './check'
import { host } from './host'
import { type Input, resolve, resolveSync } from './input'
import { native } from './native'
import { PsdDocument } from './nodes/document'
import { Group } from './nodes/group'
import { Layer } from './nodes/layer'
import { knownOptions, namesOf } from './option-names'
import { type Abortable, signalOf, toLimits } from './options'
import type { EngineData } from './parts/text'
import { type NodeFactory, Session, type Summary } from './session'
import type { Limits, Resolution } from './values'

/** How a document is opened. `limits` and `strict` hold for every later call on it. */
export interface OpenOptions extends Abortable {
  /** Bounds on what the file may ask for. */
  limits?: Partial<Limits>
  /** Throws a coded error wherever there would be a warning. */
  strict?: boolean
  /** The encoding of names that have no Unicode form, such as `'shift_jis'`. By default UTF-8, or else Mac Roman. */
  nameEncoding?: string
}

/** A new document. */
export interface CreateOptions {
  /** In pixels, up to 300,000. Past 30,000 the document is a PSB. */
  width: number
  /** In pixels, up to 300,000. */
  height: number
  /** `'rgb'` by default. */
  colorMode?: 'rgb' | 'grayscale' | 'cmyk'
  /** 8 by default. CMYK cannot have 32. */
  depth?: 8 | 16 | 32
  /** Pixels per inch: 72 by default. */
  resolution?: number | Resolution
  /** The ICC profile that new pixels are converted to. */
  iccProfile?: Uint8Array
  /** Bounds on the later calls on it. */
  limits?: Partial<Limits>
}

const OPEN_OPTIONS = namesOf<OpenOptions>()(['limits', 'strict', 'nameEncoding', 'signal'])
const CREATE_OPTIONS = namesOf<CreateOptions>()([
  'width',
  'height',
  'colorMode',
  'depth',
  'resolution',
  'iccProfile',
  'limits',
])

const makeNode: NodeFactory = (session, index, info) => new (info.kind ? Layer : Group)(session, index, info)

function toOpening(options: OpenOptions): {
  settings: { limits: Partial<Limits>; strict?: boolean }
  purpose: unknown
} {
  return {
    settings: { limits: toLimits(options.limits), strict: check.optional(check.boolean, 'strict', options.strict) },
    purpose: { open: { nameEncoding: check.optional(check.string, 'nameEncoding', options.nameEncoding) } },
  }
}

/**
 * Opens a PSD or PSB. It reads the tree of layers, and leaves pixels and other bulk for when they are asked for.
 *
 * @example
 * ```ts
 * const doc = await open('poster.psd')
 * for (const layer of doc.layers) console.log(layer.path)
 * doc.close()
 * ```
 */
export async function open(input: Input, options: OpenOptions = {}): Promise<PsdDocument> {
  if (host.load) await host.load(signalOf(options))
  const signal = signalOf(knownOptions('open', options, OPEN_OPTIONS))
  const opening = toOpening(options)
  const { limits } = opening.settings
  const { spool, source, ...from } = await resolve(input, 'document', limits, signal)
  const answer = await run<Summary>((call) => native.start(call, check.json({ ...from, ...opening }), spool), {
    source,
    signal,
  })
  return new PsdDocument(new Session(answer, { limits, source }, makeNode))
}

/**
 * Like `open`, but blocks until the tree is read.
 *
 * @example
 * ```ts
 * const { width, height } = openSync('poster.psd')
 * ```
 */
export function openSync(input: FilePath | Uint8Array | ArrayBuffer, options: OpenOptions = {}): PsdDocument {
  signalOf(knownOptions('openSync', options, OPEN_OPTIONS))?.throwIfAborted()
  const opening = toOpening(options)
  const { limits } = opening.settings
  const { spool, ...from } = resolveSync(input, limits)
  return new PsdDocument(
    new Session(answerOf(native.runSync(check.json({ ...from, ...opening }), spool)), { limits }, makeNode),
  )
}

/**
 * Makes an empty, transparent document.
 *
 * @example
 * ```ts
 * const doc = create({ width: 800, height: 600 })
 * await doc.addLayer({ name: 'Photo', pixels: 'photo.jpg' })
 * await doc.save('new.psd')
 * ```
 */
export function create(options: CreateOptions): PsdDocument {
  const {
    width,
    height,
    colorMode = 'rgb',
    depth = 8,
    resolution = 72,
    iccProfile,
  } = knownOptions('create', options, CREATE_OPTIONS)
  const header = {
    width: check.integer('width', width, 1, 300_000),
    height: check.integer('height', height, 1, 300_000),
    colorMode: check.oneOf('colorMode', colorMode, ['rgb', 'grayscale', 'cmyk']),
    depth: check.oneOf('depth', depth, [8, 16, 32]),
    resolution: typeof resolution === 'number' ? { horizontal: resolution, vertical: resolution } : resolution,
  }
  const limits = toLimits(options.limits)
  const reply = native.create(check.json([header, { limits }]), check.optional(check.bytes, 'iccProfile', iccProfile))
  return new PsdDocument(new Session(answerOf(reply), { limits }, makeNode))
}

/**
 * Parses the text engine's syntax, as found in a text layer or in `Txt2`. A name in a value's place keeps its slash.
 *
 * @example
 * ```ts
 * parseEngineData(Buffer.from('<< /Size 12.5 /On true >>')) // { Size: 12.5, On: true }
 * ```
 */
export function parseEngineData(bytes: Uint8Array): EngineData {
  return unwrap<EngineData>(native.parseEngineData(check.bytes('bytes', bytes))).value
}

/** Settings for the whole process, workers included. */
export interface Configuration {
  /** How many cores the library uses. All of them by default. */
  threads?: number
  /** Traces the walk of each file to stderr, as `PSD_DEBUG=1` does. */
  debug?: boolean
}

/**
 * Changes the settings that are given, and leaves the others.
 *
 * @example
 * ```ts
 * configure({ threads: 2 })
 * ```
 */
export function configure(options: Configuration): void {
  const { threads, debug } = knownOptions('configure', options, namesOf<Configuration>()(['threads', 'debug']))
  native.configure(
    check.optional(check.integer, 'threads', threads, 1, 1024),
    check.optional(check.boolean, 'debug', debug),
  )
}
