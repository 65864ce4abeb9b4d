// Makes results the caller's own: safe to keep, transfer or post to another thread, and to outlive this one.
import { addon, type Memory, type Reply } from './addon'
import type { Samples } from './bitmap'
import { copyInSlices } from './call'

const ARRAYS = { 8: Uint8Array, 16: Uint16Array, 32: Float32Array }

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

/** Bytes in a buffer of their own, which Node's pooled buffers and sharp's results are not. */
export const ownCopy = (bytes: Uint8Array): Buffer => Buffer.from(new Uint8Array(bytes).buffer)

/** The same for bytes that may be many, without blocking the event loop. */
export async function ownCopyInSlices(bytes: Uint8Array): Promise<Buffer<ArrayBuffer>> {
  const copy = Buffer.from(new ArrayBuffer(bytes.length))
  await copyInSlices(bytes, (slice) => copy.set(slice, slice.byteOffset - bytes.byteOffset))
  return copy
}

async function own(memory: Memory | undefined): Promise<ArrayBuffer> {
  if (!memory?.isLent) return memory?.buffer ?? new ArrayBuffer(0)
  isMainThread ??= (require('node:worker_threads') as typeof import('node:worker_threads')).isMainThread
  // A later Node may refuse the move, and a copy is always right.
  const buffer = isMainThread && (await moved(memory.buffer).catch(() => undefined))
  if (buffer) return buffer
  try {
    return (await ownCopyInSlices(new Uint8Array(memory.buffer))).buffer
  } finally {
    addon.release(memory.buffer)
  }
}

export const samplesOf = async ({ memory }: Reply): Promise<Samples> =>
  new ARRAYS[memory?.depth ?? 8](await own(memory))

export const bytesOf = async ({ memory }: Reply): Promise<Buffer> => Buffer.from(await own(memory))

export function bytesOfSync({ buffer, isLent }: Memory): Buffer {
  if (!isLent) return Buffer.from(buffer)
  const copy = ownCopy(new Uint8Array(buffer))
  addon.release(buffer)
  return copy
}
