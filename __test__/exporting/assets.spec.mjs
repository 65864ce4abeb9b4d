// Generator's names, and the part of the canvas that each asset shows.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { writePsdBuffer } from 'ag-psd'
import test from 'ava'
import { create, open } from 'psd-napi'
import sharp from 'sharp'
import { canvas, paint, WHITE } from '../support/drawing.mjs'
import { artboard, BLUE, filesIn, folderWith, GREEN, layer, look, node, psd, RED, root } from '../support/files.mjs'
import { box, solid } from '../support/tools.mjs'

const icon = (name, more) => ({ name, fill: paint(RED), vectorMask: { subpaths: [box(10, 10, 30, 20)] }, ...more })
const named = (...names) => canvas(40, 40, ...names.toReversed().map((name) => icon(name)))
async function sizesOf(doc, options) {
  const size = async (asset) => {
    const { width, height } = await sharp((await asset.export(options)).data).metadata()
    return `${asset.file} ${width}x${height}`
  }
  return Promise.all(doc.assets().map(size))
}

test('a name lists files with their sizes', async (t) => {
  const doc = await named(
    'Logo, a.png + 200% a@2x.png,50%half.gif',
    '40x? w.png, ?x5 h.jpg, 10 x 30px both.webp, 1inx? in.png, 2.54cm x 25.4mm metric.svg',
    '2x2.png, 200% [50x30] page.png, [8x8+1-2] crop.svg, deep/er/Name with spaces.v2.PNG',
    'notes.txt',
    'default button.png',
  )
  t.deepEqual(await sizesOf(doc), [
    'a.png 20x10', 'a@2x.png 40x20', 'half.gif 10x5', 'w.png 40x20', 'h.jpg 10x5', 'both.webp 10x30', 'in.png 72x36', 'metric.svg 72x72',
    '2x2.png 20x10', 'page.png 50x30', 'crop.svg 8x8', 'deep/er/Name with spaces.v2.PNG 20x10', 'default button.png 20x10',
  ]) // prettier-ignore
  t.deepEqual(doc.warnings, [])
  t.is(doc.assets()[0].node, doc.layers[0])
  t.like(await doc.assets()[1].export({ scale: 2, format: 'webp' }), { width: 80, format: 'webp', warnings: [] })
})

test('a quality follows the extension', async (t) => {
  const doc = await open(
    writePsdBuffer({
      width: 10,
      height: 8,
      children: [layer('a.png8, b.png24, c.png-32, d.png24a, e.jpg1, f.jpg-100%', [255, 0, 0, 128])],
    }),
  )
  const files = await Promise.all(doc.assets().map(async (asset) => (await asset.export()).data))
  t.like(await Promise.all(files.map((file) => sharp(file).metadata())), [
    { isPalette: true }, { hasAlpha: false }, { hasAlpha: true }, { hasAlpha: true }, { chromaSubsampling: '4:2:0' }, { chromaSubsampling: '4:4:4' },
  ]) // prettier-ignore
})

test("a default layer multiplies every layer's files, whose own size comes first", async (t) => {
  const doc = await named('default 100% low/, 300% high/@3x', 'a.png, 50% small/b.png', 'default 900% late/')
  t.deepEqual(await sizesOf(doc), [
    'low/a.png 20x10',
    'high/a@3x.png 60x30',
    'low/small/b.png 10x5',
    'high/small/b@3x.png 10x5',
  ])
  t.regex(doc.warnings.join(), /only one layer can give defaults/)
})

test('no name leads out of the folder, and what is wrong is named', async (t) => {
  const wrong = [
    '../up.png',
    'a/../../up.png',
    '/root.png',
    'a//b.png',
    '.hidden.png',
    '0% none.png',
    '9qqx9 unit.png',
    'a.jpg11',
    'a.png16',
    'a.gif5',
  ]
  const doc = await named(...wrong, 'C:\\..\\x.png, nul.png, com1/a\u202eb.png, ok.png, OK.png')
  t.deepEqual(
    doc.assets().map(({ file }) => file),
    ['C__.._x.png', '_nul.png', '_com1/a_b.png', 'ok.png'],
  )
  t.is(doc.warnings.length, wrong.length + 1)
  t.deepEqual(
    (await named('default ../, 200% x/', 'a.png')).assets().map(({ file }) => file),
    ['x/a.png'],
  )
})

test('an asset is cut to the canvas, padded to its mask, and free of its groups', async (t) => {
  const doc = await canvas(40, 40, icon('off.png', { visible: false }), icon('masked.png'), icon('inner.png'), {
    name: 'empty.png',
  })
  const [, inner, masked, off] = doc.layers
  off.translate(20, -15)
  await masked.setMask(solid(30, 30, WHITE), { left: 5, top: 2 })
  inner.moveTo(doc.addGroup({ visible: false, vectorMask: { subpaths: [box(0, 0, 12, 12)] } }))
  const [empty] = doc.assets().filter(({ file }) => file === 'empty.png')
  await t.throwsAsync(empty.export(), { code: 'ERR_PSD_NOT_FOUND' })
  empty.node.remove()
  t.deepEqual(await sizesOf(doc), ['inner.png 20x10', 'masked.png 30x30', 'off.png 10x5'])
})

test('clipped layers come with their base, artboards are whole, and comps show the canvas', async (t) => {
  const doc = await canvas(40, 40, icon('base.png'), { fill: paint(BLUE), clipped: true })
  t.like(await look((await doc.assets()[0].export()).data), { width: 20, color: BLUE })

  const board = { ...artboard('50% board.png', 0, GREEN), children: [layer('cut.png', RED, { left: 15 })] }
  const layerComps = { list: [{ id: 1, name: '?x16 comp.jpg', capturedInfo: 1 }] }
  t.deepEqual(await sizesOf(await open(psd(RED, { children: [board], imageResources: { layerComps } }))), [
    'board.png 10x8',
    'cut.png 5x8',
    'comp.jpg 32x16',
  ])
})

test('the command line exports assets, groups at several scales, and print colour', async (t) => {
  const doc = await named('icons/a.svg, 200% b.png', 'Dot')
  doc.layers[1].moveTo(doc.addGroup({ name: 'Set' }))
  const cwd = folderWith({
    'a.psd': await doc.toBuffer(),
    'print.psd': await create({ width: 4, height: 4, colorMode: 'cmyk' }).toBuffer(),
  })
  const cli = (args) => node([join(root, 'dist/cli.js'), 'export', ...args.split(' ')], { cwd })
  await cli('a.psd -o assets --assets')
  t.deepEqual(filesIn(join(cwd, 'assets')), ['b.png', 'icons/a.svg', 'manifest.json'])
  await cli('a.psd -o sets --groups --document --trim --scale 1,1.5,3x -f gif')
  const { items } = JSON.parse(readFileSync(join(cwd, 'sets/manifest.json')))
  t.deepEqual(items.map(({ file, scale, width }) => `${file} ${scale} ${width}`), [
    'a.gif 1 20', 'a@1.5x.gif 1.5 30', 'a@3x.gif 3 60', 'groups/Set.gif 1 20', 'groups/Set@1.5x.gif 1.5 30', 'groups/Set@3x.gif 3 60',
  ]) // prettier-ignore
  await cli('print.psd -o print.tif --color document')
  t.is((await sharp(join(cwd, 'print.tif')).metadata()).space, 'cmyk')
  t.like(await cli('print.psd -o print.png --color document'), { status: 1 })
  for (const wrong of ['--scale 0', '--scale 2 -w 9', '--animated -f png', '--color cmyk', '--fonts absent'])
    t.like(await cli(`a.psd -o x ${wrong}`), { status: 2 })
})
