// Runs checks over the RGB documents in a folder, for the scripts beside it.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { open } from 'psd-napi'

export const onWhite = (pipeline) => pipeline.flatten({ background: 'white' }).removeAlpha().raw().toBuffer()

export function mean(a, b, measure) {
  let sum = 0
  for (let at = 0; at < a.length; at++) sum += measure(a[at] - b[at])
  return sum / a.length
}

/** The fault, if two pictures differ by more than this mean. */
export async function beyond(levels, ...pipelines) {
  const [a, b] = await Promise.all(pipelines.map(onWhite))
  const error = a.length === b.length ? mean(a, b, Math.abs) : Infinity
  return error > levels && `a mean of ${error.toFixed(1)} levels`
}

/** Each check gives its fault, or false, or `undefined` where it does not apply. */
export async function survey(checks, applies) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { only: { type: 'string' }, min: { type: 'string', default: '0' } },
  })
  const [folder] = positionals
  const files = readdirSync(folder, { recursive: true }).filter((name) => /\.ps[db]$/i.test(name))
  for (const [name, check] of Object.entries(checks).filter(([key]) => key === (values.only ?? key))) {
    let [passed, total] = [0, 0]
    for (const file of files.toSorted()) {
      const doc = await open(join(folder, file)).catch(() => undefined)
      const fault =
        doc?.colorMode === 'rgb' && applies(doc) ? await check(doc).catch((error) => error.message) : undefined
      doc?.close()
      if (fault) console.log(`FAIL  ${name}  ${file}: ${fault}`)
      total += Number(fault !== undefined)
      passed += Number(fault === false)
    }
    console.log(`${name}: ${passed} of ${total} (${((100 * passed) / total).toFixed(1)}%)`)
    if ((100 * passed) / (total || 1) < Number(values.min)) process.exitCode = 1
  }
}
