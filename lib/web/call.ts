// One asynchronous call, from the queue to a worker and back.
import type { Call, Reply } from '../core/native'
import { failure, type Input, type Outputs } from './engine'
import type { Report, Result } from './messages'
import { type Kind, load, modules } from './modules'
import { type Client, dispatch, type Runner, settings, submit, withdraw } from './pool'
import type { BlobSpool } from './spool'
import { packedState, routeTo, type State, type Store } from './state'

export interface Order {
  request: string
  store: Store
  payloads: Blob[]
  /** The document as it was when the call began. */
  document?: { state: State; now(): State; replace(edited: State): void }
  other?: State
  hold(opened: State): Reply['handle']
  ended?(): void
}

export class WorkerCall implements Call, Client {
  isWaiting = false
  #order!: Order
  #kind: Kind = 'wasm'
  #runner: Runner | undefined
  #settle: ((reply: Reply) => void) | undefined
  /** What the call ended with while nobody waited for it. */
  #last: Reply | undefined
  /** The state that an edit is committed on top of. */
  #committedOn: State | undefined
  #answer: Promise<Input[]> | Input[] = []
  #ranges: { bytes: Uint8Array<ArrayBuffer>; filled: number }[] = []

  start(order: Order): Promise<Reply> {
    this.#order = order
    const reply = this.#next()
    submit(this)
    return reply
  }

  #next(): Promise<Reply> {
    return this.#last ? Promise.resolve(this.#last) : new Promise((resolve) => (this.#settle = resolve))
  }

  #finish(reply: Reply): void {
    this.#runner = undefined
    if (this.#last) return
    this.#last = reply
    this.#order?.ended?.()
    this.#settle?.(reply)
  }

  begin(runner: Runner): void {
    const { request, store, payloads, document, other } = this.#order
    const wanted = modules.fullWasm ?? modules.wasm
    const isFit = this.#kind === 'wasm' ? runner.module !== undefined : runner.module === wanted
    const route = document && routeTo(document.state, isFit ? runner.held : undefined)
    if (!isFit) runner.module = wanted
    this.#runner = runner
    const task = { request, store, payloads, document: route, other: other && routeTo(other), debug: settings.debug }
    runner.worker.postMessage({ ...task, module: isFit ? undefined : wanted }, [])
  }

  hear(report: Report): void {
    if ('question' in report) return this.#pass(report.question)
    if (!('isReady' in report)) return this.#conclude(report)
    const { state, now } = this.#order.document!
    this.#committedOn = now()
    this.#runner!.worker.postMessage(routeTo(this.#committedOn, state), [])
  }

  #pass({ json, memory }: Outputs): void {
    const { need = [] }: { need?: [address: number, length: number][] } = JSON.parse(json)
    try {
      this.#ranges = need.map(([, length]) => ({ bytes: new Uint8Array(length), filled: 0 }))
    } catch (error) {
      return this.#stop('ERR_PSD_LIMIT', `The browser has no memory for a range of the file (${String(error)})`)
    }
    this.#answer = this.#ranges.map(({ bytes }) => bytes)
    this.isWaiting = true
    this.#settle?.({ json, memory })
    dispatch()
  }

  #conclude({ reply: { json, memory }, edited, opened, isUnchanged, isSpent }: Result): void {
    const [runner, { document, store, hold }] = [this.#runner!, this.#order]
    this.#runner = undefined
    runner.held = isUnchanged ? document?.state : undefined
    if (isSpent) runner.end()
    else runner.release()
    if (this.#kind === 'wasm' && json.startsWith('{"error":{"code":"LeanBuild"')) return void this.#retryInFull()
    // An instant edit came in the moment of the commit.
    if (edited && document!.now() !== this.#committedOn) return submit(this)
    if (edited) document!.replace(packedState(edited, store))
    this.#finish({ json, memory, handle: opened && hold(packedState(opened, store)) })
  }

  async #retryInFull(): Promise<void> {
    try {
      await load((this.#kind = 'fullWasm'))
      if (!this.#last) submit(this)
    } catch (error) {
      this.#stop('ERR_PSD_INTERNAL', (error as Error).message)
    }
  }

  receive(index: number, bytes: Uint8Array): void {
    const range = this.#ranges[index]
    if (!range) return
    range.bytes.set(bytes, range.filled)
    range.filled += bytes.length
  }

  receivePicture(description: string, samples: BlobSpool): void {
    this.#answer = samples
      .take()
      .arrayBuffer()
      .then((buffer) => [description, new Uint8Array(buffer)])
  }

  resume(): Promise<Reply> {
    const send = (inputs: Input[]): void =>
      this.#runner?.worker.postMessage(
        inputs,
        inputs.flatMap((input) => (typeof input === 'object' ? [input.buffer as ArrayBuffer] : [])),
      )
    // A picture that cannot be had counts as one that cannot be decoded.
    Promise.resolve(this.#answer).then(send, () => send([]))
    this.isWaiting = false
    return this.#next()
  }

  #stop(code: string, message: string): void {
    withdraw(this)
    this.#runner?.end()
    this.#finish({ json: failure(code, message) })
  }

  fail(reason: string): void {
    const advice = 'a Content Security Policy has to allow worker-src blob:'
    this.#stop('ERR_PSD_INTERNAL', `A worker has failed: ${reason}; ${advice}`)
  }

  cancel(): void {
    this.#stop('ERR_PSD_CLOSED', 'The call was aborted')
  }
}
