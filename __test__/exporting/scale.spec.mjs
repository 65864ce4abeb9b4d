// Pictures at another size are drawn afresh, and say what they had to enlarge.
import { writePsdBuffer } from 'ag-psd'
import test from 'ava'
import { create, open } from 'psd-napi'
import sharp from 'sharp'
import { BLACK, blackToWhite, BLUE, canvas, paint, patternBlock, RED, row, WHITE, shape } from '../support/drawing.mjs'
import { flat, psd } from '../support/psd.mjs'
import { coverage, FONTS } from '../support/templates.mjs'
import { box, near, pixel, poster, recording, rgba, solid } from '../support/tools.mjs'

const saved = async (doc) => open(await doc.toBuffer())
/** The picture's own pixels, counted from its corner. */
const own = (bitmap) => ({ ...bitmap, left: 0, top: 0 })
const softPixels = (levels) => levels.filter((level) => level > 0 && level < 255).length

test("a shape's edge is one pixel wide at any scale, though the file has its raster", async (t) => {
  const doc = await saved(await canvas(20, 20, shape(box(2.3, 2, 12.55, 12))))
  const large = await doc.render({ scale: 8 })
  t.like(large, { width: 160, height: 160, resolution: { horizontal: 576 }, warnings: [] })
  near(t, row(large, 40, 17, 20, 3), [0, 153, 255], 8)
  near(t, row(large, 40, 99, 102, 3), [255, 102, 0], 8)
})

test("a node's picture is its picture at scale 1 times the scale, and keeps its place", async (t) => {
  const [icon] = (await canvas(60, 60, shape(box(5, 7, 29, 31)))).layers
  for (const scale of [0.5, 1, 1.5, 3]) {
    const bitmap = await icon.render({ scale })
    t.like(bitmap, { left: 5, top: 7, width: 24 * scale, height: 24 * scale })
    t.is(coverage(bitmap), (24 * scale) ** 2)
  }
  t.like(await icon.root.render({ scale: 2, region: { left: 4, top: 6, width: 3, height: 2 } }), {
    width: 6,
    height: 4,
  })
})

test('strokes, effects, gradients and vector masks are drawn at the scale', async (t) => {
  const effects = {
    dropShadow: [{ angle: 180, distance: 5, size: 0, opacity: 1 }],
    stroke: [{ size: 1, fill: paint(BLUE) }],
  }
  const stroke = { width: 2, alignment: 'inside', fill: paint(WHITE) }
  const large = await (await canvas(30, 30, shape(box(5, 5, 15, 15), { effects, stroke }))).render({ scale: 4 })
  const colors = [15, 16, 19, 20, 27, 28, 63, 64, 79, 80].map((x) => pixel(large, x, 40))
  const clear = [0, 0, 0, 0]
  t.deepEqual(colors, [
    clear,
    ...[BLUE, BLUE, WHITE, WHITE, RED, BLUE, BLACK, BLACK].map((rgb) => [...rgb, 255]),
    clear,
  ])

  const ramp = await canvas(16, 2, { fill: { kind: 'gradient', ramp: blackToWhite } })
  ramp.layers[0].moveTo(ramp.addGroup({ vectorMask: { subpaths: [box(0, 0, 15.5, 2)] } }))
  const smooth = await ramp.render({ scale: 4 })
  // Photoshop's pixel 0 has the ramp's start, and its centre is now at 2.
  near(
    t,
    row(smooth, 0, 2, 62, 0),
    Array.from({ length: 60 }, (_, x) => ((x + 0.5) / 64) * 255),
    1,
  )
  t.deepEqual(row(smooth, 0, 61, 63, 3), [255, 0])
})

test('stored pixels are enlarged with a warning, and their rectangle stays crisp', async (t) => {
  const doc = await canvas(20, 20, { name: 'Photo', pixels: solid(4, 4, RED), left: 3, top: 3 })
  await doc.layers[0].setMask(solid(2, 4, WHITE), { left: 3, top: 3 })
  const large = await doc.image({ scale: 3 })
  t.deepEqual(row(large, 12, 8, 16, 3), [0, 255, 255, 255, 255, 255, 255, 0])
  t.deepEqual(large.warnings, [
    "Layer 'Photo': it is enlarged from stored pixels",
    "Layer 'Photo': its mask is enlarged from stored pixels",
  ])
  t.deepEqual((await doc.render({ scale: 0.5 })).warnings, [])
  t.like(await doc.layers[0].pixels({ scale: 2.5 }), {
    width: 10,
    warnings: ['The picture is enlarged from stored pixels'],
  })
  await t.throwsAsync((await open(await doc.toBuffer(), { strict: true })).render({ scale: 2 }), {
    code: 'ERR_PSD_UNSUPPORTED',
  })
})

test('text comes from its fonts where they are found', async (t) => {
  const doc = create({ width: 40, height: 30 })
  const text = (fontSize) => ({ value: 'H', style: { font: 'Arimo-Regular', fontSize }, antiAlias: 'smooth' })
  const layer = await doc.addTextLayer({ text: text(20), left: 5, top: 25, ...FONTS })
  const large = create({ width: 240, height: 180 })
  await large.addTextLayer({ text: text(120), left: 30, top: 150, ...FONTS })
  const drawn = await doc.render({ scale: 6, ...FONTS })
  t.deepEqual(drawn.warnings, [])
  near(t, row(drawn, 80, 0, 240, 3), row(await large.render(), 80, 0, 240, 3), 1)

  const blurred = await layer.render({ scale: 6, systemFonts: false })
  t.regex(blurred.warnings.join(), /enlarged from stored pixels, since the font 'Arimo-Regular' is not found/)
  t.true(softPixels(row(own(blurred), 10, 0, blurred.width, 3)) > 12)
  // Another font is wider, and is not cut to the old one's box.
  const wide = await layer.render({ scale: 6, ...FONTS, substitutes: { 'Arimo-Regular': 'DejaVuSans' } })
  t.true(
    coverage(wide) >
      0.99 * coverage(await doc.render({ scale: 6, ...FONTS, substitutes: { 'Arimo-Regular': 'DejaVuSans' } })),
  )
})

/** A document whose one smart object covers 10 by 10 pixels. */
async function placing(contents) {
  const id = '11111111-1111-4111-8111-111111111111'
  const placedLayer = { id, type: 'raster', width: 40, height: 40, transform: [0, 0, 10, 0, 10, 10, 0, 10] }
  const file = {
    width: 10,
    height: 10,
    children: [{ name: 'Object', placedLayer }],
    linkedFiles: [{ id, name: 'old.png', data: Buffer.from('old') }],
  }
  const doc = await open(writePsdBuffer(file))
  await doc.layers[0].replaceContents(contents)
  return doc
}

test('smart objects come from their contents: a picture, and a document with a picture in it', async (t) => {
  const stripes = rgba(40, 40, (x) => (x % 2 ? [...WHITE, 255] : [...BLACK, 255]))
  const inner = await placing(stripes)
  const source = recording(await (await placing(inner)).toBuffer())
  for (const doc of [inner, await open(source)]) {
    const large = await doc.render({ scale: 4 })
    t.deepEqual([row(large, 5, 10, 14, 0), large.warnings], [[0, 255, 0, 255], []])
  }
  t.regex((await inner.render({ scale: 8 })).warnings.join(), /contents are enlarged/)
  const nested = await (await placing(await canvas(10, 10, shape(box(2.5, 0, 10, 10))))).render({ scale: 8 })
  t.deepEqual([row(nested, 40, 19, 21, 3), nested.warnings], [[0, 255], []])
})

test('an embedded SVG is drawn at the size, and what cannot be decoded falls back', async (t) => {
  const bytes = await (await placing(solid(10, 10, RED))).toBuffer()
  const png = await (await open(bytes)).linkedFiles[0].read()
  const swapped = (text) =>
    open(Buffer.from(bytes).fill(text.padEnd(png.length), bytes.indexOf(png), bytes.indexOf(png) + png.length))
  const svg = '<svg viewBox="0 0 4 4"><path d="M1 0h3v4H1"/></svg>'
  t.deepEqual(row(await (await swapped(svg)).render({ scale: 8 }), 40, 19, 21, 3), [0, 255])
  const fallen = await (await swapped('%PDF')).render({ scale: 2 })
  t.deepEqual(pixel(fallen, 9, 9), [...RED, 255])
  t.regex(fallen.warnings.join(), /enlarged from stored pixels, since 'old.png' cannot be decoded/)
})

test('a small render of large effects does a fraction of the work, and is near the full one shrunk', async (t) => {
  const effects = { dropShadow: [{ distance: 13, size: 21 }], innerGlow: [{ size: 30 }], bevel: [{}], stroke: [{}] }
  const bytes = await (
    await canvas(2000, 1500, { fill: paint(WHITE) }, shape(box(200.5, 300, 1700, 1203), { effects }))
  ).toBuffer()
  const frugal = await open(bytes, { limits: { work: 8e6 } })
  await t.throwsAsync(frugal.render(), { code: 'ERR_PSD_LIMIT' })
  const { data } = await frugal.render({ width: 256 })
  const shrunk = await (await (await open(bytes)).render()).sharp().resize(256).raw().toBuffer()
  const error = data.reduce((sum, level, at) => sum + (level - shrunk[at]) ** 2, 0) / (0.75 * data.length)
  t.true(10 * Math.log10(255 ** 2 / error) > 40, `${error}`)
  const layer = (await open(bytes)).layers[0]
  const { left, top } = await layer.render()
  t.like(await layer.render({ width: 200 }), { left, top, width: 200 })
})

test('a scale is checked, and what it asks for counts against the limits', async (t) => {
  const doc = await open(poster, { limits: { pixels: 1e7 } })
  await t.throwsAsync(doc.render({ scale: 2, width: 9 }), { instanceOf: TypeError })
  for (const scale of [0, -1, Number.NaN, 1e9]) await t.throwsAsync(doc.render({ scale }), { instanceOf: RangeError })
  await t.throwsAsync(doc.export({ scale: 100 }), { code: 'ERR_PSD_LIMIT', message: /limits.pixels/ })
  await t.throwsAsync((await open(poster, { limits: { work: 1e8 } })).image({ scale: 20 }), { message: /limits.work/ })
  t.is((await sharp((await doc.export({ scale: 1e-4 })).data).metadata()).width, 1)
})

test('a pattern of few colours keeps its hard edges', async (t) => {
  const file = { width: 4, height: 1, blocks: { Patt: patternBlock([0, 255]) }, layers: [{ channels: flat(RED, 4) }] }
  const doc = await open(psd(file))
  doc.layers[0].effects = { patternOverlay: [{ pattern: { pattern: { id: 'tile' } } }] }
  t.deepEqual(row(await doc.render({ scale: 3 }), 1, 0, 9, 0), [0, 0, 0, 255, 255, 255, 0, 0, 0])
})
