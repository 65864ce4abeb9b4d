// The tree, the layers' own properties, text, and the document's metadata.
import { spawnSync } from 'node:child_process'
import test from 'ava'
import { openSync, parseEngineData } from 'psd-napi'
import {
  counted,
  descriptor,
  f64,
  flat,
  group,
  i16,
  i32,
  join,
  object,
  pascal,
  psd,
  rect,
  u16,
  u32,
  u8,
  unicode,
  utf16,
} from '../support/psd.mjs'
import { ag, pixel, poster } from '../support/tools.mjs'

const names = (nodes) => nodes.map((node) => node.name)
const layer = (name, bounds = [0, 0, 1, 1]) => ({ name, bounds })
const only = (fields, file) => openSync(psd({ layers: [fields], ...file })).layers[0]

test('traversal follows the Layers panel', (t) => {
  const inner = group('Inner', [layer('a/b', [-5, 2, 3, 4])])
  const doc = openSync(
    psd({
      layers: [layer('Bottom'), ...group('Outer', [layer('Twin', [1, 1, 9, 3]), inner, layer('Twin', [0, 0, 0, 0])])],
    }),
  )
  t.deepEqual(names(doc.children), ['Outer', 'Bottom'])
  t.deepEqual(names(doc.descendants()), ['Outer', 'Twin', 'Inner', 'a/b', 'Twin', 'Bottom'])
  t.deepEqual(
    [names(doc.layers), names(doc.groups)],
    [
      ['Twin', 'a/b', 'Twin', 'Bottom'],
      ['Outer', 'Inner'],
    ],
  )
  const [outer, middle] = doc.groups
  const [slashed] = doc.childrenAtPath(['Outer', 'Inner', 'a/b'])
  t.deepEqual([slashed.path, slashed.level, names(slashed.ancestors())], ['Outer/Inner/a/b', 3, ['Inner', 'Outer']])
  t.true(slashed.root === doc && slashed.parent === middle && outer.parent === doc && doc.parent === undefined)
  t.deepEqual(
    [
      doc.childrenAtPath('Outer/Twin').length,
      doc.childrenAtPath('Nothing'),
      outer.childrenAtPath('Inner')[0] === middle,
    ],
    [2, [], true],
  )
  t.deepEqual(
    [names(middle.siblings()), names(middle.subtree())],
    [
      ['Twin', 'Inner', 'Twin'],
      ['Inner', 'a/b'],
    ],
  )
  t.true(
    outer.nextSibling === doc.children[1] &&
      outer.previousSibling === undefined &&
      middle.previousSibling === outer.children[0],
  )
  t.like(outer, {
    type: 'group',
    blendMode: 'pass-through',
    left: -5,
    top: 1,
    right: 9,
    bottom: 4,
    width: 14,
    height: 3,
  })
})

test("a layer's properties", (t) => {
  const blocks = { lyid: u32(42), iOpa: u8(51), lspf: u32(0b101), lclr: [u16(4), Buffer.alloc(6)] }
  t.like(only({ opacity: 102, flags: 0x02, clipped: true, blendMode: 'lddg', blocks }), {
    type: 'layer', kind: 'pixel', id: 42, visible: false, opacity: 0.4, fillOpacity: 0.2, clipped: true, blendMode: 'linear-dodge', colorLabel: 'green',
    locks: { transparency: true, pixels: false, position: true, all: false },
  }) // prettier-ignore
})

test('names come from luni, or else from the code page', (t) => {
  t.is(only({ name: '???', blocks: { luni: unicode('層 😀\0') } }).name, '層 😀')
  t.is(only({ name: 'caf\x8e' }).name, 'café')
  t.is(only({ name: 'caf\xc3\xa9' }).name, 'café')
  t.is(openSync(psd({ layers: [{ name: '\x94\x77\x8c\x69' }] }), { nameEncoding: 'shift_jis' }).layers[0].name, '背景')
})

test("other writers' habits are read without a warning", async (t) => {
  const blocks = { odd1: 'x', lyid: u32(7) }
  const empty = { bounds: [0, 0, 0, 0], channels: { 0: u16(1) } }
  for (const habit of [
    { blockPadding: 1 },
    { blockPadding: 2 },
    { blockPadding: 4 },
    { withoutGlobalMask: true },
    { resourceSignature: 'MeSa' },
  ]) {
    const doc = openSync(
      psd({ ...habit, layers: [empty, { blocks }], blocks: { last: 'abc' }, resources: { 1060: '<x/>' } }),
    )
    t.deepEqual([doc.layers[0].id, doc.block('last').data.toString(), doc.xmp, doc.warnings], [7, 'abc', '<x/>', []])
    t.like(await doc.layers[1].pixels(), { width: 0, height: 0, warnings: [] })
  }
  const nested = [{ blocks: { lsdk: u32(3) } }, layer('Child'), { name: 'Group', blocks: { lsdk: u32(1) } }]
  t.is(openSync(psd({ layers: nested })).layers[0].path, 'Group/Child')
})

test('unbalanced dividers lose no layer', (t) => {
  const [divider, folder] = group('Group', [])
  for (const records of [
    [divider, layer('Kept')],
    [layer('Kept'), folder],
  ]) {
    const doc = openSync(psd({ layers: records }))
    t.deepEqual([names(doc.layers), doc.warnings.length], [['Kept'], 1])
  }
})

test('a mask has its own bounds, parameters and pixels', async (t) => {
  const mask = join(rect([2, 1, 4, 2]), u8(255), u8(0x10), u8(0b11), u8(51), f64(2.5))
  const masked = only({ mask, maskBounds: [2, 1, 4, 2], channels: { ...flat([1, 2, 3, 4]), '-2': [10, 20] } })
  t.like(masked.mask, {
    left: 2,
    top: 1,
    width: 2,
    height: 1,
    defaultColor: 255,
    density: 0.2,
    feather: 2.5,
    enabled: true,
  })
  t.deepEqual(pixel(await masked.mask.pixels(), 3, 1), [20, 20, 20, 255])
  t.deepEqual(pixel(await masked.pixels()), [1, 2, 3, 4])
  await t.throwsAsync(masked.channel(-3), { code: 'ERR_PSD_NOT_FOUND' })

  const both = join(rect([0, 0, 1, 1]), u8(0), u8(0x08), u8(0x02), u8(255), rect([5, 5, 6, 6]))
  const second = only({ mask: both, secondMaskBounds: [5, 5, 6, 6], channels: { '-2': [1], '-3': [2] } })
  t.like(second.mask, { left: 5, enabled: false, channel: -3 })
})

const withText = (text) => openSync(ag.writePsdBuffer({ width: 9, height: 9, children: [{ name: 'Text', text }] }))

test('text has its runs resolved through the default sheets', (t) => {
  const doc = withText({
    text: 'Hi (層)\n\\😀',
    transform: [2, 0, 0, 2, 5, 6],
    shapeType: 'box',
    boxBounds: [0, 0, 80, 40],
    orientation: 'vertical',
    warp: { style: 'arc', value: 30 },
    style: { font: { name: 'ArialMT' }, fontSize: 10 },
    styleRuns: [
      { length: 3, style: { underline: true, tracking: 50, fillColor: { r: 255, g: 0, b: 51 } } },
      { length: 7, style: { font: { name: 'Futura-BoldItalic' }, fontSize: 20, autoLeading: false, leading: 30 } },
    ],
    paragraphStyleRuns: [
      { length: 7, style: { justification: 'center' } },
      { length: 3, style: { justification: 'right' } },
    ],
  })
  const { text } = doc.layers[0]
  t.like(text, {
    value: 'Hi (層)\n\\😀',
    kind: 'box',
    orientation: 'vertical',
    box: { right: 80, bottom: 40 },
    warp: { style: 'arc', bend: 30 },
  })
  t.like(text.runs, [
    {
      text: 'Hi ',
      font: 'ArialMT',
      fontSize: 10,
      renderedSize: 20,
      leading: 12,
      underline: true,
      color: { r: 255, g: 0, b: 51, alpha: 1 },
    },
    { text: '(層)\n\\😀', font: 'Futura-BoldItalic', renderedSize: 40, leading: 30, underline: false },
  ])
  t.like(text.paragraphs, [
    { text: 'Hi (層)\n', justification: 'center' },
    { text: '\\😀', justification: 'right' },
  ])
  t.deepEqual(doc.fonts, ['ArialMT', 'Futura-BoldItalic'])
  t.is(text.engineData.EngineDict.Editor.Text, 'Hi (層)\r\\😀\r')
  for (const wanted of [
    'font-size: 20px;',
    'color: rgba(255, 0, 51, 1);',
    'letter-spacing: 0.05em;',
    'text-align: center;',
    'font-weight: 400;',
  ]) {
    t.true(text.toCss().includes(wanted), wanted)
  }
  t.regex(text.toCss(1), /"Futura-BoldItalic", "Futura";.*font-weight: 700;.*font-style: italic;.*line-height: 60px;/s)
})

test("a font's name cannot break out of its CSS string", (t) => {
  const css = withText({ text: 'x', style: { font: { name: 'a";}\n</style>\\' } } }).layers[0].text.toCss()
  t.is(css.split('\n')[0], String.raw`font-family: "a\22 \3b \7d \a \3c \2f style\3e \5c ";`)
})

test('text that cannot be read does not fail the file', (t) => {
  const bytes = ag.writePsdBuffer({ width: 9, height: 9, children: [{ text: { text: 'Still here' } }] })
  bytes.write(']', bytes.indexOf('/Editor'))
  const doc = openSync(bytes)
  t.is(doc.layers[0].text.value, 'Still here')
  t.regex(doc.warnings[0], /EngineData .* \(at byte \d+\)/)
  t.throws(() => openSync(bytes, { strict: true }).layers[0].text, { code: 'ERR_PSD_CORRUPT' })
})

test("Photoshop 5's text is read", (t) => {
  const faces = [
    u16(6),
    u16(1),
    u16(1),
    u32(0),
    pascal('Times-Roman'),
    pascal('Times'),
    pascal('Roman'),
    u16(0),
    u32(0),
  ]
  const styles = [u16(1), u16(9), u16(1), [24, 0, 0, 0, 0].map((value) => i32(value * 65536)), u8(1), u8(0)]
  const line = [u32(2), u16(0), i16(1), [...'Hi'].map((letter) => [utf16(letter), u16(9)])]
  const tySh = [
    u16(1),
    [1, 0, 0, 1, 0, 0].map(f64),
    faces,
    styles,
    Buffer.alloc(26),
    u16(1),
    line,
    [0, 65535, 0, 0, 0].map(u16),
    u8(1),
  ]
  t.like(only({ blocks: { tySh } }).text, {
    value: 'Hi',
    runs: [{ font: 'Times-Roman', fontSize: 24, color: { r: 255, g: 0 } }],
  })
})

test('parseEngineData keeps __proto__ as data, and gives the offset of an error', (t) => {
  const parsed = parseEngineData(join('<< /__proto__ << /x -.5 >> /s (\xfe\xff', utf16('見'), ') /n /Name >>'))
  t.deepEqual(Object.entries(parsed), [
    ['__proto__', { x: -0.5 }],
    ['s', '見'],
    ['n', '/Name'],
  ])
  t.is(Object.getPrototypeOf(parsed), Object.prototype)
  t.like(
    t.throws(() => parseEngineData(Buffer.from('<< /a ] >>'))),
    { code: 'ERR_PSD_CORRUPT', offset: 6 },
  )
})

test("the document's metadata", (t) => {
  const knot = (x, y) => [u16(2), Array.from({ length: 3 }, () => [i32(y * 2 ** 24), i32(x * 2 ** 24)])]
  const resources = {
    1005: [u32(300 * 65536), u32(0), u32(150 * 65536), u32(0)],
    1032: [[1, 576, 576, 2].map(u32), i32(48), u8(0), i32(-64), u8(1)],
    1006: [pascal('Cut-out')],
    1053: u32(3),
    1058: 'MM\0*',
    2000: [u16(0), u16(2), i16(1), Buffer.alloc(20), knot(0.25, 0.5), knot(1, 1)],
    2999: pascal('Outline'),
  }
  const doc = openSync(
    psd({
      width: 8,
      height: 2,
      planes: Array(4).fill(Array(16).fill(0)),
      resources,
      resourceNames: { 2000: 'Outline' },
    }),
  )
  t.deepEqual(doc.resolution, { horizontal: 300, vertical: 150 })
  t.deepEqual(doc.guides, [
    { orientation: 'vertical', position: 1.5 },
    { orientation: 'horizontal', position: -2 },
  ])
  t.like(doc.extraChannels, [{ index: 3, name: 'Cut-out', kind: 'selection' }])
  t.deepEqual([doc.exif.toString(), doc.xmp, doc.resource(1053).data], ['MM\0*', undefined, u32(3)])
  t.deepEqual([doc.clippingPath.name, doc.clippingPath.toSvgPath()], ['Outline', 'M2 1 L8 2 L2 1 Z'])
})

test('block() gives bytes, and a descriptor where there is one', (t) => {
  const data = descriptor({
    size: ['UntF#Pxl', f64(3)],
    blob: ['tdta', counted('\xff')],
    part: ['Objc', object({ on: ['bool', u8(1)] }, 'Part')],
  })
  const { descriptor: parsed } = only({ blocks: { what: data } }).block('what')
  t.deepEqual(parsed, {
    $class: 'null',
    size: { unit: '#Pxl', value: 3 },
    blob: Buffer.of(255),
    part: { $class: 'Part', on: true },
  })
  t.deepEqual(only({ blocks: { what: 'ever' } }).block('what'), { data: Buffer.from('ever'), descriptor: undefined })
  t.is(only({}).block('none'), undefined)
})

test('a nested document opens from its smart object', async (t) => {
  const id = '20953ddb-9391-11ec-b4f1-c15674f50bc4'
  const placedLayer = { id, type: 'raster', transform: [0, 0, 4, 0, 4, 4, 0, 4], width: 1, height: 1 }
  const linkedFiles = [{ id, name: 'inner.psb', data: psd({ format: 'psb', planes: [[1], [2], [3]] }) }]
  const [placed] = openSync(ag.writePsdBuffer({ width: 9, height: 9, children: [{ placedLayer }], linkedFiles })).layers
  t.like(placed.smartObject, { id, file: { name: 'inner.psb', kind: 'embedded' }, transform: { 2: { x: 4, y: 4 } } })
  t.deepEqual(pixel(await openSync(await placed.smartObject.file.read()).image()), [1, 2, 3, 255])
})

test('texts share no object, and have every setting, where theirs are the defaults', (t) => {
  const children = ['a', 'b'].map((text) => ({ text: { text, style: { fillColor: { r: 0, g: 0, b: 0 } } } }))
  const [first, second] = openSync(ag.writePsdBuffer({ width: 9, height: 9, children })).layers
  first.text.runs[0].color.r = 9
  for (const { runs, paragraphs } of [second.text, second.toJSON().text]) {
    t.like(runs[0], { color: { r: 0, alpha: 1 }, tracking: 0, horizontalScale: 1, caps: 'normal', underline: false })
    t.like(paragraphs[0], { justification: 'left', startIndent: 0, autoLeading: 1.2 })
  }
})

test('toJSON() is plain data for the whole tree', (t) => {
  const json = openSync(poster).toJSON()
  t.deepEqual(JSON.parse(JSON.stringify(json)), json)
  t.like(json, { type: 'document', width: 960, colorMode: 'rgb' })
  t.like(json.children.at(-1).children[0], {
    type: 'layer',
    kind: 'shape',
    path: 'Sky/Sun',
    effects: { outerGlow: [{ size: 90 }] },
  })
})

test('the debug trace gives offsets on stderr', (t) => {
  const script = `require('psd-napi').openSync(${JSON.stringify(poster)})`
  const trace = (code, PSD_DEBUG) =>
    spawnSync(process.execPath, ['-e', code], { env: { ...process.env, PSD_DEBUG }, encoding: 'utf8' }).stderr
  t.regex(trace(script, '1'), /\s26\s+colour mode data.*layer record.*block luni/s)
  t.regex(trace(`require('psd-napi').configure({ debug: true }); ${script}`, ''), /layer record/)
  t.is(trace(script, ''), '')
})
