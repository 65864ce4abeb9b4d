// Life in a server: aborts, closing, changing inputs, workers and crowds.
import { getEventListeners, once } from 'node:events'
import { readFileSync, renameSync, truncateSync, writeFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { Readable } from 'node:stream'
import { setTimeout } from 'node:timers/promises'
import { Worker } from 'node:worker_threads'
import test from 'ava'
import { create, open, thumbnail } from 'psd-napi'
import { psd } from '../support/psd.mjs'
import { poster, recording, sameBytes } from '../support/tools.mjs'
import { fileWith, node } from '../support/files.mjs'

const bytes = readFileSync(poster)
const silent = { size: 1e6, read: () => new Promise(() => {}) }

// With no limit on time, which would fail a slow machine. ava's own timeout catches a hang.
async function printedBy(t, script) {
  const { status, stdout, stderr } = await node(['--expose-gc', '-e', script, poster])
  t.is(status, 0, stderr)
  return stdout
}

/**
 * A document that takes about an hour to render, since Difference is drawn in full however small the picture.
 * The tests that start it are serial, as it holds the large lane and every core.
 */
async function endless(make, work = Infinity) {
  const doc = make({ width: 30_000, height: 300_000, limits: { work, pixels: Infinity } })
  for (let count = 0; count < 40; count++) await doc.addLayer({ fill: { kind: 'gradient' }, blendMode: 'difference' })
  return doc
}
const ENDLESS = `const doc = await (${endless})(require('psd-napi').create)`

test('the endless render has no short cut, or the tests that stop it would prove nothing', async (t) => {
  const doc = await endless(create, 30_000 * 300_000 * 39)
  await t.throwsAsync(doc.render({ width: 64 }), { code: 'ERR_PSD_LIMIT', message: /limits\.work/ })
})

test('an aborted call rejects with the reason, whenever the abort comes', async (t) => {
  const reason = new Error('enough')
  const doc = await open(poster)
  const signal = AbortSignal.abort(reason)
  for (const call of [
    thumbnail(poster, { signal }),
    open(bytes, { signal }),
    doc.image({ signal }),
    doc.toBuffer({ signal }),
    doc.addLayer({ signal }),
  ]) {
    await t.throwsAsync(call, { is: reason })
  }
  const controller = new AbortController()
  const stalled = new Readable({ read() {} })
  const calls = [silent, stalled, ...Array(30).fill(silent)].map((input) =>
    thumbnail(input, { signal: controller.signal }),
  )
  await setTimeout(20)
  t.is(getEventListeners(controller.signal, 'abort').length, 1)
  controller.abort(reason)
  t.true((await Promise.allSettled(calls)).every((outcome) => outcome.reason === reason))
  t.deepEqual([getEventListeners(controller.signal, 'abort').length, stalled.destroyed], [0, true])
})

test.serial('an abort stops the work itself, so the process can exit', async (t) => {
  t.is(
    await printedBy(
      t,
      `(async () => { ${ENDLESS}; await doc.render({ width: 64, signal: AbortSignal.timeout(100) }).catch((error) => console.log(error.name)) })()`,
    ),
    'TimeoutError\n',
  )
})

test.serial('large renders and silent sources starve neither small jobs nor fs', async (t) => {
  const controller = new AbortController()
  const { signal } = controller
  const doc = await endless(create)
  const crowd = [
    ...Array.from({ length: 12 }, () => doc.render({ width: 64, signal })),
    ...Array.from({ length: 40 }, () => thumbnail(silent, { signal })),
  ]
  const settled = Promise.allSettled(crowd)
  t.is((await thumbnail(poster)).width, 512)
  t.deepEqual(await readFile(poster), bytes)
  controller.abort()
  t.true((await settled).every(({ status }) => status === 'rejected'))
})

test('calls under way outlive close(), and later ones are refused', async (t) => {
  const doc = await open(poster)
  const [layer] = doc.layers
  const wanted = await doc.render()
  const underWay = doc.render()
  doc[Symbol.dispose]()
  doc.close()
  t.true(sameBytes((await underWay).data, wanted.data))
  const closed = { code: 'ERR_PSD_CLOSED' }
  for (const call of [doc.image(), layer.pixels(), doc.toBuffer(), doc.addLayer(), doc.channel(0)])
    await t.throwsAsync(call, closed)
  for (const use of [() => doc.xmp, () => (layer.name = 'x'), () => doc.clone()]) t.throws(use, closed)
})

test('an edit during a render does not reach it', async (t) => {
  const doc = await open(poster)
  const wanted = await doc.render()
  const underWay = doc.render()
  doc.children.forEach((child) => child.remove())
  t.true(sameBytes((await underWay).data, wanted.data))
})

test('a file that is cut or rewritten while open is noticed, and one replaced by a rename is not affected', async (t) => {
  const [cut, rewritten, replaced] = [0, 1, 2].map(() => fileWith(bytes))
  const docs = await Promise.all([cut, rewritten, replaced].map((path) => open(path)))
  truncateSync(cut, 1000)
  writeFileSync(rewritten, Buffer.alloc(bytes.length + 1))
  renameSync(fileWith('other'), replaced)
  await t.throwsAsync(docs[0].image(), { code: 'ERR_PSD_TRUNCATED' })
  await t.throwsAsync(docs[1].toBuffer(), { code: 'ERR_PSD_CORRUPT' })
  t.deepEqual(await docs[2].toBuffer(), bytes)
})

test('a buffer may change once open() is done, and a transfer before that is an error', async (t) => {
  const large = () => new Uint8Array(Buffer.concat([bytes, Buffer.alloc(20 << 20)]))
  const changed = large()
  const doc = await open(changed)
  changed.fill(0)
  t.is((await doc.image()).warnings.length, 0)
  for (const call of [open, thumbnail]) {
    const moved = large()
    const underWay = call(moved)
    await Promise.resolve()
    structuredClone(moved.buffer, { transfer: [moved.buffer] })
    await t.throwsAsync(underWay, { code: 'ERR_PSD_TRUNCATED' })
  }
})

test('a ByteSource that rejects, gives too little or never answers', async (t) => {
  const failure = new Error('the bucket is gone')
  await t.throwsAsync(thumbnail({ size: 99, read: () => Promise.reject(failure) }), { is: failure })
  await t.throwsAsync(thumbnail({ size: 99, read: async () => new Uint8Array(5) }), { code: 'ERR_PSD_TRUNCATED' })
  await t.throwsAsync(thumbnail({ size: 99, read: async () => 'text' }), { instanceOf: TypeError })
  const source = recording(psd({ width: 300, height: 300 }))
  const doc = await open(source)
  const asked = new Promise((resolve) => (source.read = () => (resolve(), silent.read())))
  const waiting = doc.image()
  await asked
  doc.close()
  await t.throwsAsync(waiting, { code: 'ERR_PSD_CLOSED' })
  t.is(
    await printedBy(
      t,
      `require('psd-napi').thumbnail({ size: 99, read: () => new Promise(() => {}) }); process.on('exit', () => console.log('left'))`,
    ),
    'left\n',
  )
})

const linux = process.platform === 'linux' ? test : test.skip

linux('descriptors come back on close, and on collection', async (t) => {
  const script = `(async () => {
    const { open } = require('psd-napi')
    const count = () => require('fs').readdirSync('/proc/self/fd').length
    ;(await open(process.argv[1])).close()
    const before = count()
    for (let round = 0; round < 100; round++) (await open(process.argv[1])).close()
    const afterClosing = count()
    for (let round = 0; round < 100; round++) await open(process.argv[1])
    for (let round = 0; round < 200 && count() - before >= 5; round++)
      await new Promise((resolve) => setTimeout(resolve, 20, gc()))
    console.log(afterClosing - before, count() - before < 5)
  })()`
  t.is(await printedBy(t, script), '0 true\n')
})

test.serial('workers load it side by side, and may end in the middle of a render', async (t) => {
  const start = (code) =>
    new Worker(`const { parentPort } = require('node:worker_threads'); (async () => { ${code} })()`, { eval: true })
  const sizes = Array.from({ length: 3 }, () =>
    once(
      start(`parentPort.postMessage((await require('psd-napi').thumbnail(${JSON.stringify(poster)})).width)`),
      'message',
    ),
  )
  t.deepEqual((await Promise.all(sizes)).flat(), [512, 512, 512])
  for (let round = 0; round < 4; round++) {
    const worker = start(`${ENDLESS}; doc.render({ width: 64 }); parentPort.postMessage('started')`)
    await once(worker, 'message')
    await setTimeout(20)
    await worker.terminate()
  }
  // The large lane is free again, so the workers' renders have stopped.
  t.is((await create({ width: 3000, height: 3000 }).render({ width: 8 })).width, 8)
})

test('200 thumbnails at once all finish', async (t) => {
  const results = await Promise.all(
    Array.from({ length: 200 }, (_, index) => thumbnail(index % 2 ? poster : recording(bytes), { width: 32 })),
  )
  t.true(results.every(({ data }) => data.equals(results[0].data)))
})

test('a result never shows what an earlier one held', async (t) => {
  const script = `(async () => {
    const { open } = require('psd-napi'), { createHash } = require('node:crypto')
    const whole = require('node:fs').readFileSync(process.argv[1])
    const calls = [
      (doc) => doc.render(),
      (doc) => doc.render({ width: 300 }),
      (doc) => doc.image(),
      (doc) => doc.image({ width: 300 }),
      (doc) => doc.layers.at(-1).pixels(),
      (doc) => doc.layers.at(-1).channel(0),
      async (doc) => ({ data: await doc.toBuffer() }),
    ]
    const digest = ({ data }) => [createHash('sha1').update(data).digest('hex'), data.fill(0xab)][0]
    let [compared, differing] = [0, 0]
    for (const share of [1, 0.9, 0.5]) {
      const doc = await open(whole.subarray(0, whole.length * share))
      for (const call of calls) {
        const first = await call(doc).then(digest, () => null)
        for (let round = 0; first && round < 2; round++) {
          gc()
          await require('node:timers/promises').setTimeout(10)
          compared++
          differing += first !== (await call(doc).then(digest))
        }
      }
    }
    console.log(compared >= 2 * calls.length, differing)
  })()`
  t.is(await printedBy(t, script), 'true 0\n')
})

test('the event loop keeps turning under an endless row of brief calls', async (t) => {
  const doc = await open(psd({ layers: [{ channels: { 0: [1], 1: [2], 2: [3] } }] }))
  const turn = { hasCome: false }
  setImmediate(() => (turn.hasCome = true))
  do t.deepEqual([...(await doc.layers[0].pixels()).data], [1, 2, 3, 255])
  while (!turn.hasCome)
})
