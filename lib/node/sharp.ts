// sharp takes longer to load than all the rest, so it is loaded on first use.
import type sharpModule from 'sharp'

let loaded: typeof sharpModule | undefined

export function loadSharp(): typeof sharpModule {
  return (loaded ??= require('sharp') as typeof sharpModule)
}

/** sharp works on libuv's four threads. Leaving some free keeps `fs` and DNS from queueing behind our encodes. */
const MOST_AT_ONCE = Math.max(1, Math.floor(Number(process.env.UV_THREADPOOL_SIZE || 4) * 0.75) || 3)
const waiting: (() => void)[] = []
let running = 0

export async function inTurn<T>(work: () => Promise<T>): Promise<T> {
  if (running >= MOST_AT_ONCE) await new Promise<void>((resolve) => waiting.push(resolve))
  else running++
  try {
    return await work()
  } finally {
    const next = waiting.shift()
    if (next) next()
    else running--
  }
}
