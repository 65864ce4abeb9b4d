// Transforming, rasterising, resizing and cropping.
import { writePsdBuffer } from 'ag-psd'
import test from 'ava'
import { create, open } from 'psd-napi'
import { blackToWhite, BLUE, canvas, patternBlock, RED, row, WHITE, reopened, shape } from '../support/drawing.mjs'
import { flat, psd } from '../support/psd.mjs'
import { coverage, edges, FONTS } from '../support/templates.mjs'
import { agRead, box, near, pixel, rgba, solid } from '../support/tools.mjs'

const numbered = rgba(3, 2, (x, y) => [10 * x, 10 * y, 0, 255])
const anchors = ({ subpaths }) => subpaths[0].knots.flatMap(({ anchor }) => [anchor.x, anchor.y])

test('a quarter turn and a mirror move pixels and masks without mixing them', async (t) => {
  const [layer] = (await canvas(20, 20, { pixels: numbered, left: 4, top: 5 })).layers
  await layer.setMask(
    rgba(1, 2, () => [255, 255, 255, 255]),
    { left: 4, top: 5, defaultColor: 0 },
  )
  const [cos, sin] = [Math.cos(Math.PI / 2), 1]
  await layer.transform([cos, sin, -sin, cos, 20, 0])
  t.deepEqual(
    [edges(layer), edges(layer.mask)],
    [
      [13, 4, 15, 7],
      [13, 4, 15, 5],
    ],
  )
  t.deepEqual(pixel(await layer.pixels(), 13, 6), [20, 10, 0, 255])
  await layer.transform([-1, 0, 0, 1, 20, 0])
  t.deepEqual(pixel(await layer.pixels(), 6, 6), [20, 10, 0, 255])
})

test('a turned square keeps its area and its colour, in any mode and depth', async (t) => {
  for (const options of [{}, { depth: 32 }, { colorMode: 'cmyk', depth: 16 }]) {
    const layer = await create({ width: 60, height: 60, ...options }).addLayer({ pixels: solid(20, 20, [200, 90, 90]) })
    const before = pixel(await layer.pixels())
    await layer.transform([0.5, 0.5, -0.5, 0.5, 30, 10])
    near(t, coverage(await layer.pixels()), 200, 3)
    near(t, pixel(await layer.pixels(), 30, 20), before)
  }
})

test('shapes, text and smart objects stay what they are, and are drawn afresh', async (t) => {
  const doc = create({ width: 200, height: 200 })
  const group = doc.addGroup()
  const stroked = await group.addLayer(
    shape(box(2, 2, 10, 10), { stroke: { width: 1 }, effects: { dropShadow: [{ distance: 3, size: 2 }] } }),
  )
  const text = await group.addTextLayer({ text: 'H', left: 20, top: 20, ...FONTS })
  const stripes = rgba(40, 40, (x) => [255 * (x % 2), 0, 0, 255])
  const placed = await group.addSmartObject({ contents: stripes, bounds: { left: 30, top: 30, right: 40, bottom: 40 } })
  t.deepEqual(await group.transform([4, 0, 0, 4, 0, 0], FONTS), { warnings: [] })
  near(t, anchors(stroked.vectorMask), [8, 8, 40, 8, 40, 40, 8, 40], 0.01)
  t.like(stroked, { stroke: { width: 4 }, effects: { dropShadow: [{ distance: 12, size: 8 }] } })
  t.like(text.text, { transform: [4, 0, 0, 4, 80, 80], runs: [{ renderedSize: 48 }] })
  t.deepEqual(row(await placed.pixels(), 130, 120, 124, 0), [0, 255, 0, 255])
  t.deepEqual(
    (await reopened(t, doc)).layers.map(({ kind }) => kind),
    ['smart-object', 'text', 'shape'],
  )
  t.regex(
    (await text.transform([2, 0, 0, 2, 0, 0], { systemFonts: false })).warnings.join(),
    /enlarged from stored pixels, since the font/,
  )
  await stroked.transform([2, 0, 0, 2, 0, 0], { scaleEffects: false })
  t.like(stroked, { stroke: { width: 4 }, effects: { dropShadow: [{ distance: 12 }] } })
})

test('a refused transform changes nothing, and an edit made meanwhile is kept', async (t) => {
  const doc = await canvas(20, 20, { pixels: numbered })
  const [layer] = doc.layers
  await t.throwsAsync(layer.transform([1, 1, 1, 1, 0, 0]), { instanceOf: RangeError, message: /flatten/ })
  await t.throwsAsync(layer.transform([1e5, 0, 0, 1, 0, 0]), { instanceOf: RangeError })
  await t.throwsAsync(layer.transform([1, 0, 0]), { message: /six numbers/ })
  const pending = doc.resize({ width: 40 })
  layer.name = 'Meanwhile'
  await pending
  t.like(layer, { name: 'Meanwhile', width: 6, root: { width: 40, height: 40 } })
})

test('a rasterised node looks as it did, and keeps its mask, effects and blending', async (t) => {
  const doc = await canvas(40, 40, { pixels: solid(40, 40, WHITE) })
  const looks = { opacity: 0.6, blendMode: 'multiply', effects: { dropShadow: [{}] } }
  const group = doc.addGroup({ name: 'Both', ...looks })
  await group.addLayer(shape(box(2, 2, 20.5, 20)))
  await group.addLayer({ pixels: solid(9, 9, BLUE), left: 15, top: 15 })
  await group.setMask(solid(18, 40, WHITE), { left: 0, top: 0, defaultColor: 0 })
  const others = [
    await doc.addLayer(shape(box(25, 2, 35.5, 12), { ...looks, stroke: { width: 2 } })),
    await doc.addSmartObject({ contents: solid(5, 5, BLUE), left: 2, top: 30 }),
    await doc.addTextLayer({ text: 'a', left: 28, top: 32, ...FONTS }),
  ]
  const before = await doc.render()
  t.like(await group.rasterize(), { type: 'layer', name: 'Both', opacity: 0.6, mask: { width: 18 } })
  for (const layer of others) t.is(await layer.rasterize(), layer)
  const saved = await reopened(t, doc)
  t.deepEqual(
    [saved.descendants().map(({ kind }) => kind), saved.linkedFiles, doc.warnings],
    [Array(5).fill('pixel'), [], []],
  )
  near(t, (await saved.render()).data, before.data, 2)
  await t.throwsAsync((await doc.addLayer({ adjustment: { kind: 'invert' } })).rasterize(), { instanceOf: TypeError })
})

test('rasterising says when a group stops blending with what lies below it', async (t) => {
  const group = create({ width: 4, height: 4 }).addGroup()
  await group.addLayer({ pixels: numbered, blendMode: 'screen' })
  t.like(await group.rasterize(), { blendMode: 'normal' })
  t.regex(group.root.warnings.join(), /blended with what lies below/)
})

async function furnished() {
  const doc = create({ width: 80, height: 40 })
  const board = doc.addArtboard({ name: 'Board', bounds: { left: 20, top: 10, right: 60, bottom: 30 } })
  const layer = await board.addLayer({ pixels: solid(8, 8, RED), left: 24, top: 12 })
  doc.addLayerComp({ name: 'Left' })
  layer.translate(20, 0)
  doc.guides = [
    { orientation: 'vertical', position: 30 },
    { orientation: 'horizontal', position: 12 },
  ]
  doc.addSlice({ name: 'Part', bounds: { left: 10, top: 10, right: 50, bottom: 20 } })
  return doc
}

for (const [name, edit, size, moved] of [
  ['resize', (doc) => doc.resize({ height: 20 }), [40, 20], (x, y) => [x / 2, y / 2]],
  ['crop', (doc) => doc.crop({ left: -5, top: 4, width: 70, height: 50 }), [70, 50], (x, y) => [x + 5, y - 4]],
]) {
  test(`${name} takes guides, slices, artboards and comps along`, async (t) => {
    const doc = await furnished()
    await edit(doc)
    const [saved, rect] = [
      await reopened(t, doc),
      (left, top, right, bottom) => [...moved(left, top), ...moved(right, bottom)],
    ]
    t.deepEqual([doc.width, doc.height, saved.width, saved.height], [...size, ...size])
    t.deepEqual(
      saved.guides.map(({ position }) => position),
      moved(30, 12),
    )
    t.deepEqual(edges(saved.slicesByName('Part')[0].bounds), rect(10, 10, 50, 20))
    t.deepEqual(edges(saved.artboards[0].artboard.bounds), rect(20, 10, 60, 30))
    t.deepEqual(
      [edges(saved.layers[0]), edges(saved.withComp('Left').layers[0])],
      [rect(44, 12, 52, 20), rect(24, 12, 32, 20)],
    )
  })
}

test('a crop looks like its region, with gradients and patterns that span the canvas', async (t) => {
  const file = {
    width: 40,
    height: 30,
    blocks: { Patt: patternBlock([0, 90, 255]) },
    layers: [{ channels: flat(RED, 1200) }],
  }
  const doc = await open(psd(file))
  doc.layers[0].effects = { patternOverlay: [{ pattern: { pattern: { id: 'tile' } } }] }
  await doc.addLayer({ fill: { kind: 'gradient', ramp: blackToWhite }, opacity: 0.5 })
  const region = { left: 10, top: 5, width: 20, height: 20 }
  const before = await doc.render({ region })
  await doc.crop(region)
  near(t, (await (await reopened(t, doc)).render()).data, before.data, 4)
})

test('saved paths, selections and the Background follow the canvas', async (t) => {
  const [ramp, canvasPath] = [Array.from({ length: 16 }, (_, at) => 10 * at), Buffer.alloc(52)]
  canvasPath.writeUInt16BE(1, 2)
  // One knot at the middle of the canvas.
  canvasPath.writeUInt16BE(2, 26)
  for (let at = 28; at < 52; at += 4) canvasPath.writeUInt32BE(1 << 23, at)
  const layers = [{ channels: { 0: ramp, 1: ramp, 2: ramp } }]
  const resources = { 1006: Buffer.from('\x01A'), 2000: canvasPath }
  const doc = await open(psd({ width: 4, height: 4, planes: Array(4).fill(ramp), layers, resources }))
  await doc.crop({ left: 1, top: 1, width: 2, height: 2 })
  const saved = await reopened(t, doc)
  t.deepEqual(
    [[...(await saved.channel(3)).data], anchors(saved.paths[0]), edges(saved.layers[0])],
    [
      [50, 60, 90, 100],
      [1, 1],
      [0, 0, 2, 2],
    ],
  )
  await t.throwsAsync(saved.layers[0].channel(-1), { code: 'ERR_PSD_NOT_FOUND' })
})

test('a file without layers is resized and cropped as it is, in any mode', async (t) => {
  const colorData = Buffer.from(Array.from({ length: 768 }, (_, at) => (at * 77) % 256))
  for (const fields of [
    { mode: 'grayscale', planes: [[0, 0, 200, 200]] },
    { mode: 'indexed', colorData, planes: [[1, 1, 9, 9]] },
    { mode: 'bitmap', depth: 1, planes: [[0, 0, 1, 1]] },
  ]) {
    const doc = await open(psd({ width: 4, height: 1, ...fields }))
    const before = await doc.image()
    await doc.resize({ width: 8, height: 3 })
    await doc.crop({ left: 0, top: 1, width: 8, height: 1 })
    const after = await (await open(await doc.toBuffer())).image()
    t.deepEqual(
      [after.width, after.height, pixel(after, 0), pixel(after, 7)],
      [8, 1, pixel(before, 0), pixel(before, 3)],
    )
  }
  const doc = await open(psd({ width: 1, height: 1, planes: [[9], [8], [7]] }))
  await doc.crop({ left: -1, top: 0, width: 2, height: 1 })
  t.deepEqual(row(await (await reopened(t, doc)).image(), 0, 0, 2, 3), [0, 255])
})

test('a size that cannot be is refused', async (t) => {
  const doc = await open(writePsdBuffer({ width: 4, height: 4 }), { limits: { pixels: 1e6 } })
  await t.throwsAsync(doc.resize({}), { instanceOf: TypeError })
  await t.throwsAsync(doc.resize({ width: 40_000, height: 1 }), { instanceOf: RangeError })
  await t.throwsAsync(doc.resize({ width: 2000 }), { code: 'ERR_PSD_LIMIT' })
  t.is(agRead(await doc.toBuffer()).width, 4)
})

test('a group with nothing in it can be transformed and copied, and becomes an empty layer', async (t) => {
  const doc = await canvas(8, 8)
  const group = doc.addGroup({ name: 'Empty' })
  await (await group.copyTo(doc)).transform([2, 1, -1, 2, 0, 0])
  t.like(await group.rasterize(), { name: 'Empty', kind: 'pixel', width: 0, height: 0 })
})

test('a transform that is flat once it is rounded is refused', async (t) => {
  const doc = await canvas(8, 8, { pixels: solid(8, 8, RED) })
  await t.throwsAsync(doc.layers[0].transform([9e-10, 0, 0, 2, 0, 0]), { instanceOf: RangeError, message: /flatten/ })
})
