import { readFile } from 'node:fs/promises'
import { writePsdBuffer } from 'ag-psd'
import test from 'ava'
import { create, open } from 'psd-napi'
import sharp from 'sharp'
import { ARIMO, edges, FONTS, TEMPLATE } from '../support/templates.mjs'
import { agRead, near, recording } from '../support/tools.mjs'

const UNDRAWN = { redraw: false }
const RED = { r: 255, g: 0, b: 0 }
const sum = (numbers) => numbers.reduce((all, next) => all + next, 0)
const blank = () => create({ width: 200, height: 100 })

const string = (text) => `(\xfe\xff${Buffer.from(text, 'utf16le').swap16().toString('latin1')})`

/** Photoshop's two spellings of the keys in Txt2. */
const NUMBERS = (key) => key.replace(/\/(\d+):\w+/g, '/$1')
const WORDS = (key) => key.replace(/\/\d+:(\w+)/g, '/$1')

/** Two layers, 'Plain' and 'Curved', with a Txt2 in which the second runs along a path. */
function withTxt2(spell = NUMBERS, stored = 'Old') {
  const entry = (text, frame) => `<< /0:Model << /0:Text ${string(`${text}\r`)}
    /5:ParagraphRun << /0:RunArray [ << /0:RunData << /0:ParagraphSheet 0 >> /1:Length ${text.length + 1} >> ] >>
    /6:StyleRun << /0:RunArray [ << /0:RunData << /0:StyleSheet << /5:Parent 0
      /6:Features << /0:Font 0 /1:FontSize 20.0 /23:Fractions true >> >> >> /1:Length ${text.length + 1} >> ] >> >>
    /1:View << /0:Frames [ << /0:Resource ${frame} >> ] /2:Strikes [ << /5:Cached 0 >> ] >> >>`
  const txt2 =
    spell(` /0:DocumentResources << /1:FontSet << /0:Resources [ << /0:Resource << /99:StreamTag /CoolTypeFont
    /0:Identifier << /0:Name ${string('ArialMT')} >> >> >> ] >>
    /8:TextFrameSet << /0:Resources [ << /0:Resource << /2:Data << /0:Type 0 >> >> >>
      << /0:Resource << /1:Bezier << /0:Points [ 0.0 0.0 10.0 -9.0 20.0 -9.0 30.0 0.0 ] >> /2:Data << /0:Type 2 >> >> >> ] >> >>
    /1:DocumentObjects << /1:TextObjects [ ${entry(stored, 0)} ${entry('Arc', 1)} ] >>`)
  const layer = (name, text, index) => ({
    name,
    text: { text, index, style: { font: { name: 'ArialMT' }, fontSize: 20 } },
  })
  const children = [layer('Plain', 'Old', 0), layer('Curved', 'Arc', 1)]
  return writePsdBuffer({ width: 90, height: 40, children, engineData: Buffer.from(txt2, 'latin1').toString('base64') })
}

for (const value of ['', '\n', 'a\n\nb\n', '(a) \\ ))(', '尩屜⠨ 日本語', '👩‍👩‍👧 𝒳', '\0x\0', ' \t ']) {
  test(`the descriptor, the EngineData, the run lengths and Txt2 agree on ${JSON.stringify(value)}`, async (t) => {
    const doc = await open(withTxt2())
    await doc.childrenAtPath('Plain')[0].setText(value, UNDRAWN)
    const bytes = await doc.toBuffer()
    const saved = await open(bytes, { strict: true })
    const [layer] = saved.childrenAtPath('Plain')
    const stored = `${value.replaceAll('\n', '\r')}\r`
    const { Editor, StyleRun, ParagraphRun } = layer.text.engineData.EngineDict
    const model = saved.engineData[1][1][0][0]

    t.is(layer.text.value, value)
    t.true(layer.block('TySh').data.includes(Buffer.from(`${stored.slice(0, -1)}\0`, 'utf16le').swap16()))
    t.deepEqual([Editor.Text, model[0]], [stored, stored])
    t.is(sum(StyleRun.RunLengthArray), stored.length)
    t.deepEqual(
      ParagraphRun.RunLengthArray,
      value.split('\n').map((paragraph) => paragraph.length + 1),
    )
    t.deepEqual(
      [model[5][0].map((run) => run[1]), model[6][0].map((run) => run[1])],
      [ParagraphRun.RunLengthArray, StyleRun.RunLengthArray],
    )
    // The peer drops closing breaks.
    if (!value.endsWith('\n')) t.is(agRead(bytes).children[0].text.text, value)
  })
}

test('the other texts in Txt2 stay byte for byte, and text on a path keeps its curve', async (t) => {
  const doc = await open(withTxt2())
  const before = doc.block('Txt2').data
  const { path } = doc.childrenAtPath('Curved')[0].text
  await doc.childrenAtPath('Plain')[0].setText({ value: 'New', style: { font: 'DejaVuSans', color: RED } }, FONTS)
  const saved = await open(await doc.toBuffer())
  t.true(saved.block('Txt2').data.includes(before.subarray(before.lastIndexOf('<< /0 << /0 ('))))
  t.is(path.segments.length, 1)
  t.deepEqual(saved.childrenAtPath('Curved')[0].text.path, path)

  const [{ 0: model, 1: view }] = saved.engineData[1][1]
  const features = model[6][0][0][0][0][6]
  t.is(saved.engineData[0][1][0][features[0]][0][0][0], 'DejaVuSans')
  t.deepEqual(features[53][0], { 0: 1, 1: [1, 1, 0, 0] })
  t.true(features[23], 'a setting that only Txt2 has is kept')
  t.deepEqual(view, { 0: [{ 0: 0 }] }, 'the glyphs of the old string are gone')
})

test('text on a path takes a new string, and runs along its curve', async (t) => {
  const doc = await open(withTxt2())
  const [layer] = doc.childrenAtPath('Curved')
  const { warnings } = await layer.setText('Bow', FONTS)
  t.regex(warnings.join(), /'Curved': its text overflows its path/)
  // The curve rises to 6.75 in its middle, which is where one centred letter stands upright.
  const fits = await layer.setText({ value: 'H', paragraphs: [{ justification: 'center' }] }, FONTS)
  t.like(fits, { overflows: false, warnings: [] })
  t.like(layer, { left: 9, top: -21, right: 21, bottom: -6 })
  t.like(
    await layer.setText({ value: 'Bow', paragraphs: [{ justification: 'left' }] }, { ...FONTS, shrinkToFit: true }),
    { overflows: false },
  )
  const other = create({ width: 90, height: 40 })
  await other.addTextLayer({ text: 'First', ...FONTS })
  await layer.copyTo(other)
  t.like((await open(await other.toBuffer())).layers, [
    { text: { path: layer.text.path } },
    { text: { kind: 'point' } },
  ])
  t.like((await open(await doc.toBuffer())).childrenAtPath('Curved')[0].text, { value: 'Bow', kind: 'path' })
  await layer.setText({ box: { left: 0, top: 0, right: 80, bottom: 30 } }, FONTS)
  t.like(layer.text, { kind: 'box', path: undefined })
})

test('a Txt2 whose keys are words is updated in those words', async (t) => {
  const doc = await open(withTxt2(WORDS))
  await doc.childrenAtPath('Plain')[0].setText({ value: 'Newer', style: { underline: true } }, UNDRAWN)
  const { Text, StyleRun } = doc.engineData.DocumentObjects.TextObjects[0].Model
  t.is(Text, 'Newer\r')
  t.like(StyleRun.RunArray[0], {
    Length: 6,
    RunData: { StyleSheet: { Features: { UnderlinePosition: 2, FontSize: 20 } } },
  })
})

test('an entry in Txt2 that was stale already is written afresh', async (t) => {
  const doc = await open(withTxt2(NUMBERS, 'Something else'))
  await doc.childrenAtPath('Plain')[0].setText('New', UNDRAWN)
  t.like(doc.engineData[1][1][0][0][6][0][0][0][0][6], { 0: 0, 1: 20, 23: undefined })
})

test('a Txt2 that cannot be read is left out, since it would override the edit', async (t) => {
  const doc = await open(withTxt2((text) => NUMBERS(text).slice(0, -9)))
  const { warnings } = await doc.childrenAtPath('Plain')[0].setText('New', FONTS)
  t.regex(warnings.join(), /Txt2 is left out/)
  t.false((await open(await doc.toBuffer())).blockKeys.includes('Txt2'))
})

test('a new layer gets its own text and frame in Txt2', async (t) => {
  const doc = await open(withTxt2())
  const text = { runs: [{ text: 'A' }, { text: 'V', kerning: -80 }], box: { left: 0, top: 0, right: 50, bottom: 20 } }
  const layer = await doc.addTextLayer({ text, ...FONTS })
  t.is(layer.block('TySh').descriptor.TextIndex, 2)
  const { 0: model, 1: view } = doc.engineData[1][1][2]
  t.is(model[0], 'AV\r')
  t.deepEqual(model[8][0], [
    { 0: { 0: -80 }, 1: 1 },
    { 0: {}, 1: 2 },
  ])
  t.like(doc.engineData[0][8][0][view[0][0][0]][0], { 2: { 0: 1 } })
  t.is(agRead(await doc.toBuffer()).children[2].text.text, 'AV')
})

test('the peer reads the styles, the geometry and the pixels of a new layer', async (t) => {
  const doc = blank()
  const style = { fontSize: 18, tracking: 40, leading: 30, horizontalScale: 0.8, fauxItalic: true, underline: true }
  const layer = await doc.addGroup({ name: 'Copy' }).addTextLayer({
    left: 12.5,
    top: 8,
    opacity: 0.6,
    text: {
      runs: [{ text: 'One\nt' }, { text: 'wo', font: 'Arial-BoldMT', color: RED, ...style }],
      paragraphs: [{ justification: 'center' }, { justification: 'right', spaceBefore: 4, endIndent: 3 }],
      box: { left: 0, top: 0, right: 150, bottom: 80 },
      orientation: 'vertical',
      antiAlias: 'smooth',
      warp: { style: 'flag', bend: -20 },
    },
    ...FONTS,
  })
  const read = agRead(await doc.toBuffer()).children[0].children[0]
  t.like(read, { name: 'One', opacity: 0.6 })
  t.like(read.text, {
    text: 'One\ntwo',
    transform: [1, 0, 0, 1, 12.5, 8],
    shapeType: 'box',
    boxBounds: [0, 0, 150, 80],
    orientation: 'vertical',
    antiAlias: 'smooth',
    warp: { style: 'flag', value: -20 },
  })
  t.like(read.text.styleRuns, [
    { length: 5, style: { font: { name: 'ArialMT' }, fontSize: 12 } },
    { length: 2, style: { font: { name: 'Arial-BoldMT' }, fillColor: RED, autoLeading: false, ...style } },
  ])
  t.like(read.text.paragraphStyleRuns, [
    { length: 4, style: { justification: 'center' } },
    { length: 3, style: { justification: 'right', spaceBefore: 4, endIndent: 3 } },
  ])
  t.deepEqual(edges(read), edges(layer))
  t.true(Buffer.from(read.imageData.data).equals((await layer.pixels()).data))
  t.deepEqual(doc.fonts, ['ArialMT', 'Arial-BoldMT'])
})

test("a new string keeps the design's styles, word by word", async (t) => {
  const [price] = (await open(TEMPLATE)).childrenAtPath('Price')
  const styles = price.text.runs.map((run) => ({ ...run, text: '' }))
  await price.setText('only €1299', FONTS)
  t.deepEqual(
    price.text.runs,
    ['only ', '€', '1299'].map((text, index) => ({ ...styles[index], text })),
  )
})

test('kerning that suited the old letters is not passed on', async (t) => {
  const runs = [{ text: 'A', autoKerning: false }, { text: 'V' }, { text: ' T' }, { text: 'o', kerning: -90 }]
  const layer = await blank().addTextLayer({ text: { runs }, ...UNDRAWN })
  await layer.setText('WAY To', UNDRAWN)
  t.like(layer.text.runs, [{ text: 'WAY', autoKerning: true }, { text: ' T' }, { text: 'o', kerning: -90 }])
})

test('a text that was read can be changed and given back', async (t) => {
  const [price] = (await open(TEMPLATE)).childrenAtPath('Price')
  const before = price.block('TySh').data
  await price.setText(price.text, FONTS)
  t.deepEqual(price.block('TySh').data, before)
  await price.setText({ ...price.text, value: 'from $5' }, FONTS)
  t.like(price.text.runs[2], { text: '5', fontSize: 64 })
  await price.setText({ ...price.text, runs: price.text.runs.slice(1) }, FONTS)
  t.like(price.text, { value: '$5', runs: [{ fontSize: 32 }, { fontSize: 64 }] })
  await price.setText({ style: { strikethrough: true } }, FONTS)
  t.like(price.text, { value: '$5', runs: [{ strikethrough: true }, { strikethrough: true, fontSize: 64 }] })
})

test('without a redraw the pixels stay, with a warning', async (t) => {
  const doc = await open(TEMPLATE)
  const [layer] = doc.childrenAtPath('Headline')
  const before = await layer.pixels()
  await layer.setText('a\r\nb\rc', UNDRAWN)
  t.is(layer.text.value, 'a\nb\nc')
  t.regex(doc.warnings.join(), /'Headline'.*out of date/)
  t.true(Buffer.from(before.data).equals((await layer.pixels()).data))
})

test('what is refused changes nothing', async (t) => {
  const bytes = await readFile(TEMPLATE)
  const doc = await open(bytes)
  const [layer] = doc.childrenAtPath('Headline')
  for (const [text, instanceOf, options] of [
    [42, TypeError],
    [new Date(), TypeError],
    [{ colour: RED }, TypeError],
    [{ style: { size: 3 } }, TypeError],
    [{ runs: [{}] }, TypeError],
    [{ style: { fontSize: 0 } }, RangeError],
    [{ style: { fontSize: NaN } }, RangeError],
    [{ style: { color: { r: 300 } } }, RangeError],
    [{ paragraphs: [{ justification: 'middle' }] }, RangeError],
    [{ box: { left: 5, top: 0, right: 1, bottom: 9 } }, RangeError],
    [{ transform: [0, 0, 0, 0, 0, 0] }, RangeError],
    [{ warp: { bend: 101 } }, RangeError],
    [{ value: 'a', runs: [{ text: 'b' }] }, RangeError],
    ['a', TypeError, { fonts: [7] }],
    ['a', RangeError, { shrinkToFit: { minScale: 0 } }],
  ]) {
    await t.throwsAsync(layer.setText(text, { ...FONTS, ...options }), { instanceOf }, JSON.stringify(text))
  }
  await t.throwsAsync(doc.childrenAtPath('Wall')[0].setText('a', FONTS), { instanceOf: TypeError })
  await t.throwsAsync(doc.addTextLayer({ text: 'a', index: 99, ...FONTS }), { instanceOf: RangeError })
  const stop = new AbortController()
  const stopped = layer.setText('a', { ...FONTS, signal: stop.signal })
  stop.abort(new Error('Stop'))
  await t.throwsAsync(stopped, { message: 'Stop' })
  t.true(bytes.equals(await doc.toBuffer()))
})

test('edits made while the glyphs are drawn are kept', async (t) => {
  const template = await open(TEMPLATE)
  const [racing, patient] = [template.clone(), template.clone()].map((doc) => doc.childrenAtPath('Price')[0])
  const pending = racing.setText('from $7', FONTS)
  racing.translate(11, -7)
  racing.name = 'Cost'
  await pending
  await patient.setText('from $7', FONTS)
  patient.translate(11, -7)
  t.deepEqual([racing.name, edges(racing)], ['Cost', edges(patient)])
  near(t, racing.text.transform, [1, 0, 0, 1, 231, 477], 0)
})

test('variants of one template, from a ByteSource, do not see each other', async (t) => {
  const template = await open(recording(await readFile(TEMPLATE)))
  const values = ['One', 'Two', 'Three', 'Four']
  const files = await Promise.all(
    values.map(async (value) => {
      const doc = template.clone()
      await doc.childrenAtPath('Headline')[0].setText(value, FONTS)
      return doc.toBuffer()
    }),
  )
  t.deepEqual(
    files.map((file) => agRead(file).children.at(-1).text.text),
    values,
  )
  t.is(template.childrenAtPath('Headline')[0].text.value, 'Headline')
})

const styled = (...runs) => blank().addTextLayer({ text: { runs }, ...UNDRAWN })
const sizes = (layer) => layer.text.runs.map(({ text, fontSize }) => [text, fontSize])

/** The file with the same number of bytes in place of a stretch of its EngineData. */
function patched(bytes, from, to) {
  const text = bytes.toString('latin1')
  return Buffer.from(
    text.replaceAll(from, (found) => to.padEnd(found.length)),
    'latin1',
  )
}

test("a size that only the paragraph's style has is read, and kept", async (t) => {
  const txt2 = ` /0 << /6 << /0 [ << /0 << /0 ${string('Normal')} >> >> << /0 << /0 ${string('Title')} /5 << /32 << /1 50.0 >> >> /6 0 >> >> ] >> >>
    /1 << /1 [ << /0 << /0 ${string('Old\r')} /5 << /0 [ << /0 << /0 << /6 1 >> >> /1 4 >> ] >> >> >> ] >>`
  const children = [{ text: { text: 'Old', index: 0, style: { font: { name: 'ArialMT' }, fontSize: 77 } } }]
  const bytes = writePsdBuffer({
    width: 90,
    height: 40,
    children,
    engineData: Buffer.from(txt2, 'latin1').toString('base64'),
  })
  const doc = await open(patched(bytes, /\/FontSize 77\.0*/g, ''))
  t.deepEqual(sizes(doc.layers[0]), [['Old', 50]])
  await doc.layers[0].setText('Newer', FONTS)
  t.deepEqual(sizes((await open(await doc.toBuffer())).layers[0]), [['Newer', 50]])
})

test("a colour with 0 in alpha's place, as Photoshop 7 wrote it, is opaque", async (t) => {
  const children = [
    { text: { text: 'Old', style: { font: { name: 'ArialMT' }, fontSize: 30, fillColor: { r: 0, g: 0, b: 0 } } } },
  ]
  const bytes = patched(writePsdBuffer({ width: 90, height: 40, children }), /\/Values \[ 1\.0/g, '/Values [ 0.0')
  const [layer] = (await open(bytes)).layers
  t.is(layer.text.engineData.EngineDict.StyleRun.RunArray[0].StyleSheet.StyleSheetData.FillColor.Values[0], 0)
  t.regex(layer.text.toCss(), /color: rgba\(0, 0, 0, 1\)/)
  await layer.setText('New', FONTS)
  t.true((await layer.pixels()).data.includes(255))
})

test('a box that is stored away from where it is does not move its text', async (t) => {
  const text = { value: 'Title', style: { fontSize: 20 }, box: { left: 0, top: 0, right: 90, bottom: 40 } }
  const drawn = await blank().addTextLayer({ text, left: 30, top: 20, ...FONTS })
  const bounds = Object.fromEntries(Object.entries(text.box).map(([side, value]) => [side, { units: 'Points', value }]))
  const stored = {
    text: 'Title',
    transform: [1, 0, 0, 1, 30, 20],
    shapeType: 'box',
    boxBounds: [7, 141, 97, 181],
    bounds,
    style: { font: { name: 'ArialMT' }, fontSize: 20 },
  }
  const doc = await open(writePsdBuffer({ width: 200, height: 100, children: [{ text: stored }] }))
  t.deepEqual(doc.layers[0].text.box, text.box)
  await doc.layers[0].setText('Title', FONTS)
  near(t, edges(doc.layers[0]), edges(drawn), 1)
  t.deepEqual((await open(await doc.toBuffer())).layers[0].text.box, text.box)
})

test('each line keeps its style, and so do digits beside ideographs', async (t) => {
  const card = await styled({ text: 'Jo Doe\u0003', fontSize: 40 }, { text: 'Chief of all things', fontSize: 14 })
  await card.setText('Ann Marie Lee\u0003Head of sales', UNDRAWN)
  t.deepEqual(sizes(card), [
    ['Ann Marie Lee\u0003', 40],
    ['Head of sales', 14],
  ])
  const price = await styled({ text: '价格', fontSize: 14 }, { text: '99', fontSize: 40 })
  await price.setText('价格1299', UNDRAWN)
  t.deepEqual(sizes(price), [
    ['价格', 14],
    ['1299', 40],
  ])
})

test('CSS has the sRGB that is drawn, also after the document is closed', async (t) => {
  const source = sharp({ create: { width: 1, height: 1, channels: 3, background: { r: 200, g: 40, b: 40 } } })
  const png = await source.withIccProfile('p3').png().toBuffer()
  const [r, g, b] = await sharp(png, { ignoreIcc: true }).raw().toBuffer()
  const doc = create({ width: 9, height: 9, iccProfile: (await sharp(png).metadata()).icc })
  const { text } = await doc.addTextLayer({ text: { value: 'x', style: { color: { r, g, b } } }, ...UNDRAWN })
  doc.close()
  near(t, /rgba\((\d+), (\d+), (\d+)/.exec(text.toCss()).slice(1).map(Number), [200, 40, 40], 2)
})

test('CSS names a family as the system does', async (t) => {
  const families = {
    MicrosoftYaHei: 'Microsoft YaHei',
    'PingFangSC-Regular': 'PingFang SC',
    'IBMPlexSans-Bold': 'IBM Plex Sans',
    'DejaVuSans-Bold': 'DejaVu Sans',
    TimesNewRomanPSMT: 'Times New Roman',
    'SourceSans3-It': 'Source Sans 3',
  }
  for (const [font, family] of Object.entries(families))
    t.true((await styled({ text: 'x', font })).text.toCss().startsWith(`font-family: "${font}", "${family}";`), font)
})

test('a font of the same metrics stands in for Arial, and a fallback that is not found is reported', async (t) => {
  const doc = blank()
  const only = { fonts: [ARIMO], systemFonts: false }
  const layer = await doc.addTextLayer({ text: 'x', top: 20, ...only })
  t.regex(doc.warnings.join(), /'ArialMT' is not found, so 'Arimo', which has the same metrics, stands in/)
  t.true(layer.width > 0)
  t.regex(
    (await layer.setText('y', { ...FONTS, fallback: 'Absent' })).warnings.join(),
    /fallback 'Absent' is not found/,
  )
})

test('a letter and its marks take one font', async (t) => {
  // Arimo has the letter, and only DejaVu the arrow above it.
  const draw = (font) =>
    blank().addTextLayer({
      text: { value: 'e\u20d7', style: { font, fontSize: 60 } },
      top: 70,
      ...FONTS,
      fallback: 'DejaVuSans',
    })
  t.deepEqual(await (await draw('ArialMT')).pixels(), await (await draw('DejaVuSans')).pixels())
})
