// What is the browser's own: its inputs, its workers, its memory and its images.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { gzipSync } from 'node:zlib'
import sharp from 'sharp'
import { inWorkers, startBrowser } from '../support/browser.mjs'
import { fileWith, photograph, root } from '../support/files.mjs'

const site = await startBrowser()
after(() => site.close())
const inPage = async (work, argument, prepare) => (await site.page('/', prepare)).evaluate(work, argument)

test('every kind of input opens, on a page that is not isolated', async () => {
  const found = await inPage(async () => {
    const url = '/fixtures/poster.psd'
    const [blob, bytes] = [await blobAt(url), await bytesAt(url)]
    const inputs = () => [
      new File([blob], 'poster.psd'),
      blob,
      bytes,
      bytes.buffer,
      new Response(blob),
      blob.stream(),
      { size: bytes.length, read: async (offset, length) => bytes.slice(offset, offset + length) },
    ]
    const all = (call) => Promise.all(inputs().map(call))
    return {
      isIsolated: crossOriginIsolated,
      widths: await all(async (input) => (await psd.thumbnail(input, { width: 64 })).width),
      modes: await all(async (input) => (await psd.probe(input)).colorMode),
      titles: await all(async (input) =>
        (await psd.open(input)).layers.some((layer) => layer.text && layer.name === 'Title'),
      ),
    }
  })
  const each = (value) => Array(7).fill(value)
  assert.deepEqual(found, { isIsolated: false, widths: each(64), modes: each('rgb'), titles: each(true) })
})

test('bad input and what a browser cannot do get coded errors', async () => {
  const codes = await inPage(async () => {
    const bytes = await bytesAt('/fixtures/poster.psd')
    const [doc, closed] = [await psd.open(bytes), await psd.open(bytes)]
    closed.close()
    const endless = new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(999)) })
    const calls = [
      psd.open(new Blob(['This is no document, though it is long enough'])),
      psd.open(endless),
      psd.open(await fetch('/missing.psd')),
      psd.open(new Blob([bytes]).stream(), { limits: { streamBytes: 1000 } }),
      psd.open({ size: 9999, read: () => Promise.reject(new SyntaxError('offline')) }),
      psd.open('poster.psd'),
      doc.render({ scale: 25 }),
      doc.export({ format: 'avif' }),
      doc.addLayer({ pixels: new Uint8Array(50) }),
      doc.childrenAtPath('Title')[0].setText('No fonts'),
      closed.render(),
    ]
    return Promise.all(calls.map(failure))
  })
  const wanted = [
    'NOT_PSD',
    'NOT_PSD',
    'NOT_FOUND',
    'LIMIT',
    'SyntaxError',
    'TypeError',
    'LIMIT',
    'UNSUPPORTED',
    'UNSUPPORTED',
    'NOT_FOUND',
    'CLOSED',
  ]
  assert.deepEqual(
    codes.map((code) => code.replace('ERR_PSD_', '')),
    wanted,
  )
})

test('a thumbnail of a large File reads only its ranges', async () => {
  const bytes = photograph(1500, 1000)
  const counting = `{
    const reads = new BroadcastChannel('reads')
    const [{ readAsArrayBuffer }, { read }] = [FileReaderSync.prototype, ReadableStreamBYOBReader.prototype]
    FileReaderSync.prototype.readAsArrayBuffer = function (blob) {
      reads.postMessage(blob.size)
      return readAsArrayBuffer.call(this, blob)
    }
    ReadableStreamBYOBReader.prototype.read = function (view) {
      return read.call(this, view).then((result) => (reads.postMessage(result.value.length), result))
    }
  }`
  const page = await site.page('/', (blank) => inWorkers(blank, counting))
  await page.evaluate(() => document.body.append(Object.assign(document.createElement('input'), { type: 'file' })))
  await page.setInputFiles('input', fileWith(bytes))
  await page.evaluate(async () => {
    globalThis.total = 0
    globalThis.reads = new BroadcastChannel('reads')
    reads.addEventListener('message', ({ data }) => (globalThis.total += data))
    await psd.thumbnail(document.querySelector('input').files[0])
  })
  await page.waitForFunction((least) => total > least, 1500 * 1000 * 3)
  assert.ok((await page.evaluate(() => total)) < 0.3 * bytes.length)
})

test('the page goes on while a worker draws, a signal stops that, and the document lives on', async () => {
  const page = await site.page()
  const ended = new Promise((resolve) => page.on('worker', (worker) => worker.on('close', resolve)))
  const found = await page.evaluate(async () => {
    const doc = psd.create({ width: 12_000, height: 12_000 })
    const effects = { outerGlow: [{ size: 200 }], bevel: [{ size: 200 }], satin: [{ size: 200 }] }
    const layer = await doc.addLayer({ fill: { kind: 'solid', color: 'teal' }, effects })
    const stopper = new AbortController()
    const outcome = failure(doc.render({ signal: stopper.signal }))
    for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame)
    layer.effects = undefined
    stopper.abort()
    return [await outcome, ...(await doc.render({ region: { left: 0, top: 0, width: 1, height: 1 } })).data]
  })
  assert.deepEqual(found, ['AbortError', 0, 128, 128, 255])
  await ended
})

test('sources that never answer hold up no other call', async () => {
  const width = await inPage(async () => {
    psd.configure({ threads: 1 })
    for (let count = 0; count < 3; count++) void psd.open({ size: 9999, read: () => new Promise(() => {}) })
    return (await psd.thumbnail(await blobAt('/fixtures/poster.psd'), { width: 32 })).width
  })
  assert.equal(width, 32)
})

/** The module with its memory held to 32 MiB, as a browser on a small device might. */
function cramped() {
  const wasm = readFileSync(join(root, 'dist/web/psd-napi.wasm'))
  // The memory section: one memory, with a least of two bytes and a most of 65,536 pages.
  // oxlint-disable-next-line no-control-regex
  const { index } = /\x05\x07\x01\x01[^]{2}\x80\x80\x04/.exec(wasm.toString('latin1'))
  wasm.set([0x80, 0x84, 0x00], index + 6)
  return wasm
}

test('a failed allocation and a trap are coded errors, on the page and in a worker, and nothing is lost', async () => {
  const found = await inPage(
    async () => {
      const doc = await psd.open(await blobAt('/fixtures/poster.psd'))
      const [layer] = doc.layers
      layer.name = 'Renamed'
      const told = (work) =>
        work().then(
          () => 'no failure',
          ({ code, message }) => `${code} ${message}`,
        )
      const tooMuch = 'x'.repeat(14 << 20)
      const errors = [
        await told(() => doc.render({ scale: 6 })),
        await told(() => doc.addLayer({ name: 'Lost', fill: { kind: 'pattern', id: tooMuch } })),
        await told(() => doc.missingFonts({ fallback: tooMuch })),
      ]
      layer.opacity = 0.2
      const [saved] = (await psd.open(await doc.toBuffer())).layers
      return { errors, kept: [layer.name, saved.name, saved.opacity] }
    },
    undefined,
    (page) => page.route('**/psd-napi.wasm', (route) => route.fulfill({ body: cramped() })),
  )
  assert.match(found.errors[0], /^ERR_PSD_LIMIT .* refused/)
  for (const error of found.errors.slice(1)) assert.match(error, /^ERR_PSD_LIMIT .*RuntimeError/)
  assert.deepEqual(found.kept, ['Renamed', 'Renamed', 0.2])
})

test('it works inside a web worker, where a synchronous call may come first too', async () => {
  const found = await inPage(async () => {
    const code = `
      import { create, open } from '${location.origin}/dist/web/psd-napi.mjs'
      const doc = create({ width: 4, height: 4 })
      await doc.addLayer({ fill: { kind: 'solid', color: 'red' } })
      const { data } = await (await open(await doc.toBuffer())).image()
      postMessage(data, [data.buffer])`
    const worker = new Worker(URL.createObjectURL(new Blob([code], { type: 'text/javascript' })), { type: 'module' })
    const { data, message } = await new Promise((resolve) =>
      ['message', 'error'].map((type) => worker.addEventListener(type, resolve)),
    )
    return message ?? [...data.subarray(0, 4)]
  })
  assert.deepEqual(found, [255, 0, 0, 255])
})

test('nothing is fetched before the first call, and reading and rendering take at most 1.2 MB', async () => {
  const fetched = []
  const page = await site.page('/', (blank) =>
    blank.on('request', (request) => fetched.push(...(request.url().match(/dist\/.*/) ?? []))),
  )
  assert.deepEqual(fetched, ['dist/web/psd-napi.mjs'])
  await page.evaluate(async () => {
    const doc = await psd.open(await fetch('/fixtures/template.psd'))
    await Promise.all([doc.toJSON(), doc.render(), doc.render({ scale: 2 })])
  })
  assert.deepEqual(fetched, ['dist/web/psd-napi.mjs', 'dist/web/psd-napi.wasm'])
  const bytes = fetched.reduce((sum, path) => sum + gzipSync(readFileSync(join(root, path))).length, 0)
  assert.ok(bytes <= 1_200_000, `${bytes} bytes`)
})

test('a module that is missing, or a worker that is forbidden, is a clear error', async () => {
  const told = await inPage(async () => {
    const blob = await blobAt('/fixtures/poster.psd')
    const missing = await psd.preload({ wasm: '/missing.wasm' }).catch(({ message }) => message)
    await psd.preload({ wasm: '/dist/web/psd-napi.wasm' })
    const policy = { httpEquiv: 'Content-Security-Policy', content: "worker-src 'self'" }
    document.head.append(Object.assign(document.createElement('meta'), policy))
    return [missing, await psd.open(blob).catch(({ message }) => message)]
  })
  assert.match(told[0], /answers 404/)
  assert.match(told[1], /worker-src blob:/)
})

test('pictures come as files, canvases and ImageData, and leave as ImageData and blobs', async () => {
  const red = sharp({ create: { width: 6, height: 4, channels: 3, background: 'red' } })
  const files = await Promise.all([
    red.clone().withDensity(300).jpeg({ quality: 100 }).toBuffer(),
    red.clone().withMetadata({ orientation: 6 }).jpeg({ quality: 100 }).toBuffer(),
    red.clone().webp({ lossless: true }).toBuffer(),
    Buffer.from(
      '<svg xmlns="http://www.w3.org/2000/svg" width="6" height="4"><path d="M0 0h6v4H0z" fill="red"/></svg>',
    ),
  ])
  const found = await inPage(
    async (encoded) => {
      const [doc, objects, layers] = [psd.create({ width: 60, height: 60 }), [], []]
      const blobs = encoded.map((text) => new Blob([Uint8Array.fromBase64(text)]))
      for (const contents of blobs) {
        const { width, height, smartObject } = await doc.addSmartObject({ contents, left: 0, top: 0 })
        objects.push([width, height, smartObject.file.name.split('.').at(-1), smartObject.resolution])
      }
      const context = new OffscreenCanvas(6, 4).getContext('2d')
      Object.assign(context, { fillStyle: 'red' }).fillRect(0, 0, 6, 4)
      for (const pixels of [blobs[2], context.canvas, context.getImageData(0, 0, 6, 4)]) {
        const layer = await doc.addLayer({ pixels })
        for (const depth of [8, 16, 32])
          layers.push(String((await layer.pixels({ depth })).toImageData().data.subarray(0, 4)))
      }
      return { objects, layers: [...new Set(layers)], type: (await (await doc.render()).toBlob('webp')).type }
    },
    files.map((file) => file.toString('base64')),
  )
  const objects = [
    [6, 4, 'jpg', 300],
    [4, 6, 'png', 72],
    [6, 4, 'png', 72],
    [6, 4, 'png', 72],
  ]
  assert.deepEqual(found, { objects, layers: ['255,0,0,255'], type: 'image/webp' })
})
