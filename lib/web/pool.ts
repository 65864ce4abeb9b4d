// The workers, which start when there is work and end when there has been none for a while.
import type { Report } from './messages'
import type { State } from './state'

/** worker.ts, bundled. */
declare const WORKER_SOURCE: string

export interface Client {
  /** It waits for the page, and leaves its core to others. */
  readonly isWaiting: boolean
  begin(runner: Runner): void
  hear(report: Report): void
  fail(reason: string): void
}

const IDLE_LIFE = 10_000
/** Those that wait count too, since each holds memory. */
const MOST_WORKERS = 16

export const settings = { threads: Math.min(globalThis.navigator?.hardwareConcurrency ?? 2, 4), debug: false }

const runners = new Set<Runner>()
const queue = new Set<Client>()
let source: string | undefined

export class Runner {
  client: Client | undefined
  /** What its instance is made from, and the document that it holds. */
  module: WebAssembly.Module | undefined
  held: State | undefined
  readonly worker = new Worker((source ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }))))
  #timer: number | undefined

  constructor() {
    runners.add(this)
    this.worker.addEventListener('message', ({ data }: MessageEvent<Report>) => this.client?.hear(data))
    this.worker.addEventListener('error', (event) => {
      const { client } = this
      this.end()
      client?.fail(event.message ?? 'it could not be started')
    })
  }

  take(client: Client): void {
    clearTimeout(this.#timer)
    this.client = client
    client.begin(this)
  }

  release(): void {
    this.client = undefined
    this.#timer = setTimeout(() => this.end(), IDLE_LIFE)
    dispatch()
  }

  /** Stops whatever it is doing, and gives its memory back. */
  end(): void {
    clearTimeout(this.#timer)
    this.client = undefined
    this.worker.terminate()
    runners.delete(this)
    queueMicrotask(dispatch)
  }
}

export function dispatch(): void {
  for (const client of queue) {
    const all = [...runners]
    const idle = all.find((runner) => !runner.client)
    const working = all.filter((runner) => runner.client?.isWaiting === false).length
    if (working >= settings.threads || (!idle && all.length >= MOST_WORKERS)) return
    queue.delete(client)
    try {
      ;(idle ?? new Runner()).take(client)
    } catch (error) {
      client.fail(String(error))
    }
  }
}

export function submit(client: Client): void {
  queue.add(client)
  dispatch()
}

export function withdraw(client: Client): void {
  queue.delete(client)
}
