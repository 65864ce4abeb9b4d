// Edits and saving. ag-psd is the second reader of what is written.
import { execFileSync } from 'node:child_process'
import { chmodSync, chownSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import test from 'ava'
import { create, open, openSync } from 'psd-napi'
import sharp from 'sharp'
import { COMPRESSIONS, flat, group, pascal, psd, u16, u32, versionInfo } from '../support/psd.mjs'
import { ag, agRead, near, pixel, poster, random, recording, rgba, sameBytes, solid } from '../support/tools.mjs'
import { fileWith, folderWith } from '../support/files.mjs'

const reopened = async (doc, options) => open(await doc.toBuffer(options), { strict: true })
const posix = process.platform === 'win32' ? test.skip : test

/** A file with things in it that we know nothing about. */
const foreign = (fields) =>
  psd({
    compression: 'rle',
    planes: [[9], [9], [9]],
    resources: { 1057: versionInfo(true), 7777: 'a resource' },
    blocks: { what: 'a document block' },
    layers: [
      { name: 'Low', channels: flat([1, 2, 3]), blocks: { ever: 'a layer block!' } },
      ...group('G', [{ name: 'High', channels: flat([4, 5, 6]) }]),
    ],
    ...fields,
  })

test('an unedited document comes back byte for byte', async (t) => {
  const bytes = Buffer.concat([foreign(), Buffer.from('trailing bytes')])
  for (const input of [bytes, fileWith(bytes), recording(bytes)])
    t.deepEqual(await (await open(input)).toBuffer(), bytes)
})

test('a rename keeps unknown blocks and the composite, and redraws nothing', async (t) => {
  for (const fields of [{}, { format: 'psb' }, { depth: 16 }]) {
    const doc = await open(foreign(fields))
    doc.layers[1].name = 'Größe 層 😀'
    const saved = await reopened(doc)
    t.deepEqual(
      [saved.layers[1].block('ever'), saved.block('what'), saved.resource(7777)].map(({ data }) => data.toString()),
      ['a layer block!', 'a document block', 'a resource'],
    )
    t.deepEqual(
      [saved.layers[1].name, (await saved.channel(0)).data[0], saved.embeddedThumbnail],
      ['Größe 層 😀', 9, undefined],
    )
  }
})

test('an edit that changes the picture redraws both previews', async (t) => {
  const doc = await open(foreign())
  doc.layers[0].visible = false
  const bytes = await doc.toBuffer()
  t.deepEqual(pixel(agRead(bytes).imageData), [1, 2, 3, 255])
  near(t, await sharp(openSync(bytes).embeddedThumbnail.data).raw().toBuffer(), [1, 2, 3], 2)
  doc.layers[1].opacity = 0.2
  t.like(agRead(await doc.toBuffer()).imageData.data, { 3: 51 })
  doc.layers[1].blendMode = 'dissolve'
  t.regex((await doc.save(join(folderWith(), 'out.psd'))).warnings[0], /dissolve/)
})

test('a new transparency channel goes before the saved selections', async (t) => {
  const resources = { 1057: versionInfo(true), 1006: pascal('Selection'), 1053: u32(5) }
  const doc = await open(foreign({ planes: [[9], [9], [9], [77]], resources }))
  doc.children.forEach((node) => (node.visible = false))
  const saved = await reopened(doc)
  t.like(saved.extraChannels, [
    { index: 3, kind: 'transparency' },
    { index: 4, name: 'Selection', id: 5 },
  ])
  t.deepEqual([pixel(await saved.image())[3], (await saved.channel(4)).data[0]], [0, 77])
})

test('properties and metadata are read back by ag-psd', async (t) => {
  const doc = await open(foreign())
  Object.assign(doc.layers[0], {
    name: 'Top',
    opacity: 0.4,
    fillOpacity: 0.2,
    blendMode: 'color-burn',
    clipped: true,
    colorLabel: 'violet',
    locks: { position: true },
  })
  doc.groups[0].blendMode = 'screen'
  Object.assign(doc, { resolution: 300, xmp: '<x>層</x>', guides: [{ orientation: 'horizontal', position: 0.5 }] })
  const read = agRead(await doc.toBuffer())
  t.like(read.children[1], {
    blendMode: 'screen',
    children: [
      {
        name: 'Top',
        opacity: 0.4,
        fillOpacity: 0.2,
        blendMode: 'color burn',
        clipping: true,
        layerColor: 'violet',
        protected: { position: true },
      },
    ],
  })
  t.like(read.imageResources, {
    xmpMetadata: '<x>層</x>',
    resolutionInfo: { verticalResolution: 300 },
    gridAndGuidesInformation: { guides: [{ location: 0.5, direction: 'horizontal' }] },
  })
})

test('a value out of range is refused and changes nothing', async (t) => {
  const doc = await open(foreign())
  const [[layer], [folder]] = [doc.layers, doc.groups]
  const refused = [
    [RangeError, () => (layer.opacity = 1.5)],
    [RangeError, () => (layer.opacity = NaN)],
    [TypeError, () => (layer.visible = 'no')],
    [TypeError, () => (layer.name = undefined)],
    [RangeError, () => (layer.name = 'x'.repeat(256))],
    [RangeError, () => (layer.blendMode = 'pass-through')],
    [RangeError, () => (layer.blendMode = 'plaid')],
    [RangeError, () => (layer.effects = { dropShadow: [{}, { size: -1 }] })],
    [TypeError, () => (layer.effects = { dropShadows: [] })],
    [TypeError, () => (layer.fill = { kind: 'solid' })],
    [RangeError, () => (layer.mask = { density: 1 })],
    [RangeError, () => layer.translate(0.5, 0)],
    [RangeError, () => layer.moveTo(doc, 3)],
    [RangeError, () => folder.moveTo(folder)],
    [TypeError, () => folder.moveTo(doc.layers[1])],
    [TypeError, () => layer.moveTo(create({ width: 1, height: 1 }))],
    [RangeError, () => (doc.resolution = 0)],
  ]
  for (const [instanceOf, edit] of refused) t.throws(edit, { instanceOf }, String(edit))
  await t.throwsAsync(layer.setPixels({ width: 2, height: 2, data: new Uint8Array(3) }), { instanceOf: RangeError })
  await t.throwsAsync(doc.addLayer({ pixels: Buffer.from('no image') }), { code: 'ERR_PSD_UNSUPPORTED' })
  await t.throwsAsync(doc.addLayer({ pixels: 'missing.png' }), { code: 'ENOENT' })
  t.deepEqual(await doc.toBuffer(), foreign())
})

test('translate takes masks, paths, text, smart objects and slices along', async (t) => {
  const knots = [[1, 1], [3, 3]].map(([x, y]) => ({ linked: false, points: [x, y, x, y, x, y] })) // prettier-ignore
  const children = [
    {
      id: 7,
      left: 1,
      top: 1,
      imageData: solid(2, 2, [1, 2, 3]),
      mask: { left: 2, top: 2, imageData: solid(1, 1, [9, 9, 9]) },
      vectorMask: { paths: [{ open: false, knots, fillRule: 'even-odd' }] },
    },
    { text: { text: 'x', transform: [1, 0, 0, 1, 5, 6] } },
    {
      placedLayer: {
        id: '20953ddb-9391-11ec-b4f1-c15674f50bc4',
        type: 'raster',
        transform: [0, 0, 4, 0, 4, 4, 0, 4],
        width: 1,
        height: 1,
      },
    },
  ]
  const bounds = { left: 1, top: 1, right: 3, bottom: 3 }
  const slice = {
    id: 1,
    groupId: 0,
    origin: 'layer',
    associatedLayerId: 7,
    name: 'Cut',
    type: 'image',
    bounds,
    url: '',
    target: '',
    message: '',
    altTag: '',
    cellText: '',
    cellTextIsHTML: false,
    horizontalAlignment: 'default',
    verticalAlignment: 'default',
    backgroundColorType: 'none',
    backgroundColor: { r: 0, g: 0, b: 0, a: 0 },
  }
  const doc = openSync(
    ag.writePsdBuffer({
      width: 32,
      height: 32,
      children: [{ children }],
      imageResources: { slices: [{ bounds, groupName: '', slices: [slice] }] },
    }),
  )
  doc.groups[0].translate(10, 20)
  const [pixels, text, placed] = agRead(await doc.toBuffer()).children[0].children
  t.like(pixels, { left: 11, top: 21, mask: { left: 12, top: 22 } })
  t.deepEqual(pixels.vectorMask.paths[0].knots[1].points, [13, 23, 13, 23, 13, 23])
  t.deepEqual(
    [text.text.transform.slice(4), placed.placedLayer.transform.slice(4, 6)],
    [
      [15, 26],
      [14, 24],
    ],
  )
  t.like((await reopened(doc)).sliceById(1), { bounds: { left: 11, top: 21 }, associatedLayer: { id: 7 } })
  doc.groups[0].remove()
  t.like((await reopened(doc)).slicesByName('Cut'), [{ origin: 'user', associatedLayer: undefined }])
})

test('a comp keeps a layer where it had it, and leaves the original alone', async (t) => {
  const comps = {
    settings: [
      { enabled: false, compList: [1] },
      { enabled: true, offset: { x: 2, y: 0 }, compList: [2] },
    ],
  }
  const layerComps = {
    list: [
      { id: 1, name: 'Off', capturedInfo: 1 },
      { id: 2, name: 'Moved', capturedInfo: 3 },
    ],
  }
  const doc = openSync(
    ag.writePsdBuffer({
      width: 9,
      height: 1,
      children: [{ id: 1, left: 1, top: 0, imageData: solid(1, 1, [5, 5, 5]), comps }],
      imageResources: { layerComps },
    }),
  )
  t.deepEqual(
    [doc.withComp('Off').layers[0].visible, doc.withComp(2).layers[0].left, doc.layers[0].left],
    [false, 3, 1],
  )
  doc.layers[0].translate(4, 0)
  t.deepEqual(pixel(await (await reopened(doc)).withComp('Moved').image(), 3), [5, 5, 5, 255])
  t.throws(() => doc.withComp('None'), { code: 'ERR_PSD_NOT_FOUND', message: /'Off', 'Moved'/ })
})

test('links between layers follow them when records move', async (t) => {
  const doc = await open(foreign({ resources: { 1026: [5, 0, 6, 0].map(u16), 1024: u16(0) } }))
  doc.layers[1].moveTo(doc, 0)
  const saved = await reopened(doc)
  t.deepEqual([saved.resource(1026).data, saved.resource(1024).data], [Buffer.concat([0, 6, 0, 5].map(u16)), u16(3)])
})

test('a flat file keeps its picture as the Background when a layer is added', async (t) => {
  const doc = await open(psd({ width: 2, compression: 'rle', planes: [[1, 2], [3, 4], [5, 6]] })) // prettier-ignore
  await doc.addLayer({ name: 'New', pixels: solid(1, 1, [9, 9, 9]) })
  const read = agRead(await doc.toBuffer())
  t.deepEqual(
    [read.children.map(({ name }) => name), [...read.imageData.data]],
    [
      ['Background', 'New'],
      [9, 9, 9, 255, 2, 4, 6, 255],
    ],
  )
})

for (const [colorMode, depths] of Object.entries({ rgb: [8, 16, 32], grayscale: [8, 16, 32], cmyk: [8, 16] })) {
  for (const depth of depths) {
    test(`create() in ${colorMode} at ${depth} bits holds the colours that it is given`, async (t) => {
      const levels = colorMode === 'grayscale' ? [120, 120, 120, 204] : [200, 120, 80, 204]
      const doc = create({ width: 3, height: 2, colorMode, depth, resolution: 144 })
      await doc.addLayer({ pixels: solid(2, 2, levels) })
      const saved = await reopened(doc)
      t.like(saved, { colorMode, depth, hasComposite: true, resolution: { horizontal: 144 } })
      for (const picture of [await saved.image(), await saved.layers[0].pixels()])
        near(t, pixel(picture), levels, colorMode === 'cmyk' ? 5 : 1)
      t.is(pixel(await saved.image(), 2)[3], 0)
    })
  }
}

test('new pixels come from whatever sharp reads, and are converted to the profile', async (t) => {
  const source = sharp({ create: { width: 2, height: 2, channels: 3, background: { r: 190, g: 110, b: 70 } } })
  const tagged = await source.clone().withIccProfile('p3').png().toBuffer()
  const doc = create({ width: 2, height: 2, iccProfile: (await sharp(tagged).metadata()).icc })
  const inP3 = await sharp(tagged, { ignoreIcc: true }).raw().toBuffer()
  for (const pixels of [
    source,
    tagged,
    fileWith(await source.clone().png().toBuffer()),
    await (await doc.addLayer({ pixels: source })).pixels({ depth: 16 }),
  ]) {
    near(t, pixel(await (await doc.addLayer({ pixels })).pixels({ icc: 'ignore' })), [...inP3.subarray(0, 3), 255], 2)
  }
  t.throws(() => create({ width: 1, height: 1, colorMode: 'cmyk', depth: 32 }), { instanceOf: RangeError })
  t.throws(() => create({ width: 1, height: 1, iccProfile: Buffer.from('no') }), { instanceOf: RangeError })
})

test('format and compression convert without changing a pixel', async (t) => {
  const next = random(3)
  const pixels = rgba(300, 5, (x) => [x < 150 ? 7 : next.below(256), x, 9, 255])
  const doc = create({ width: 300, height: 5 })
  await doc.addLayer({ pixels })
  let current = await reopened(doc)
  for (const options of [
    { format: 'psb' },
    { format: 'psd' },
    ...COMPRESSIONS.map((compression) => ({ compression })),
  ]) {
    const bytes = await current.toBuffer(options)
    const read = agRead(bytes)
    t.true(sameBytes(read.children[0].imageData.data, pixels.data) && sameBytes(read.imageData.data, pixels.data))
    current = openSync(bytes)
    t.is(current.format, options.format ?? 'psd')
  }
  await t.throwsAsync(create({ width: 30_001, height: 1 }).toBuffer({ format: 'psd' }), {
    code: 'ERR_PSD_UNSUPPORTED',
    message: /'psb'/,
  })
})

test('trim, noBackground, and previews on request', async (t) => {
  const doc = create({ width: 8, height: 8 })
  await doc.addLayer({ pixels: rgba(8, 8, (x, y) => [x, y, 0, x > 2 && y === 4 ? 255 : 0]) })
  const [trimmed] = (await reopened(doc, { trim: true })).layers
  t.like(trimmed, { left: 3, top: 4, width: 5, height: 1 })
  t.deepEqual(pixel(await trimmed.pixels(), 7, 4), [7, 4, 0, 255])
  t.like(await reopened(doc, { composite: false, thumbnail: false }), {
    hasComposite: false,
    embeddedThumbnail: undefined,
  })
  t.deepEqual(pixel(await (await reopened(await open(foreign()), { composite: true })).image()), [4, 5, 6, 255])
  const background = await open(psd({ layers: [{ channels: { 0: [1], 1: [2], 2: [3] } }] }))
  t.deepEqual([...(await (await reopened(background, { noBackground: true })).layers[0].channel(-1)).data], [255])
})

posix("saving over the open document's own path keeps its mode and its links", async (t) => {
  const path = fileWith(readFileSync(poster))
  const link = join(dirname(path), 'link.psd')
  chmodSync(path, 0o640)
  symlinkSync(path, link)
  const doc = await open(link)
  for (const name of ['Once', 'Twice']) {
    doc.layers[0].name = name
    t.is((await doc.save(link)).size, statSync(path).size)
    t.is(openSync(path).layers[0].name, name)
  }
  t.deepEqual(
    [statSync(path).mode & 0o777, lstatSync(link).isSymbolicLink(), readdirSync(dirname(path)).length],
    [0o640, true, 2],
  )
  await t.throwsAsync(doc.save(join(path, 'below.psd')), { code: 'ENOTDIR' })
})

posix('saving follows a dangling link, and refuses a circle of links', async (t) => {
  const folder = folderWith()
  const at = (name) => join(folder, name)
  for (const [link, target] of Object.entries({ first: 'second', second: 'new.psd', circle: 'circle' }))
    symlinkSync(target, at(link))
  const doc = await open(foreign())
  await doc.save(at('first'))
  t.deepEqual([readFileSync(at('new.psd')), lstatSync(at('first')).isSymbolicLink()], [foreign(), true])
  await t.throwsAsync(doc.save(at('circle')), { code: 'ELOOP' })
})

const asRoot = process.getuid?.() === 0 ? test : test.skip
asRoot('saving keeps the owner and the group', async (t) => {
  const path = fileWith('the old file')
  chownSync(path, 1234, 5678)
  await (await open(foreign())).save(path)
  t.like(statSync(path), { uid: 1234, gid: 5678, size: foreign().length })
})

posix('a write that fails leaves the old file whole, and nothing beside it', (t) => {
  const path = fileWith('the old file')
  const script = `process.on('SIGXFSZ', () => {}); require('psd-napi').openSync(process.argv[1]).save(process.argv[2]).catch((error) => console.log(error.code))`
  const output = execFileSync(
    'sh',
    ['-c', 'ulimit -f 20; exec "$@"', 'sh', process.execPath, '-e', script, poster, path],
    // Node's own cache would be over the limit too.
    { encoding: 'utf8', env: { ...process.env, NODE_COMPILE_CACHE: undefined } },
  )
  t.deepEqual(
    [output, readFileSync(path, 'utf8'), readdirSync(dirname(path))],
    ['EFBIG\n', 'the old file', ['file.psd']],
  )
})

test('a clone is edited and closed on its own', async (t) => {
  const doc = await open(foreign())
  const copy = doc.clone()
  copy.layers[0].remove()
  t.deepEqual(await doc.toBuffer(), foreign())
  doc.close()
  t.deepEqual(pixel(await copy.image()), [1, 2, 3, 255])
})

test('later calls see an edit that was not awaited', async (t) => {
  const doc = create({ width: 1, height: 1 })
  const edits = [
    doc.addLayer({ name: 'First', pixels: solid(900, 900, [1, 1, 1]) }),
    doc.addLayer({ name: 'Second', pixels: solid(1, 1, [2, 2, 2]) }),
  ]
  const saving = doc.toBuffer()
  doc.close()
  t.deepEqual(
    openSync(await saving).layers.map(({ name }) => name),
    ['Second', 'First'],
  )
  await Promise.allSettled(edits)
})
