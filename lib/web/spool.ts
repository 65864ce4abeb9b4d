// Bytes on their way to a worker. They are kept in blobs, which a worker reads by itself and a browser may keep on disk.
import { HEADER_BYTES } from '../core/input'
import type { Spool } from '../core/native'
import { isFailure } from './engine'
import { runHere } from './page'

const BATCH = 4 << 20
const DONE = '{"value":null}'

export class BlobSpool implements Spool {
  #blobs: Blob[]
  /** The latest chunks, which are too few to be worth a blob yet. */
  #chunks: Uint8Array<ArrayBuffer>[] = []
  #unbatched = 0
  #stream: { limits: string; total: number; head: number[] } | undefined

  constructor(...blobs: Blob[]) {
    this.#blobs = blobs
  }

  start(limits: string, size?: number): string {
    this.#stream = size === undefined ? { limits, total: 0, head: [] } : undefined
    return runHere(['admit', 0, limits, size ?? 0]).json
  }

  push(chunk: Uint8Array): string {
    if (this.#stream) {
      const { limits, head } = this.#stream
      head.push(...chunk.subarray(0, HEADER_BYTES - head.length))
      const { json } = runHere(['admit', 0, limits, (this.#stream.total += chunk.length), Uint8Array.from(head)])
      if (isFailure(json)) return json
    }
    if (this.#unbatched >= BATCH) {
      this.#blobs.push(new Blob(this.#chunks.splice(0)))
      this.#unbatched = 0
    }
    this.#chunks.push(new Uint8Array(chunk))
    this.#unbatched += chunk.length
    return DONE
  }

  /** What a single push gave, which is all that a synchronous call makes. */
  get onlyChunk(): Uint8Array {
    return this.#chunks[0] ?? new Uint8Array()
  }

  take(): Blob {
    const parts = [...this.#blobs, ...this.#chunks]
    this.discard()
    return parts.length === 1 && parts[0] instanceof Blob ? parts[0] : new Blob(parts)
  }

  discard(): void {
    this.#blobs = []
    this.#chunks = []
  }
}
