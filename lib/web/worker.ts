// A worker, which runs one task at a time. The build makes this file a string in the bundle, so no bundler can lose it.
import { type Part, readNow, readStreaming, readWhole, stopStreaming } from './blobs'
import { Engine, failure, type Input, isFailure, type Outputs } from './engine'
import type { Answer, Report, Result, Task } from './messages'
import { follow, type Route, type Store } from './state'

type Range = [address: number, length: number]

const [NONE, DOCUMENT, OTHER, MADE] = [0, 1, 2, 3]
const LARGEST_KEPT = 256 << 20

let engine: Engine
let answered: ((answer: Answer) => void) | undefined

const buffersOf = (outputs?: Outputs): ArrayBuffer[] =>
  [outputs?.memory, outputs?.fields, ...(outputs?.bulk ?? [])].flatMap((part) => part?.buffer ?? [])

function askPage<T extends Answer>(report: Report, transfer: ArrayBuffer[] = []): Promise<T> {
  postMessage(report, { transfer })
  return new Promise((resolve) => (answered = resolve as typeof answered))
}

function partOf({ blobs }: Store, [address, length]: Range): Part | undefined {
  const [from, blob] = blobs.find(([start, { size }]) => address >= start && address < start + size) ?? []
  return blob && { blob, start: address - from!, length }
}

/** The answer, or the way to get it if that takes a wait. */
function answer(store: Store, question: Outputs): Input[] | (() => Promise<Input[]>) {
  const { need }: { need?: Range[] } = JSON.parse(question.json)
  if (!need) return () => askPage({ question }, buffersOf(question))
  const parts = need.map((range) => partOf(store, range))
  if (parts.every((part) => part !== undefined)) return engine.canWait ? () => readStreaming(parts) : parts.map(readNow)
  return async () => {
    const json = JSON.stringify({ need: need.filter((_, index) => !parts[index]) })
    const fetched = await askPage<Input[]>({ question: { json, bulk: [] } })
    return parts.map((part) => (part ? readNow(part) : fetched.shift()!))
  }
}

/** Where a module cannot be suspended, the command stops at each thing that it lacks, and runs again once that has come. */
async function runAnswering(command: Input[], store: Store): Promise<Outputs> {
  const known: [question: string, answer: Input[]][] = []
  for (;;) {
    let [asked, lacking, unreadable]: [number, Promise<unknown>?, unknown?] = [0]
    const outputs = await engine.runAsync(command, (question) => {
      if (lacking || unreadable) return undefined
      const place = asked++
      if (known[place]?.[0] === question.json) return known[place][1]
      try {
        const found = answer(store, question)
        if (typeof found !== 'function') return found
        if (engine.canWait) return found().catch((error: unknown) => void (unreadable = error))
        lacking = found().then((inputs) => (known[place] = [question.json, inputs]))
      } catch (error) {
        unreadable = error
      }
      return undefined
    })
    if (unreadable) throw unreadable
    if (!lacking || engine.isBroken) return outputs
    await lacking
  }
}

type Outcome = Omit<Result, 'isSpent'>

/** A document without a summary is only handed on to another, and takes its bulk along. */
function withOpened(reply: Outputs, { nextAddress }: Store, isUnchanged: boolean): Outcome {
  if (isFailure(reply.json)) return { reply, isUnchanged }
  const opened = engine.run(['pack', MADE, ...(reply.json.startsWith('{"value":null') ? [] : [nextAddress])])
  if (isFailure(opened.json)) return { reply: opened, isUnchanged }
  return { reply, opened: opened.fields && opened, isUnchanged }
}

async function commit({ nextAddress }: Store): Promise<Outcome> {
  const reply = follow(engine, DOCUMENT, await askPage<Route>({ isReady: true })) ?? engine.run(['finish', NONE])
  const edited = isFailure(reply.json) ? reply : engine.run(['pack', DOCUMENT, nextAddress])
  return isFailure(edited.json) ? { reply: edited, isUnchanged: false } : { reply, edited, isUnchanged: false }
}

async function perform({ module, debug, request, document, other, store, payloads }: Task): Promise<Outcome> {
  if (module) engine = new Engine(module, true)
  engine.run(['debug', NONE, Number(debug)])
  const streams = Number(engine.canWait && store.blobs.some(([address]) => address === 0))
  if (!document) return withOpened(await runAnswering(['open', MADE, request, streams], store), store, false)
  const lost = follow(engine, DOCUMENT, document) ?? (other && follow(engine, OTHER, other))
  if (lost) return { reply: lost, isUnchanged: false }
  const worked = await runAnswering(
    ['work', DOCUMENT, request, streams, other ? OTHER : NONE, ...payloads.map(readWhole)],
    store,
  )
  if (worked.json === 'true') return commit(store)
  return withOpened(isFailure(worked.json) ? worked : engine.run(['finish', MADE]), store, true)
}

function failed(error: unknown): Result {
  const json =
    error instanceof RangeError
      ? failure('ERR_PSD_LIMIT', `The call needs more memory than the browser gives (${String(error)})`)
      : failure(
          'ERR_PSD_CORRUPT',
          `The file was changed or removed while it was open; open it again (${String(error)})`,
        )
  return { reply: { json, bulk: [] }, isUnchanged: false, isSpent: true }
}

async function serve(task: Task): Promise<void> {
  const finish = (outcome: Outcome): Result => {
    stopStreaming()
    if (!engine.isBroken) for (const key of [OTHER, MADE]) engine.run(['close', key])
    return { ...outcome, isSpent: engine.isBroken || engine.size > LARGEST_KEPT }
  }
  const result = await perform(task).then(finish, failed)
  postMessage(result, { transfer: [result.reply, result.edited, result.opened].flatMap(buffersOf) })
}

addEventListener('message', ({ data }: MessageEvent<Task | Answer>) => {
  if ('request' in data) void serve(data)
  else answered?.(data)
})
