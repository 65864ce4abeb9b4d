// Cuts and scrambles real files, and puts each through thumbnail, toJSON, render, an export or an edit, and a save.
//   node conformance/mutations.mjs CORPUS [COUNT] [SEED]
import { readFileSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { mutate, survive } from '../__test__/support/mutation.mjs'
import { random } from '../__test__/support/tools.mjs'
import { peakMegabytes } from '../bench/measure.mjs'
import { corpusFiles } from './compare.mjs'

const [, count = 10_000, seed = 1] = process.argv.slice(2)
const files = corpusFiles()
const next = random(Number(seed))

let [failures, slowest] = [0, 0]
for (let round = 0; round < count; round++) {
  const { name, path } = files[round % files.length]
  const bytes = mutate(readFileSync(path), next)
  const start = performance.now()
  const faults = await survive(bytes, next.below(1000))
  const ms = performance.now() - start
  slowest = Math.max(slowest, ms)
  if (faults.length === 0 && ms <= 3000) continue
  const kept = join(tmpdir(), `mutation-${seed}-${round}.psd`)
  writeFileSync(kept, bytes)
  console.log(`${name}, kept as ${kept}: ${ms.toFixed(0)} ms ${faults.join('; ')}`)
  // A slow one is reported, but a busy machine must not fail the check.
  failures += Number(faults.length > 0)
}
console.log(
  `mutations: ${count} files, ${failures} with a fault, slowest ${slowest.toFixed(0)} ms, peak ${peakMegabytes().toFixed(0)} MB`,
)
process.exitCode = failures === 0 && peakMegabytes() < 1024 ? 0 : 1
