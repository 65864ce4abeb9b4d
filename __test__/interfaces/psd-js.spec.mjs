// psd-napi/psd.js beside the real psd.js, on files that ag-psd and create() write.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { writePsdBuffer } from 'ag-psd'
import test from 'ava'
import { create, PsdError } from 'psd-napi'
import PSD from 'psd-napi/psd.js'
import sharp from 'sharp'
import { RealPsdJs } from '../../conformance/psd-js-child.mjs'

const folder = mkdtempSync(join(tmpdir(), 'psd-js-'))
const real = new RealPsdJs(120)
test.after.always(() => {
  real.close()
  rmSync(folder, { recursive: true })
})

const picture = (width, height, pixel) => ({
  width,
  height,
  data: Uint8ClampedArray.from(Array.from({ length: width * height }, (_, at) => pixel(at)).flat()),
})
const colored = (width, height) => picture(width, height, (at) => [at * 9, 250 - at, at * 3, 255 - at * 5])
const layer = (name, left, top, more) => ({ name, left, top, imageData: colored(4, 3), ...more })
const mask = { left: 2, top: 1, defaultColor: 255, imageData: picture(3, 2, (at) => [at * 40, at * 40, at * 40, 255]) }
const guides = { gridAndGuidesInformation: { guides: [{ location: 4.5, direction: 'horizontal' }] } }
const knot = (x, y) => ({ linked: false, points: [x - 1, y, x, y, x + 1, y] })

function write(name, children, imageResources = guides) {
  const imageData = picture(16, 12, (at) => [at, 255 - at, 7, 255])
  writeFileSync(join(folder, name), writePsdBuffer({ width: 16, height: 12, imageData, children, imageResources }))
  return join(folder, name)
}

const resolutionInfo = (unit, sizeUnit) => ({
  horizontalResolution: 300,
  horizontalResolutionUnit: unit,
  widthUnit: sizeUnit,
  verticalResolution: 150,
  verticalResolutionUnit: unit,
  heightUnit: sizeUnit,
})

const text = {
  text: 'Hello\nworld',
  transform: [1, 0, 0, 1, 3, 9],
  paragraphStyle: { justification: 'center' },
  styleRuns: [
    {
      length: 6,
      style: { font: { name: 'ArialMT' }, fontSize: 20, fillColor: { r: 255, g: 0, b: 51 }, fauxBold: true },
    },
    { length: 5, style: { font: { name: 'Georgia' }, fontSize: 9, fillColor: { r: 0, g: 0, b: 0 }, underline: true } },
  ],
}

const poster = write(
  'poster.psd',
  [
    layer('Base', 0, 0, { hidden: true, id: 7, protected: { position: true } }),
    layer('Clipped', 1, 1, { clipping: true, fillOpacity: 0.2 }),
    {
      name: 'Header',
      opacity: 0.6,
      blendMode: 'multiply',
      children: [
        layer('Logo', -2, 5, {
          mask,
          blendMode: 'color burn',
          effects: { dropShadow: [{ enabled: true, angle: 45 }] },
        }),
        { name: '名前', blendMode: 'normal', children: [layer('a/b', 9, 2), layer('Title', 3, 3, { text })] },
      ],
    },
    layer('Shape', 0, 0, {
      vectorFill: { type: 'color', color: { r: 10, g: 20, b: 30 } },
      vectorMask: { paths: [{ open: false, fillRule: 'even-odd', knots: [knot(2, 2), knot(9, 3), knot(5, 10)] }] },
    }),
  ],
  {
    ...guides,
    resolutionInfo: resolutionInfo('PPI', 'Inches'),
    layerComps: { list: [{ id: 5, name: 'Dark', capturedInfo: 5 }] },
  },
)

/** What the same function gives on our reading and on psd.js's. */
async function both(path, read) {
  const { value, failure, message } = await real.run(path, read)
  if (failure) throw new Error(`psd.js failed, as ${failure}: ${message}`)
  return [await read(await PSD.open(path)), value]
}

const agrees = test.macro(async (t, read) => t.deepEqual(...(await both(poster, read))))
const decode = (png) => sharp(png).ensureAlpha().raw().toBuffer()

test.serial('the module is the class, and each way in gives the same tree', async (t) => {
  t.is(createRequire(import.meta.url)('psd-napi/psd.js'), PSD)
  const all = [PSD.fromFile(poster), new PSD(new Uint8Array(readFileSync(poster)))]
  t.false(all[0].parsed)
  for (const psd of all) psd.parse()
  for (const psd of [...all, await PSD.open(poster)]) {
    t.true(psd.parsed)
    t.true(psd.tree() instanceof PSD.Node.Root)
    t.deepEqual(
      psd
        .tree()
        .children()
        .map(({ name }) => name),
      ['Shape', 'Header', 'Clipped', 'Base'],
    )
  }
})

test.serial('tree().export() is equal', agrees, (psd) => psd.tree().export())

test.serial('the header and the resources are equal', agrees, (psd) => [
  psd.header.export(),
  psd.header.modeName(),
  psd.resources.resource('layerComps').names(),
  psd.resources.resource(1005).h_res,
  psd.resources.byType('guides').data,
])

test.serial('the flat list of records is equal', agrees, (psd) =>
  psd.layers.map((one) => [one.isFolder(), one.isFolderEnd(), one.isFolderEnd() || one.export()]),
)

test.serial('traversal is equal', agrees, (psd) => {
  const lists = ['children', 'ancestors', 'siblings', 'descendants', 'subtree']
  const plain = [
    'hasChildren',
    'childless',
    'hasSiblings',
    'onlyChild',
    'depth',
    'path',
    'isRoot',
    'isGroup',
    'isLayer',
  ]
  return psd
    .tree()
    .subtree()
    .map((node) => [
      lists.map((method) => node[method]().map(({ name }) => name)),
      plain.map((method) => node[method]()),
      [node.nextSibling()?.name, node.prevSibling()?.name, node.root().type, node.path(true)],
      node.isRoot() ? node.documentDimensions() : [node.visible(), node.hidden(), node.clippedBy()?.name],
    ])
})

test.serial('childrenAtPath is equal', agrees, (psd) =>
  [['/header/LOGO/'], ['header/logo', { caseSensitive: true }], [['Header', '名前', 'a/b']], ['Missing/Logo']].map(
    (query) =>
      psd
        .tree()
        .childrenAtPath(...query)
        .map((node) => node.path()),
  ),
)

test.serial('get() is equal', agrees, (psd) => {
  const get = (path, name) => psd.tree().childrenAtPath(path)[0].get(name)
  // psd.js parses a block when `data` is read, and has some members only on the object behind its proxy.
  const loaded = (path, name) => [get(path, name).data, get(path, name).obj][1]
  const type = get('Header/名前/Title', 'typeTool')
  return [
    ['name', 'width', 'opacity', 'clipped', 'typeTool'].map((name) => get('Clipped', name)),
    [loaded('Base', 'layerId').id, get('Base', 'locked').positionLocked, get('Base', 'locked').allLocked],
    [loaded('Clipped', 'fillOpacity').value, get('Header', 'sectionDivider').layerType],
    [
      get('Shape', 'solidColor').color(),
      get('Shape', 'vectorMask').export(),
      get('Shape', 'vectorMask').paths[3].anchorVert,
    ],
    get('Header/Logo', 'objectEffects').data,
    [type.textValue, type.fonts(), type.sizes(), type.colors(), type.toCSS(), type.styles().FauxBold],
  ]
})

test.serial('offsets and forced visibility act alike', agrees, (psd) => {
  const tree = psd.tree()
  tree.childrenAtPath('Base')[0].forceVisible = true
  tree.childrenAtPath('Header/Logo')[0].leftOffset = 30
  tree.updateDimensions()
  return tree.export()
})

test.serial('toPng() has the same pixels at once, for the document, layers and masks', agrees, (psd) => {
  const [logo] = psd.tree().childrenAtPath('Header/Logo')
  const [slashed] = psd.tree().childrenAtPath(['Header', '名前', 'a/b'])
  const pictures = [psd.image.toPng(), logo.toPng(), logo.layer.image.maskToPng(), slashed.get('image').toPng()]
  return pictures.map(({ width, height, data }) => [width, height, [...data]])
})

test.serial('pixels that are read at once come from the right one of several open files', async (t) => {
  const sizes = [2, 3]
  const files = sizes.map((size) =>
    PSD.fromFile(write(`${size}.psd`, [{ name: 'One', imageData: colored(size, size) }])),
  )
  for (const [index, psd] of files.entries()) {
    t.deepEqual([...psd.layers[0].image.pixelData], [...colored(sizes[index], sizes[index]).data])
  }
  t.deepEqual([...files[0].image.pixelData.subarray(4, 8)], [1, 254, 7, 255])
})

test.serial('saveAsPng() and pack() write those pixels, with any change to them', async (t) => {
  const psd = await PSD.open(poster)
  const [logo] = psd.tree().childrenAtPath('Header/Logo')
  const output = join(folder, 'out.png')
  await logo.saveAsPng(output)
  t.deepEqual([...(await decode(readFileSync(output)))], [...colored(4, 3).data])
  await psd.image.saveAsPng(output)
  t.deepEqual([...(await decode(readFileSync(output))).subarray(8, 12)], [2, 253, 7, 255])

  const png = logo.toPng()
  png.data.set([1, 2, 3, 4])
  t.deepEqual([...(await decode(await buffer(png.pack())))], [1, 2, 3, 4, ...colored(4, 3).data.subarray(4)])

  await psd.tree().childrenAtPath('Header')[0].saveAsPng(output)
  t.deepEqual([...(await decode(readFileSync(output)))], [0, 0, 0, 0])
  await t.throwsAsync(logo.saveAsPng(join(folder, 'missing', 'out.png')), { code: 'ENOENT' })
})

test.serial('a bad file gives a coded error', async (t) => {
  t.throws(() => new PSD(Buffer.alloc(64)).parse(), { instanceOf: PsdError, code: 'ERR_PSD_NOT_PSD' })
  await t.throwsAsync(PSD.open(join(folder, 'missing.psd')), { code: 'ENOENT' })
})

test.serial('a file with no guides has none, where psd.js makes up two', async (t) => {
  const resources = { gridAndGuidesInformation: { guides: [] }, resolutionInfo: resolutionInfo('PPI', 'Inches') }
  const path = write('no-guides.psd', [layer('One', 0, 0)], resources)
  t.deepEqual(await both(path, (psd) => psd.tree().export().document.resources.guides.length), [0, 2])
})

test.serial("a mask's flags are read, where psd.js has them false", async (t) => {
  const path = write('mask.psd', [layer('One', 0, 0, { mask: { ...mask, disabled: true } })])
  t.deepEqual(await both(path, (psd) => psd.tree().export().children[0].mask.disabled), [true, false])
})

test.serial('an empty group does not stretch its parent to the origin', async (t) => {
  const path = write('empty.psd', [{ name: 'Outer', children: [layer('One', 5, 6), { name: 'Empty', children: [] }] }])
  t.deepEqual(await both(path, (psd) => psd.tree().children()[0].left), [5, 0])
})

test.serial('a clipped layer follows its base, and not a hidden clipped layer between them', async (t) => {
  const clipped = [layer('Between', 0, 0, { clipping: true, hidden: true }), layer('Top', 0, 0, { clipping: true })]
  const path = write('clipped.psd', [layer('Base', 0, 0), ...clipped])
  t.deepEqual(await both(path, (psd) => psd.tree().children()[0].visible()), [true, false])
})

test.serial('the layers of a 16-bit file are found, where psd.js finds none', async (t) => {
  const document = create({ width: 4, height: 3, depth: 16 })
  await document.addLayer({ name: 'Deep', fill: { kind: 'solid', color: { r: 255, g: 0, b: 0 } } })
  const path = join(folder, 'deep.psd')
  await document.save(path)
  t.deepEqual(await both(path, (psd) => psd.tree().children().length), [1, 0])
  t.deepEqual([...(await PSD.open(path)).image.pixelData.subarray(0, 4)], [255, 0, 0, 255])
})

test.serial('the units of the resolution and a mask made from a path are given as stored', async (t) => {
  const children = [layer('One', 0, 0, { mask: { ...mask, fromVectorData: true }, vectorMask: { paths: [] } })]
  const path = write('stored.psd', children, { ...guides, resolutionInfo: resolutionInfo('PPCM', 'Picas') })
  t.deepEqual(...(await both(path, (psd) => [psd.tree().export(), [...psd.layers[0].image.maskToPng().data]])))
})
