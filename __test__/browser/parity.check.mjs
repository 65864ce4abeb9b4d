// The same calls give the same results in the addon and in the browser.
import assert from 'node:assert/strict'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, test } from 'node:test'
import * as addon from 'psd-napi'
import sharp from 'sharp'
import { fromBase64, inWorkers, largestDifference, startBrowser } from '../support/browser.mjs'
import { filesIn, noise, root } from '../support/files.mjs'
import { agRead, poster } from '../support/tools.mjs'

const site = await startBrowser()
after(() => site.close())

/** A pixel that is all but clear shows nothing of its colour. */
const shown = (data) => data.map((level, at) => (at % 4 === 3 ? level : Math.round((level * data[at | 3]) / 255)))

async function read(library, input) {
  try {
    const doc = await library.open(input)
    const { data, ...facts } = await doc.render()
    const told = { ...facts, tree: doc.toJSON(), documentWarnings: doc.warnings }
    doc.close()
    // The two maths libraries may differ in a last digit.
    return {
      data,
      facts: JSON.stringify(told, (_, value) => (typeof value === 'number' ? +value.toPrecision(6) : value)),
    }
  } catch (error) {
    return { data: new Uint8Array(), facts: `${error.code}: ${error.message}` }
  }
}

for (const folder of [join(root, 'fixtures'), join(root, '../shared/designs')]) {
  test(`the files in ${folder} read alike, and render within one level`, { skip: !existsSync(folder) }, async () => {
    const page = await site.page()
    await page.evaluate(`void (globalThis.read = ${read})`)
    const [files, faults] = [filesIn(folder).filter((name) => /\.ps[db]$/i.test(name)), []]
    for (const file of files) {
      const [theirs, ours] = await Promise.all([
        read(addon, join(folder, file)),
        page.evaluate(
          async (url) => {
            const { data, facts } = await read(psd, await blobAt(url))
            return { data: base64(data), facts }
          },
          site.urlOf(join(folder, file)),
        ),
      ])
      const levels = largestDifference(fromBase64(ours.data), theirs.data)
      if (ours.facts !== theirs.facts) faults.push(`${file} reads otherwise: ${ours.facts.slice(0, 200)}`)
      else if (levels > 1) faults.push(`${file} is ${levels} levels off`)
    }
    assert.deepEqual(faults, [])
    assert.ok(files.length >= 6)
  })
}

/** Every kind of edit, instant ones among those that are under way. It runs on both hosts. */
async function edit(library, { file, font, png, photo }) {
  const [doc, fonts] = [await library.open(file), { fonts: [font], fallback: 'Arimo-Bold', systemFonts: false }]
  const [sun] = doc.childrenAtPath('Sky/Sun')
  sun.opacity = 0.6
  const pixels = { width: 200, height: 150, data: photo }
  const adding = doc.addLayer({ name: 'Photo', pixels, left: 20, top: 30 })
  for (let step = 0; step < 5; step++) {
    await new Promise((resolve) => setTimeout(resolve, 1))
    sun.translate(1, 2)
  }
  const added = await adding
  added.moveTo(doc.addGroup({ name: 'Group', effects: { dropShadow: [{ size: 9 }] } }))
  await added.setMask(pixels)
  const logo = await doc.addSmartObject({
    name: 'Logo',
    contents: png,
    bounds: { left: 300, top: 40, right: 460, bottom: 160 },
  })
  await logo.setFilters([{ parameters: { kind: 'gaussian-blur', radius: 2 } }])
  await logo.transform([0.9, 0.2, -0.2, 0.9, 10, 0])
  await doc.fill({ Title: 'After dark' }, fonts)
  await doc.addTextLayer({
    text: { value: 'fin', style: { font: 'Arimo-Bold', fontSize: 50 } },
    left: 9,
    top: 60,
    ...fonts,
  })
  for (let step = 0; step < 600; step++) added.name = `Photo ${step}`
  doc.addLayerComp({ name: 'Before' })
  sun.visible = false

  const other = library.create({ width: 500, height: 300, colorMode: 'cmyk' })
  for (const node of [added, logo, sun]) await node.copyTo(other)
  await other.addSmartObject({
    contents: doc.withComp('Before'),
    bounds: { left: 0, top: 150, right: 200, bottom: 290 },
  })
  await other.resize({ width: 400 })
  await other.crop({ left: 5, top: 5, width: 380, height: 220 })
  await other.children[0].rasterize()
  const clone = doc.clone()
  doc.close()
  return [await clone.toBuffer(), await other.toBuffer({ format: 'psb', compression: 'zip' })]
}

const inputs = {
  file: readFileSync(poster),
  font: readFileSync(join(root, 'node_modules/@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf')),
  png: await sharp(noise(160, 120, 2).data, { raw: { width: 160, height: 120, channels: 4 } })
    .withDensity(144)
    .png()
    .toBuffer(),
  photo: Buffer.from(noise(200, 150, 1).data),
}

for (const [kind, line] of Object.entries({ can: '', cannot: 'delete WebAssembly.Suspending' })) {
  test(`edited files are saved and reopened as the addon's are, where a module ${kind} be suspended`, async () => {
    const page = await site.page('/', (blank) => inWorkers(blank, line))
    await page.evaluate(`void (globalThis.edit = ${edit})`)
    const saved = await page.evaluate(
      async (encoded) => {
        const given = Object.fromEntries(encoded.map(([name, text]) => [name, Uint8Array.fromBase64(text)]))
        const { file } = given
        given.file = { size: file.length, read: async (offset, length) => file.subarray(offset, offset + length) }
        const reopen = async (bytes) => [bytes, (await (await psd.open(bytes)).render()).data].map(base64)
        return Promise.all((await edit(psd, given)).map(reopen))
      },
      Object.entries(inputs).map(([name, bytes]) => [name, bytes.toString('base64')]),
    )
    for (const [index, bytes] of (await edit(addon, inputs)).entries()) {
      const [file, rendered] = saved[index].map(fromBase64)
      const [ours, theirs] = [addon.openSync(file), addon.openSync(bytes)]
      const outline = (doc) =>
        doc
          .descendants()
          .map((it) => [it.path, it.kind, it.left, it.bottom, it.text?.value, it.smartObject?.resolution])
      assert.deepEqual(outline(ours), outline(theirs))
      assert.ok(largestDifference(shown(rendered), shown((await theirs.render()).data)) <= 1)
      assert.ok(largestDifference(shown((await ours.image()).data), shown((await theirs.image()).data)) <= 1)
    }
    assert.ok(agRead(fromBase64(saved[0][0])).children.some(({ name }) => name === 'Logo'))
  })
}

test('an unedited file is saved byte for byte', async () => {
  const page = await site.page()
  const saved = await page.evaluate(async () =>
    base64(await psd.openSync(await bytesAt('/fixtures/poster.psd')).toBuffer()),
  )
  assert.ok(fromBase64(saved).equals(inputs.file))
})

test("thumbnails and exports have the addon's sizes and pixels", async () => {
  const page = await site.page()
  const boxes = ['inside', 'outside', 'contain', 'cover', 'fill'].map((fit) => ({
    width: 120,
    height: 200,
    fit,
    background: 'navy',
  }))
  const cases = [
    ...boxes.map((box) => ({ ...box, format: 'png' })),
    { format: 'jpeg' },
    {},
    { source: 'embedded', width: 64, format: 'png' },
  ]
  const mean = (a, b) => a.reduce((sum, level, at) => sum + Math.abs(level - b[at]), 0) / a.length
  const pixelsOf = (file) => sharp(file).ensureAlpha().raw().toBuffer()
  for (const options of cases) {
    const { data, ...ours } = await page.evaluate(async (given) => {
      const made = await psd.thumbnail(await blobAt('/fixtures/poster.psd'), given)
      return { ...made, data: base64(made.data) }
    }, options)
    const { data: wanted, ...theirs } = await addon.thumbnail(poster, options)
    assert.deepEqual(ours, theirs)
    assert.equal((await sharp(fromBase64(data)).metadata()).format, theirs.format)
    assert.ok(mean(await pixelsOf(fromBase64(data)), await pixelsOf(wanted)) < 3, JSON.stringify(options))
  }
  const [sun] = addon.openSync(poster).childrenAtPath('Sky/Sun')
  for (const options of [{ scale: 2 }, { format: 'svg' }, { format: 'tiff', color: 'document' }]) {
    const file = await page.evaluate(async (given) => {
      const doc = await psd.open(await blobAt('/fixtures/poster.psd'))
      return base64((await doc.childrenAtPath('Sky/Sun')[0].export(given)).data)
    }, options)
    const levels = largestDifference(await pixelsOf(fromBase64(file)), await pixelsOf((await sun.export(options)).data))
    assert.ok(levels <= 1, `${JSON.stringify(options)} is ${levels} levels off`)
  }
})
