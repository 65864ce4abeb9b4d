// A document apart from any instance: packed at some time, and the instant steps taken since. Any instance can be
// brought to it, which is how workers get their documents, and how the page's survive a trap.
import { type Engine, isFailure, type Outputs } from './engine'

/** Bytes that a document reads by their address: its file at 0, and the pixels and files that edits have made. */
export interface Store {
  blobs: [address: number, blob: Blob][]
  /** It only rises, so that a copy's addresses never clash with its original's. */
  nextAddress: number
}

export type Step = { edit: string } | { view: string }

export type State = { store: Store; steps: number } & ({ fields: Uint8Array } | { before: State; step: Step })

/** From what an instance holds to another state. With `fields` it starts afresh. */
export interface Route {
  fields?: Uint8Array
  steps: Step[]
}

/** Ranges that lie close together are fetched as one, which those of two blobs must not be. */
const GAP = 2 ** 20

export const storeOf = (file?: Blob): Store => ({ blobs: file ? [[0, file]] : [], nextAddress: 2 ** 50 })

export function packedState({ fields, bulk, addresses = [] }: Outputs, { blobs, nextAddress }: Store): State {
  const kept = blobs.filter(([start, { size }]) =>
    addresses.some((address) => address >= start && address < start + size),
  )
  const added = new Blob(bulk)
  if (added.size > 0) kept.push([nextAddress, added])
  return {
    fields: fields!,
    steps: 0,
    store: { blobs: kept, nextAddress: nextAddress + (added.size && added.size + GAP) },
  }
}

export const after = (before: State, step: Step): State => ({
  before,
  step,
  store: before.store,
  steps: before.steps + 1,
})

export function routeTo(target: State, held?: State): Route {
  const steps: Step[] = []
  let state = target
  for (; state !== held && 'before' in state; state = state.before) steps.push(state.step)
  return { fields: state !== held && 'fields' in state ? state.fields : undefined, steps: steps.toReversed() }
}

/** Gives the failure, if the instance did not get there. An edit that was refused is refused again, which is none. */
export function follow(engine: Engine, key: number, { fields, steps }: Route): Outputs | undefined {
  const unpacked = fields && engine.run(['unpack', key, fields])
  if (unpacked && isFailure(unpacked.json)) return unpacked
  for (const step of steps) {
    const outputs = engine.run('edit' in step ? ['edit', key, step.edit] : ['copy', key, key, step.view])
    if (engine.isBroken) return outputs
  }
  return undefined
}
