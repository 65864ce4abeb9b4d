// Reads Node's streams, and lets go of them.
import type { Readable } from 'node:stream'
import type { Chunks } from '../core/input'

/** A server's request, socket or HTTP/2 stream, whose connection has yet to carry the answer. */
function carriesAnswer(stream: object): boolean {
  const { iterator, method, respond, server } = stream as Record<string, unknown>
  return typeof iterator === 'function' && (typeof method === 'string' || typeof respond === 'function' || !!server)
}

export function chunksOf(input: object): Chunks | undefined {
  const stream = input as Readable
  if (typeof stream.destroy !== 'function' || 'getReader' in input) return undefined
  if (!carriesAnswer(stream)) {
    const iterator = stream[Symbol.asyncIterator]()
    return { next: () => iterator.next(), stop: () => void stream.destroy() }
  }
  const iterator = stream.iterator({ destroyOnReturn: false })
  // The rest is thrown away, since a client may not read the answer until it has sent everything.
  const discard = (): void => void stream.resume()
  return { next: () => iterator.next(), stop: () => void iterator.return?.().then(discard, discard) }
}
