// One listener a signal, however many calls share it, so that Node does not warn of a leak.

const watchers = new WeakMap<AbortSignal, Set<() => void>>()

function notify(this: AbortSignal): void {
  for (const watcher of watchers.get(this) ?? []) watcher()
}

/** Calls `watcher` on abort, until the function that it gives back is called. */
export function watch(signal: AbortSignal, watcher: () => void): () => void {
  const all = watchers.get(signal) ?? new Set()
  if (all.size === 0) signal.addEventListener('abort', notify)
  watchers.set(signal, all.add(watcher))
  return () => {
    if (all.delete(watcher) && all.size === 0) signal.removeEventListener('abort', notify)
  }
}

/** The promise's outcome, or the signal's reason as soon as it aborts. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return promise
  return new Promise((resolve, reject) => {
    const stop = watch(signal, () => {
      stop()
      reject(signal.reason)
    })
    if (signal.aborted) notify.call(signal)
    promise.finally(stop).then(resolve, reject)
  })
}
