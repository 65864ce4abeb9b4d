import { run } from './call'
import * as check from './check'
import { host } from './host'
import { type Input, resolve } from './input'
import { native } from './native'
import { type Abortable, onlySignalOf, signalOf } from './options'
import type { Header } from './values'

/**
 * Reads the header alone. A stream is closed after its first bytes, unless it is a server's request.
 *
 * @example
 * ```ts
 * const { width, height, colorMode } = await probe('poster.psd')
 * ```
 */
export async function probe(input: Input, options: Abortable = {}): Promise<Header> {
  if (host.load) await host.load(signalOf(options))
  const signal = onlySignalOf('probe', options)
  const { spool, source, ...from } = await resolve(input, 'header', {}, signal)
  const opening = check.json({ ...from, settings: {}, purpose: 'probe' })
  return (await run<Header>((call) => native.start(call, opening, spool), { source, signal })).value
}
