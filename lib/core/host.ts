// What the core asks of the place that it runs in. An entry point names its host before anything else is called.
import type { Bitmap, Bytes } from '#host'
import type { Placed, Samples } from './bitmap'
import type { Answer } from './call'
import type { Decoded, Decoding, ImageFacts, ImageFile } from './edits/pixels'
import type { Drawn, Encoding } from './export'
import type { Chunks } from './input'
import type { Memory, Spool } from './native'
import type { Encoded, Found, Plan } from './thumbnail'
import type { Limits } from './values'

export interface Host {
  /** Settles once the native side can be called, for a host that loads it on first use. */
  load?(signal: AbortSignal | undefined): Promise<void>
  /** Lets timers and I/O run. */
  nextTurn(): Promise<void>
  /** Makes a result the caller's own: safe to keep, to transfer, and to outlive this thread. */
  own(memory: Memory): Promise<ArrayBuffer>
  ownSync(memory: Memory): ArrayBuffer
  bytes(buffer: ArrayBuffer): Bytes
  bitmap(answer: Answer<Placed>, samples: Samples): Bitmap
  /** Checks a path, or a URL that stands for one. */
  path(name: string, value: unknown): string
  absolute(path: string): string
  /** A file's name without its folder and its extension. */
  stem(path: string): string
  readFile(path: string, limits: Partial<Limits>, signal?: AbortSignal): Promise<Uint8Array>
  systemCode(errno: number): string
  /** The reader of a stream of the host's own kind. */
  chunksOf?(stream: object): Chunks | undefined
  /** An input that the native side can read where it is. */
  spoolOf?(input: object): Spool | undefined
  /** `undefined` for bytes that are no image. */
  describeImage(bytes: Uint8Array): Promise<ImageFacts | undefined>
  decodeImage(source: ImageFile, decoding: Decoding): Promise<Decoded>
  encode(drawn: Answer<Drawn>, encoding: Encoding, signal?: AbortSignal): Promise<Bytes>
  encodeThumbnail(found: Found, plan: Plan, signal?: AbortSignal): Promise<Encoded>
}

export let host: Host

export function useHost(chosen: Host): void {
  host = chosen
}
