import { createReadStream, openAsBlob, readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { pathToFileURL } from 'node:url'
import test from 'ava'
import { open, openSync, probe, PsdError, thumbnail } from 'psd-napi'
import sharp from 'sharp'
import { flat, join, psd, u16, u32, versionInfo } from '../support/psd.mjs'
import { near, pixel, poster, random, recording, sameBytes } from '../support/tools.mjs'
import { folderWith } from '../support/files.mjs'

const decoded = async ({ data }) => {
  const { data: samples, info } = await sharp(data).ensureAlpha().raw().toBuffer({ resolveWithObject: true })
  return { data: samples, width: info.width, height: info.height }
}
const png = async (input, options) => decoded(await thumbnail(input, { format: 'png', ...options }))
const plane = (width, height, at) =>
  Uint8Array.from({ length: width * height }, (_, index) => at(index % width, Math.floor(index / width)))

test('the default is a WebP that fits 512 by 512', async (t) => {
  const result = await thumbnail(poster)
  t.like(result, { format: 'webp', width: 512, height: 320, source: 'composite' })
  t.deepEqual(result.warnings, [])
  t.like(await sharp(result.data).metadata(), { format: 'webp', width: 512, height: 320 })
})

test('formats, quality and fits', async (t) => {
  for (const format of ['jpeg', 'png', 'avif']) {
    t.is(
      (await sharp((await thumbnail(poster, { format, width: 64 })).data).metadata()).format,
      format === 'avif' ? 'heif' : format,
    )
  }
  const sizeAt = async (quality) => (await thumbnail(poster, { quality })).data.length
  t.true((await sizeAt(10)) < (await sizeAt(90)))
  const sizes = { inside: [100, 63], outside: [160, 100], cover: [100, 100], contain: [100, 100], fill: [100, 100] }
  for (const [fit, [width, height]] of Object.entries(sizes))
    t.like(await thumbnail(poster, { width: 100, height: 100, fit }), { width, height })
  t.is(pixel(await png(poster, { width: 100, height: 100, fit: 'contain' }))[3], 0)
  t.like(await thumbnail(poster, { height: 60 }), { width: 96, height: 60 })
  t.like(await thumbnail(poster, { width: 5000 }), { width: 960, height: 600 })
})

test('every kind of input gives the same picture', async (t) => {
  const bytes = readFileSync(poster)
  const large = Buffer.concat([bytes, Buffer.alloc(3 << 20)])
  const inputs = [
    () => pathToFileURL(poster),
    () => bytes,
    () => large,
    () => Uint8Array.from(bytes).buffer,
    () => new Blob([bytes]),
    () => openAsBlob(poster),
    () => createReadStream(poster, { highWaterMark: 10_000 }),
    () => Readable.toWeb(createReadStream(poster)),
    () => recording(bytes),
  ]
  const wanted = await png(poster)
  const full = await (await open(poster)).image()
  for (const input of inputs) {
    t.true(sameBytes((await png(await input())).data, wanted.data))
    t.true(sameBytes((await (await open(await input())).image()).data, full.data))
    t.deepEqual(await probe(await input()), {
      format: 'psd',
      width: 960,
      height: 600,
      depth: 8,
      colorMode: 'rgb',
      channels: 3,
    })
  }
})

test('only the needed ranges of a source are read', async (t) => {
  const next = random(1)
  const noise = () => plane(1000, 1000, () => next.below(256))
  const layer = { channels: { 0: noise(), 1: noise(), 2: noise() } }
  const bytes = psd({
    width: 1000,
    height: 1000,
    compression: 'rle',
    planes: [noise(), noise(), noise()],
    layers: [layer, layer, layer],
  })
  const [forThumbnail, forTree, forProbe] = [recording(bytes), recording(bytes), recording(bytes)]
  await thumbnail(forThumbnail)
  t.true(forThumbnail.total() < 0.27 * bytes.length)
  ;(await open(forTree)).toJSON()
  t.true(forTree.total() < 0.02 * bytes.length)
  await probe(forProbe)
  t.is(forProbe.total(), 26)
})

test('a thumbnail asks a source for few ranges, however little it shrinks', async (t) => {
  const stripes = plane(1800, 1800, (x, y) => (x * y) % 251)
  const bytes = psd({ width: 1800, height: 1800, compression: 'rle', planes: [stripes, stripes, stripes] })
  for (const width of [100, 512, 1200]) {
    const source = recording(bytes)
    t.true(sameBytes((await png(source, { width })).data, (await png(bytes, { width })).data))
    // The start, the rows' lengths, and each plane once: 10 MB is one wave.
    t.true(source.reads.length <= 8, `${source.reads.length} reads at ${width}`)
  }
})

for (const compression of ['rle', 'zip']) {
  test(`one-pixel stripes come out grey (${compression})`, async (t) => {
    const [across, down] = [plane(2600, 2000, (x) => (x % 2) * 255), plane(2600, 2000, (x, y) => (y % 2) * 255)]
    const file = psd({ width: 2600, height: 2000, compression, planes: [across, down, across] })
    for (const width of [50, 370, 900]) {
      const small = await png(file, { width })
      for (const at of [0.1, 0.5, 0.9])
        near(t, pixel(small, Math.round(at * width), Math.round(at * small.height)), [128, 128, 128, 255], 4)
    }
  })
}

test('a shrunk picture is over 40 dB from a full decode resized by sharp', async (t) => {
  const doc = await open(poster)
  for (const width of [700, 300, 96]) {
    const ours = await doc.image({ width })
    const theirs = await (await doc.image()).sharp().resize(ours.width, ours.height, { fit: 'fill' }).raw().toBuffer()
    const error = theirs.reduce((sum, level, at) => sum + (level - ours.data[at]) ** 2, 0) / theirs.length
    t.true(10 * Math.log10(255 ** 2 / error) > 40)
  }
})

test('a pixel counts by its alpha, and JPEG lies on white', async (t) => {
  const stripes = (even, odd) => plane(64, 64, (x) => (x % 2 ? odd : even))
  const matted = psd({
    width: 64,
    height: 64,
    planes: [stripes(255, 255), stripes(0, 255), stripes(0, 255), stripes(255, 0)],
  })
  near(t, pixel(await png(matted, { width: 8 }), 4, 4), [255, 0, 0, 128], 2)
  near(t, pixel(await decoded(await thumbnail(matted, { width: 8, format: 'jpeg' })), 4, 4), [255, 128, 128, 255], 4)
  const padded = { width: 64, height: 8, fit: 'contain', format: 'jpeg', background: 'transparent' }
  near(t, pixel(await decoded(await thumbnail(matted, padded))), [255, 255, 255, 255], 4)
  const channels = { 0: stripes(255, 0), 1: stripes(0, 255), 2: stripes(0, 0), '-1': stripes(255, 0) }
  const [layer] = openSync(psd({ width: 64, height: 64, layers: [{ channels }] })).layers
  near(t, pixel(await layer.pixels({ width: 8 }), 4, 4), [255, 0, 0, 128], 2)
})

test('each source can be asked for', async (t) => {
  const jpeg = await sharp({ create: { width: 8, height: 8, channels: 3, background: '#00f' } })
    .jpeg()
    .toBuffer()
  const embedded = join([1, 8, 8, 24, 192, jpeg.length].map(u32), u16(24), u16(1), jpeg)
  const fields = { planes: [[255], [0], [0]], layers: [{ channels: flat([0, 255, 0]) }] }
  const file = psd({ ...fields, resources: { 1036: embedded } })
  for (const [source, color] of Object.entries({
    composite: [255, 0, 0],
    layers: [0, 255, 0],
    embedded: [0, 0, 255],
  })) {
    const result = await thumbnail(file, { source, format: 'png' })
    t.is(result.source, source)
    near(t, pixel(await decoded(result)), [...color, 255], 2)
  }
  t.like(openSync(file).embeddedThumbnail, { width: 8, height: 8, data: jpeg })
  // Photoshop 4 swapped red and blue.
  near(
    t,
    pixel(await png(psd({ ...fields, resources: { 1033: embedded } }), { source: 'embedded' })),
    [255, 0, 0, 255],
    2,
  )
  const lastResort = await thumbnail(psd({ resources: { 1036: embedded }, composite: join() }))
  t.is(lastResort.source, 'embedded')
  t.regex(lastResort.warnings[0], /composite is missing/)
  await t.throwsAsync(thumbnail(psd(fields), { source: 'embedded' }), { code: 'ERR_PSD_NOT_FOUND' })
  await t.throwsAsync(thumbnail(psd({ ...fields, resources: { 1057: versionInfo(false) } }), { source: 'composite' }), {
    code: 'ERR_PSD_NOT_FOUND',
  })
})

test('a file that is no PSD is named for what it looks like', async (t) => {
  const picture = sharp({ create: { width: 1, height: 1, channels: 3, background: 'red' } })
  const files = {
    PNG: await picture.png().toBuffer(),
    TIFF: await picture.tiff().toBuffer(),
    ZIP: Buffer.from('PK\x03\x04'),
    empty: Buffer.alloc(0),
  }
  for (const [kind, bytes] of Object.entries(files)) {
    await t.throwsAsync(thumbnail(bytes), { instanceOf: PsdError, code: 'ERR_PSD_NOT_PSD', message: new RegExp(kind) })
  }
  const endless = new Readable({ read: () => endless.push('not a PSD, for ever') })
  await t.throwsAsync(thumbnail(endless), { code: 'ERR_PSD_NOT_PSD' })
})

test("file errors keep Node's codes, and wrong arguments are named", async (t) => {
  await t.throwsAsync(thumbnail('no such file.psd'), { code: 'ENOENT', message: /no such file\.psd/ })
  await t.throwsAsync(open(folderWith()), { code: process.platform === 'win32' ? 'EACCES' : 'EISDIR' })
  await t.throwsAsync(open(new URL('https://example.invalid/a.psd')), { instanceOf: TypeError, message: /file: URL/ })
  await t.throwsAsync(open(7), { instanceOf: TypeError, message: /input .* but got 7/ })
  await t.throwsAsync(thumbnail(poster, { width: 0 }), { instanceOf: RangeError, message: /width/ })
  await t.throwsAsync(thumbnail(poster, { width: '5' }), { instanceOf: TypeError, message: /width/ })
  await t.throwsAsync(thumbnail(poster, { format: 'gif' }), { instanceOf: RangeError, message: /'webp'/ })
  await t.throwsAsync(open(poster, { limits: { pixel: 1 } }), { instanceOf: RangeError, message: /'pixels'/ })
  await t.throwsAsync(open(poster, { nameEncoding: 'runes' }), { instanceOf: RangeError })
})
