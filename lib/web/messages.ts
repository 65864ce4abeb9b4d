// What the page and a worker say to each other.
import type { Input, Outputs } from './engine'
import type { Route, Store } from './state'

export interface Task {
  /** Given when the worker has none yet, or needs the other. */
  module?: WebAssembly.Module
  debug: boolean
  /** An opening, or with `document` a request on it. */
  request: string
  document?: Route
  other?: Route
  store: Store
  payloads: Blob[]
}

export type Report =
  /** Something that only the page can bring: ranges of a `ByteSource`, or an image file decoded. */
  | { question: Outputs }
  /** An edit is ready to be committed, after the instant ones that the page has made meanwhile. */
  | { isReady: true }
  | Result

export interface Result {
  reply: Outputs
  /** The task's document after an edit, or else a new one. */
  edited?: Outputs
  opened?: Outputs
  /** Whether the worker still holds the task's document as it was given. */
  isUnchanged: boolean
  /** It has trapped or grown large, and is not to be used again. */
  isSpent: boolean
}

export type Answer = Input[] | Route
