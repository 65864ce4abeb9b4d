// An open document. Its state is the truth, and the page's instance only holds a copy to answer from.
import type { Handle, Reply } from '../core/native'
import type { WorkerCall } from './call'
import { type Answerer, type Engine, failure, type Input, isFailure, type Outputs } from './engine'
import { pageEngine } from './page'
import type { BlobSpool } from './spool'
import { after, follow, packedState, routeTo, type State, type Store } from './state'

/** Past this many instant edits, packing the document costs less than a new worker's making them again. */
const MOST_STEPS = 500
const CLOSED = failure('ERR_PSD_CLOSED', 'The document is closed')

let lastKey = 0

interface Place {
  key: number
  /** Weak, so that an instance which has trapped can go. */
  engine?: WeakRef<Engine>
}

function vacate(place: Place): void {
  const engine = place.engine?.deref()
  place.engine = undefined
  if (engine && !engine.isBroken) engine.run(['close', place.key])
}

const forgotten = new FinalizationRegistry(vacate)

export class WebHandle implements Handle {
  #state: State | undefined
  readonly #place: Place
  #calls = 0

  constructor(state: State, place: Place = { key: ++lastKey }) {
    this.#state = state
    this.#place = place
    forgotten.register(this, place)
  }

  /** Runs a command that makes a document on the page. */
  static make([name, ...rest]: [string, ...Input[]], store: Store, answer?: Answerer): Reply {
    const [engine, key] = [pageEngine(), ++lastKey]
    const { json } = engine.run([name, key, ...rest], answer)
    if (isFailure(json)) return { json }
    const packed = engine.run(['pack', key, store.nextAddress])
    if (!engine.isBroken) engine.run(['close', key])
    return isFailure(packed.json) ? { json: packed.json } : { json, handle: new WebHandle(packedState(packed, store)) }
  }

  #run(name: string, rest: Input[], key = this.#place.key): Outputs {
    if (!this.#state) return { json: CLOSED, bulk: [] }
    const engine = pageEngine()
    if (this.#place.engine?.deref() !== engine) {
      const lost = follow(engine, this.#place.key, routeTo(this.#state))
      if (lost) return lost
      this.#place.engine = new WeakRef(engine)
    }
    return engine.run([name, key, ...rest])
  }

  query(query: string, node: number): string {
    return this.#run('query', [query, node]).json
  }

  stored(node: number, key: string): Reply {
    return this.#run('stored', [node, key])
  }

  edit(edit: string): string {
    const { json } = this.#run('edit', [edit])
    if (this.#state && this.#place.engine?.deref()?.isBroken === false) this.#state = after(this.#state, { edit })
    // A call under way has to find the steps that were taken after it began.
    if (this.#state && this.#state.steps > MOST_STEPS && this.#calls === 0) {
      const packed = this.#run('pack', [this.#state.store.nextAddress])
      if (packed.fields) this.#replace(packedState(packed, this.#state.store))
    }
    return json
  }

  copy(view?: string): Reply {
    const key = ++lastKey
    const { json } = this.#run('copy', [this.#place.key, ...(view ? [view] : [])], key)
    if (isFailure(json)) return { json }
    const state = view ? after(this.#state!, { view }) : this.#state!
    return { json, handle: new WebHandle(state, { key, engine: this.#place.engine }) }
  }

  #replace(state: State): void {
    this.#state &&= state
    vacate(this.#place)
  }

  async start(call: WorkerCall, request: string, payloads: BlobSpool[], second?: WebHandle): Promise<Reply> {
    const [state, other] = [this.#state, second && second.#state]
    if (!state || (second && !other)) return { json: CLOSED }
    const store = {
      blobs: [...new Map([...(other?.store.blobs ?? []), ...state.store.blobs])],
      nextAddress: Math.max(state.store.nextAddress, other?.store.nextAddress ?? 0),
    }
    this.#calls++
    return call.start({
      request,
      store,
      payloads: payloads.map((payload) => payload.take()),
      document: { state, now: () => this.#state ?? state, replace: (edited) => this.#replace(edited) },
      other,
      hold: (opened) => new WebHandle(opened),
      ended: () => this.#calls--,
    })
  }

  close(): void {
    this.#state = undefined
    vacate(this.#place)
  }
}
