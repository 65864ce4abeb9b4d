// Runs a native call to its end: fetches the ranges that it asks for, stops it on abort, and unwraps its reply.
import { unlessAborted, watch } from './abort'
import * as check from './check'
import { type Failure, PsdError, toError } from './errors'
import { host } from './host'
import type { ByteSource } from './input'
import { native, type Call, type Reply } from './native'

interface Envelope<T> {
  value: T
  warnings?: string[]
  error?: Failure
  need?: [offset: number, length: number][]
  /** The pixels that the image file beside it has to span. */
  decode?: [width: number, height: number]
}

export interface Answer<T> {
  value: T
  warnings: string[]
  reply: Reply
}

export function unwrap<T>(json: string): Envelope<T> {
  const envelope: Envelope<T> = JSON.parse(json)
  if (envelope.error) throw toError(envelope.error)
  return envelope
}

export function answerOf<T>(reply: Reply): Answer<T> {
  const { value, warnings = [] } = unwrap<T>(reply.json)
  return { value, warnings, reply }
}

/** The most that is copied in one turn of the event loop, in about a millisecond. */
export const SLICE = 2 << 20
let turn: Promise<void> = Promise.resolve()

/** Copies bytes out of JavaScript. Large copies take turns, so that many at once do not block the loop either. */
export async function copyInSlices(bytes: Uint8Array, take: (slice: Uint8Array) => void): Promise<void> {
  const { length } = bytes
  if (length <= SLICE / 8) return take(bytes)
  for (let start = 0; start < length; start += SLICE) {
    await (turn = turn.then(() => host.nextTurn()))
    if (bytes.length < length)
      throw new PsdError('ERR_PSD_TRUNCATED', 'A buffer was transferred while it was being read')
    take(bytes.subarray(start, Math.min(length, start + SLICE)))
  }
}

async function supply(call: Call, source: ByteSource, index: number, offset: number, length: number): Promise<void> {
  const bytes = check.bytes('what a ByteSource reads', await source.read(offset, length))
  if (bytes.length < length) {
    const message = `The source gave ${bytes.length} of the ${length} bytes asked for at ${offset}`
    throw new PsdError('ERR_PSD_TRUNCATED', message, { offset: offset + bytes.length })
  }
  await copyInSlices(bytes.subarray(0, length), (slice) => call.receive(index, slice))
}

export interface CallOptions {
  source?: ByteSource
  /** Gives the call the pixels of an image file, if it can be read. */
  decoder?: (call: Call, file: Uint8Array, size: [number, number]) => Promise<void>
  signal?: AbortSignal
  /** Aborts when the source may no longer be read. */
  closing?: AbortSignal
  /** On abort, waits for the native side to stop, so that the promise tells the truth about a side effect. */
  settles?: boolean
}

/** Brief work is over at once, and leaves its call as new. */
let unused: Call | undefined

export async function run<T>(start: (call: Call) => Reply | Promise<Reply>, options: CallOptions): Promise<Answer<T>> {
  const { source, decoder, signal, closing, settles } = options
  signal?.throwIfAborted()
  const call = unused ?? new native.Call()
  unused = undefined
  const started = start(call)
  if (!('then' in started)) {
    unused = call
    return answerOf(started)
  }
  let pending = started
  const unwatch = signal && watch(signal, () => call.cancel())
  try {
    for (;;) {
      const reply = await unlessAborted(pending, settles ? undefined : signal)
      const { value, warnings = [], need, decode } = unwrap<T>(reply.json)
      if (decode) {
        // Only the decoder sees the file, so it can stay on loan.
        await unlessAborted(Promise.resolve(decoder?.(call, new Uint8Array(reply.memory!.buffer), decode)), signal)
        pending = call.resume()
        continue
      }
      if (!need || !source) return { value, warnings, reply }
      signal?.throwIfAborted()
      closing?.throwIfAborted()
      const reads = Promise.all(need.map(([offset, length], index) => supply(call, source, index, offset, length)))
      await unlessAborted(unlessAborted(reads, closing), signal)
      pending = call.resume()
    }
  } catch (error) {
    call.cancel()
    // A document that opens all the same has nobody to close it.
    void pending.then((late) => late.handle?.close())
    throw signal?.aborted ? signal.reason : error
  } finally {
    unwatch?.()
  }
}
