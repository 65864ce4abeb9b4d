// What a long-running server sees: abort latency, event-loop delay under a crowd, and memory and descriptors over a soak.
//   node bench/server.mjs
import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { setTimeout } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { open, thumbnail } from 'psd-napi'
import { mutate } from '../__test__/support/mutation.mjs'
import { poster, random, recording } from '../__test__/support/tools.mjs'
import { peakMegabytes, timed } from './measure.mjs'
import { workload } from './workloads.mjs'

/** The promise rejects at once, so what counts is the processor time that is still used afterwards. */
async function abort() {
  for (const name of ['huge', 'effects', 'deep']) {
    const doc = await open(await workload(name))
    const controller = new AbortController()
    const render = doc.render({ width: 3000, signal: controller.signal }).catch((error) => error)
    await setTimeout(40)
    controller.abort()
    const before = process.cpuUsage()
    const [outcome] = await Promise.all([render, setTimeout(400)])
    if (outcome !== controller.signal.reason) throw new Error(`The render of ${name} ended before its abort`)
    const { user, system } = process.cpuUsage(before)
    console.log(`abort, ${name}: ${((user + system) / 1000).toFixed(1)} ms of processor time afterwards`)
  }
}

async function crowd(kind) {
  const path = await workload('design')
  const bytes = kind === 'path' ? undefined : readFileSync(path)
  await thumbnail(poster)
  const delay = monitorEventLoopDelay({ resolution: 1 })
  delay.enable()
  const all = Promise.all(Array.from({ length: 200 }, () => thumbnail(bytes ?? path)))
  await setTimeout(100)
  const [small, file] = [await timed(() => thumbnail(poster, { width: 64 }), 3), await timed(() => readFile(poster), 3)]
  await all
  const figures = `loop delay ${(delay.percentile(99) / 1e6).toFixed(1)} ms at the 99th percentile, peak ${peakMegabytes().toFixed(0)} MB`
  console.log(
    `200 thumbnails by ${kind}: ${figures}; meanwhile a small one took ${small.toFixed(0)} ms and readFile ${file.toFixed(0)} ms`,
  )
}

async function soak() {
  const [next, bytes] = [random(1), readFileSync(poster)]
  const small = { width: 48 }
  const using = (use) => async (input) => {
    const doc = await open(input)
    await Promise.resolve(use(doc)).finally(() => next() < 0.9 && doc.close())
  }
  const inputs = [() => poster, () => bytes, () => recording(bytes), () => mutate(bytes, next), () => 'missing.psd']
  const calls = [
    (input) => thumbnail(input, small),
    (input) => thumbnail(input, { ...small, signal: AbortSignal.timeout(1) }),
    using((doc) => doc.toJSON()),
    using((doc) => doc.render({ region: { left: 600, top: 300, width: 64, height: 64 } })),
    using((doc) => doc.toBuffer()),
    using(async (doc) => {
      const variant = doc.clone()
      await variant.layers[0].transform([0.2, 0, 0, 0.2, 0, 0]).finally(() => variant.close())
    }),
  ]
  for (let done = 0; done < 100_000;) {
    await Promise.allSettled(Array.from({ length: 8 }, () => next.pick(calls)(next.pick(inputs)())))
    if ((done += 8) % 10_000) continue
    globalThis.gc()
    await setTimeout(50)
    const descriptors = existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').length : 'unknown'
    console.log(
      `soak, ${done} calls: ${(process.memoryUsage.rss() / 2 ** 20).toFixed(0)} MB, ${descriptors} descriptors`,
    )
  }
}

const parts = { abort, paths: () => crowd('path'), buffers: () => crowd('buffer'), soak }
if (process.argv[2]) {
  await parts[process.argv[2]]()
} else {
  for (const name of ['huge', 'effects', 'deep', 'design']) await workload(name)
  for (const part of Object.keys(parts))
    execFileSync(process.execPath, ['--expose-gc', fileURLToPath(import.meta.url), part], { stdio: 'inherit' })
}
