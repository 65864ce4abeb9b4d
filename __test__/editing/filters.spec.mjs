// Smart filters, on cases that are worked by hand. Files that we cannot author come from the peer.
import { writePsdBuffer } from 'ag-psd'
import test from 'ava'
import { create, open } from 'psd-napi'
import { row } from '../support/drawing.mjs'
import { faults } from '../support/rules.mjs'
import { edges } from '../support/templates.mjs'
import { agRead, near, pixel, rgba, solid } from '../support/tools.mjs'

const grey = (width, height, levelAt) => rgba(width, height, (x, y) => [...Array(3).fill(levelAt(x, y)), 255])
const step = grey(16, 8, (x) => (x < 8 ? 40 : 160))
const dot = grey(9, 9, (x, y) => (x === 4 && y === 4 ? 255 : 30))
const ramp = grey(40, 40, (x) => 5 * x)

async function filtered(contents, parameters, more, depth) {
  const doc = create({ width: contents.width, height: contents.height, depth })
  return doc.addSmartObject({ contents, filters: [{ parameters, ...more }], displacementMap: more?.map })
}
const levels = async (layer, y, from, to) => row(await layer.pixels(), y, from, to, 0)

const WORKED = [
  // The normal distribution at half a pixel, and one and a half, from the step.
  [{ kind: 'gaussian-blur', radius: 2 }, step, [6, 10], [67, 88, 112, 133]],
  [{ kind: 'box-blur', radius: 1 }, step, [6, 10], [40, 80, 120, 160]],
  [{ kind: 'motion-blur', angle: 0, distance: 4 }, step, [5, 11], [40, 64, 88, 112, 136, 160]],
  [{ kind: 'motion-blur', angle: 90, distance: 4 }, step, [7, 9], [40, 160]],
  [{ kind: 'high-pass', radius: 2 }, step, [6, 10], [101, 80, 176, 155]],
  [{ kind: 'unsharp-mask', amount: 50, radius: 2, threshold: 4 }, step, [7, 9], [20, 180]],
  [{ kind: 'surface-blur', radius: 2, threshold: 20 }, step, [7, 9], [40, 160]],
  // A neighbour 120 away weighs 130 of 250.
  [{ kind: 'surface-blur', radius: 1, threshold: 100 }, step, [7, 9], [65, 135]],
  [{ kind: 'average' }, step, [7, 9], [100, 100]],
  [{ kind: 'mosaic', cellSize: 6 }, step, [5, 13], [40, 120, 120, 120, 120, 120, 120, 160]],
  [{ kind: 'emboss', angle: 0, height: 2, amount: 50 }, step, [6, 10], [128, 188, 188, 128]],
  [{ kind: 'median', radius: 1 }, dot, [3, 6], [30, 30, 30]],
  [{ kind: 'dust-and-scratches', radius: 1, threshold: 200 }, dot, [3, 6], [30, 30, 30]],
  [{ kind: 'dust-and-scratches', radius: 1, threshold: 230 }, dot, [3, 6], [30, 255, 30]],
]

for (const [parameters, contents, [from, to], expected] of WORKED) {
  test(`${JSON.stringify(parameters)} gives its worked levels`, async (t) => {
    for (const depth of [8, 16]) {
      const layer = await filtered(contents, parameters, {}, depth)
      near(t, await levels(layer, 4, from, to), expected)
      const bytes = await layer.root.toBuffer()
      t.deepEqual([faults(bytes), layer.root.warnings], [[], []])
      t.like((await open(bytes)).layers[0].smartObject.filters, [{ parameters }])
    }
  })
}

test('a spin smears round the middle, and a zoom away from it', async (t) => {
  const spot = grey(81, 81, (x, y) => (x === 70 && y === 40 ? 255 : 0))
  for (const [method, [along, across]] of Object.entries({
    spin: [
      [70, 43],
      [73, 40],
    ],
    zoom: [
      [73, 40],
      [70, 43],
    ],
  })) {
    // prettier-ignore
    const pixels = await (await filtered(spot, { kind: 'radial-blur', method, amount: method === 'spin' ? 20 : 60 })).pixels()
    t.deepEqual([pixel(pixels, ...along)[0] > 15, pixel(pixels, ...across)[0]], [true, 0])
  }
})

test("noise has the spread of Photoshop's", async (t) => {
  for (const [distribution, deviation] of [
    ['uniform', 25.5 / Math.sqrt(3)],
    ['gaussian', 25.5],
  ]) {
    // prettier-ignore
    const { data } = await (await filtered(solid(80, 80, [128, 128, 128]), { kind: 'add-noise', amount: 10, distribution })).pixels()
    const offsets = [...data].filter((_, at) => at % 4 < 3).map((level) => level - 128)
    near(
      t,
      [1, 2].map(
        (power) => Math.abs(offsets.reduce((sum, it) => sum + it ** power, 0) / offsets.length) ** (1 / power),
      ),
      [0, deviation],
      0.6,
    )
  }
})

test('a filter blends by its opacity and mode, spreads past the contents, and grows with the scale', async (t) => {
  near(t, await levels(await filtered(step, { kind: 'average' }, { opacity: 0.5 }), 4, 7, 9), [70, 130])
  near(t, await levels(await filtered(step, { kind: 'average' }, { blendMode: 'darken' }), 4, 7, 9), [40, 100])
  t.deepEqual(await levels(await filtered(step, { kind: 'average' }, { enabled: false }), 4, 7, 9), [40, 160])
  const doc = create({ width: 30, height: 30 })
  const layer = await doc.addSmartObject({
    contents: solid(10, 10, [0, 0, 0]),
    filters: [{ parameters: { kind: 'box-blur', radius: 2 } }],
  })
  t.deepEqual(edges(layer), [8, 8, 22, 22])
  // A box of 5 becomes one of 15.
  near(t, row(await doc.render({ scale: 3 }), 45, 22, 26, 3), [0, 17, 34, 51])
  await layer.setFilters([{ ...layer.smartObject.filters[0], parameters: { kind: 'box-blur', radius: 4 } }])
  t.deepEqual(edges(layer), [6, 6, 24, 24])
  await layer.setFilters([])
  t.deepEqual([edges(layer), (await open(await doc.toBuffer())).blockKeys.includes('FEid')], [[10, 10, 20, 20], false])
})

test('the cache holds the pixels before the filters', async (t) => {
  const layer = await filtered(dot, { kind: 'average' })
  await layer.replaceContents(solid(9, 9, [7, 8, 9]))
  await layer.transform([1, 0, 0, 1, 0.5, 0])
  const [cache] = agRead(await layer.root.toBuffer()).filterEffectsMasks
  t.like(cache, {
    id: agRead(await layer.root.toBuffer()).children[0].placedLayer.placed,
    left: 0,
    right: 10,
    bottom: 9,
  })
})

const [FILE, PLACED] = ['11111111-1111-4111-8111-111111111111', '22222222-2222-4222-8222-222222222222']
const px = (value) => ({ units: 'Pixels', value })
const points = (...pairs) => pairs.map(([x, y]) => ({ x, y }))
const raw = (data) => ({ compressionMode: 0, data: Uint8Array.from(data) })

/** A smart object of 40 by 40 with this filter, whose mask is `maskAt`. */
async function foreign(filter, maskAt) {
  const black = { r: 0, g: 0, b: 0 }
  const list = [
    {
      name: 'Foreign',
      opacity: 1,
      blendMode: 'normal',
      enabled: true,
      hasOptions: true,
      foregroundColor: black,
      backgroundColor: black,
      ...filter,
    },
  ]
  const switches = {
    enabled: true,
    validAtPosition: true,
    maskEnabled: true,
    maskLinked: false,
    maskExtendWithWhite: true,
  }
  const placedLayer = {
    id: FILE,
    placed: PLACED,
    type: 'raster',
    width: 40,
    height: 40,
    transform: [0, 0, 40, 0, 40, 40, 0, 40],
    filter: { ...switches, list },
  }
  const whole = { top: 0, left: 0, bottom: 40, right: 40 }
  const mask = maskAt && { ...whole, ...raw(Array.from({ length: 1600 }, (_, at) => maskAt(at % 40))) }
  const channels = Array.from({ length: 26 }, (_, slot) =>
    slot < 3 || slot === 25 ? raw(Array(1600).fill(255)) : undefined,
  )
  const filterEffectsMasks = [{ id: PLACED, ...whole, depth: 8, channels, extra: mask }]
  const children = [{ name: 'Object', placedLayer, imageData: solid(40, 40, [0, 0, 0]) }]
  const linkedFiles = [{ id: FILE, name: 'old.png', data: Buffer.from('old') }]
  return (await open(writePsdBuffer({ width: 40, height: 40, children, linkedFiles, filterEffectsMasks }))).layers[0]
}

test("the filters' mask applies as the layers are composed, and not to the stored pixels", async (t) => {
  const layer = await foreign({ type: 'invert' }, (x) => [0, 51, 255, 255][Math.floor(x / 10)])
  const shown = async (options) =>
    [5, 15, 25].map(
      (
        (bitmap) => (x) =>
          pixel(bitmap, x * (options?.scale ?? 1), 9)[0]
      )(await layer.root.render(options)),
    )
  t.deepEqual(await shown(), [255, 204, 0])
  await layer.replaceContents(solid(40, 40, [55, 55, 55]))
  t.deepEqual(
    [await shown(), await shown({ scale: 2 }), await levels(layer, 9, 5, 6)],
    [[55, 84, 200], [55, 84, 200], [200]],
  )
  t.deepEqual(row(await (await open(await layer.root.toBuffer())).render(), 9, 5, 6, 0), [55])
  await layer.rasterize()
  t.deepEqual(await shown(), [55, 84, 200])
})

test('an adjustment is a filter too', async (t) => {
  const curve = [{ x: 0, y: 255 }, { x: 255, y: 0 }] // prettier-ignore
  const layer = await foreign({
    type: 'curves',
    filter: { presetKind: 'custom', adjustments: [{ channels: ['red'], curve }] },
  })
  t.like(await layer.replaceContents(solid(40, 40, [55, 55, 55])), { warnings: [] })
  t.deepEqual(pixel(await layer.pixels()), [200, 55, 55, 255])
  t.like(layer.smartObject.filters[0].parameters, { kind: 'adjustment', adjustment: { kind: 'curves' } })
})

test('any other filter stays in the file, and is named', async (t) => {
  const layer = await foreign({ type: 'twirl', filter: { angle: 50 } })
  t.deepEqual((await layer.replaceContents(ramp)).warnings, [
    "Layer 'Object': the smart filter 'Foreign' is not applied",
  ])
  t.regex(
    (await layer.root.render({ scale: 2 })).warnings.join(),
    /enlarged from stored pixels, since the smart filter 'Foreign'/,
  )
  await layer.setFilters([...layer.smartObject.filters, { parameters: { kind: 'average' } }])
  t.like(agRead(await layer.root.toBuffer()).children[0].placedLayer.filter.list, [
    { type: 'twirl', filter: { angle: 50 } },
    { type: 'average' },
  ])
})

const UNCHECKED = /the smart filter '.*' is drawn by rules that are unchecked against Photoshop/

test('Displace reads further right where its map is light, by its first channel', async (t) => {
  const map = solid(2, 2, [148, 0, 0])
  const displace = { kind: 'displace', horizontalScale: 25, verticalScale: 0 }
  const layer = await filtered(ramp, displace, { map })
  t.deepEqual(
    [await levels(layer, 9, 10, 12), await levels(layer, 9, 38, 40)],
    [
      [75, 80],
      [195, 195],
    ],
  )
  t.regex(layer.root.warnings.join(), UNCHECKED)
  t.deepEqual(await levels(await filtered(ramp, { ...displace, undefinedAreas: 'wrap' }, { map }), 9, 38, 40), [15, 20])
  const [again] = (await open(await layer.root.toBuffer())).layers
  await again.replaceContents(grey(40, 40, (x) => 2 * x))
  t.deepEqual(await levels(again, 9, 10, 12), [30, 32])
  await t.throwsAsync(filtered(ramp, displace), { message: /Expected a displacementMap/ })
})

test('a map that is not embedded comes from the caller, and never from the path in the document', async (t) => {
  const displacementFile = { signature: 'txtu', path: new URL('../../fixtures/poster.psd', import.meta.url).pathname }
  const settings = {
    horizontalScale: 25,
    verticalScale: 0,
    displacementMap: 'tile',
    undefinedAreas: 'repeat edge pixels',
  }
  const layer = await foreign({ type: 'displace', filter: { ...settings, displacementFile } })
  t.regex(
    (await layer.replaceContents(ramp)).warnings.join(),
    /its map is not in the document; give one as displacementMap/,
  )
  t.deepEqual(await levels(layer, 9, 10, 12), [50, 55])
  const displacementMap = create({ width: 2, height: 1, colorMode: 'grayscale' })
  await displacementMap.addLayer({ pixels: grey(2, 1, (x) => [148, 108][x]) })
  await layer.replaceContents(ramp, { displacementMap })
  t.deepEqual(await levels(layer, 9, 10, 12), [75, 30])
})

test('Liquify reads where its mesh points', async (t) => {
  const words = (Kind, ...numbers) => Buffer.from(Kind.from(numbers).buffer)
  // In each row five cells stay, and five read one cell to the right.
  const cells = Buffer.concat([words(Uint32Array, 5, 5), ...Array(5).fill(words(Float32Array, 1, 0))])
  const head = [Buffer.from('\0\0\0\x04yfqLhseM'), words(Uint32Array, 2, 10, 10, 0, 1, 0, 0, 40, 40, 0, 0, 40, 40)]
  const liquifyMesh = Buffer.concat([...head, ...Array(10).fill(cells)])
  const layer = await foreign({ type: 'liquify', filter: { liquifyMesh } })
  t.regex((await layer.replaceContents(ramp)).warnings.join(), UNCHECKED)
  t.deepEqual([await levels(layer, 9, 10, 11), await levels(layer, 9, 25, 26)], [[50], [145]])
  const cut = await foreign({ type: 'liquify', filter: { liquifyMesh: liquifyMesh.subarray(0, 300) } })
  t.regex((await cut.replaceContents(ramp)).warnings.join(), /'Foreign' is not applied, since/)
})

test('Perspective Warp and Puppet Warp take the picture along with their meshes', async (t) => {
  const [square, narrow] = [points([0, 0], [40, 0], [40, 40], [0, 40]), points([10, 0], [30, 0], [30, 40], [10, 40])]
  const [vertices, warpedVertices] = [square, narrow].map((all) => all.map(({ x, y }) => ({ x: px(x), y: px(y) })))
  const pins = Object.fromEntries(
    'pinOffsets posFinalPins pinVertexIndices selectedPin pinPosition pinRotation pinOverlay pinDepth'
      .split(' ')
      .map((key) => [key, []]),
  )
  const mesh = {
    meshQuality: 2,
    meshExpansion: 2,
    meshRigidity: 2,
    imageResolution: 72,
    meshBoundaryPath: { pathComponents: [] },
  }
  const shape = {
    rigidType: true,
    originalVertexArray: square,
    deformedVertexArray: narrow,
    indexArray: [0, 1, 2, 0, 2, 3],
    ...pins,
    ...mesh,
  }
  for (const filter of [
    { type: 'perspective warp', filter: { vertices, warpedVertices, quads: [[0, 1, 2, 3]] } },
    { type: 'puppet', filter: { rigidType: true, bounds: square, puppetShapeList: [shape] } },
  ]) {
    const layer = await foreign(filter)
    t.regex((await layer.replaceContents(ramp)).warnings.join(), UNCHECKED)
    // The middle of column 20 comes from 21, halfway between the levels 100 and 105.
    near(t, [...edges(layer), ...(await levels(layer, 9, 20, 22))], [10, 0, 30, 40, 102, 112])
    if (filter.type !== 'puppet') continue
    layer.translate(5, 0)
    await layer.replaceContents(ramp)
    t.deepEqual(edges(layer), [15, 0, 35, 40])
  }
})

test('a costly filter is refused by the limit on work', async (t) => {
  const doc = await open(await create({ width: 400, height: 400 }).toBuffer(), { limits: { work: 1e8 } })
  const filters = [{ parameters: { kind: 'surface-blur', radius: 100 } }]
  await t.throwsAsync(doc.addSmartObject({ contents: solid(400, 400, [1, 2, 3]), filters }), { code: 'ERR_PSD_LIMIT' })
})
