// The example's handler, with the real SDK, against S3 on loopback. LAMBDA_HANDLER names a built one to test instead.
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import ava from 'ava'
import { refuse, startS3 } from '../support/s3.mjs'
import { artboard, BLUE, GREEN, layer, look, photograph, psd, RED, root } from '../support/files.mjs'

const test = ava.serial
const s3 = await startS3('uploads', 'results')
Object.assign(process.env, s3.env, { OUTPUT_BUCKET: 'results', AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '128' })
const { handler } = await import(pathToFileURL(process.env.LAMBDA_HANDLER ?? join(root, 'examples/lambda/handler.mjs')))

const logged = []
console.log = (line) => logged.push(JSON.parse(line))
const statuses = () => logged.map(({ status }) => status)
const writes = () => s3.requests.filter(({ method }) => method === 'PUT')
const json = async (key) => JSON.parse(await s3.get('results', key))

/** Uploads a file, and gives the message that S3 would send about it. */
async function upload(key, file, { bucket = 'uploads', eventName = 'ObjectCreated:Put' } = {}) {
  const eTag = JSON.parse((await s3.put(bucket, key, file)).ETag)
  const formEncoded = String(new URLSearchParams({ key })).slice('key='.length).replaceAll('%2F', '/')
  const record = { eventName, s3: { bucket: { name: bucket }, object: { key: formEncoded, size: file.length, eTag } } }
  return { messageId: key, body: JSON.stringify({ Records: [record] }), folder: `${key}/${eTag}` }
}

/** Gives the ids of the messages that are to be delivered again. */
async function invoke(Records, { intercept, remaining = 3_600_000 } = {}) {
  s3.reset()
  s3.intercept = intercept
  logged.length = 0
  const { batchItemFailures } = await handler({ Records }, { getRemainingTimeInMillis: () => remaining })
  s3.intercept = undefined
  return batchItemFailures.map(({ itemIdentifier }) => itemIdentifier)
}

const refusing = (part, status, code) => (request, response, pass) =>
  request.url.includes(part) ? refuse(response, status, code) : pass()

ava.after.always(() => s3.stop())

test('an upload becomes thumbnails, artboards and, last, a manifest', async (t) => {
  const message = await upload(
    'site.psd',
    psd(RED, { children: [artboard('../A b', 0, GREEN), artboard('../A b', 30, BLUE)] }),
  )
  t.deepEqual(await invoke([message]), [])
  t.regex(writes().at(-1).url, /manifest\.json/)
  const { thumbnails, artboards, document } = await json(`${message.folder}/manifest.json`)
  t.deepEqual(
    [...thumbnails, ...artboards].map(({ key }) => key.slice(message.folder.length)),
    ['/thumbnail-1024.webp', '/thumbnail-256.webp', '/artboards/1-A-b.png', '/artboards/2-A-b.png'],
  )
  t.deepEqual(await look(await s3.get('results', thumbnails[0].key)), {
    format: 'webp',
    width: 64,
    height: 32,
    color: RED,
  })
  t.deepEqual(await look(await s3.get('results', artboards[0].key)), {
    format: 'png',
    width: 20,
    height: 16,
    color: BLUE,
  })
  t.like(document, { width: 64, children: [{ name: '../A b' }] })
})

test('the files that names ask for are written, and one that cannot be costs only itself', async (t) => {
  const message = await upload(
    'icons.psd',
    psd(RED, { children: [{ name: 'empty.png' }, layer('200% icons/a.png', BLUE)] }),
  )
  t.deepEqual(await invoke([message]), [])
  const { assets } = await json(`${message.folder}/manifest.json`)
  t.like(assets, [
    { key: `${message.folder}/assets/icons/a.png` },
    { error: "Layer 'empty.png' has no pixels to export" },
  ])
  t.deepEqual(await look(await s3.get('results', assets[0].key)), { format: 'png', width: 20, height: 16, color: BLUE })
})

test('keys with spaces, pluses, percent signs and other scripts are decoded', async (t) => {
  const message = await upload('new work/a+b 100% 見本.PSD', photograph(600, 300))
  await invoke([message])
  t.like(await json(`${message.folder}/manifest.json`), {
    upload: { key: 'new work/a+b 100% 見本.PSD' },
    thumbnails: [{ width: 600 }, { width: 256, height: 128 }],
  })
})

test('a message that comes twice reads and writes nothing the second time', async (t) => {
  const message = await upload('twice.psd', psd())
  await invoke([message])
  t.deepEqual(await invoke([message]), [])
  t.deepEqual(
    s3.requests.map(({ method }) => method),
    ['HEAD'],
  )
})

test('what is not a new document in another bucket is dropped without a request', async (t) => {
  const messages = [
    await upload('loop.psd', psd(), { bucket: 'results' }),
    await upload('notes.txt', Buffer.from('notes')),
    await upload('tagged.psd', psd(), { eventName: 'ObjectTagging:Put' }),
    { messageId: 'test', body: JSON.stringify({ Service: 'Amazon S3', Event: 's3:TestEvent' }) },
    { messageId: 'junk', body: 'not JSON' },
  ]
  t.deepEqual(await invoke(messages), [])
  t.deepEqual(s3.requests, [])
})

test('a bad file gets an error.json, and no retry', async (t) => {
  const message = await upload('bad.psd', Buffer.from('This is a text file, and no document.'))
  t.deepEqual(await invoke([message]), [])
  t.like(await json(`${message.folder}/error.json`), { code: 'ERR_PSD_NOT_PSD' })
})

test("a file too large for the function's size fails on the limit", async (t) => {
  // 36 MB of pixels, where a function of 128 MB allows 16.
  const bounds = { left: 0, top: 0, right: 3000, bottom: 3000 }
  const wall = { ...artboard('Wall', 0, RED), artboard: { rect: bounds, backgroundType: 1 } }
  const message = await upload('large.psd', psd(RED, { children: [wall] }))
  t.deepEqual(await invoke([message]), [])
  t.like(await json(`${message.folder}/error.json`), { code: 'ERR_PSD_LIMIT' })
})

test('an object that was deleted or replaced is not retried', async (t) => {
  const message = await upload('old.psd', psd())
  for (const [status, code] of [
    [404, 'NoSuchKey'],
    [412, 'PreconditionFailed'],
  ]) {
    t.deepEqual(await invoke([message], { intercept: refusing('/uploads/', status, code) }), [])
    t.deepEqual(statuses(), ['superseded'])
    t.is(s3.requests.at(-1).headers['if-match'], `"${message.folder.split('/')[1]}"`)
  }
})

test('only the message that S3 failed is reported, and its retry finishes the work', async (t) => {
  const messages = [await upload('a.psd', psd()), await upload('b.psd', psd()), await upload('c.psd', psd())]
  const intercept = refusing(`${messages[1].folder}/thumbnail`, 503, 'SlowDown')
  t.deepEqual(await invoke(messages, { intercept }), ['b.psd'])
  t.deepEqual(await invoke(messages), [])
  t.deepEqual(statuses(), ['already done', 'done', 'already done'])
})

test('at the deadline it answers, with the message under way and those not begun', async (t) => {
  const messages = [
    { messageId: 'empty', body: '{}' },
    await upload('slow.psd', psd()),
    await upload('next.psd', psd()),
  ]
  t.deepEqual(await invoke(messages, { intercept: () => {}, remaining: 3500 }), ['slow.psd', 'next.psd'])
  t.deepEqual(await invoke(messages.slice(2), { remaining: 1000 }), ['next.psd'])
  t.deepEqual(writes(), [])
})
