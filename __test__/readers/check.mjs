// Edited and created files as psd-tools and ImageMagick read them. Both must be installed; PYTHON names the interpreter.
//   node --test __test__/readers/check.mjs
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { create, open } from 'psd-napi'
import sharp from 'sharp'
import { box, poster, rgba, solid } from '../support/tools.mjs'

const folder = mkdtempSync(join(tmpdir(), 'psd-napi-readers-'))
after(() => rmSync(folder, { recursive: true }))
const fonts = createRequire(import.meta.url).resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf')
const run = (command, ...args) => execFileSync(command, args, { maxBuffer: 1 << 28 })

function digest({ data }) {
  const bytes = Buffer.from(data.slice().buffer)
  const stored = { 1: () => bytes, 2: () => bytes.swap16(), 4: () => bytes.swap32() }[data.BYTES_PER_ELEMENT]()
  return createHash('sha1').update(stored).digest('hex')
}

/** What read.py should print, taken from the document before it is saved. A shape gets its pixels only then. */
async function describe(node, saved) {
  if (node.kind === 'shape' && node.root !== saved)
    return describe(
      saved.layers.find(({ id }) => id === node.id),
      saved,
    )
  const effects = Object.values(node.effects ?? {})
    .filter(Array.isArray)
    .flat().length
  const own = { name: node.name, visible: node.visible, opacity: Math.round(node.opacity * 255), effects }
  if (node.type === 'group')
    return { ...own, children: await Promise.all(node.children.map((child) => describe(child, saved))) }
  const ids = [-1, 0, 1, 2, 3].slice(0, { grayscale: 2, rgb: 4, cmyk: 5 }[node.root.colorMode])
  const planes = Object.fromEntries(await Promise.all(ids.map(async (id) => [id, digest(await node.channel(id))])))
  return { ...own, planes, corner: [node.left, node.top], ...(node.text && { text: node.text.value }) }
}

async function furnish(doc) {
  const group = doc.addGroup({ name: 'Größe 層', opacity: 0.8 })
  const pixels = rgba(40, 30, (x, y) => [x * 6, y * 8, 90, 55 + x * 5])
  const layer = await group.addLayer({ name: 'Pixels', pixels, effects: { stroke: [{}, { size: 5 }] } })
  await layer.setMask(solid(30, 30, [200, 200, 200]))
  layer.translate(7, 9)
  const text = { value: 'Two (lines)\n\\ with 😀', style: { font: 'DejaVuSans', fontSize: 12 } }
  await group.addTextLayer({ text, fonts, left: 3, top: 40 })
  await doc.addLayer({ name: 'Hidden', pixels, visible: false })
  await doc.addLayer({ fill: { kind: 'solid' }, vectorMask: { subpaths: [box(50, 2, 60, 12)] } })
  await doc.addLayer({ adjustment: { kind: 'levels', master: { gamma: 1.2 } } })
  return doc
}

const created = (options) => async () => {
  const doc = create({ width: 64, height: 64, ...options })
  await doc.addLayer({ name: 'Paper', pixels: solid(64, 64, [240, 230, 220]) })
  return furnish(doc)
}

const cases = [
  ['an edited file', async () => furnish(await open(poster))],
  ['a transparent file', () => furnish(create({ width: 64, height: 64 }))],
  ['PSB', created(), { format: 'psb' }],
  ...['raw', 'zip', 'zip-prediction'].map((compression) => [compression, created(), { compression }]),
  ...[
    ['rgb', 16],
    ['rgb', 32],
    ['grayscale', 8],
    ['grayscale', 16],
    ['grayscale', 32],
    ['cmyk', 8],
    ['cmyk', 16],
  ].map(([colorMode, depth]) => [`${colorMode} at ${depth} bits`, created({ colorMode, depth })]),
]

for (const [name, make, options] of cases) {
  test(name, async () => {
    const [doc, path] = [await make(), join(folder, `${name}.${options?.format ?? 'psd'}`)]
    await doc.save(path, options)
    const saved = await open(path)
    const composite = await Promise.all(
      Array.from({ length: saved.channels }, async (_, index) => digest(await saved.channel(index))),
    )
    const read = JSON.parse(
      run(process.env.PYTHON ?? 'python3', fileURLToPath(new URL('read.py', import.meta.url)), path),
    )
    assert.deepEqual(read, {
      children: await Promise.all(doc.children.map((child) => describe(child, saved))),
      composite,
    })

    // ImageMagick's own conversion of CMYK is the plain product, as ours is when the profile is ignored.
    const toRgb = ['-background', 'white', '-alpha', 'remove', '-colorspace', 'sRGB', '-depth', '8', 'rgba:-']
    const isSame = (theirs, ours) =>
      theirs.length === ours.data.length && theirs.every((level, at) => Math.abs(level - ours.data[at]) <= 2)
    const plain = { icc: 'ignore', background: 'white' }
    assert.ok(isSame(run('convert', `${path}[0]`, ...toRgb), await doc.render(plain)), 'the composite is current')
    if (doc.depth === 32) return
    const labels = run('identify', '-format', '%l\n', path).toString().split('\n')
    const hidden = doc.childrenAtPath('Hidden')[0]
    const theirs = run('convert', `${path}[${labels.indexOf('Hidden')}]`, '-compose', 'over', ...toRgb)
    assert.ok(
      doc.colorMode === 'cmyk' ? theirs.length === 40 * 30 * 4 : isSame(theirs, await hidden.pixels(plain)),
      "a layer's pixels",
    )
  })
}

for (const depth of [8, 16]) {
  test(`ImageMagick reads the planes, the profile and the resolution of a CMYK TIFF of ${depth} bits`, async () => {
    const tagged = sharp({ create: { width: 1, height: 1, channels: 3, background: 'red' } }).withIccProfile('cmyk')
    const { icc } = await sharp(await tagged.jpeg().toBuffer()).metadata()
    const doc = await open(
      await (await created({ colorMode: 'cmyk', depth, iccProfile: icc, resolution: 300 })()).toBuffer(),
    )
    const path = join(folder, `inks-${depth}.tif`)
    writeFileSync(path, (await doc.export({ format: 'tiff', color: 'document' })).data)
    assert.equal(
      String(run('identify', '-format', '%[colorspace] %z %x %y %U', path)),
      `CMYK ${depth} 300 300 PixelsPerInch`,
    )
    assert.ok(run('convert', path, 'icc:-').equals(icc))
    const bytes = Uint8Array.from(run('convert', path, '-depth', String(depth), '-endian', 'LSB', 'cmyk:-'))
    const inks = depth === 8 ? bytes : new Uint16Array(bytes.buffer)
    for (const index of [0, 1, 2, 3]) {
      const { data } = await doc.channel(index)
      assert.ok(
        data.every((level, at) => inks[4 * at + index] === 2 ** depth - 1 - level),
        `plane ${index}`,
      )
    }
  })
}
