// The bytes and samples in a reply.
import type { Bytes } from '#host'
import type { Samples } from './bitmap'
import { copyInSlices } from './call'
import { host } from './host'
import type { Reply } from './native'

const ARRAYS = { 8: Uint8Array, 16: Uint16Array, 32: Float32Array }

/** A copy in a buffer of its own, made without blocking the event loop. */
export async function copyOf(bytes: Uint8Array): Promise<ArrayBuffer> {
  const copy = new Uint8Array(bytes.length)
  await copyInSlices(bytes, (slice) => copy.set(slice, slice.byteOffset - bytes.byteOffset))
  return copy.buffer
}

const bufferOf = async ({ memory }: Reply): Promise<ArrayBuffer> => (memory ? host.own(memory) : new ArrayBuffer(0))

export const samplesIn = (buffer: ArrayBuffer, depth: 8 | 16 | 32 = 8): Samples => new ARRAYS[depth](buffer)

export const samplesOf = async (reply: Reply): Promise<Samples> => samplesIn(await bufferOf(reply), reply.memory?.depth)

export const bytesOf = async (reply: Reply): Promise<Bytes> => host.bytes(await bufferOf(reply))
