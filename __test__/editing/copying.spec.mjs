// Copies of nodes, and new artboards, comps and slices.
import { readFileSync } from 'node:fs'
import test from 'ava'
import { create, open } from 'psd-napi'
import sharp from 'sharp'
import { BLUE, canvas, paint, patternBlock, RED, row, reopened } from '../support/drawing.mjs'
import { flat, psd } from '../support/psd.mjs'
import { readDescriptor, readRecords } from '../support/records.mjs'
import { edges, FONTS, TEMPLATE } from '../support/templates.mjs'
import { agRead, box, near, pixel, recording, solid } from '../support/tools.mjs'

test('a copy in the same document has ids of its own, shares contents, and is edited apart', async (t) => {
  const doc = await open(TEMPLATE)
  const [shirt, headline] = ['Shirt', 'Headline'].map((name) => doc.childrenAtPath(name)[0])
  const [group, text] = [await shirt.copyTo(doc, 1), await headline.copyTo(shirt)]
  t.deepEqual([doc.children[1], shirt.children[0]], [group, text])
  await text.setText('Other', FONTS)
  const saved = await reopened(t, doc)
  // The template's own pixel layers have none.
  const ids = saved.descendants().flatMap(({ id }) => id ?? [])
  t.deepEqual([ids.length, new Set(ids).size], [8, 8])
  t.deepEqual([saved.linkedFiles.length, saved.childrenAtPath('Headline')[0].text.value], [1, headline.text.value])
  t.not(headline.text.value, 'Other')
})

test('a copy owes nothing to the document that it came from', async (t) => {
  const source = await open(recording(readFileSync(TEMPLATE)))
  const [before, other] = [await source.render(), create({ width: source.width, height: source.height, depth: 16 })]
  for (const node of source.children.toReversed()) await node.copyTo(other)
  const kinds = source.layers.map(({ kind }) => kind)
  source.close()
  const saved = await reopened(t, other)
  t.deepEqual([saved.layers.map(({ kind }) => kind), saved.linkedFiles.length], [kinds, 1])
  near(t, (await saved.render()).data, before.data, 3)
})

test("pixels and colours are converted to the target's mode and profile", async (t) => {
  const { icc } = await sharp({ create: { width: 1, height: 1, channels: 3, background: 'red' } })
    .withIccProfile('p3')
    .png()
    .toBuffer()
    .then((png) => sharp(png).metadata())
  const [wide, color] = [create({ width: 30, height: 10, iccProfile: icc }), 'rgb(180, 90, 60)']
  await wide.addLayer({ pixels: solid(10, 10, [180, 90, 60]) })
  await wide.addLayer({ fill: { kind: 'solid', color }, vectorMask: { subpaths: [box(10, 0, 20, 10)] } })
  await wide.addLayer({ pixels: solid(10, 10, BLUE), left: 20, effects: { colorOverlay: [{ color }] } })
  await wide.addTextLayer({ text: { value: 'a', style: { color } }, visible: false, ...FONTS })
  // Rec. 601's weights give a grey of 114.
  for (const [options, expected, slack] of [
    [{}, [180, 90, 60], 2],
    [{ colorMode: 'grayscale' }, [114, 114, 114], 4],
    [{ colorMode: 'cmyk', depth: 16 }, [180, 90, 60], 6],
  ]) {
    const other = create({ width: 40, height: 20, ...options })
    for (const layer of wide.layers.toReversed()) await layer.copyTo(other)
    const saved = await reopened(t, other)
    for (const x of [5, 15, 25]) near(t, pixel(await saved.render(), x, 5), [...expected, 255], slack)
    near(
      t,
      ['r', 'g', 'b'].map((channel) => saved.layers[0].text.runs[0].color[channel]),
      [180, 90, 60],
      2,
    )
    near(t, saved.layers[2].vectorMask.subpaths[0].knots[2].anchor.x, 20, 0.01)
  }
})

test('a copy brings its patterns, its light, its filters, and a file whose id is taken', async (t) => {
  const file = { width: 4, height: 4, blocks: { Patt: patternBlock([0, 200]) }, layers: [{ channels: flat(RED, 16) }] }
  const [source, other] = [await open(psd(file)), create({ width: 4, height: 4 })]
  source.globalLight = { angle: 10, altitude: 30 }
  source.layers[0].effects = {
    patternOverlay: [{ pattern: { pattern: { id: 'tile' } } }],
    dropShadow: [{ useGlobalLight: true }],
  }
  t.like((await source.layers[0].copyTo(other)).effects.dropShadow, [{ angle: 10, useGlobalLight: false }])
  t.deepEqual(row(await (await reopened(t, other)).render(), 0, 0, 2, 0), [0, 200])

  const placed = await source.addSmartObject({
    contents: solid(2, 2, RED),
    filters: [{ parameters: { kind: 'median' } }],
  })
  for (const contents of [solid(2, 2, RED), solid(2, 2, RED), solid(2, 2, BLUE)]) {
    await placed.replaceContents(contents)
    await placed.copyTo(other)
  }
  const saved = await reopened(t, other)
  const shown = saved.layers.slice(0, 3).map(async ({ smartObject }) =>
    [
      ...(await sharp(await smartObject.file.read())
        .raw()
        .toBuffer()),
    ].slice(0, 3),
  )
  t.deepEqual([await Promise.all(shown), saved.linkedFiles.length], [[BLUE, RED, RED], 2])
  t.is(new Set(agRead(await saved.toBuffer()).filterEffectsMasks.map(({ id }) => id)).size, 3)
})

test('a copy that cannot be made changes nothing', async (t) => {
  const [layer] = (await canvas(4, 4, { pixels: solid(1, 1, RED) })).layers
  await t.throwsAsync(layer.copyTo(layer), { instanceOf: TypeError })
  await t.throwsAsync(layer.copyTo(layer.root, 5), { instanceOf: RangeError })
  const bitmap = await open(psd({ width: 8, height: 1, mode: 'bitmap', depth: 1, planes: [Array(8).fill(0)] }))
  await t.throwsAsync(layer.copyTo(bitmap), { code: 'ERR_PSD_UNSUPPORTED' })
  t.deepEqual([layer.root.layers.length, bitmap.layers.length], [1, 0])
})

test('the peer reads new artboards, and they clip and back their layers', async (t) => {
  const doc = create({ width: 20, height: 10 })
  const first = doc.addArtboard({ name: 'First', bounds: { left: 0, top: 0, right: 8, bottom: 10 } })
  await first.addLayer({ pixels: solid(20, 2, RED) })
  doc.addGroup().artboard = { bounds: { left: 12, top: 0, right: 20, bottom: 10 }, background: 'blue' }
  const saved = await reopened(t, doc)
  const image = await saved.image()
  t.deepEqual(
    [
      [2, 0],
      [2, 5],
      [10, 0],
      [15, 0],
    ].map((at) => pixel(image, ...at).join()),
    ['255,0,0,255', '255,255,255,255', '0,0,0,0', '0,0,255,255'],
  )
  t.like(agRead(await saved.toBuffer()), {
    artboards: { count: 2 },
    children: [
      { blendMode: 'normal', artboard: { rect: { right: 8 }, backgroundType: 1 } },
      { artboard: { backgroundType: 4 } },
    ],
  })
  first.artboard = { ...first.artboard, background: null }
  first.artboard = { ...first.artboard }
  t.is(first.artboard.background, undefined)
  t.throws(() => (first.addGroup().artboard = first.artboard), { message: /a group at the top level/ })
  first.artboard = undefined
  t.is(doc.artboards.length, 1)
})

test('a comp records the layers as they are, and outlives the removal of another', async (t) => {
  const doc = await canvas(20, 20, { pixels: solid(2, 2, RED), effects: { stroke: [{ fill: paint(BLUE) }] } })
  const [layer] = doc.layers
  t.like(doc.addLayerComp({ name: 'One', comment: 'First' }), { name: 'One', comment: 'First', applied: true })
  Object.assign(layer, { visible: false, opacity: 0.2, effects: undefined }).translate(5, 6)
  doc.addLayerComp({ name: 'Two' })
  doc.addLayerComp({ name: 'Eyes', position: false, appearance: false })
  Object.assign(layer, { visible: true, opacity: 0.6 }).translate(1, 1)
  const state = ({ layers: [{ visible, opacity, left, effects }] }) => [
    visible,
    opacity,
    left,
    effects?.stroke.length ?? 0,
  ]
  const saved = await reopened(t, doc)
  t.deepEqual(
    ['One', 'Two', 'Eyes'].map((name) => state(saved.withComp(name))),
    [
      [true, 1, 0, 1],
      [false, 0.2, 5, 0],
      [false, 0.6, 6, 0],
    ],
  )
  t.like(agRead(await saved.toBuffer()).imageResources.layerComps.list, [
    { name: 'One', capturedInfo: 7 },
    { name: 'Two' },
    { capturedInfo: 1 },
  ])
  saved.removeLayerComp('One')
  t.deepEqual([saved.layerComps.length, state(saved.withComp('Two'))], [2, [false, 0.2, 5, 0]])
})

test('the peer reads new slices, and one that has a layer follows it', async (t) => {
  const doc = await canvas(20, 20, { name: 'Dot', pixels: solid(2, 2, RED) })
  t.like(doc.addSlice({ name: 'Top', url: 'a.html', bounds: { left: 0, top: 0, right: 20, bottom: 5 } }), {
    id: 1,
    origin: 'user',
  })
  t.like(agRead(await doc.toBuffer()).imageResources.slices[0].slices, [
    { name: 'Top', url: 'a.html', bounds: { right: 20 } },
  ])
  doc.addSlice({ layer: doc.layers[0] })
  doc.layers[0].translate(3, 4)
  const saved = await reopened(t, doc)
  t.deepEqual(
    [edges(saved.slicesByName('Dot')[0].bounds), saved.slicesByName('Dot')[0].associatedLayer],
    [[3, 4, 5, 6], saved.layers[0]],
  )
  // The peer does not know the word that Photoshop's own files have for this origin.
  t.like(readDescriptor(readRecords(await saved.toBuffer()).resources[1050], 4).slices[1], {
    origin: 'layerGenerated',
    associatedLayer: saved.layers[0].id,
  })
  saved.slices = saved.slices.filter(({ name }) => name !== 'Top')
  t.deepEqual(
    saved.slices.map(({ origin }) => origin),
    ['layer', 'auto'],
  )
  t.throws(() => saved.addSlice({ name: 'Nowhere' }), { instanceOf: RangeError })
})
