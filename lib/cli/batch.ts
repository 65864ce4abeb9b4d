// Works through the inputs a few at a time, goes on past the bad ones, and reports on each and on the whole.
import type { Source } from './inputs'
import { counted, Screen } from './terminal'

export interface Failure {
  code: string
  message: string
}

/** What became of one input. With `--json` all of it is printed. */
export interface Outcome {
  output?: string
  warnings?: string[]
  /** Also set when only a part of the input failed. */
  error?: Failure
}

export interface BatchOptions {
  jobs: number
  json?: boolean
  quiet?: boolean
  signal: AbortSignal
}

/** `advance` tells how much of the input is done, from 0 to 1. */
export type Work<T> = (source: T, advance: (share: number) => void) => Promise<Outcome>

export function failureOf(error: unknown): Failure {
  const { code, name, message } = error as NodeJS.ErrnoException
  return { code: code ?? name, message }
}

/** Calls `work` for each item, `atOnce` at a time. It starts no more after an abort. */
export async function inParallel<T>(
  items: T[],
  atOnce: number,
  signal: AbortSignal,
  work: (item: T, index: number) => Promise<void>,
): Promise<void> {
  const queue = items.entries()
  const worker = async (): Promise<void> => {
    for (const [index, item] of queue) if (!signal.aborted) await work(item, index)
  }
  await Promise.all(Array.from({ length: atOnce }, worker))
}

function report(screen: Screen, input: string, outcome: Outcome, { json, quiet }: BatchOptions): void {
  const { output, warnings = [], error } = outcome
  if (json) return screen.print(process.stdout, JSON.stringify({ input, ok: !error, ...outcome }))
  for (const warning of quiet ? [] : warnings) screen.print(process.stderr, `${input}: warning: ${warning}`)
  if (error) screen.print(process.stderr, `${input}: error: ${error.message}`)
  else if (!quiet && output !== '-') screen.print(process.stdout, `${input} -> ${output}`)
}

/** Gives the exit status. */
export async function runBatch<T extends Pick<Source, 'label' | 'error'>>(
  sources: T[],
  options: BatchOptions,
  work: Work<T>,
): Promise<number> {
  const { jobs, quiet, signal } = options
  const screen = new Screen(!quiet)
  const started = performance.now()
  const underWay = new Map<T, number>()
  const tally = { done: 0, warned: 0, failed: 0 }
  const showProgress = (): void => {
    const shares = [...underWay.values()].reduce((sum, share) => sum + share, 0)
    screen.progress(tally.done + tally.failed + shares, sources.length)
  }

  showProgress()
  await inParallel(sources, jobs, signal, async (source) => {
    const advance = (share: number): void => {
      underWay.set(source, share)
      showProgress()
    }
    const attempt = source.error ? Promise.reject(source.error) : work(source, advance)
    const outcome = await attempt.catch((error): Outcome => ({ error: failureOf(error) }))
    underWay.delete(source)
    if (outcome.error && signal.aborted) return
    tally[outcome.error ? 'failed' : 'done']++
    if (!outcome.error && outcome.warnings?.length) tally.warned++
    report(screen, source.label, outcome, options)
    showProgress()
  })
  screen.removeBar()

  const left = sources.length - tally.done - tally.failed
  const summary = [
    `${tally.done} of ${counted(sources.length, 'file')} done in ${((performance.now() - started) / 1000).toFixed(1)} s`,
    tally.warned && `${tally.warned} with warnings`,
    tally.failed && `${tally.failed} failed`,
    left && `${left} left undone by the interruption`,
  ]
  if (!quiet) screen.print(process.stderr, summary.filter(Boolean).join(', '))
  return tally.done === sources.length ? 0 : 1
}
