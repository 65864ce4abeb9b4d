// Pictures on their way out of and into ordinary files.
import { join as joinPath } from 'node:path'
import { deflateSync, gzipSync } from 'node:zlib'
import test from 'ava'
import { create, open, openSync, thumbnail } from 'psd-napi'
import sharp from 'sharp'
import { f64, flat, join, pascal, psd, u16, u32, u8, versionInfo } from '../support/psd.mjs'
import { box, near, pixel, rgba, solid } from '../support/tools.mjs'
import { folderWith } from '../support/files.mjs'

const image = (fields, options) => openSync(psd(fields)).image(options)
async function preview(bytes, options) {
  const { data, ...facts } = await thumbnail(bytes, { format: 'png', ...options })
  return { ...facts, data: await sharp(data).ensureAlpha().raw().toBuffer() }
}
/** gzip's trailer has the same checksum as a PNG's chunks. */
const crc32 = (bytes) => gzipSync(bytes).subarray(-8).readUInt32LE()
const ppi = (across, down = across) => [across, down].map((count) => [u32(count * 65536), u16(1), u16(1)])
/** A channel's colour, opacity and kind: 1 for a selection, 2 for an ink. */
const display = ([r, g, b], opacity, kind) => [
  u16(0),
  [r, g, b, 0].map((level) => u16(level * 257)),
  u16(opacity),
  u8(kind),
]
async function embedded(width, height, background) {
  const jpeg = await sharp({ create: { width, height, channels: 3, background } })
    .jpeg({ quality: 100 })
    .toBuffer()
  return [[1, width, height, width * 3, width * height * 3, jpeg.length].map(u32), u16(24), u16(1), jpeg]
}

for (const [depth, unit] of [
  [8, 1],
  [16, 257],
]) {
  for (const layers of [[], [{ channels: flat([0, 0, 0, 0]) }]]) {
    test(`colour too dark to have been blended with white is kept, at ${depth} bits with ${layers.length} layers`, async (t) => {
      const fields = (...levels) => ({
        depth,
        layers,
        mergedAlpha: true,
        planes: levels.map((level) => [level * unit]),
      })
      t.deepEqual(pixel(await image(fields(110, 45, 125, 153))), [110, 45, 125, 153])
      near(t, pixel(await preview(psd({ ...fields(110, 45, 125, 153) }))), [110, 45, 125, 153])
      t.deepEqual(pixel(await image({ ...fields(45, 153), mode: 'grayscale', layers: [] })), [45, 45, 45, 153])
    })
  }
}

test('colour that was blended with white has it taken out', async (t) => {
  // 110 at 60% over white is 168.
  const fields = { layers: [{ channels: flat([0, 0, 0]) }], mergedAlpha: true, planes: [[168], [129], [177], [153]] }
  near(t, pixel(await image({ ...fields, resources: { 1057: versionInfo(true) } })), [110, 45, 125, 153])
})

test('a channel that resource 1007 shows in a colour is a selection, and not transparency', async (t) => {
  const resources = { 1006: pascal('Alpha 1'), 1007: [display([255, 0, 0], 50, 1), u8(0)] }
  const doc = openSync(psd({ planes: [[200], [0], [0], [0]], resources }))
  t.deepEqual(pixel(await doc.image()), [200, 0, 0, 255])
  t.is(doc.extraChannels[0].kind, 'selection')
})

test('a layer of an indexed document takes its colours from the palette', async (t) => {
  const colorData = Buffer.alloc(768)
  for (const [plane, level] of [110, 45, 125].entries()) colorData[plane * 256 + 10] = level
  const doc = openSync(psd({ mode: 'indexed', colorData, planes: [[10]], layers: [{ channels: { 0: [10] } }] }))
  for (const picture of [doc.layers[0].render(), doc.layers[0].pixels(), doc.render()])
    t.deepEqual(pixel(await picture), [110, 45, 125, 255])
})

test('spot inks show in a thumbnail and when asked for, and are otherwise named in a warning', async (t) => {
  const resources = { 1006: pascal('Orange'), 1053: u32(4), 1077: [u32(1), display([255, 128, 0], 0, 2)] }
  const bytes = psd({
    width: 2,
    planes: [
      [255, 255],
      [255, 255],
      [255, 255],
      [0, 255],
    ],
    resources: { ...resources, 1057: versionInfo(true) },
  })
  const inked = [255, 128, 0, 255, 255, 255, 255, 255]
  near(t, (await preview(bytes)).data, inked)
  near(t, (await openSync(bytes).image({ spotInks: true })).data, inked)
  const plain = await openSync(bytes).image()
  t.deepEqual(pixel(plain), [255, 255, 255, 255])
  t.regex(plain.warnings.join(), /spot ink 'Orange' is not shown/)
  t.deepEqual((await openSync(bytes).image({ spotInks: false })).warnings, [])
})

test('a layer that lacks a channel is told so', async (t) => {
  const { warnings } = await openSync(psd({ layers: [{ name: 'Sky', channels: { 1: [9], 2: [9] } }] })).render()
  t.regex(warnings.join(), /'Sky'.* no channel 0/)
})

test('where no row of the composite can be decoded, the layers or the embedded thumbnail stand in', async (t) => {
  const composite = join(u16(2), Buffer.alloc(40, 7))
  const broken = { channels: { 0: join(u16(2), 'junk'), 1: join(u16(2), 'junk'), 2: join(u16(2), 'junk') } }
  const resources = { 1036: await embedded(8, 8, 'blue') }
  const lastResort = await preview(psd({ composite, layers: [broken], resources }))
  t.is(lastResort.source, 'embedded')
  near(t, pixel(lastResort), [0, 0, 255, 255], 2)
  const partly = await preview(
    psd({ composite, layers: [{ channels: flat([0, 200, 0]) }, { ...broken, bounds: [5, 5, 6, 6] }] }),
  )
  t.deepEqual([partly.source, pixel(partly)], ['layers', [0, 200, 0, 255]])
})

test("the padding of Photoshop 4's thumbnail keeps its colour", async (t) => {
  const bytes = psd({ resources: { 1033: await embedded(8, 2, 'blue') } })
  const padded = await preview(bytes, { source: 'embedded', width: 8, height: 8, fit: 'contain', background: 'red' })
  t.deepEqual(pixel(padded), [255, 0, 0, 255])
  near(t, pixel(padded, 4, 4), [255, 0, 0, 255], 2)
})

test('pixels that are not square are given as a ratio, and made square in a thumbnail', async (t) => {
  const planes = Array(3).fill(Array(40 * 40).fill(9))
  const bytes = psd({
    width: 40,
    height: 40,
    planes,
    resources: { 1064: [u32(2), f64(2)], 1036: await embedded(40, 40, 'red') },
  })
  t.deepEqual([openSync(bytes).pixelAspectRatio, openSync(bytes).toJSON().pixelAspectRatio], [2, 2])
  t.is(openSync(psd({})).pixelAspectRatio, 1)
  for (const source of ['composite', 'layers', 'embedded'])
    t.like(await thumbnail(bytes, { width: 20, source }), { width: 20, height: 10 }, source)
  t.like(await openSync(bytes).image(), { width: 40, height: 40 })
})

test('black in a CMYK document without a profile takes about as much ink as on a press', async (t) => {
  const layer = await create({ width: 1, height: 1, colorMode: 'cmyk' }).addLayer({ pixels: solid(1, 1, [0, 0, 0]) })
  const inks = await Promise.all([0, 1, 2, 3].map(async (id) => 100 - (await layer.channel(id)).data[0] / 2.55))
  // SWOP gives 72, 68, 67 and 88.
  near(t, [inks.reduce((sum, ink) => sum + ink)], [295], 10)
  t.true(inks[3] >= 85)
})

for (const depth of [8, 16]) {
  test(`a tagged 16-bit picture keeps its colours in a document of ${depth} bits`, async (t) => {
    const red = sharp({ create: { width: 1, height: 1, channels: 3, background: 'red' } })
    const { icc } = await sharp(await red.clone().withIccProfile('srgb').png().toBuffer()).metadata()
    const plain = await red.clone().toColourspace('rgb16').png().toBuffer()
    const chunk = join('iCCP', 'sRGB\0\0', deflateSync(icc))
    const tagged = join(plain.subarray(0, 33), u32(chunk.length - 4), chunk, u32(crc32(chunk)), plain.subarray(33))
    t.like(await sharp(tagged).metadata(), { depth: 'ushort', hasProfile: true })
    for (const pixels of [tagged, sharp(tagged)]) {
      const layer = await create({ width: 1, height: 1, depth }).addLayer({ pixels })
      near(t, pixel(await layer.pixels()), [255, 0, 0, 255])
    }
  })
}

test('a grey pipeline gives grey pixels, with their alpha', async (t) => {
  const pixels = sharp(Buffer.of(90, 90, 90, 128), { raw: { width: 1, height: 1, channels: 4 } }).greyscale()
  const layer = await create({ width: 1, height: 1 }).addLayer({ pixels })
  near(t, pixel(await layer.pixels()), [90, 90, 90, 128])
})

test('a written picture has the resolution of its document, and less if it is shrunk', async (t) => {
  const planes = Array(3).fill(Array(64).fill(9))
  const doc = openSync(psd({ width: 8, height: 8, planes, resources: { 1005: ppi(300) } }))
  const folder = folderWith()
  for (const [width, density] of [
    [8, 300],
    [4, 150],
  ]) {
    const bitmap = await doc.image({ width })
    t.deepEqual(bitmap.resolution, { horizontal: density, vertical: density })
    for (const extension of ['png', 'jpg', 'tif']) {
      const path = joinPath(folder, `${width}.${extension}`)
      await bitmap.toFile(path)
      t.is((await sharp(path).metadata()).density, density, path)
    }
  }
})

test('a picture that is shrunk to under a pixel an inch is still written', async (t) => {
  const doc = openSync(psd({ width: 200, planes: Array(3).fill(Array(200).fill(9)) }))
  const { data } = await doc.export({ width: 2 })
  t.like(await sharp(data).metadata(), { width: 2, height: 1 })
})

test('a TIFF loses nothing: not its alpha, and not its depth', async (t) => {
  const doc = create({ width: 3, height: 1, depth: 16 })
  const data = Uint16Array.of(1001, 2002, 3003, 40_000, 65_535, 0, 12_345, 65_535, 7, 8, 9, 65_535)
  const layer = await doc.addLayer({ pixels: { width: 3, height: 1, data } })
  const folder = folderWith()
  for (const [depth, name] of [
    [8, 'uchar'],
    [16, 'ushort'],
  ]) {
    const [bitmap, path] = [await layer.pixels({ depth }), joinPath(folder, `${depth}.tif`)]
    await bitmap.toFile(path)
    t.like(await sharp(path).metadata(), { depth: name, channels: 4 })
    const read = await sharp(path)
      .toColourspace(depth === 8 ? 'srgb' : 'rgb16')
      .raw({ depth: name })
      .toBuffer()
    t.deepEqual(read, Buffer.from(bitmap.data.buffer))
  }
  await (await layer.pixels({ depth: 32 })).toFile(joinPath(folder, '32.tif'))
  t.like(await sharp(joinPath(folder, '32.tif')).metadata(), { depth: 'float', channels: 4 })
})

test("a node's render has no clear margin, and `trim` decides for any picture", async (t) => {
  const doc = create({ width: 30, height: 30 })
  const pixels = rgba(10, 10, (x, y) => [9, 9, 9, x >= 2 && x < 6 && y >= 3 && y < 5 ? 255 : 0])
  const layer = await doc.addLayer({ pixels, left: 10, top: 10 })
  const covered = { left: 12, top: 13, width: 4, height: 2 }
  t.like(await layer.render(), covered)
  t.like(await layer.render({ background: 'white' }), covered)
  t.like(await layer.render({ trim: false }), { width: 10, height: 10 })
  t.like(await layer.pixels(), { width: 10, height: 10 })
  t.like(await doc.render(), { width: 30, height: 30 })
  for (const picture of [doc.image({ trim: true }), layer.pixels({ trim: true })]) t.like(await picture, covered)
  // Paths are stored as fractions of the canvas, so this one overshoots its pixels by a hair.
  const shape = await doc.addLayer({ fill: { kind: 'solid' }, vectorMask: { subpaths: [box(7, 7, 23, 23)] } })
  t.like(await shape.render(), { left: 7, top: 7, width: 16, height: 16 })
})

test("the document's planes follow an edit", async (t) => {
  const doc = await open(psd({ planes: [[10], [20], [30]], layers: [{ channels: flat([10, 20, 30]) }] }))
  await doc.addLayer({ pixels: solid(1, 1, [200, 100, 50]) })
  const planes = await Promise.all([0, 1, 2].map(async (index) => (await doc.channel(index)).data[0]))
  t.deepEqual(planes, [200, 100, 50])
})
