// Every kind of input, as one of the three that the native side knows: a path, bytes that it owns, or remote ranges.
import type { FilePath, HostStream } from '#host'
import { unlessAborted } from './abort'
import { copyInSlices, SLICE, unwrap } from './call'
import * as check from './check'
import { PsdError } from './errors'
import { host } from './host'
import { native, type Spool } from './native'
import type { Limits } from './values'

/**
 * A file that is read in ranges, of which only the needed ones are asked for.
 *
 * @example
 * ```ts
 * const source = { size: blob.size, read: (offset, length) => blob.slice(offset, offset + length).bytes() }
 * ```
 */
export interface ByteSource {
  /** The file's length in bytes. */
  size: number
  /** Gives exactly `length` bytes from `offset` on. Several reads may be under way at once. */
  read(offset: number, length: number): Promise<Uint8Array>
}

/** Bytes, a `Blob`, a `Response`, a stream or any async iterable of bytes, a ranged source, and in Node a path or a `file:` URL. The library opens no connection of its own. */
export type Input =
  | FilePath
  | Uint8Array
  | ArrayBuffer
  | Blob
  | Response
  | HostStream
  | ReadableStream
  | AsyncIterable<Uint8Array>
  | ByteSource

export interface Resolved {
  input: { path: string } | { remote: number } | 'spooled'
  spool?: Spool
  source?: ByteSource
}

/** How much of the file the call will want. */
export type Extent = 'header' | 'ranges' | 'document'

export const HEADER_BYTES = 26
const KINDS =
  'a path, a file: URL, a Uint8Array, an ArrayBuffer, a Blob, a Response, a stream, an async iterable or a ByteSource'

async function filled(
  limits: Partial<Limits>,
  size: number | undefined,
  fill: (spool: Spool) => Promise<void>,
): Promise<Spool> {
  const spool = new native.Spool()
  unwrap(spool.start(JSON.stringify(limits), size))
  try {
    await fill(spool)
    return spool
  } catch (error) {
    spool.discard()
    throw error
  }
}

/** A copy that JavaScript can no longer change. */
export function spoolBytes(bytes: Uint8Array, limits: Partial<Limits>, signal?: AbortSignal): Promise<Spool> {
  const push = (spool: Spool, slice: Uint8Array): void => {
    signal?.throwIfAborted()
    unwrap(spool.push(slice))
  }
  return filled(limits, bytes.length, (spool) => copyInSlices(bytes, (slice) => push(spool, slice)))
}

export function resolveSync(input: unknown, limits: Partial<Limits>): Resolved {
  if (check.isPath(input)) return { input: { path: host.path('input', input) } }
  if (!check.isBytes(input)) throw check.expected('input', 'a path, a file: URL, a Uint8Array or an ArrayBuffer', input)
  const bytes = check.bytes('input', input)
  const spool = new native.Spool()
  unwrap(spool.start(JSON.stringify(limits), bytes.length))
  unwrap(spool.push(bytes))
  return { input: 'spooled', spool }
}

export interface Chunks {
  next(): Promise<{ done?: boolean; value?: unknown }>
  stop(): void
}

const ignore = (): void => {}

function chunksOf(stream: ReadableStream | AsyncIterable<Uint8Array>): Chunks {
  if ('getReader' in stream) {
    const reader = stream.getReader()
    return { next: () => reader.read(), stop: () => void reader.cancel().catch(ignore) }
  }
  const iterator = stream[Symbol.asyncIterator]()
  const close = async (): Promise<unknown> => iterator.return?.()
  return { next: () => iterator.next(), stop: () => void close().catch(ignore) }
}

async function drain(chunks: Chunks, spool: Spool, wanted: number, signal?: AbortSignal): Promise<void> {
  try {
    for (let taken = 0; taken < wanted;) {
      const { done, value } = await unlessAborted(chunks.next(), signal)
      if (done) return
      const chunk = check.bytes("a stream's chunk", value)
      taken += chunk.length
      await copyInSlices(chunk, (slice) => unwrap(spool.push(slice)))
    }
  } finally {
    chunks.stop()
  }
}

function bodyOf({ ok, status, body, bodyUsed }: Response): Input {
  if (ok === false) throw new PsdError('ERR_PSD_NOT_FOUND', `The response is no file: its status is ${status}`)
  if (bodyUsed) throw new TypeError('Expected a Response whose body is unread')
  return body ?? new Uint8Array()
}

const remote = (source: ByteSource): Resolved => ({ input: { remote: source.size }, source })

export async function resolve(
  input: Input,
  extent: Extent,
  limits: Partial<Limits>,
  signal?: AbortSignal,
): Promise<Resolved> {
  if (check.isPath(input)) return resolveSync(input, limits)
  if (check.isBytes(input)) {
    const bytes = check.bytes('input', input)
    if (extent === 'header') return resolveSync(bytes.subarray(0, HEADER_BYTES), limits)
    if (bytes.length <= SLICE / 8) return resolveSync(bytes, limits)
    if (extent === 'document') return { input: 'spooled', spool: await spoolBytes(bytes, limits, signal) }
    const view = (offset: number, length: number): Uint8Array =>
      bytes.length ? bytes.subarray(offset, offset + length) : bytes
    return remote({ size: bytes.length, read: async (offset, length) => view(offset, length) })
  }
  if (typeof input !== 'object' || input === null) throw check.expected('input', KINDS, input)
  const spool = host.spoolOf?.(input)
  if (spool) return { input: 'spooled', spool }
  if ('bodyUsed' in input) return resolve(bodyOf(input), extent, limits, signal)
  if ('arrayBuffer' in input && 'slice' in input) {
    const read: ByteSource['read'] = async (offset, length) =>
      new Uint8Array(await input.slice(offset, offset + length).arrayBuffer())
    return remote({ size: input.size, read })
  }
  if ('getReader' in input || Symbol.asyncIterator in input) {
    const chunks = host.chunksOf?.(input) ?? chunksOf(input)
    const wanted = extent === 'header' ? HEADER_BYTES : Infinity
    return { input: 'spooled', spool: await filled(limits, undefined, (spool) => drain(chunks, spool, wanted, signal)) }
  }
  if (typeof input.read !== 'function') throw check.expected('input', KINDS, input)
  check.integer("a ByteSource's size", input.size, 0, Number.MAX_SAFE_INTEGER)
  return remote(input)
}

/** Runs `work` with copies of the buffers that the native side owns. */
export async function withSpools<T>(
  buffers: Uint8Array[],
  limits: Partial<Limits>,
  signal: AbortSignal | undefined,
  work: (payloads: Spool[]) => Promise<T>,
): Promise<T> {
  const payloads: Spool[] = []
  try {
    for (const buffer of buffers) payloads.push(await spoolBytes(buffer, limits, signal))
    return await work(payloads)
  } finally {
    for (const payload of payloads) payload.discard()
  }
}
