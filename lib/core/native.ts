// The Rust core, as every host offers it.

/** A result's samples. Only the host may let them out. */
export interface Memory {
  buffer: ArrayBuffer
  depth: 8 | 16 | 32
  /** Whether the addon frees the buffer's memory when this thread ends, wherever it has gone by then. */
  isLent: boolean
}

/** What a call gives back. `json` is `{ value, warnings }`, `{ error }`, `{ need }` or `{ decode }`. */
export interface Reply {
  json: string
  memory?: Memory
  handle?: Handle
}

export interface Call {
  receive(index: number, bytes: Uint8Array): void
  receivePicture(description: string, samples: Spool): void
  resume(): Promise<Reply>
  cancel(): void
}

export interface Spool {
  start(limits: string, size?: number): string
  push(chunk: Uint8Array): string
  discard(): void
}

export interface Handle {
  query(query: string, node: number): string
  stored(node: number, key: string): Reply
  edit(edit: string): string
  copy(view?: string): Reply
  start(call: Call, request: string, payloads: Spool[], other?: Handle): Reply | Promise<Reply>
  close(): void
}

export interface Native {
  Call: new () => Call
  Spool: new () => Spool
  start(call: Call, opening: string, spool?: Spool): Reply | Promise<Reply>
  runSync(opening: string, spool?: Spool): Reply
  create(request: string, icc?: Uint8Array): Reply
  parseEngineData(bytes: Uint8Array): string
  nearestName(given: string, names: readonly string[]): string | null
  cssColor(text: string): string
  shownColor(request: string, icc: Uint8Array): string
  configure(threads?: number, debug?: boolean): void
}

export let native: Native

export function useNative(loaded: Native): void {
  native = loaded
}
