// A result is the caller's own, whatever is done with it. A fault here kills a process, so each case has its own.
import { execFileSync } from 'node:child_process'
import test from 'ava'
import { poster } from '../support/tools.mjs'

const SHARED = `
  const { Worker, MessageChannel, parentPort, workerData } = require('node:worker_threads')
  const { once } = require('node:events')
  const psd = require('psd-napi')
  const pause = () => new Promise((resolve) => setTimeout(resolve, 20))
  const digest = (data) => require('node:crypto').createHash('sha1').update(data).digest('hex')
  const filled = async (side, r) => {
    const doc = psd.create({ width: side, height: side })
    await doc.addLayer({ fill: { kind: 'solid', color: { r, g: 2, b: 3 } } })
    return (await doc.render()).data
  }
  const throughStream = async (data) => {
    const stream = new ReadableStream({ type: 'bytes', start: (controller) => controller.enqueue(data) })
    return (await stream.getReader().read()).value
  }
  const ways = {
    plain: (data) => data,
    stream: throughStream,
    transfer: (data) => (data.buffer.transfer ? new Uint8Array(data.buffer.transfer()) : data),
  }
  async function everyKind(path) {
    const doc = await psd.open(path)
    doc.xmp = 'x'.repeat(100_000)
    const [title, small] = [doc.layers[0], { width: 8 }]
    const results = [doc.image(), doc.image(small), doc.render({ depth: 16 }), doc.image({ depth: 32 }), doc.channel(0)]
    return [
      ...(await Promise.all([...results, title.pixels(), psd.thumbnail(path)])).map(({ data }) => data),
      await doc.toBuffer(),
      doc.embeddedThumbnail.data,
      doc.resource(1060).data,
      title.block('TySh').descriptor.EngineData,
    ]
  }
`

/** Runs \`main\`, in which \`inWorker(code, data)\` gives what the code posts, once its worker has ended. */
function run(main) {
  const script = `${SHARED}
    async function inWorker(code, workerData) {
      const worker = new Worker(${JSON.stringify(SHARED)} + ';(async () => {' + code + '})()', { eval: true, workerData })
      return (await Promise.all([once(worker, 'message'), once(worker, 'exit')]))[0][0]
    }
    (async () => { ${main} })().then((result) => console.log(JSON.stringify(result)))`
  return JSON.parse(execFileSync(process.execPath, ['--expose-gc', '-e', script, poster], { encoding: 'utf8' }))
}

test('pixels that leave a worker outlive it', (t) => {
  const outcomes = run(`
    const outcomes = []
    for (const [way, side] of [['plain', 600], ['stream', 600], ['transfer', 600], ['stream', 4300]]) {
      const code = 'const data = await ways[workerData.way](await filled(workerData.side, 1)); parentPort.postMessage(data, [data.buffer])'
      const data = await inWorker(code, { way, side })
      await filled(side, 200)
      if (side > 600) await new Promise((resolve) => setTimeout(resolve, 600))
      outcomes.push([data.length / side ** 2, ...data.subarray(0, 4), ...data.subarray(-4)])
    }
    return outcomes`)
  t.deepEqual(outcomes, Array(4).fill([4, 1, 2, 3, 255, 1, 2, 3, 255]))
})

test('every kind of result can be transferred, from the main thread and from a worker', (t) => {
  const [before, fromMain, left, fromWorker] = run(`
    const all = await everyKind(process.argv[1])
    const [before, { port1, port2 }] = [all.map(digest), new MessageChannel()]
    port1.postMessage(all, all.map(({ buffer }) => buffer))
    const [fromMain] = await once(port2, 'message')
    port1.close()
    const code = 'const all = await everyKind(workerData); parentPort.postMessage(all, all.map(({ buffer }) => buffer))'
    const fromWorker = await inWorker(code, process.argv[1])
    gc()
    await pause()
    await everyKind(process.argv[1])
    return [before, fromMain.map(digest), all.map(({ length }) => length), fromWorker.map(digest)]`)
  t.deepEqual([fromMain, fromWorker, left], [before, before, Array(11).fill(0)])
})

test('sharp never reads memory that the caller has given away', (t) => {
  const results = run(`
    const free = (data) => (structuredClone(data, { transfer: [data.buffer] }).fill(0), gc())
    const doc = psd.create({ width: 3000, height: 3000 })
    await doc.addLayer({ fill: { kind: 'solid', color: { r: 1, g: 2, b: 3 } } })
    const bitmap = await doc.render()
    const encoding = bitmap.sharp().png({ compressionLevel: 0 }).toBuffer()
    free(bitmap.data)
    const file = new Uint8Array(await encoding)
    const adding = doc.addLayer({ pixels: file }).then(async (layer) => [...(await layer.pixels()).data.subarray(-4)], (error) => error.code)
    const last = [...(await require('sharp')(Buffer.from(file)).raw().toBuffer()).subarray(-4)]
    free(file)
    return [last, await adding]`)
  t.deepEqual(results[0], [1, 2, 3, 255])
  t.true(['1,2,3,255', 'ERR_PSD_TRUNCATED'].includes(String(results[1])))
})
