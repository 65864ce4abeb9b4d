// What is saved has to open in Photoshop. The rules are checked on the bytes, by a reader of the tests' own.
import { readFileSync } from 'node:fs'
import test from 'ava'
import { create, open, openSync } from 'psd-napi'
import sharp from 'sharp'
import { FONTS } from '../support/templates.mjs'
import { agRead, box, near, pixel, rgba, solid } from '../support/tools.mjs'
import {
  COMPRESSIONS,
  counted,
  descriptor,
  f64,
  flat,
  i16,
  imageData,
  join,
  object,
  padded,
  pascal,
  psd,
  rect,
  u32,
  u64,
  unicode,
  versionInfo,
} from '../support/psd.mjs'
import { readDescriptor, readFilterCaches, readRecords } from '../support/records.mjs'
import { faults } from '../support/rules.mjs'

const released = (name) => readFileSync(new URL(`../../fixtures/released/${name}`, import.meta.url))
const lab = () => psd({ mode: 'lab', layers: [{ channels: flat([99, 140, 150]) }] })

/** Saves, and holds the file to the rules and its composite to its layers. */
async function saved(t, doc, options) {
  const bytes = await doc.toBuffer(options)
  const again = await open(bytes)
  t.deepEqual(faults(bytes), [])
  near(t, (await again.image({ background: 'white' })).data, (await again.render({ background: 'white' })).data, 2)
  return again
}

async function backed(options) {
  const doc = create({ width: 4, height: 4, ...options })
  await doc.addLayer({ name: 'Back', pixels: solid(4, 3, [200, 90, 40]) })
  return doc
}

test('created documents meet the rules in every mode, depth, format and compression', async (t) => {
  for (const [colorMode, depths] of Object.entries({ rgb: [8, 16, 32], grayscale: [8, 16, 32], cmyk: [8, 16] })) {
    for (const depth of depths) {
      const doc = await backed({ colorMode, depth })
      for (const format of ['psd', 'psb'])
        for (const compression of COMPRESSIONS) await saved(t, doc, { format, compression })
      t.deepEqual(doc.warnings, [])
    }
  }
})

test('a deep document that gains transparency says so before its layers', async (t) => {
  const resources = { 1057: versionInfo(true) }
  const doc = await open(psd({ depth: 16, resources, layers: [{ channels: flat([9, 9, 9, 65535]) }] }))
  doc.layers[0].opacity = 0.2
  t.deepEqual(Object.keys(readRecords(await doc.toBuffer()).blocks), ['Mt16', 'Lr16'])
  t.is(pixel(await (await saved(t, doc)).image())[3], 51)
})

test('a document without layers stays transparent, by getting an empty one', async (t) => {
  const emptied = await backed()
  emptied.layers[0].remove()
  for (const doc of [create({ width: 2, height: 2 }), emptied]) {
    const again = await saved(t, doc)
    t.deepEqual([again.layers.length, doc.layers.length, pixel(await again.image())[3]], [1, 0, 0])
  }
})

test('a blend mode that the document cannot hold is saved as the nearest, with a warning', async (t) => {
  for (const [doc, blendMode, nearest] of [
    [await backed({ depth: 32 }), 'screen', 'linear-dodge'],
    [await backed({ colorMode: 'grayscale' }), 'darker-color', 'darken'],
    [await open(lab()), 'color-burn', 'linear-burn'],
  ]) {
    await doc
      .addGroup({ name: 'Set', blendMode })
      .addLayer({ name: 'Top', pixels: solid(1, 1, [90, 90, 90]), blendMode })
    t.like((await saved(t, doc)).descendants(), [{ blendMode: nearest }, { blendMode: nearest }])
    t.is(doc.layers[0].blendMode, blendMode)
    for (const name of ['Set', 'Top'])
      t.regex(doc.warnings.join(), RegExp(`'${name}'[^,]*'${blendMode}', so it is saved as '${nearest}'`))
  }
  const strict = await open(lab(), { strict: true })
  strict.layers[0].blendMode = 'divide'
  await t.throwsAsync(strict.toBuffer(), { code: 'ERR_PSD_UNSUPPORTED', message: /Layer 'Layer': a Lab document/ })
})

test('so is an adjustment', async (t) => {
  for (const [options, adjustment, nearest] of [
    [{ colorMode: 'cmyk' }, { kind: 'black-and-white' }, { kind: 'hue-saturation', master: { saturation: -100 } }],
    [{ colorMode: 'cmyk' }, { kind: 'exposure', exposure: -4.4 }, { kind: 'levels', master: { outputWhite: 64 } }],
    [{ depth: 32 }, { kind: 'invert' }, { kind: 'levels', master: { outputBlack: 255, outputWhite: 0 } }],
    [{ colorMode: 'grayscale' }, { kind: 'vibrance' }, { kind: 'levels', master: { outputWhite: 255, gamma: 1 } }],
  ]) {
    const doc = await backed(options)
    await doc.addLayer({ name: 'Tone', adjustment })
    t.like((await saved(t, doc)).layers[0].adjustment, nearest)
    t.regex(doc.warnings.join(), RegExp(`'Tone'.*'${adjustment.kind}'`))
  }
})

test('a pattern that the document lacks is saved as a clear one', async (t) => {
  for (const depth of [8, 16]) {
    const doc = await backed({ depth })
    const fill = { kind: 'pattern', pattern: { id: 'absent' } }
    await doc.addLayer({ name: 'Tiles', fill, vectorMask: { subpaths: [box(0, 0, 3, 3)] }, stroke: { fill } })
    doc.layers[1].effects = { patternOverlay: [{}] }
    const again = await saved(t, doc)
    t.regex(doc.warnings.join(), /'Tiles': the document lacks the pattern 'absent'/)
    t.deepEqual([again.patterns.length, pixel(await again.image(), 1, 1)], [2, [200, 90, 40, 255]])
    if (depth === 8) t.deepEqual([...agRead(await doc.toBuffer()).patterns[0].data], [0, 0, 0, 0])
  }
})

test('type beyond 1,296 points is saved smaller, under a larger transform', async (t) => {
  const doc = await backed()
  const text = { value: 'I', style: { fontSize: 2592 }, transform: [0.01, 0, 0, 0.01, 0, 4], warp: { style: 'flag' } }
  await doc.addTextLayer({ text, ...FONTS })
  const [{ text: again }] = (await saved(t, doc)).layers
  t.like(again, { runs: [{ fontSize: 1296, renderedSize: 25.92 }], transform: [0.02, 0, 0, 0.02, 0, 4] })
})

test("effects, strokes and new records have Photoshop's keys, in its order", async (t) => {
  const doc = await backed()
  const gradient = { kind: 'gradient', ramp: { colorStops: [{ location: 1 }, { location: 0 }] } }
  const effects = {
    stroke: [{ fill: gradient }],
    bevel: [{}],
    dropShadow: [{ size: 7 }],
    innerGlow: [gradient].map(({ ramp }) => ({ ramp })),
  }
  await doc.addLayer({ fill: gradient, vectorMask: { subpaths: [box(0, 0, 3, 3)] }, stroke: {}, effects })
  await saved(t, doc)
  const { blocks } = readRecords(await doc.toBuffer()).layers[1]
  const [all, stroke] = [readDescriptor(blocks.lfx2, 4), readDescriptor(blocks.vstk)]
  t.deepEqual(
    [blocks, all, all.FrFX, readDescriptor(blocks.GdFl)].map((keyed) => Object.keys(keyed).join(' ')),
    [
      'GdFl lfx2 lrFX vmsk luni lyid clbl infx knko lspf lclr vstk fxrp',
      'Scl masterFXSwitch DrSh FrFX IrGl ebbl',
      'enab present showInDialog Styl PntT Md Opct Sz Clr Grad Angl Type Rvrs Dthr Scl Algn Ofst overprint',
      'Dthr Rvrs Angl Type Algn Scl Ofst Grad',
    ],
  )
  t.deepEqual(
    [Object.keys(all.ebbl).length, Object.keys(stroke).length, stroke.strokeStyleLineDashOffset.unit],
    [22, 16, '#Pnt'],
  )
  // The copy for Photoshop 5 is whole by itself.
  t.is(blocks.lrFX.length, 396)
  t.like(openSync(psd({ layers: [{ blocks: { lrFX: blocks.lrFX } }] })).layers[0].effects.dropShadow, [
    { size: 7, enabled: true },
  ])
})

test("other writers' faults are mended by any edit", async (t) => {
  const channels = { 0: [1], 1: [2], 2: [3] }
  const layers = [
    { channels, blocks: { lyid: u32(4), odd1: 'odd', luni: unicode('n'.repeat(300)) } },
    { channels, blendMode: 'pass', blocks: { lyid: u32(4) } },
  ]
  const doc = await open(psd({ layers, blocks: { cinf: 'info' } }))
  doc.xmp = '<x/>'
  const again = await saved(t, doc, { format: 'psb' })
  t.deepEqual(again.layers.map(({ id, name }) => [id, name.length]), [[5, 5], [4, 255]]) // prettier-ignore
  t.is(readRecords(await again.toBuffer()).blocks.cinf.signature, '8B64')
})

/** Two smart objects with filters, whose caches are one pixel each. */
function filtered() {
  const text = (value) => ['TEXT', unicode(`${value}\0`)]
  const corners = ['VlLs', u32(8), [0, 0, 2, 0, 2, 2, 0, 2].map((number) => ['doub', f64(number)])]
  const size = ['Objc', object({ Wdth: ['doub', f64(2)], Hght: ['doub', f64(2)] })]
  const layer = (id) => {
    const items = {
      Idnt: text(`file-${id}`),
      placed: text(id),
      Trnf: corners,
      'Sz  ': size,
      filterFX: ['Objc', object({})],
    }
    return {
      name: id,
      channels: flat([5, 5, 5], 4),
      bounds: [0, 0, 2, 2],
      blocks: { SoLd: padded(join('soLD', u32(4), descriptor(items)), 4) },
    }
  }
  const entry = (...parts) => padded(counted(parts, u64), 4)
  const plane = [u32(1), counted(imageData([[77]], 1, {}), u64)]
  const pixels = counted([rect([0, 0, 1, 1]), u32(8), u32(24), plane, Buffer.alloc(4 * 24), plane], u64)
  const cache = (id) => entry(pascal(id), u32(1), pixels, Buffer.of(1), rect([0, 0, 1, 1]), plane[1])
  const file = (id) => entry('liFD', u32(2), pascal(`file-${id}`), unicode('a.png'), 'png \0\0\0\0', u64(1), '\0x')
  const blocks = { FEid: [u32(3), cache('a'), cache('b')], lnk2: [file('a'), file('b')] }
  return open(psd({ width: 4, height: 4, layers: [layer('a'), layer('b')], blocks }))
}

test('filter caches follow their layers', async (t) => {
  const doc = await filtered()
  const caches = async () => readFilterCaches(readRecords(await (await saved(t, doc)).toBuffer()))
  const [b, a] = doc.layers
  a.moveTo(doc, 0)
  a.translate(2, 1)
  const [still, moved] = await caches()
  t.like([still, moved], [{ id: 'b' }, { id: 'a', bounds: { right: 4, bottom: 4 }, maskBounds: { left: 2, top: 1 } }])
  // Four row lengths of four bytes, and then an empty row and the one with the pixel.
  t.deepEqual([...moved.planes[0].subarray(18, 25)], [253, 0, 3, 0, 0, 77, 0])
  // Two literal bytes and their header make a row of three.
  await b.replaceContents(psd({ width: 2, height: 2, compression: 'rle', planes: [0, 1, 2].map(() => [9, 10, 9, 10]) }))
  t.deepEqual([...(await caches())[0].planes[0].subarray(18, 23)], [3, 9, 10, 0, 0])
  a.remove()
  t.like(await caches(), { length: 1, 0: { id: 'b' } })
  await b.setPixels(solid(1, 1, [1, 1, 1]))
  t.deepEqual(Object.keys(readRecords(await doc.toBuffer()).blocks), [])
})

test("a smart object's resolution is its file's", async (t) => {
  const doc = await filtered()
  const png = await sharp(solid(2, 2, [1, 2, 3]).data, { raw: { width: 2, height: 2, channels: 4 } })
    .withDensity(300)
    .png()
    .toBuffer()
  for (const [contents, resolution] of [
    [png, 300],
    [create({ width: 2, height: 2, resolution: 144 }), 144],
    [solid(2, 2, [1, 2, 3]), 72],
  ]) {
    await doc.layers[0].replaceContents(contents)
    t.is(doc.layers[0].smartObject.resolution, resolution)
  }
})

test('a value that is assigned back unchanged loses nothing', async (t) => {
  const base = await backed()
  const vectorMask = { subpaths: [box(0, 0, 3, 3)] }
  await base.addLayer({ fill: { kind: 'solid' }, vectorMask, stroke: {}, effects: { satin: [{}] } })
  await base.addLayer({ adjustment: { kind: 'levels' } })
  await base.addLayer({ adjustment: { kind: 'hue-saturation' } })
  const [, shape, levels, hue] = readRecords(await base.toBuffer()).layers.map(({ blocks }) => blocks)
  t.deepEqual([levels.levl.length, hue.hue2.length], [632, 136])
  const live = [
    'Objc',
    object({
      keyOriginType: ['long', u32(1)],
      keyOriginShapeBBox: ['Objc', object({})],
      keyOriginIndex: ['long', u32(0)],
    }),
  ]
  const CgEd = padded(descriptor({ presetFileName: ['TEXT', unicode('Old Style\0')] }), 4)
  const marked = (bytes) => join(bytes.subarray(0, -4), i16(7), i16(0))
  const layers = [
    {
      channels: flat([1, 2, 3], 16),
      blocks: { ...shape, vogk: padded(join(u32(1), descriptor({ keyDescriptorList: ['VlLs', u32(1), live] })), 4) },
    },
    { blocks: { ...levels, levl: marked(levels.levl), CgEd } },
    { blocks: { ...hue, hue2: marked(hue.hue2), CgEd } },
  ]
  const bytes = psd({ width: 4, height: 4, layers })
  const doc = await open(bytes)
  const names = [
    'effects',
    'blending',
    'mask',
    'vectorMask',
    'fill',
    'stroke',
    'adjustment',
    'resolution',
    'guides',
    'globalLight',
  ]
  for (const node of doc.subtree())
    Object.assign(node, Object.fromEntries(names.filter((name) => node[name]).map((name) => [name, node[name]])))
  t.deepEqual(await doc.toBuffer(), bytes)

  // A change keeps all that it does not touch.
  const [ofHue, ofLevels, ofShape] = doc.layers
  ofShape.vectorMask = { ...ofShape.vectorMask, feather: 1 }
  ofHue.adjustment = { ...ofHue.adjustment, colorize: true }
  ofLevels.adjustment = { kind: 'levels', master: { gamma: 2 } }
  const again = await saved(t, doc)
  t.deepEqual(
    [
      again.layers[0].block('hue2').data.at(-3),
      again.layers[1].block('levl').data.at(-3),
      again.layers[2].liveShapes.length,
    ],
    [7, 7, 1],
  )
  ofShape.vectorMask = { subpaths: [box(0, 0, 2, 2)] }
  t.deepEqual(ofShape.liveShapes, [])
})

test('both kinds of mask keep their settings together', async (t) => {
  const doc = await backed()
  const [layer] = doc.layers
  await layer.setMask(
    rgba(4, 4, (x) => [80 * x, 80 * x, 80 * x, 255]),
    { feather: 1, density: 0.8 },
  )
  layer.vectorMask = { subpaths: [box(0, 0, 3, 3)], feather: 2, density: 0.6 }
  t.like(agRead(await doc.toBuffer()).children[0].mask, {
    userMaskFeather: 1,
    vectorMaskFeather: 2,
    fromVectorData: true,
  })
  const [again] = (await saved(t, doc)).layers
  t.deepEqual([again.mask.density, again.vectorMask.density, pixel(await again.mask.pixels(), 2)[0]], [0.8, 0.6, 160])
  layer.vectorMask = undefined
  t.like((await saved(t, doc)).layers[0].mask, { channel: -2, feather: 1 })
})

for (const [name, expected] of Object.entries(JSON.parse(released('expected.json')))) {
  test(`${name} of the first release opens whole, and an edit mends it`, async (t) => {
    const bytes = released(name)
    const summary = async (node) => ({
      name: node.name,
      blendMode: node.blendMode,
      content: node.text?.value ?? (node.adjustment ?? node.fill)?.kind ?? null,
      masks: [node.mask?.feather ?? null, node.vectorMask?.feather ?? null, node.vectorMask?.density ?? null],
      sum: node.kind ? (await node.channel(0)).data.reduce((sum, sample) => sum + sample, 0) : null,
    })
    const doc = await open(bytes)
    t.deepEqual([await Promise.all(doc.descendants().map(summary)), doc.warnings], [expected, []])
    t.deepEqual(await doc.toBuffer(), bytes)
    t.notDeepEqual(faults(bytes), [])
    doc.resolution = 96
    const mended = await Promise.all((await saved(t, doc)).descendants().map(summary))
    const kept = ({ name: own, masks, sum }) => [own, masks, sum]
    t.deepEqual(mended.slice(0, expected.length).map(kept), expected.map(kept))
  })
}
