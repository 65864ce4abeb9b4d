import { createHash } from 'node:crypto'
import { availableParallelism } from 'node:os'
import ava from 'ava'
import { open, thumbnail } from 'psd-napi'
import { fitToLambda, s3Source } from 'psd-napi/aws'
import { refuse, startS3 } from '../support/s3.mjs'
import { photograph } from '../support/files.mjs'

const test = ava.serial
const Bucket = 'uploads'
const PHOTO = { Bucket, Key: 'photo.psd' }
const file = photograph(1500, 1000)
const s3 = await startS3(Bucket)
const { ETag } = await s3.put(Bucket, PHOTO.Key, file)
const ranges = () => s3.requests.map(({ headers }) => headers.range)
const holds = (bytes, offset) => file.subarray(offset, offset + bytes.length).equals(bytes)

test.beforeEach(() => s3.reset())
ava.after.always(() => s3.stop())

test('a thumbnail fetches little more than the composite, and is the one that the whole file gives', async (t) => {
  const source = await s3Source(s3.client, PHOTO)
  t.deepEqual(await thumbnail(source), await thumbnail(file))
  t.is(source.size, file.length)
  t.is(source.requests, s3.requests.length)
  t.true(source.requests <= 40)
  t.true(source.fetchedBytes > 1500 * 1000 * 3 && source.fetchedBytes < 0.27 * file.length)
})

test('a tree fetches no bulk pixel data', async (t) => {
  const source = await s3Source(s3.client, PHOTO)
  const doc = await open(source)
  t.deepEqual(
    doc.toJSON().children.map(({ name }) => name),
    ['Layer 3', 'Layer 2', 'Layer 1'],
  )
  t.true(source.fetchedBytes < 0.02 * file.length)
  doc.close()
})

test('near reads share a request, far ones do not, and the head needs none', async (t) => {
  const source = await s3Source(s3.client, PHOTO)
  s3.reset()
  const reads = [
    [1_002_000, 500],
    [1_000_000, 100],
    [1_000_050, 100],
    [3_000_000, 10],
    [5, 20],
  ]
  const results = await Promise.all(reads.map(([offset, length]) => source.read(offset, length)))
  t.deepEqual(ranges().toSorted(), ['bytes=1000000-1002499', 'bytes=3000000-3000009'])
  for (const [index, [offset, length]] of reads.entries())
    t.true(results[index].length === length && holds(results[index], offset))
})

test('a long read is split into parts, of which `concurrency` are fetched at a time', async (t) => {
  const source = await s3Source(s3.client, PHOTO, { partSize: 100_000, concurrency: 3 })
  s3.reset()
  const held = []
  // No request is answered until three are waiting.
  s3.intercept = (request, response, pass) => held.push(pass) === 3 && held.splice(0).forEach((release) => release())
  t.true(holds(await source.read(200_000, 600_000), 200_000))
  t.is(s3.requests.length, 6)
})

test('later requests name the ETag, and the version where there is one', async (t) => {
  s3.intercept = (request, response, pass) => {
    response.setHeader('x-amz-version-id', 'v1')
    pass()
  }
  const source = await s3Source(s3.client, PHOTO)
  await source.read(1_000_000, 10)
  t.like(source, { etag: ETag, versionId: 'v1' })
  t.is(s3.requests[1].headers['if-match'], ETag)
  t.regex(s3.requests[1].url, /versionId=v1/)
})

test('an object that is replaced fails the call, even on a server that ignores If-Match', async (t) => {
  await s3.put(Bucket, 'changing.psd', photograph(300, 300))
  const source = await s3Source(s3.client, { Bucket, Key: 'changing.psd' })
  await s3.put(Bucket, 'changing.psd', photograph(301, 300))
  await t.throwsAsync(thumbnail(source), { name: 'PreconditionFailed' })
})

test('a body that breaks off is resumed, but not for ever', async (t) => {
  const source = await s3Source(s3.client, PHOTO)
  s3.reset()
  s3.intercept = (request, response) => {
    const [start, end] = request.headers.range.match(/\d+/g).map(Number)
    response.writeHead(206, { etag: ETag, 'content-range': `bytes ${start}-${end}/${file.length}` })
    response.end(file.subarray(start, start + 1000))
  }
  t.true(holds(await source.read(100_000, 3000), 100_000))
  t.deepEqual(ranges(), ['bytes=100000-102999', 'bytes=101000-102999', 'bytes=102000-102999'])
  await t.throwsAsync(source.read(100_000, 4000), { message: /sent 3000 of the 4000 bytes/ })
})

test('a server that ignores ranges is not believed', async (t) => {
  s3.intercept = (request, response) =>
    response.writeHead(200, { 'content-length': 200_000 }).end(file.subarray(0, 200_000))
  const source = await s3Source(s3.client, PHOTO)
  await t.throwsAsync(source.read(100_000, 10), { message: /ignored the range/ })
})

test('a signal stops a request that is never answered', async (t) => {
  const controller = new AbortController()
  const source = await s3Source(s3.client, PHOTO, { signal: controller.signal })
  s3.intercept = () => controller.abort(new Error('enough'))
  await t.throwsAsync(thumbnail(source), { message: 'enough' })
})

test('a missing object, an empty one and wrong arguments each get their own error', async (t) => {
  await t.throwsAsync(s3Source(s3.client, { Bucket, Key: 'gone.psd' }), { name: 'NoSuchKey' })
  await t.throwsAsync(s3Source(s3.client, { Bucket }), { instanceOf: TypeError, message: /Key/ })
  await t.throwsAsync(s3Source(PHOTO), { instanceOf: TypeError, message: /S3Client/ })
  await t.throwsAsync((await s3Source(s3.client, PHOTO)).read(file.length - 1, 2), { instanceOf: RangeError })
  s3.intercept = (request, response) => refuse(response, 416, 'InvalidRange')
  await t.throwsAsync(thumbnail(await s3Source(s3.client, PHOTO)), { code: 'ERR_PSD_NOT_PSD', message: /empty/ })
})

test("threads and the memory limit follow the function's size", (t) => {
  const fitTo = (megabytes) => {
    process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE = megabytes
    return fitToLambda()
  }
  t.deepEqual(fitTo(''), { threads: availableParallelism(), limits: {} })
  t.like(fitTo(128), { threads: 1, limits: { memory: 16 << 20 } })
  t.like(fitTo(1024), { threads: 1, limits: { memory: 448 << 20 } })
  t.is(fitTo(1769).threads, 1)
  t.is(fitTo(10_240).threads, Math.min(6, availableParallelism()))
})

test('bytes that fail their checksum are fetched again, and never returned', async (t) => {
  const good = Buffer.from('the bytes that were stored')
  const checksum = createHash('sha256').update(good).digest('base64')
  const serve = (spoilt) => (_, response) => {
    const headers = { etag: '"1"', 'content-length': good.length, 'x-amz-checksum-sha256': checksum }
    response.writeHead(200, headers).end(spoilt-- > 0 ? Buffer.from(good).fill(0, 3, 4) : good)
  }
  s3.intercept = serve(2)
  const source = await s3Source(s3.client, PHOTO)
  t.deepEqual([Buffer.from(await source.read(0, good.length)), source.requests], [good, 3])
  s3.intercept = serve(Infinity)
  await t.throwsAsync(s3Source(s3.client, PHOTO), { message: /Checksum mismatch/ })
})
