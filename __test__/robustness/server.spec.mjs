import { EventEmitter, once } from 'node:events'
import { Agent, request } from 'node:http'
import { buffer } from 'node:stream/consumers'
import test from 'ava'
import { createThumbnailServer } from '../../examples/server/server.mjs'
import { BLUE, GREEN, look, photograph, psd } from '../support/files.mjs'

async function serve(t, options) {
  const logs = new EventEmitter()
  const server = createThumbnailServer({ timeout: 3_600_000, ...options, log: (line) => logs.emit('line', line) })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const agent = new Agent({ keepAlive: true })
  t.teardown(() => server.close().closeAllConnections())
  const begin = (path = '/thumbnail', method = 'POST') =>
    request({ host: '127.0.0.1', port: server.address().port, path, method, agent }).on('error', () => {})
  return { server, logs, begin, post: (body, path) => answerTo(begin(path).end(body)) }
}

async function answerTo(sent) {
  const [response] = await once(sent, 'response')
  const body = await buffer(response)
  return { status: response.statusCode, body, ...(response.statusCode === 200 ? {} : JSON.parse(body)) }
}

test('under a load of good and bad files, each request gets its own answer', async (t) => {
  const { post } = await serve(t, { mostBytes: 500_000, limits: { pixels: 20_000 } })
  const cases = [
    [psd(GREEN), { status: 200 }, GREEN],
    [Buffer.from('GIF89a and so on, for long enough'), { status: 415, code: 'ERR_PSD_NOT_PSD' }],
    [psd().subarray(0, 30), { status: 422, code: 'ERR_PSD_TRUNCATED' }],
    [psd(BLUE), { status: 200 }, BLUE],
    [Buffer.alloc(0), { status: 415 }],
    [photograph(150, 150), { status: 413, code: 'ERR_PSD_LIMIT' }],
    [Buffer.alloc(500_001), { status: 413 }],
  ]
  const client = async (_, first) => {
    for (let turn = 0; turn < 50; turn++) {
      const [file, expected, color] = cases[(first + turn) % cases.length]
      const answer = await post(file, '/thumbnail?width=32&format=png')
      t.like(answer, expected)
      if (color) t.deepEqual(await look(answer.body), { format: 'png', width: 32, height: 16, color })
    }
  }
  await Promise.all(Array.from({ length: 8 }, client))
})

test('wrong requests are refused', async (t) => {
  const { post, begin } = await serve(t)
  for (const query of ['width=abc', 'width=0', 'height=5000', 'format=gif']) {
    t.like(await post(psd(), `/thumbnail?${query}`), { status: 400, code: 'BAD_OPTION' }, query)
  }
  t.like(await post(psd(), '/other'), { status: 404 })
  t.like(await answerTo(begin('/thumbnail', 'GET').end()), { status: 405 })
})

test('an upload of unstated length is cut off at the limit, and still gets its answer', async (t) => {
  const { begin } = await serve(t, { mostBytes: 100_000 })
  const sent = begin()
  sent.write(Buffer.concat([psd(), Buffer.alloc(10_000_000)]))
  const [answer] = await Promise.all([answerTo(sent.end()), once(sent, 'finish')])
  t.like(answer, { status: 413, code: 'ERR_PSD_LIMIT' })
})

test('a full server says so, and a client that leaves frees its place', async (t) => {
  const { server, logs, begin, post } = await serve(t, { mostAtOnce: 1 })
  const leaving = begin()
  leaving.write(psd().subarray(0, 100))
  await once(server, 'request')
  t.like(await post(psd()), { status: 503 })
  leaving.destroy()
  t.deepEqual(await once(logs, 'line'), ['The client left'])
  t.like(await post(psd()), { status: 200 })
})

test('a client that leaves after its upload aborts the work', async (t) => {
  const { server, logs, begin } = await serve(t)
  server.on('request', (received) => received.on('end', () => received.socket.destroy()))
  begin().end(photograph(300, 300))
  t.deepEqual(await once(logs, 'line'), ['The client left'])
})

test('an upload that never ends is timed out', async (t) => {
  const { begin } = await serve(t, { timeout: 10 })
  const sent = begin()
  sent.write(psd().subarray(0, 100))
  t.like(await answerTo(sent), { status: 504 })
})
