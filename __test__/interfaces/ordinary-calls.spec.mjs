// What a new user tries first, and the slips that they make.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { inspect } from 'node:util'
import test from 'ava'
import { configure, create, open, openSync, probe, thumbnail } from 'psd-napi'
import sharp from 'sharp'
import { flat, psd } from '../support/psd.mjs'
import { box, near, pixel, poster, solid } from '../support/tools.mjs'
import { folderWith } from '../support/files.mjs'

const blank = () => create({ width: 4, height: 4 })
const UNDRAWN = { redraw: false }

test('a plain handler can answer a bad or too large upload', async (t) => {
  const server = createServer(async (upload, response) => {
    try {
      response.end((await thumbnail(upload, { limits: { streamBytes: 1 << 20 } })).format)
    } catch (error) {
      response.writeHead(error.code === 'ERR_PSD_LIMIT' ? 413 : 415).end(error.code)
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close().closeAllConnections())
  async function post(...parts) {
    const sent = request({ host: '127.0.0.1', port: server.address().port, method: 'POST' })
    // Like many clients, it reads the answer only when it has sent everything.
    const [[answer]] = await Promise.all([once(sent, 'response'), once(sent.end(Buffer.concat(parts)), 'finish')])
    return [answer.statusCode, String(Buffer.concat(await answer.toArray()))]
  }
  const [file, bulk] = [readFileSync(poster), Buffer.alloc(24 << 20)]
  t.deepEqual(await post(bulk), [415, 'ERR_PSD_NOT_PSD'])
  t.deepEqual(await post(file, bulk), [413, 'ERR_PSD_LIMIT'])
  t.deepEqual(await post(file), [200, 'webp'])
})

test('any async iterable of bytes is an input, and is closed when it is given up', async (t) => {
  let closed = 0
  async function* chunks(bytes) {
    try {
      for (let at = 0; at < bytes.length; at += 7) yield new Uint8Array(bytes.subarray(at, at + 7))
    } finally {
      closed++
    }
  }
  t.is((await open(chunks(psd({ width: 3 })))).width, 3)
  t.is((await probe(chunks(psd({ width: 5 })))).width, 5)
  await t.throwsAsync(thumbnail(chunks(Buffer.alloc(99))), { code: 'ERR_PSD_NOT_PSD' })
  await setImmediate()
  t.is(closed, 3)
})

test.serial('a misspelt option gets one warning, with the nearest name', async (t) => {
  const messages = []
  const listeners = process.listeners('warning')
  process.removeAllListeners('warning').on('warning', ({ message }) => messages.push(message))
  t.teardown(() =>
    listeners.reduce((all, listener) => all.on('warning', listener), process.removeAllListeners('warning')),
  )
  for (let round = 0; round < 2; round++) {
    await thumbnail(psd({}), { widht: 9, extra: undefined })
    const doc = create({ width: 1, height: 1, dpi: 300 })
    const layer = await doc.addLayer({ image: solid(1, 1, [1, 2, 3]) })
    doc.addGroup({ blendmode: 'screen' })
    await layer.render({ backgroundColor: 'red' })
    await doc.toBuffer({ compresion: 'zip' })
    await open(psd({}), { limit: {} })
    configure({ thread: 1 })
  }
  await setImmediate()
  const slips = [
    ['thumbnail', 'widht', 'width'],
    ['create', 'dpi', 'resolution'],
    ['addLayer', 'image', 'pixels'],
    ['addGroup', 'blendmode', 'blendMode'],
    ['render', 'backgroundColor', 'background'],
    ['toBuffer', 'compresion', 'compression'],
    ['open', 'limit', 'limits'],
    ['configure', 'thread', 'threads'],
  ]
  t.deepEqual(
    messages,
    slips.map(([call, given, name]) => `${call}() has no option '${given}'; the nearest is '${name}'`),
  )
})

test("a thumbnail takes `strict` and 'jpg'", async (t) => {
  const cut = psd({ width: 2, height: 2, layers: [{ channels: flat([1, 2, 3], 4) }] }).subarray(0, -2)
  t.not((await thumbnail(cut)).warnings.length, 0)
  await t.throwsAsync(thumbnail(cut, { strict: true }), { code: 'ERR_PSD_TRUNCATED' })
  const { data, format } = await thumbnail(poster, { format: 'jpg', width: 8 })
  t.deepEqual([format, (await sharp(data).metadata()).format], ['jpeg', 'jpeg'])
})

test('a new group takes effects', async (t) => {
  const doc = blank()
  const group = doc.addGroup({ effects: { colorOverlay: [{ color: 'blue' }] } })
  await group.addLayer({ pixels: solid(4, 4, [255, 0, 0]) })
  t.deepEqual(pixel(await doc.render()), [0, 0, 255, 255])
})

test('a CSS colour goes wherever a colour does', async (t) => {
  const doc = blank()
  const fill = { kind: 'solid', color: 'rebeccapurple' }
  const shape = await doc.addLayer({ fill, vectorMask: { subpaths: [box(0, 0, 4, 4)] }, stroke: { fill } })
  shape.effects = {
    bevel: [{ highlightColor: '#639' }],
    gradientOverlay: [{ gradient: { ramp: { colorStops: [{ color: 'rgb(102 51 153)' }] } } }],
  }
  const filter = await doc.addLayer({ adjustment: { kind: 'photo-filter', color: 'hsl(270, 50%, 40%)' } })
  const { text } = await doc.addTextLayer({ text: { value: 'x', style: { color: '#66339980' } }, ...UNDRAWN })
  const { bevel, gradientOverlay } = shape.effects
  const all = [
    shape.fill.color,
    shape.stroke.fill.color,
    bevel[0].highlightColor,
    gradientOverlay[0].gradient.ramp.colorStops[0].color,
    filter.adjustment.color,
    text.runs[0].color,
  ]
  for (const { r, g, b } of all) near(t, [r, g, b], [102, 51, 153], 0.6)
  near(t, [text.runs[0].color.alpha], [0.5], 0.01)
  t.deepEqual(pixel(await blank().image({ background: 'hsl(270 50% 40%)' })), [102, 51, 153, 255])
})

test('a CSS colour is sRGB in a document of any profile', async (t) => {
  const source = sharp({ create: { width: 1, height: 1, channels: 3, background: 'red' } })
  const { icc } = await sharp(await source.withIccProfile('p3').png().toBuffer()).metadata()
  const doc = create({ width: 1, height: 1, iccProfile: icc })
  await doc.addLayer({ fill: { kind: 'solid', color: 'rgb(200, 40, 40)' } })
  near(t, pixel(await doc.render()), [200, 40, 40, 255], 2)
})

test("a wrong value is named by its path, with what it takes and what came, and never in Rust's words", async (t) => {
  const cases = [
    [{ fill: { kind: 'solid', color: 7 } }, /fill\.color.* a CSS colour or \{ r, g, b \}.* 7/],
    [{ fill: { kind: 'solid', color: 'reddish' } }, /fill\.color.*'reddish'/],
    [{ fill: { kind: 'plaid' } }, /fill\.kind.* one of 'solid'.*'plaid'/],
    [{ effects: { dropShadow: [{}, { size: '9' }] } }, /effects\.dropShadow\[1\]\.size.* a number.*'9'/],
    [{ effects: { dropShadow: {} } }, /effects\.dropShadow.* an array.* an object/],
    [{ effects: { dropShadow: [{ distance: NaN }] } }, /effects\.dropShadow\[0\]\.distance.* finite.* NaN/],
    [{ effects: { dropShadow: [{ sise: 1 }] } }, /'sise'.* nearest is 'size'/],
    [{ adjustment: { kind: 'posterize', levels: -1 } }, /adjustment\.levels.* -1/],
    [{ locks: { all: 'yes' } }, /locks\.all.* true or false.*'yes'/],
    [{ blendMode: 'burn' }, /blendMode.* one of .*'burn'/],
  ]
  for (const [options, message] of cases) {
    const error = await t.throwsAsync(blank().addLayer(options), { message })
    t.true(error instanceof TypeError || error instanceof RangeError)
    t.notRegex(error.message, /struct|enum|variant|invalid type|f64|u16|sequence|line \d/)
  }
})

test('a message quotes only a few dozen characters of what came', async (t) => {
  const long = 'x'.repeat(100_000)
  const doc = blank()
  const calls = [
    () => doc.withComp(long),
    () => doc.image({ background: long }),
    () => doc.image({ width: { [long]: long } }),
    () => doc.addLayer({ blendMode: long }),
    () => doc.addLayer({ effects: { [long]: 1 } }),
    () => doc.addLayer({ pixels: long }),
    () => doc.addTextLayer({ text: { value: 'a', style: { font: long.slice(0, 250) } }, systemFonts: false }),
    () => doc.save(long),
    () => open(long),
    () => open(psd({}), { nameEncoding: long }),
    async () => (await doc.image()).toFile(`${long}.png`),
  ]
  for (const call of calls) t.notRegex((await t.throwsAsync(async () => call())).message, /x{130}/, String(call))
})

test("toFile fails with Node's codes", async (t) => {
  const bitmap = await blank().image()
  for (const name of ['a.png', 'a.tif', 'a.v'])
    await t.throwsAsync(bitmap.toFile(join(folderWith(), 'absent', name)), { code: 'ENOENT' })
  await t.throwsAsync(bitmap.toFile(join(folderWith(), 'a.txt')), { instanceOf: RangeError, message: /\.png/ })
})

test('console.log shows the name, kind, size and children of a node', async (t) => {
  const doc = create({ width: 40, height: 30 })
  const layer = await doc.addGroup({ name: 'Header' }).addLayer({ name: 'Logo', pixels: solid(3, 2, [0, 0, 0]) })
  const shown = (node, options) => inspect(node, options).replaceAll(/\s+/g, ' ')
  const logo = "Layer { name: 'Logo', kind: 'pixel', left: 0, top: 0, width: 3, height: 2 }"
  t.is(shown(layer), logo)
  t.is(
    shown(layer.parent),
    `Group { name: 'Header', kind: 'group', left: 0, top: 0, width: 3, height: 2, children: [ ${logo} ] }`,
  )
  t.regex(shown(doc), /^PsdDocument \{ format: 'psd', width: 40, height: 30, .*'Header'.*'Logo'/)
  t.regex(shown(doc, { depth: 0 }), /children: \[ \[Group 'Header'\] \]/)
  doc.addGroup()
  doc.close()
  t.is(shown(layer), '[Layer, closed]')
})

test('toJSON shows the document, and not what was done to the objects of its getters', (t) => {
  const doc = openSync(poster)
  const before = doc.toJSON()
  const spoil = (value) => {
    for (const key of typeof value === 'object' && value !== null ? Object.keys(value) : []) {
      spoil(value[key])
      value[key] = 'spoilt'
    }
  }
  for (const name of ['resolution', 'guides', 'fonts', 'slices', 'layerComps']) spoil(doc[name])
  for (const node of doc.descendants())
    for (const name of ['effects', 'blending', 'fill', 'text', 'mask', 'vectorMask', 'locks']) spoil(node[name])
  spoil(doc.toJSON())
  t.deepEqual(doc.toJSON(), before)
})

test('a render that would pass `limits.work` is refused before it is drawn', async (t) => {
  const side = 20_000
  const doc = create({ width: side, height: side, limits: { work: 2e9 } })
  const effects = { dropShadow: [{ size: 40 }], outerGlow: [{ size: 40 }], stroke: [{ size: 10 }] }
  await doc.addLayer({
    fill: { kind: 'solid' },
    vectorMask: { subpaths: [box(99, 99, side - 99, side - 99)] },
    effects,
  })
  const { message } = await t.throwsAsync(doc.render(), { code: 'ERR_PSD_LIMIT' })
  // A count that had been kept while drawing would stop just past the limit.
  t.true(Number(/\d{10,}/.exec(message)) > 4e9, message)
  t.is((await doc.render({ region: { left: 0, top: 0, width: 200, height: 200 } })).width, 200)
})
