// What the nodes of one document share: the native handle, its warnings, and the order of its calls.
import type { Bitmap, Bytes } from '#host'
import { unlessAborted } from './abort'
import type { Channel, Placed } from './bitmap'
import { type Answer, answerOf, run, unwrap } from './call'
import * as check from './check'
import { decoderFor } from './edits/pixels'
import { PsdError } from './errors'
import { host } from './host'
import { type ByteSource, withSpools } from './input'
import { samplesOf } from './memory'
import { native, type Handle, type Spool } from './native'
import type { PsdDocument } from './nodes/document'
import type { Group } from './nodes/group'
import type { Layer } from './nodes/layer'
import { knownOptions } from './option-names'
import {
  type Abortable,
  IMAGE_OPTIONS,
  type ImageOptions,
  type NativeImageOptions,
  onlySignalOf,
  signalOf,
  toImageOptions,
} from './options'
import type { Color, Header, Limits, NodeInfo } from './values'

export interface Summary {
  header: Header
  hasComposite: boolean
  nodes: NodeInfo[]
}

export interface Origin {
  limits: Partial<Limits>
  source?: ByteSource
}

export interface RequestOptions {
  signal?: AbortSignal
  payloads?: Spool[]
  /** Bytes that are copied to make the payloads. */
  buffers?: Uint8Array[]
  settles?: boolean
  /** A second document that the request reads. */
  other?: Handle
}

type Levels = [red: number, green: number, blue: number]
export type ShownColor = (color: Color) => Levels
export type Edited<T> = Omit<Answer<T>, 'reply'>

/** The node that an edit made on a copy answers with, or nothing if another edit came between. */
export type Reworked = [node: number, header: Header] | null

export type NodeFactory = (session: Session, index: number, info: NodeInfo) => Group | Layer

export class Session {
  /** Rises with every edit, which is how nodes know that what they cached is old. */
  version = 0
  readonly warnings: string[]
  readonly summary: Summary
  readonly nodes: (PsdDocument | Group | Layer)[] = []
  readonly #handle: Handle
  readonly #closing: AbortController | undefined
  /** The views that close with this document. */
  readonly #views = new Set<WeakRef<Session>>()
  /** Settles when the asynchronous edits made so far have. */
  #editing: Promise<unknown> | undefined
  #shownColor: ShownColor | undefined
  #waiting = 0
  #isClosed = false

  constructor(
    { value, warnings, reply }: Answer<Summary>,
    readonly origin: Origin,
    readonly makeNode: NodeFactory,
  ) {
    this.#handle = reply.handle!
    this.#closing = origin.source && new AbortController()
    this.summary = value
    this.warnings = warnings
  }

  node(index: number): PsdDocument | Group | Layer {
    return (this.nodes[index] ??= this.makeNode(this, index, this.infoOf(index)))
  }

  infoOf(index: number): NodeInfo {
    return (this.version === 0 ? this.summary.nodes[index] : undefined) ?? this.query('info', index)
  }

  note(warnings: string[] = []): void {
    for (const warning of warnings) if (!this.warnings.includes(warning)) this.warnings.push(warning)
  }

  #open(): Handle {
    if (this.#isClosed) throw closed()
    return this.#handle
  }

  /** The reply as text, which nobody can change. */
  ask(name: string, index: number): string {
    return this.#open().query(name, index)
  }

  /** A new copy of the value in a reply. */
  valueIn<T>(reply: string): T {
    const { value, warnings } = unwrap<T>(reply)
    this.note(warnings)
    return value ?? (undefined as T)
  }

  query<T>(name: string, index: number): T {
    return this.valueIn(this.ask(name, index))
  }

  /** Gives the sRGB that this document's colours are drawn as, and goes on doing so after `close()`. */
  get shownColor(): ShownColor {
    if (this.#shownColor) return this.#shownColor
    const { header } = this.summary
    const icc = this.stored(0, 'iccProfile')?.bytes ?? new Uint8Array()
    return (this.#shownColor = (color) => unwrap<Levels>(native.shownColor(check.json([header, color]), icc)).value)
  }

  stored<T>(index: number, key: unknown): { value: T; bytes: Bytes } | undefined {
    const { value, warnings, reply } = answerOf<T>(this.#open().stored(index, JSON.stringify(key)))
    this.note(warnings)
    return reply.memory && { value, bytes: host.bytes(host.ownSync(reply.memory)) }
  }

  /** Gives the new node's index, if the edit adds one. */
  edit(edit: unknown): number {
    const handle = this.#open()
    // Also when it is refused, since the caller may have changed a cached value to make it.
    this.version++
    const { value, warnings } = unwrap<number>(handle.edit(check.json(edit)))
    this.note(warnings)
    return value
  }

  copy(view?: { comp: number } | { frame: number }): Session {
    const copy = new Session(answerOf(this.#open().copy(view && JSON.stringify(view))), this.origin, this.makeNode)
    copy.note(this.warnings)
    if (view) {
      for (const old of this.#views.size % 64 === 63 ? this.#views : []) if (!old.deref()) this.#views.delete(old)
      this.#views.add(new WeakRef(copy))
    }
    return copy
  }

  /** Starts a call now, whatever edits are under way. The request may be JSON already. */
  send<T>(request: unknown, { signal, payloads = [], buffers, settles, other }: RequestOptions): Promise<Answer<T>> {
    const { source, limits } = this.origin
    if (buffers?.length)
      return withSpools(buffers, limits, signal, (spools) => this.send(request, { signal, payloads: spools }))
    const options = {
      source,
      decoder: decoderFor(limits, this.summary.header.depth > 8),
      closing: this.#closing?.signal,
      signal,
      settles,
    }
    const sent = run<T>(
      (call) => this.#handle.start(call, typeof request === 'string' ? request : check.json(request), payloads, other),
      options,
    )
    return payloads.length ? sent.finally(() => payloads.forEach((payload) => payload.discard())) : sent
  }

  /** Keeps the native document open for work that was asked for before `close()`, but has not started yet. */
  async #holding<T>(work: () => Promise<T>): Promise<T> {
    this.#open()
    this.#waiting++
    try {
      return await work()
    } finally {
      if (--this.#waiting === 0 && this.#isClosed) this.#handle.close()
    }
  }

  /** Runs `work` after the edits made before it. */
  #afterEdits<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    return this.#editing ? unlessAborted(this.#editing, signal).then(work) : work()
  }

  request<T>(request: unknown, options: RequestOptions): Promise<Answer<T>> {
    return this.#holding(() => this.#afterEdits(options.signal, () => this.send<T>(request, options)))
  }

  /** An edit that has to wait for something. Later calls see its result, whether or not the caller awaits it. */
  editAsync<T>(signal: AbortSignal | undefined, work: () => Promise<Edited<T>>): Promise<Edited<T>> {
    const earlier = this.#editing
    const done = this.#holding(() => this.#afterEdits(signal, work)).then((answer) => {
      this.version++
      this.note(answer.warnings)
      return answer
    })
    const settled: Promise<unknown> = Promise.allSettled([earlier, done]).then(() => {
      if (this.#editing === settled) this.#editing = undefined
    })
    this.#editing = settled
    return done
  }

  /** An edit that is made on a copy. If a synchronous one comes between, `attempt` runs again, so that neither is lost. */
  rework(signal: AbortSignal | undefined, attempt: () => Promise<Edited<Reworked>>): Promise<Edited<number>> {
    return this.editAsync(signal, async () => {
      for (;;) {
        const { value, warnings } = await attempt()
        if (!value) continue
        const [node, { width, height }] = value
        for (const sized of [this.summary.header, this.node(0)]) Object.assign(sized, { width, height })
        return { value: node, warnings }
      }
    })
  }

  /** Puts an edited copy in this document's place. */
  adopt(copy: Session, signal: AbortSignal | undefined): Promise<Edited<Reworked>> {
    return this.send({ adopt: null }, { signal, other: copy.#handle })
  }

  /** A copy for an edit that is under way, which `close()` does not cut short. */
  draft(): Session {
    return new Session(answerOf(this.#handle.copy()), this.origin, this.makeNode)
  }

  async openLinked(id: string, signal: AbortSignal | undefined): Promise<Session> {
    return new Session(await this.request<Summary>({ openLinked: id }, { signal }), this.origin, this.makeNode)
  }

  async picture(
    call: string,
    options: ImageOptions,
    request: (native: NativeImageOptions) => unknown,
  ): Promise<Bitmap> {
    const [converted, buffers] = toImageOptions(knownOptions(call, options, IMAGE_OPTIONS))
    // Without fonts it is all checked numbers and flags, which need no second look.
    const asked = converted.fonts ? request(converted) : JSON.stringify(request(converted))
    const answer = await this.request<Placed>(asked, { signal: signalOf(options), buffers })
    return host.bitmap(answer, await samplesOf(answer.reply))
  }

  async channel(index: number, id: number, options: Abortable): Promise<Channel> {
    const answer = await this.request<[number, number]>(
      { channel: [index, id] },
      { signal: onlySignalOf('channel', options) },
    )
    this.note(answer.warnings)
    return { width: answer.value[0], height: answer.value[1], data: await samplesOf(answer.reply) }
  }

  close(): void {
    this.#isClosed = true
    this.#closing?.abort(closed())
    for (const view of this.#views) view.deref()?.close()
    this.#views.clear()
    if (this.#waiting === 0) this.#handle.close()
  }
}

const closed = (): PsdError => new PsdError('ERR_PSD_CLOSED', 'The document is closed')
