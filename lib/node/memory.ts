// Makes results the caller's own, though the addon only lends their memory.
import { copyOf } from '../core/memory'
import type { Memory } from '../core/native'
import { addon } from './addon'

/** The main thread outlives all others, so memory that is lent to it is never freed under its new owner. */
let isMainThread: boolean | undefined

let mover: { controller: ReadableByteStreamController; reader: ReadableStreamDefaultReader<Uint8Array> } | undefined

/** The same memory under a new buffer. Node marks those that addons make as not to be transferred. */
async function moved(lent: ArrayBuffer): Promise<ArrayBuffer> {
  if (typeof lent.transfer === 'function') return lent.transfer()
  // Node 20 has no transfer(), but a byte stream does the same to what goes through it.
  if (!mover) {
    let controller!: ReadableByteStreamController
    const reader = new ReadableStream({ type: 'bytes', start: (given) => void (controller = given) }).getReader()
    mover = { controller, reader }
  }
  mover.controller.enqueue(new Uint8Array(lent))
  return (await mover.reader.read()).value!.buffer as ArrayBuffer
}

export async function own({ buffer, isLent }: Memory): Promise<ArrayBuffer> {
  if (!isLent) return buffer
  isMainThread ??= (require('node:worker_threads') as typeof import('node:worker_threads')).isMainThread
  // A later Node may refuse the move, and a copy is always right.
  const same = isMainThread && (await moved(buffer).catch(() => undefined))
  return same || copyOf(new Uint8Array(buffer)).finally(() => addon.release(buffer))
}

export function ownSync({ buffer, isLent }: Memory): ArrayBuffer {
  if (!isLent) return buffer
  const copy = buffer.slice(0)
  addon.release(buffer)
  return copy
}
