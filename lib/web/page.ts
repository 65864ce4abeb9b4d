// The instance on the caller's own thread, which answers getters and makes the instant edits.
import { Engine, type Input, type Outputs } from './engine'
import { loadNow } from './modules'
import { settings } from './pool'

let engine: Engine | undefined

/** After a trap it is a new one, which documents find their way into as they are used. */
export function pageEngine(): Engine {
  if (engine && !engine.isBroken) return engine
  engine = new Engine(loadNow(), false)
  engine.run(['debug', 0, Number(settings.debug)])
  return engine
}

export const runHere = (command: Input[]): Outputs => pageEngine().run(command)
