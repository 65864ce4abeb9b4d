import { execFile } from 'node:child_process'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { writePsdBuffer } from 'ag-psd'
import test from 'ava'
import { create, open } from 'psd-napi'
import sharp from 'sharp'
import { coverage, edges, TEMPLATE } from '../support/templates.mjs'
import { folderWith } from '../support/files.mjs'
import { agRead, near, pixel, recording, rgba } from '../support/tools.mjs'

const [FIRST, SECOND] = ['11111111-1111-4111-8111-111111111111', '22222222-2222-4222-8222-222222222222']
const [RED, GREEN, BLUE, WHITE, CLEAR] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [255, 255, 255, 255],
  [0, 0, 0, 0],
]
const OLD_FILES = { [FIRST]: Buffer.from('the first old file'), [SECOND]: Buffer.from('the second old file') }
const SQUARE = [10, 10, 50, 10, 50, 50, 10, 50]

const quarters = (width, height) =>
  rgba(width, height, (x, y) => [RED, GREEN, BLUE, WHITE][Number(x >= width / 2) + 2 * Number(y >= height / 2)])
const encoded = ({ width, height, data }) => sharp(data, { raw: { width, height, channels: 4 } })

const length = (value) => ({ units: 'Pixels', value })
const warpOf = (warp) => ({
  rotate: 'horizontal',
  bounds: { left: length(0), top: length(0), right: length(40), bottom: length(40) },
  uOrder: 4,
  vOrder: 4,
  ...warp,
})

/** A file by the peer, with a smart object of 40 by 40 pixels for each placement, bottom first. */
function fileWith(...placements) {
  const children = placements.map((placement, index) => ({
    name: `Object ${index}`,
    placedLayer: { id: FIRST, type: 'raster', width: 40, height: 40, transform: SQUARE, ...placement },
  }))
  const linkedFiles = Object.entries(OLD_FILES).map(([id, data]) => ({ id, name: 'old.png', data }))
  return writePsdBuffer({ width: 120, height: 120, children, linkedFiles })
}

async function replaced(placement, contents, options) {
  const [layer] = (await open(fileWith(placement))).layers
  await layer.replaceContents(contents, options)
  return layer
}

const colorsAt = async (layer, ...points) => {
  const pixels = await layer.pixels()
  return points.map(([x, y]) => pixel(pixels, x, y))
}

test('at its own size, a picture is copied exactly and its file is embedded', async (t) => {
  const noise = rgba(40, 40, (x, y) => [(x * 37 + y * 91) % 256, (x * y) % 256, (x ^ y) * 4, 255])
  const png = await encoded(noise).png().toBuffer()
  const layer = await replaced({}, png, { name: 'noise' })
  const { children, linkedFiles, imageData } = agRead(await layer.root.toBuffer())
  t.deepEqual(edges(children[0]), [10, 10, 50, 50])
  t.true(Buffer.from(children[0].imageData.data).equals(noise.data))
  t.like(linkedFiles[0], { id: FIRST, name: 'noise.png', type: 'png' })
  t.true(png.equals(linkedFiles[0].data))
  t.true(png.equals(await layer.smartObject.file.read()))
  t.deepEqual(pixel({ left: 0, top: 0, ...imageData }, 11, 10), [37, 0, 4, 255], 'the composite is current')
})

test('every layer that shares the contents is redrawn, and no other', async (t) => {
  const doc = await open(fileWith({}, { transform: [100, 60, 100, 100, 60, 100, 60, 60] }, { id: SECOND }))
  const [other, turned, upright] = doc.layers
  await upright.replaceContents(quarters(400, 400))
  t.deepEqual(await colorsAt(upright, [15, 15], [45, 15], [15, 45]), [RED, GREEN, BLUE])
  t.deepEqual(await colorsAt(turned, [95, 65], [95, 95], [65, 65]), [RED, GREEN, BLUE])
  t.is(other.width, 0)
  const { children, linkedFiles } = agRead(await doc.toBuffer())
  t.like(children, [
    { placedLayer: { width: 400, height: 400, transform: SQUARE } },
    { placedLayer: { width: 400 } },
    { placedLayer: { width: 40 } },
  ])
  t.is(linkedFiles.length, 2)
  t.true(OLD_FILES[SECOND].equals(linkedFiles[1].data))
})

test('perspective puts the centre where the diagonals cross', async (t) => {
  const layer = await replaced({ nonAffineTransform: [40, 0, 80, 0, 120, 120, 0, 120] }, quarters(200, 200))
  t.deepEqual(await colorsAt(layer, [56, 26], [63, 26], [56, 33], [63, 33], [20, 20]), [RED, GREEN, BLUE, WHITE, CLEAR])
  near(t, coverage(await layer.pixels()), ((40 + 120) / 2) * 120, 10)
})

test('a mesh bends the picture, and follows the size of the contents', async (t) => {
  // The inner columns lie 40 lower, so the middle sags by three quarters of that.
  const meshPoints = [0, 1, 2, 3].flatMap((row) =>
    [0, 40, 40, 0].map((sag, column) => ({ x: (column * 40) / 3, y: (row * 40) / 3 + sag })),
  )
  const warp = warpOf({ style: 'custom', customEnvelopeWarp: { meshPoints } })
  const layer = await replaced({ warp, transform: [0, 0, 40, 0, 40, 80, 0, 80] }, quarters(160, 160))
  t.deepEqual(await colorsAt(layer, [17, 26], [17, 34], [23, 34], [17, 66]), [CLEAR, RED, GREEN, BLUE])
  near(t, [layer.bottom, coverage(await layer.pixels()) / 40], [70, 40], 1)
  const saved = agRead(await layer.root.toBuffer()).children[0].placedLayer.warp
  near(t, Object.values(saved.customEnvelopeWarp.meshPoints[1]), [160 / 3, 160], 1e-9)
  t.is(saved.bounds.right.value, 160)
})

test('a preset bends the picture', async (t) => {
  // Half a circle on a side of 40 has handles 80 / 3 long.
  const transform = [0, 0, 40, 0, 40, 40 + 80 / 3, 0, 40 + 80 / 3]
  const layer = await replaced({ warp: warpOf({ style: 'arcLower', value: 100 }), transform }, quarters(40, 40))
  near(t, edges(layer), [0, 0, 40, 60], 1)
  near(t, coverage(await layer.pixels()), 1600 + (Math.PI * 400) / 2, 15)
})

test('fit pads, crops or stretches, and the embedded file is what shows', async (t) => {
  const striped = rgba(80, 40, (x) => (x < 20 ? RED : x < 60 ? GREEN : BLUE))
  const png = await encoded(striped).png().toBuffer()
  for (const [fit, bounds, leftmost, size] of [
    [undefined, [10, 20, 50, 40], RED, [80, 80]],
    ['cover', [10, 10, 50, 50], GREEN, [40, 40]],
    ['fill', [10, 10, 50, 50], RED, [80, 40]],
  ]) {
    const layer = await replaced({}, png, { fit })
    near(t, edges(layer), bounds, 1)
    t.deepEqual(await colorsAt(layer, [12, 30]), [leftmost])
    const { width, height, file } = layer.smartObject
    const { info, data } = await sharp(await file.read())
      .raw()
      .toBuffer({ resolveWithObject: true })
    t.deepEqual([width, height, info.width, info.height], [...size, ...size])
    t.deepEqual(pixel({ left: 0, top: 0, ...info, data }, 1, height / 2), leftmost)
  }
})

test('fine detail averages out, and hidden colour does not bleed', async (t) => {
  const checks = await replaced(
    {},
    rgba(333, 333, (x, y) => ((x + y) % 2 ? WHITE : [0, 0, 0, 255])),
  )
  t.true((await checks.channel(0)).data.every((level) => Math.abs(level - 127.5) < 3))
  const half = await replaced(
    {},
    rgba(90, 90, (x) => (x < 44 ? RED : [0, 255, 0, 0])),
  )
  t.true((await half.channel(1)).data.every((level) => level === 0))
})

test('a PSD is embedded whole, from bytes or from an open document', async (t) => {
  const inner = create({ width: 80, height: 80 })
  await inner.addLayer({ name: 'Inside', pixels: quarters(80, 80) })
  for (const [contents, fileType] of [
    [inner, '8BPS'],
    [await inner.toBuffer({ format: 'psb' }), '8BPB'],
  ]) {
    const [layer] = (await open(await (await replaced({}, contents)).root.toBuffer())).layers
    t.deepEqual(await colorsAt(layer, [15, 15], [45, 45]), [RED, WHITE])
    t.is(layer.smartObject.file.fileType, fileType)
    t.is((await open(await layer.smartObject.file.read())).layers[0].name, 'Inside')
  }
})

test('a format that Photoshop may not read is embedded as a PNG', async (t) => {
  const square = quarters(40, 40)
  for (const [contents, name] of [
    [await encoded(square).webp({ lossless: true }).toBuffer(), 'old.png'],
    [encoded(square), 'old.png'],
    [await encoded(square).jpeg().toBuffer(), 'old.jpg'],
    [new URL('../../examples/template/logo.svg', import.meta.url), 'logo.png'],
  ]) {
    const { file } = (await replaced({}, contents)).smartObject
    t.is(file.name, name)
    t.is((await sharp(await file.read()).metadata()).format, name.endsWith('png') ? 'png' : 'jpeg')
  }
})

test('masks, effects and blending apply as before', async (t) => {
  const doc = await open(fileWith({}))
  const [layer] = doc.layers
  await layer.setMask(
    rgba(60, 60, (x) => (x < 30 ? WHITE : CLEAR)),
    { left: 0, top: 0 },
  )
  layer.opacity = 0.6
  layer.effects = { colorOverlay: [{ color: { r: 0, g: 0, b: 255 } }] }
  const pending = layer.replaceContents(quarters(40, 40))
  layer.translate(5, 0)
  await pending
  const image = await doc.image()
  t.deepEqual(edges(layer), [15, 10, 55, 50])
  t.deepEqual([pixel(image, 20, 20), pixel(image, 40, 20)[3]], [[0, 0, 255, 153], 0])
})

test('a file is saved for as long as a layer shows it', async (t) => {
  const savedIds = async (doc) => (agRead(await doc.toBuffer()).linkedFiles ?? []).map(({ id }) => id)
  const doc = await open(fileWith({}, {}, { id: SECOND }))
  const [other, twin, first] = doc.layers
  twin.remove()
  t.deepEqual(await savedIds(doc), [FIRST, SECOND])
  first.remove()
  t.deepEqual(await savedIds(doc), [SECOND])
  await other.setPixels(quarters(2, 2))
  t.deepEqual(await savedIds(doc), [])
  first.moveTo(doc)
  t.deepEqual(await savedIds(doc), [FIRST])

  const withStray = await open(fileWith({}))
  await withStray.layers[0].replaceContents(quarters(4, 4))
  t.false((await withStray.toBuffer()).includes(OLD_FILES[FIRST]))
  t.deepEqual(await savedIds(withStray), [FIRST], 'Photoshop refuses a file that no layer shows')
  t.regex(withStray.warnings.join(), /is left out, since no layer shows it/)
})

test('a document from a ByteSource is refilled and saved as a PSB', async (t) => {
  const doc = await open(recording(fileWith({}, { id: SECOND })))
  await doc.layers[0].replaceContents(quarters(40, 40))
  const { linkedFiles, children } = agRead(await doc.toBuffer({ format: 'psb' }))
  t.deepEqual(edges(children[1]), [10, 10, 50, 50])
  t.true(OLD_FILES[FIRST].equals(linkedFiles.find(({ id }) => id === FIRST).data))
})

for (const [name, mode, depth, expected] of [
  ['RGB', 3, 16, [0x1234, 0x1234, 0x1234]],
  ['RGB', 3, 32, Array(3).fill(((0x1234 / 0xffff + 0.055) / 1.055) ** 2.4)],
  ['grey', 1, 16, [0x1234]],
]) {
  test(`deep contents keep their depth in ${name} at ${depth} bits`, async (t) => {
    // The peer writes only 8-bit RGB, but its layers are empty, so the header can say otherwise.
    const bytes = fileWith({})
    bytes.writeUInt16BE(depth, 22)
    bytes.writeUInt16BE(mode, 24)
    const doc = await open(bytes)
    const data = Uint16Array.from({ length: 16 * 4 }, (_, index) => (index % 4 === 3 ? 0xffff : 0x1234))
    await doc.layers[0].replaceContents({ width: 4, height: 4, data })
    const [layer] = (await open(await doc.toBuffer())).layers
    const planes = await Promise.all(expected.map((_, id) => layer.channel(id)))
    near(
      t,
      planes.map((plane) => plane.data[820]),
      expected,
      expected[0] / 1000,
    )
    const embedded = sharp(await layer.smartObject.file.read()).toColourspace('rgb16')
    t.is((await embedded.raw({ depth: 'ushort' }).toBuffer()).readUInt16LE(), 0x1234)
  })
}

test('what is refused changes nothing', async (t) => {
  const bytes = fileWith({}, { id: SECOND, nonAffineTransform: [0, 0, 40, 40, 40, 0, 0, 40] })
  const doc = await open(bytes, { limits: { pixels: 20_000 } })
  const [crossed, layer] = doc.layers
  const large = quarters(200, 200)
  for (const [contents, expected, options] of [
    [Buffer.from('neither a picture nor a PSD'), { code: 'ERR_PSD_UNSUPPORTED' }],
    [Buffer.alloc(0), { code: 'ERR_PSD_UNSUPPORTED' }],
    [bytes.subarray(0, 20), { code: 'ERR_PSD_TRUNCATED' }],
    [new URL('none.png', import.meta.url), { code: 'ENOENT' }],
    [large, { code: 'ERR_PSD_LIMIT' }],
    [await encoded(large).png().toBuffer(), { code: 'ERR_PSD_LIMIT' }],
    [quarters(2, 200), { code: 'ERR_PSD_LIMIT' }],
    [await readFile(TEMPLATE), { code: 'ERR_PSD_LIMIT' }],
    [quarters(0, 0), { instanceOf: RangeError }],
    [7, { instanceOf: TypeError }],
    [quarters(2, 2), { instanceOf: RangeError }, { fit: 'tile' }],
    [quarters(2, 2), { message: 'Stop' }, { signal: AbortSignal.abort(new Error('Stop')) }],
  ]) {
    await t.throwsAsync(layer.replaceContents(contents, options), expected)
  }
  await t.throwsAsync(crossed.replaceContents(quarters(2, 2)), { code: 'ERR_PSD_UNSUPPORTED', message: /convex/ })
  t.true(bytes.equals(await doc.toBuffer()))
  await t.throwsAsync((await doc.addLayer()).replaceContents(large), { instanceOf: TypeError })
})

test('the example fills its template', async (t) => {
  const folder = folderWith()
  await promisify(execFile)(process.execPath, [
    fileURLToPath(new URL('../../examples/template/fill.mjs', import.meta.url)),
    folder,
  ])
  const { children, linkedFiles, imageData } = agRead(await readFile(join(folder, 'el.psd')))
  t.like(children[1].children[1].placedLayer, {
    warp: { style: 'arch' },
    filter: { list: [{ type: 'displace' }, { type: 'gaussian blur' }] },
  })
  t.is(agRead(linkedFiles[0].data).children[1].text.text, 'ΧΕΙΜΩΝΑΣ')
  // The middle of the gold star.
  near(t, pixel(imageData, 450, 380), [255, 215, 0, 255], 12)
})

test('contents that were stretched do not change the shape that the next ones are fitted to', async (t) => {
  let doc = await open(fileWith({}))
  for (const isReopened of [false, true]) {
    await doc.layers[0].replaceContents(quarters(160, 40), { fit: 'fill' })
    if (isReopened) doc = await open(await doc.toBuffer())
    await doc.layers[0].replaceContents(quarters(40, 40))
    near(t, coverage(await doc.layers[0].pixels()), 40 * 40, 1)
  }
})

test('an SVG is drawn at the size that its frame needs', async (t) => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"><rect width="2" height="4"/></svg>'
  const [layer] = (await open(fileWith({}))).layers
  await layer.replaceContents(Buffer.from(svg))
  const drawn = await layer.pixels()
  t.deepEqual(
    [28, 29, 30, 31].map((x) => pixel(drawn, x, 30)[3]),
    [255, 255, 0, 0],
  )
})

test('contents that the designer enlarged as hard squares are followed by others that are', async (t) => {
  const checks = rgba(8, 8, (x, y) => ((x + y) % 2 ? RED : BLUE))
  const doc = create({ width: 24, height: 24 })
  await doc.addSmartObject({
    contents: checks,
    bounds: { left: 0, top: 0, right: 24, bottom: 24 },
    interpolation: 'nearest',
  })
  const [layer] = (await open(await doc.toBuffer())).layers
  // Contents that shrink leave no trace of it.
  for (const contents of [quarters(96, 96), quarters(2, 2)]) await layer.replaceContents(contents)
  const across = async () => Promise.all([11, 12].map(async (x) => pixel(await layer.pixels(), x, 0)))
  t.deepEqual(await across(), [RED, GREEN])
  await layer.replaceContents(quarters(2, 2), { interpolation: 'bicubic' })
  t.true((await across())[0][1] > 100)
})

test('a new smart object embeds its file whole, and the peer reads its frame', async (t) => {
  const [doc, file] = [create({ width: 100, height: 60 }), await encoded(quarters(20, 10)).png().toBuffer()]
  const bounds = { left: 10, top: 10, right: 50, bottom: 50 }
  const corners = [[10, 10], [60, 20], [60, 40], [10, 50]].map(([x, y]) => ({ x, y })) // prettier-ignore
  const placed = []
  for (const options of [
    { bounds },
    { bounds, fit: 'cover' },
    { bounds, fit: 'fill' },
    {},
    { left: 3, top: 4 },
    { corners },
  ]) {
    placed.push(edges(await doc.addSmartObject({ contents: file, name: 'Logo', ...options })))
  }
  const [square, own] = [[10, 10, 50, 50], [[40, 25, 60, 35], [3, 4, 23, 14]]] // prettier-ignore
  t.deepEqual(placed, [[10, 20, 50, 40], square, square, ...own, [10, 10, 60, 50]])
  const { children, linkedFiles } = agRead(await doc.toBuffer())
  t.like(children[0].placedLayer, { transform: [10, 20, 50, 20, 50, 40, 10, 40], width: 20, height: 10 })
  t.deepEqual(children[5].placedLayer.nonAffineTransform, [10, 10, 60, 20, 60, 40, 10, 50])
  t.true(file.equals(linkedFiles.find(({ id }) => id === children[0].placedLayer.id).data))
  const crossed = [corners[0], corners[2], corners[1], corners[3]]
  await t.throwsAsync(doc.addSmartObject({ contents: file, corners: crossed }), { instanceOf: RangeError })
  t.is(doc.layers.length, 6)
})

// Worked by hand for a frame of 120 by 60 at (100, 100) and a bend of 50. An arc of 90° over the width has a radius of
// 84.9 and rises by 24.9, and a cubic whose handles lie 60 above and below its ends swings by 17.3.
const PRESETS = {
  arc: [58, 75, 262, 160],
  'arc-lower': [100, 100, 220, 185],
  'arc-upper': [100, 75, 220, 160],
  arch: [100, 75, 220, 160],
  bulge: [100, 75, 220, 185],
  'shell-lower': [58, 100, 262, 185],
  'shell-upper': [58, 75, 262, 160],
  flag: [100, 83, 220, 177],
  wave: [100, 100, 220, 160],
  fish: [100, 83, 220, 177],
  rise: [100, 100, 220, 220],
  fisheye: [100, 100, 220, 160],
  inflate: [85, 92, 235, 168],
  squeeze: [100, 92, 220, 168],
  twist: [100, 100, 220, 160],
}

test('each preset warp covers what its construction says', async (t) => {
  const doc = create({ width: 320, height: 260 })
  const add = (warp) => doc.addSmartObject({ contents: quarters(120, 60), left: 100, top: 100, warp })
  for (const [style, expected] of Object.entries(PRESETS)) near(t, edges(await add({ style, bend: 50 })), expected, 1.5)
  near(t, edges(await add({ style: 'arch', bend: 50, orientation: 'vertical' })), [88, 100, 220, 160], 1.5)
  // The bottom row is half as wide again, and then the right column half as tall again.
  near(t, edges(await add({ style: 'arch', bend: 0, verticalDistortion: 50 })), [70, 100, 250, 160], 1.5)
  near(t, edges(await add({ style: 'arch', bend: 0, horizontalDistortion: 50 })), [100, 85, 220, 175], 1.5)
})
