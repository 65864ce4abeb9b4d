// One instance of the WebAssembly module, as src/binding/web sees it from the other side.
import type { Failure } from '../core/errors'
import type { Memory } from '../core/native'

export type Input = string | number | Uint8Array

/** What a command put out. */
export interface Outputs {
  json: string
  memory?: Memory
  /** A packed document: its fields, its new bulk, and the addresses of the bulk that it had. */
  fields?: Uint8Array<ArrayBuffer>
  bulk: Uint8Array<ArrayBuffer>[]
  addresses?: number[]
}

/** Answers what a command asks for in its course, or gives nothing, which makes the command fail. */
export type Answerer = (question: Outputs) => Input[] | undefined | Promise<Input[] | undefined>

/** JavaScript Promise Integration, by which a module can wait. */
interface Suspension {
  Suspending: new (wait: () => Promise<number>) => () => number
  promising(run: () => void): () => Promise<void>
}

const suspension = 'Suspending' in WebAssembly ? (WebAssembly as unknown as Suspension) : undefined

/** In the order of `Output` in the binding. */
const KINDS = ['json', 8, 16, 32, 'fields', 'bulk', 'addresses', 'panic', 'trace'] as const

const encoder = new TextEncoder()
const decoder = new TextDecoder('utf-8', { ignoreBOM: true })

export const failure = (code: string, message: string): string =>
  JSON.stringify({ error: { code, message } satisfies Failure })

export const isFailure = (json: string): boolean => json.startsWith('{"error"')

export class Engine {
  /** It has trapped, so nothing in its memory can be trusted. */
  isBroken = false
  /** Whether an answer to `runAsync` may be a promise. */
  readonly canWait: boolean
  readonly #memory: WebAssembly.Memory
  readonly #run: () => void
  #inputs: Uint8Array[] = []
  #outputs: Outputs = { json: '', bulk: [] }
  #answer: Answerer | undefined
  #panic: string | undefined

  constructor(module: WebAssembly.Module, mayWait: boolean) {
    const waiting = mayWait ? suspension : undefined
    const host = {
      input_len: (index: number): number => this.#inputs[index]?.length ?? -1,
      copy_input: (index: number, to: number): void =>
        this.#view(to, this.#inputs[index]!.length).set(this.#inputs[index]!),
      output: (kind: number, from: number, length: number): void => this.#take(KINDS[kind]!, this.#view(from, length)),
      ask: waiting
        ? new waiting.Suspending(async () => this.#supply(await this.#ask()))
        : (): number => this.#supply(this.#ask() as Input[] | undefined),
    }
    const { exports } = new WebAssembly.Instance(module, { host })
    this.#memory = exports.memory as WebAssembly.Memory
    this.#run = exports.run as () => void
    this.canWait = waiting !== undefined
    this.run(['start', 0, String(crypto.getRandomValues(new BigUint64Array(1))[0])])
  }

  /** Its memory, which never shrinks. */
  get size(): number {
    return this.#memory.buffer.byteLength
  }

  /** Addresses past 2 GiB come as negative numbers. */
  #view(at: number, length: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.#memory.buffer, at >>> 0, length >>> 0)
  }

  #take(kind: (typeof KINDS)[number], bytes: Uint8Array<ArrayBuffer>): void {
    const outputs = this.#outputs
    if (kind === 'json') outputs.json = decoder.decode(bytes)
    else if (kind === 'fields') outputs.fields = bytes.slice()
    else if (kind === 'bulk') outputs.bulk.push(bytes.slice())
    else if (kind === 'addresses') outputs.addresses = JSON.parse(decoder.decode(bytes))
    else if (kind === 'panic') this.#panic = decoder.decode(bytes)
    else if (kind === 'trace') console.debug(decoder.decode(bytes))
    else outputs.memory = { buffer: bytes.slice().buffer, depth: kind, isLent: false }
  }

  /** Gives what has been put out so far, and starts afresh. */
  #collect(): Outputs {
    const outputs = this.#outputs
    this.#outputs = { json: '', bulk: [] }
    this.#inputs = []
    return outputs
  }

  #ask(): ReturnType<Answerer> {
    const question = this.#collect()
    return this.#answer?.(question)
  }

  #supply(inputs: Input[] | undefined): number {
    this.#inputs = inputs?.map((input) => (typeof input === 'object' ? input : encoder.encode(String(input)))) ?? []
    return Number(inputs !== undefined)
  }

  /** Without a panic, a trap is a failed allocation or a full stack. */
  #trapped(cause: unknown): Outputs {
    this.isBroken = true
    this.#collect()
    const json = this.#panic
      ? failure('ERR_PSD_INTERNAL', `A fault in psd-napi, which is worth reporting: ${this.#panic}`)
      : failure('ERR_PSD_LIMIT', `The call needs more memory than the browser gives (${String(cause)})`)
    return { json, bulk: [] }
  }

  /** A command is its name, the key of its document, and its arguments. */
  run(command: Input[], answer?: Answerer): Outputs {
    try {
      this.#answer = answer
      this.#supply(command)
      this.#run()
      return this.#collect()
    } catch (cause) {
      return this.#trapped(cause)
    } finally {
      this.#answer = undefined
    }
  }

  async runAsync(command: Input[], answer: Answerer): Promise<Outputs> {
    if (!this.canWait) return this.run(command, answer)
    try {
      this.#answer = answer
      this.#supply(command)
      await suspension!.promising(this.#run)()
      return this.#collect()
    } catch (cause) {
      return this.#trapped(cause)
    } finally {
      this.#answer = undefined
    }
  }
}
