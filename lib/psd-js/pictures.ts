// psd.js gives pixels at once, and the core only by a promise. Where a caller reads them as a property, a worker
// makes the call while this thread waits.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads'
import { type Group, type Layer, type PsdDocument, PsdError, type PsdErrorCode } from 'psd-napi'

/** The composite, or a node's pixels or mask by its place among the document's descendants. */
export interface Wanted {
  node?: number
  /** The mask's channel. */
  mask?: number
}

/** It also runs in the worker, from its source text, so it uses nothing from outside itself. */
async function draw(document: PsdDocument, nodes: (Group | Layer)[], { node, mask }: Wanted): Promise<Uint8Array> {
  const options = { icc: 'ignore' } as const
  const found = node === undefined ? undefined : nodes[node]
  if (!found) return (await document.image(options)).data as Uint8Array
  if (mask === undefined) return (await (found as Layer).pixels(options)).data as Uint8Array
  // psd.js gives a mask as the alpha of a black picture.
  const { data } = await found.session.channel(found.index, mask, {})
  const scale = { 1: 1, 8: 1, 16: 1 / 257, 32: 255 }[document.depth]
  const rgba = new Uint8ClampedArray(data.length * 4)
  for (let index = 0; index < data.length; index++) rgba[index * 4 + 3] = data[index]! * scale
  return new Uint8Array(rgba.buffer)
}

const WORKER = `
const { library, port, flag } = require('node:worker_threads').workerData
const draw = ${draw}
const answer = (message) => {
  port.postMessage(message, message.data ? [message.data.buffer] : [])
  Atomics.store(flag, 0, 1)
  Atomics.notify(flag, 0)
}
let document, nodes
port.on('message', async ({ bytes, wanted }) => {
  if (!wanted) return document?.close()
  try {
    if (bytes) {
      document?.close()
      document = require(library).openSync(bytes)
      nodes = document.descendants()
    }
    answer({ data: await draw(document, nodes, wanted) })
  } catch ({ message, code }) {
    answer({ error: { message, code } })
  }
})
answer({})
`

const START_MS = 60_000
/** How long the worker keeps its copy of a file that nobody asks about. */
const IDLE_MS = 1000

interface Answer {
  data: Uint8Array
  error?: { message: string; code?: PsdErrorCode }
}

class Decoder {
  readonly #flag = new Int32Array(new SharedArrayBuffer(4))
  readonly #port: MessagePort
  readonly #idle = setTimeout(() => this.#release(), IDLE_MS).unref()
  #holds: Pictures | undefined

  constructor() {
    const { port1, port2: port } = new MessageChannel()
    const workerData = { library: require.resolve('psd-napi'), port, flag: this.#flag }
    new Worker(WORKER, { eval: true, execArgv: [], workerData, transferList: [port] }).unref()
    this.#port = port1
    this.#receive(START_MS)
  }

  #receive(timeout?: number): Answer {
    if (Atomics.wait(this.#flag, 0, 0, timeout) === 'timed-out') {
      throw new PsdError('ERR_PSD_INTERNAL', 'The worker that decodes pixels did not start')
    }
    Atomics.store(this.#flag, 0, 0)
    return receiveMessageOnPort(this.#port)!.message
  }

  #release(): void {
    this.#holds = undefined
    this.#port.postMessage({})
  }

  decode(pictures: Pictures, bytes: Uint8Array, wanted: Wanted): Uint8Array {
    this.#port.postMessage({ bytes: this.#holds === pictures ? undefined : bytes, wanted })
    const { data, error } = this.#receive()
    this.#holds = error ? undefined : pictures
    this.#idle.refresh()
    if (error) throw new PsdError(error.code ?? 'ERR_PSD_INTERNAL', error.message)
    return data
  }
}

let decoder: Decoder | undefined

/** One file's pictures, as 8-bit RGBA with no colour management, which is how psd.js gives them. */
export class Pictures {
  readonly #bytes: Uint8Array
  readonly #document: PsdDocument
  #nodes: (Group | Layer)[] | undefined

  constructor(bytes: Uint8Array, document: PsdDocument) {
    this.#bytes = bytes
    this.#document = document
  }

  later(wanted: Wanted): Promise<Uint8Array> {
    return draw(this.#document, (this.#nodes ??= this.#document.descendants()), wanted)
  }

  now(wanted: Wanted): Uint8Array {
    return (decoder ??= new Decoder()).decode(this, this.#bytes, wanted)
  }
}
