// Limits and damage: no file may crash, hang or bloat the process.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import test from 'ava'
import { create, open, openSync, thumbnail } from 'psd-napi'
import { mutate, survive } from '../support/mutation.mjs'
import { descriptor, flat, group, join, object, psd, u16, u32 } from '../support/psd.mjs'
import { ag, pixel, poster, random, solid } from '../support/tools.mjs'
import { fileWith } from '../support/files.mjs'

const pastLimit = (option) => ({
  code: 'ERR_PSD_LIMIT',
  message: new RegExp(`needs \\d+ .* over the limit of \\d+; raise limits\\.${option}`),
})
const nested = (depth) => (depth ? group('G', [nested(depth - 1)]) : [{ channels: flat([1, 2, 3]) }])

test('each limit names its value and its option', async (t) => {
  await t.throwsAsync(open(poster, { limits: { pixels: 1000 } }), pastLimit('pixels'))
  await t.throwsAsync(open(poster, { limits: { layers: 3 } }), pastLimit('layers'))
  await t.throwsAsync((await open(poster, { limits: { memory: 1 << 20 } })).image(), pastLimit('memory'))
  await t.throwsAsync(thumbnail(poster, { source: 'layers', limits: { work: 1e6 } }), pastLimit('work'))
  await t.throwsAsync(
    thumbnail(psd({ width: 50, compression: 'zip' }), { limits: { inflatedBytes: 100 } }),
    pastLimit('inflatedBytes'),
  )
  await t.throwsAsync(
    open(Readable.from([readFileSync(poster)]), { limits: { streamBytes: 1000 } }),
    pastLimit('streamBytes'),
  )
  const wide = psd({ layers: [{ bounds: [0, 0, 200, 1], channels: flat([1, 2, 3], 200) }] })
  await t.throwsAsync(openSync(wide, { limits: { pixels: 100 } }).layers[0].pixels(), pastLimit('pixels'))
  await t.throwsAsync(
    create({ width: 1, height: 1, limits: { pixels: 3 } }).addLayer({ pixels: solid(2, 2, [0, 0, 0]) }),
    pastLimit('pixels'),
  )
})

test('nesting is limited in groups and descriptors, and works up to the highest limit', async (t) => {
  t.throws(() => openSync(psd({ layers: nested(129) })), pastLimit('nesting'))
  const isolated = nested(1000).map((record) => (record.name === 'G' ? { ...record, opacity: 254 } : record))
  const deepest = await open(psd({ layers: isolated }), { limits: { nesting: Infinity } })
  t.is((await deepest.render()).width, 1)
  t.is(deepest.toJSON().children.length, 1)
  t.true((await deepest.toBuffer({ composite: true })).length > 0)
  let inner = object({})
  for (let level = 0; level < 2000; level++) inner = object({ next: ['Objc', inner] })
  const [layer] = openSync(psd({ layers: [{ blocks: { lfx2: [u32(0), descriptor({ next: ['Objc', inner] })] } }] }), {
    limits: { nesting: 1e9 },
  }).layers
  t.throws(() => layer.effects, pastLimit('nesting'))
})

test('8,000 layers and 50 MB of XMP are within the defaults', async (t) => {
  const doc = await open(
    psd({ layers: Array(8000).fill({ channels: flat([1, 2, 3]) }), resources: { 1060: Buffer.alloc(50 << 20, 'x') } }),
  )
  t.deepEqual([doc.layers.length, doc.xmp.length, pixel(await doc.render())], [8000, 50 << 20, [1, 2, 3, 255]])
})

const linux = process.platform === 'linux' ? test : test.skip

linux('a few bytes that claim gigabytes are refused, under a cap on memory and time', (t) => {
  const claims = [
    psd({ width: 30_000, height: 30_000, composite: u16(1) }),
    psd({
      width: 30_000,
      height: 30_000,
      composite: join(u16(2), Buffer.alloc(20)),
      layers: [{ bounds: [0, 0, 1, 1], channels: flat([1, 2, 3]) }],
    }),
    psd({ format: 'psb', width: 300_000, height: 300_000, composite: u16(0) }),
  ]
  const script = `require('psd-napi').open(process.argv[1]).then((doc) => doc.image()).catch((error) => console.log(error.code))`
  for (const claim of claims) {
    const capped = [
      '-c',
      'ulimit -d 700000 && ulimit -t 120 && exec "$@"',
      'sh',
      process.execPath,
      '-e',
      script,
      fileWith(claim),
    ]
    t.regex(execFileSync('sh', capped, { encoding: 'utf8' }), /^ERR_PSD_(TRUNCATED|CORRUPT|LIMIT)\n$/)
  }
})

test('a layer that claims more pixels than it has costs only itself', async (t) => {
  const liar = { bounds: [0, 0, 30_000, 30_000], channels: { 0: u16(1), 1: u16(1), 2: u16(1) } }
  const doc = await open(psd({ layers: [{ channels: flat([1, 2, 3]) }, liar] }))
  const picture = await doc.render()
  t.deepEqual(pixel(picture), [1, 2, 3, 255])
  t.regex(picture.warnings[0], /cannot hold 30000 by 30000 pixels/)
  await t.throwsAsync(doc.layers[0].pixels(), { code: 'ERR_PSD_TRUNCATED' })
})

const [COUNT, SIDE] = [64, { width: 8, height: 8 }]
const whole = (fields) =>
  psd({
    ...SIDE,
    planes: Array(3).fill(Array(COUNT).fill(9)),
    layers: [{ channels: flat([1, 2, 3], COUNT) }],
    ...fields,
  })

for (const compression of ['raw', 'rle', 'zip']) {
  test(`good layers stand in for a cut composite (${compression})`, async (t) => {
    const cut = whole({ compression }).subarray(0, -9)
    const picture = await (await open(cut)).image()
    t.deepEqual([picture.source, pixel(picture, 7, 7)], ['layers', [1, 2, 3, 255]])
    t.regex(picture.warnings[0], /composite.*\(at byte \d+\)/)
    t.is((await thumbnail(cut)).source, 'layers')
    await t.throwsAsync(async () => (await open(cut, { strict: true })).image(), { code: 'ERR_PSD_TRUNCATED' })
  })
}

test('a flat file that is cut gives its rows so far, with a warning', async (t) => {
  const picture = await (await open(whole({ layers: [] }).subarray(0, -8))).image()
  t.deepEqual([pixel(picture), pixel(picture, 0, 7), picture.warnings.length], [[9, 9, 9, 255], [9, 9, 0, 255], 1])
})

test('a good composite survives broken layers, which are not saved as if whole', async (t) => {
  const broken = whole()
  broken.write('XXXX', broken.indexOf('8BIMnorm'))
  t.like(await thumbnail(broken), { source: 'composite', warnings: [] })
  const doc = await open(broken)
  t.regex(doc.warnings[0], /Layer record 1 of 1.*\(at byte \d+\)/)
  t.deepEqual(pixel(await doc.image()), [9, 9, 9, 255])
  t.deepEqual((await doc.render()).warnings, doc.warnings)
  t.deepEqual(await doc.toBuffer(), broken)
  doc.resolution = 300
  await t.throwsAsync(doc.toBuffer(), { code: 'ERR_PSD_CORRUPT', message: /would lose/ })
  t.true(Number.isInteger((await t.throwsAsync(open(broken, { strict: true }), { code: 'ERR_PSD_CORRUPT' })).offset))
})

test('a bad block costs only that block', async (t) => {
  const doc = await open(
    whole({ layers: [{ name: 'Styled', channels: flat([1, 2, 3], COUNT), blocks: { lfx2: 'nonsense, all of it' } }] }),
  )
  const picture = await doc.render()
  t.deepEqual([doc.layers[0].effects, pixel(picture)], [undefined, [1, 2, 3, 255]])
  t.regex(picture.warnings[0], /Layer 'Styled', effects: .*\(at byte \d+\)/)
})

test('a file cut anywhere fails with a code, or warns', async (t) => {
  const file = whole({ compression: 'rle' })
  for (let length = 0; length < file.length; length++) {
    const outcome = await thumbnail(file.subarray(0, length), { format: 'png' }).catch((error) => error)
    t.true(
      outcome instanceof Error ? /^ERR_PSD_(NOT_PSD|TRUNCATED)$/.test(outcome.code) : outcome.warnings.length > 0,
      `${length}: ${outcome.message}`,
    )
  }
})

test('seeded mutations give pictures or coded errors', async (t) => {
  const small = await open(poster)
  const text = ag.writePsdBuffer({
    width: 20,
    height: 20,
    children: [
      { text: { text: 'Hi' }, imageData: solid(5, 5, [1, 2, 3]), effects: { bevel: {}, satin: {}, stroke: [{}] } },
    ],
  })
  const styled = create({ width: 24, height: 24, depth: 16 })
  for (const { fill, vectorMask, effects } of small.layers.slice(3))
    await styled.addLayer({ fill, vectorMask, effects })
  await styled.addLayer({ adjustment: { kind: 'levels' } })
  const seeds = [
    whole({ compression: 'rle', layers: nested(2), width: 1, height: 1, planes: [[1], [2], [3]] }),
    whole({ depth: 32, compression: 'zip-prediction', format: 'psb' }),
    text,
    await styled.toBuffer(),
  ]
  const next = random(2026)
  for (let round = 0; round < 600; round++)
    t.deepEqual(await survive(mutate(seeds[round % seeds.length], next), round >> 2), [], `round ${round}`)
})
