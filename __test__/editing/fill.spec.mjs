// Filling a template in one call, and from the command line.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import test from 'ava'
import { create, open } from 'psd-napi'
import sharp from 'sharp'
import { colorFont } from '../support/color-font.mjs'
import { BLUE, RED } from '../support/drawing.mjs'
import { filesIn, folderWith, node, root } from '../support/files.mjs'
import { faults } from '../support/rules.mjs'
import { ARIMO, edges, FONTS } from '../support/templates.mjs'
import { near, pixel, sameBytes, solid } from '../support/tools.mjs'

const png = (background) =>
  sharp({ create: { width: 10, height: 10, channels: 3, background } })
    .png()
    .toBuffer()
const words = (value, font = 'Arimo-Regular') => ({ value, style: { font } })

/** Card/Label holds Title and Seal, and Seal holds Dot. */
async function template() {
  const [seal, label, doc] = [10, 60, 100].map((width) => create({ width, height: width }))
  await seal.addSmartObject({ name: 'Dot', contents: solid(10, 10, RED) })
  await label.addSmartObject({ name: 'Seal', contents: seal, left: 0, top: 0 })
  await label.addTextLayer({ name: 'Title', text: words('Old', 'DejaVuSans'), top: 40, ...FONTS })
  await doc.addGroup({ name: 'Card' }).addSmartObject({ name: 'Label', contents: label, left: 0, top: 0 })
  await doc.addTextLayer({ name: 'Name', text: words('Old'), left: 10, top: 80, ...FONTS })
  await doc.addLayer({ name: 'On/Off', pixels: solid(5, 5, BLUE), left: 90 })
  for (const group of ['A', 'B']) await doc.addGroup({ name: group }).addLayer({ name: 'Twin' })
  return doc.toBuffer()
}
const TEMPLATE = await template()
const inside = async (layer) => open(await layer.smartObject.file.read())

test('keys are paths or lone names, and lead on into smart objects', async (t) => {
  const doc = await open(TEMPLATE)
  const [name] = doc.childrenAtPath('Name')
  const values = {
    Name: 42,
    'On/Off': false,
    'A/Twin': false,
    'Card/Label/Title': ({ text }) => `${text.value}er`,
    Dot: await png('lime'),
    B: undefined,
  }
  t.deepEqual(await doc.fill(values, FONTS), { warnings: [], overflows: [] })
  t.is(name.text.value, '42')
  const bytes = await doc.toBuffer()
  const saved = await open(bytes)
  t.deepEqual([faults(bytes), saved.layers.map(({ visible }) => visible)], [[], [true, false, false, true, true]])
  t.deepEqual(pixel(await saved.image(), 5, 5), [0, 255, 0, 255])
  t.like((await inside(saved.layers.at(-1))).layers, [{ text: { value: 'Older' } }, { kind: 'smart-object' }])
})

test('if any part fails, nothing changes', async (t) => {
  const doc = await open(TEMPLATE)
  await t.throwsAsync(doc.fill(new Map([['Card', false]])), { instanceOf: TypeError, message: /values/ })
  for (const [values, expected] of [
    [{ Nmae: 'x' }, { code: 'ERR_PSD_NOT_FOUND', message: /no layer 'Nmae'; the nearest is 'Name'/ }],
    [{ Twin: false }, { instanceOf: RangeError, message: /2 layers go by 'Twin'/ }],
    [{ Card: 'text' }, { instanceOf: TypeError, message: /true or false/ }],
    [{ 'Label/Seal/Dot': 'missing.png' }, { code: 'ENOENT' }],
    [{ Title: words('x', 'Nowhere') }, { code: 'ERR_PSD_NOT_FOUND' }],
    [
      { Label: solid(1, 1, RED), Title: 'x' },
      { instanceOf: RangeError, message: /cannot both/ },
    ],
  ]) {
    await t.throwsAsync(doc.fill({ Name: 'New', 'On/Off': false, ...values }, FONTS), expected)
    t.true(sameBytes(await doc.toBuffer(), TEMPLATE))
  }
})

test('an edit that is made meanwhile is kept, and later calls see the fill', async (t) => {
  const doc = await open(TEMPLATE)
  const [filling, saving] = [doc.fill({ Title: 'New' }, FONTS), doc.toBuffer()]
  doc.layers[0].name = 'Meanwhile'
  await filling
  const saved = await open(await saving)
  t.deepEqual([saved.layers[0].name, (await inside(saved.layers.at(-1))).layers[0].text.value], ['Meanwhile', 'New'])
})

test('missingFonts() looks inside smart objects', async (t) => {
  const doc = await open(TEMPLATE)
  t.deepEqual(await doc.missingFonts({ systemFonts: false }), ['Arimo-Regular', 'DejaVuSans'])
  t.deepEqual(await doc.missingFonts({ systemFonts: false, fonts: readFileSync(ARIMO), fallback: 'Arimo-Regular' }), [
    'DejaVuSans',
  ])
  t.deepEqual(
    await doc.missingFonts({ systemFonts: false, fonts: ARIMO, substitutes: { DejaVuSans: 'Arimo-Regular' } }),
    [],
  )
})

test('point text shrinks to maxWidth or to the canvas, and else says that it runs off', async (t) => {
  // Arial's M is 0.833 of an em, so twenty at 12 pixels are 200 wide.
  const set = async (options) => {
    const [layer] = (await open(TEMPLATE)).childrenAtPath('Name')
    return { ...(await layer.setText('M'.repeat(20), { ...FONTS, ...options })), right: layer.right }
  }
  t.like(await set(), {
    overflows: true,
    warnings: ["Layer 'Name': its text runs off the canvas; shrinkToFit or maxWidth can keep it on"],
  })
  for (const [options, width] of [
    [{ maxWidth: 60 }, 60],
    [{ shrinkToFit: true }, 90],
  ]) {
    // prettier-ignore
    const { scale, right, overflows, warnings } = await set(options)
    near(t, [200 * scale, right, overflows + warnings.length], [width, 10 + width, 0], 0.6)
  }
  t.like(await set({ maxWidth: 20 }), {
    scale: 0.25,
    overflows: true,
    warnings: ["Layer 'Name': its text is wider than maxWidth"],
  })
  t.like(await (await open(TEMPLATE)).fill({ Name: 'M'.repeat(20) }, FONTS), { overflows: ['Name'] })
})

test('emoji are drawn in their own colours, from layers or from a picture', async (t) => {
  const fonts = { ...FONTS, fonts: [ARIMO, colorFont(await png('lime'), 10)], fallback: 'Squares' }
  const doc = create({ width: 40, height: 20 })
  const layer = await doc.addTextLayer({ text: { value: '😀😁', style: { fontSize: 20 } }, top: 20, ...fonts })
  const colors = (bitmap, scale) => [5, 15, 30].map((x) => pixel(bitmap, x * scale, 10 * scale).join())
  const expected = ['0,0,255,255', '255,0,0,255', '0,255,0,255']
  t.deepEqual([edges(layer), colors(await layer.pixels(), 1), doc.warnings], [[0, 0, 40, 20], expected, []])
  const large = await doc.render({ scale: 3, ...fonts })
  t.deepEqual([colors(large, 3), large.warnings], [expected, []])
})

async function cli(files, ...args) {
  const cwd = folderWith({ 't.psd': TEMPLATE, 'data/lime.png': await png('lime'), ...files })
  const run = await node(
    [
      join(root, 'dist/cli.js'),
      'fill',
      't.psd',
      '-o',
      'out',
      ...FONTS.fonts.flatMap((font) => ['--fonts', font]),
      ...args,
    ],
    { cwd },
  )
  const written = run.status === 2 ? [] : filesIn(join(cwd, 'out'))
  return { ...run, written, docs: () => Promise.all(written.map((name) => open(join(cwd, 'out', name)))) }
}

const ROWS = 'Name,On/Off,Dot\r\n"Zoë, “Z”",TRUE,lime.png\r\n,,\r\n\r\nTRUE,false,\r\n'
const windows1252 = Buffer.from(ROWS.replace('“', '\x93').replace('”', '\x94'), 'latin1')
const SAVED_AS = {
  'UTF-8': `\ufeff${ROWS}`,
  'UTF-16 with tabs': Buffer.from(`\ufeff${ROWS.replace(/,(?! )/g, '\t')}`, 'utf16le'),
  'Windows-1252': windows1252,
  semicolons: ROWS.replace(/,(?! )/g, ';')
    .replaceAll('"', '')
    .replaceAll('\r\n', '\r'),
  'loose typing': ROWS.replace('Name,On/Off', 'NAME,on/off').replace(/,(?! )/g, ' , '),
  'a named delimiter': `sep=|\n${ROWS.replace(/,(?! )/g, '|')}`,
  JSON: JSON.stringify([{ Name: 'Zoë, “Z”', Dot: 'lime.png' }, {}, { Name: 'TRUE', 'On/Off': false }]),
}

for (const [form, data] of Object.entries(SAVED_AS)) {
  test(`fill reads rows saved as ${form}`, async (t) => {
    const { status, stderr, written, docs } = await cli({ 'data/rows': data }, '--data', 'data/rows', '--format', 'psd')
    t.deepEqual([status, written], [0, ['001.psd', '002.psd']], stderr)
    const facts = (await docs()).map(async (doc) => [
      doc.layers[3].text.value,
      doc.layers[2].visible,
      pixel(await doc.image(), 5, 5)[1],
    ])
    t.deepEqual(await Promise.all(facts), [
      ['Zoë, “Z”', true, 255],
      ['TRUE', false, 0],
    ])
  })
}

test('fill goes on past a bad row, and keeps a name from leading out of the folder', async (t) => {
  const rows = 'id,Name,Dot\n../a,One,\nb,Two,missing.png\nc,Three,,stray\nd,Four,\n'
  const { status, stderr, written } = await cli({ 'rows.csv': rows }, '--data', 'rows.csv', '--name', 'id')
  t.deepEqual([status, written], [1, ['001-.._a.png', '004-d.png']])
  t.regex(stderr, /row 3: error: .*missing\.png/)
  t.regex(stderr, /row 4: error: Its cell 4 is under no column's name/)
})

test('one stray byte in UTF-8 fails its own row, and no other is read in another encoding', async (t) => {
  const rows = Buffer.concat([Buffer.from('Name\nZoë\nBad'), Buffer.of(0xe9, 10)])
  const { status, stderr, docs } = await cli({ rows }, '--data', 'rows', '--format', 'psd')
  t.deepEqual([status, (await docs()).map((doc) => doc.layers[3].text.value)], [1, ['Zoë']])
  t.regex(stderr, /row 3: error: Its "Name" has a damaged character/)
})

test('fill refuses data that no row could use', async (t) => {
  for (const [data, message] of [
    ['Nmae\nx', /no layer 'Nmae'; the nearest is 'Name'/],
    ['Name\n', /has no rows/],
    ['PK\x03\x04', /not a workbook/],
    ['[{', /not valid JSON/],
  ]) {
    const { status, stderr } = await cli({ rows: data }, '--data', 'rows')
    t.is(status, 2)
    t.regex(stderr, message)
  }
})
