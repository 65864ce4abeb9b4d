// The stored composite in every mode, depth and compression, and its way to sRGB.
import test from 'ava'
import { open, openSync } from 'psd-napi'
import sharp from 'sharp'
import { COMPRESSIONS, flat, join, pascal, psd, u16, u32, u8, versionInfo } from '../support/psd.mjs'
import { near, pixel, random } from '../support/tools.mjs'

const image = async (fields, options) => (await open(psd(fields))).image(options)
const layers = [{ channels: flat([1, 2, 3]) }]
const photoshop = { 1057: versionInfo(true) }

for (const format of ['psd', 'psb']) {
  for (const depth of [1, 8, 16, 32]) {
    for (const compression of COMPRESSIONS) {
      test(`${format} at ${depth} bits, ${compression}: the samples come back`, async (t) => {
        const next = random(depth)
        const sample = () => (depth === 32 ? Math.fround(next() * 2) : next.below(2 ** depth))
        const planes = Array.from({ length: depth === 1 ? 1 : 3 }, () => Array.from({ length: 131 * 3 }, sample))
        const mode = depth === 1 ? 'bitmap' : 'rgb'
        const channels = { ...planes }
        const doc = await open(
          psd({ format, depth, compression, mode, width: 131, height: 3, planes, layers: [{ channels }] }),
        )
        t.like(doc, { format, depth, colorMode: mode, width: 131, height: 3 })
        for (const [index, plane] of planes.entries()) {
          const wanted = depth === 1 ? plane.map((bit) => (bit ? 0 : 255)) : plane
          t.deepEqual([...(await doc.channel(index)).data], wanted)
          t.deepEqual([...(await doc.layers[0].channel(index)).data], wanted)
        }
      })
    }
  }
}

test('each colour mode gives sRGB', async (t) => {
  const cases = [
    [{ mode: 'bitmap', depth: 1, planes: [[1]] }, [0, 0, 0]],
    [{ mode: 'grayscale', planes: [[77]] }, [77, 77, 77]],
    [{ mode: 'duotone', planes: [[77]] }, [77, 77, 77]],
    [{ mode: 'rgb', depth: 16, planes: [[257], [32896], [65535]] }, [1, 128, 255]],
    // Half of the light is level 188.
    [{ mode: 'rgb', depth: 32, planes: [[0.5], [0], [7]] }, [188, 0, 255]],
    // Stored inverted. Photoshop shows process magenta as #ec008c.
    [{ mode: 'cmyk', planes: [[255], [0], [255], [255]] }, [236, 2, 140]],
    // L 50 is level 119, and sRGB's red is Lab 54.29, 80.81, 69.89.
    [{ mode: 'lab', planes: [[128], [128], [128]] }, [119, 119, 119]],
    [{ mode: 'lab', depth: 16, planes: [[35579], [32768 + 20687], [32768 + 17892]] }, [255, 0, 0]],
    [{ mode: 'multichannel', planes: [[0], [255], [0]] }, [0, 255, 0]],
  ]
  for (const [fields, wanted] of cases) near(t, pixel(await image(fields)), [...wanted, 255], 2)
})

test('a palette has its transparent entry', async (t) => {
  const colorData = Buffer.alloc(768)
  colorData[5] = 10
  colorData[256 + 5] = 20
  colorData[512 + 5] = 30
  const { data } = await image({ mode: 'indexed', width: 2, planes: [[5, 9]], colorData, resources: { 1047: u16(9) } })
  t.deepEqual([...data.subarray(0, 4), data[7]], [10, 20, 30, 255, 0])
})

test('a duotone takes the colours that Photoshop lists for it, and a spot channel its ink', async (t) => {
  const red = Buffer.of(138, 128 + 81, 128 + 70)
  const resources = { 1066: [u16(1), u16(0), u16(256), Array(256).fill(red)] }
  near(t, pixel(await image({ mode: 'duotone', planes: [[9]], resources })), [255, 0, 0, 255], 4)
  const blueInk = { 1077: [u32(1), [0, 0, 0, 65535, 0, 0].map(u16), u8(2)] }
  t.deepEqual(pixel(await image({ mode: 'multichannel', planes: [[0]], resources: blueInk })), [0, 0, 255, 255])
})

test('an RGB profile converts as it does in sharp', async (t) => {
  const source = sharp(Buffer.of(190, 110, 70), { raw: { width: 1, height: 1, channels: 3 } })
  const png = await source.withIccProfile('p3').png().toBuffer()
  const stored = [...(await sharp(png, { ignoreIcc: true }).raw().toBuffer())]
  const { icc } = await sharp(png).metadata()
  const fields = { planes: stored.map((level) => [level]), resources: { 1039: icc } }
  near(t, pixel(await image(fields)), [190, 110, 70, 255], 2)
  t.deepEqual(pixel(await image(fields, { icc: 'ignore' })), [...stored, 255])
  t.deepEqual(openSync(psd(fields)).iccProfile, icc)
})

test('a CMYK profile converts as it does in Pillow', async (t) => {
  const blank = sharp({ create: { width: 1, height: 1, channels: 3, background: 'red' } })
  const { icc } = await sharp(await blank.withIccProfile('cmyk').toColourspace('cmyk').tiff().toBuffer()).metadata()
  const planes = [40, 150, 200, 20].map((ink) => [255 - ink])
  near(t, pixel(await image({ mode: 'cmyk', planes, resources: { 1039: icc } })), [192, 106, 63, 255], 2)
})

test('a broken profile costs a warning, and ignoring a profile multiplies ink by black', async (t) => {
  const fields = { mode: 'cmyk', planes: [[255], [128], [0], [128]], resources: { 1039: 'not a profile' } }
  t.regex((await image(fields)).warnings[0], /ICC profile/)
  near(t, pixel(await image(fields, { icc: 'ignore' })), [128, 64, 0, 255])
})

test('the white matte is undone in RGB, grey, CMYK and Lab', async (t) => {
  for (const [mode, color, white] of [
    ['rgb', [200, 100, 0], [255, 255, 255]],
    ['grayscale', [60], [255]],
    ['cmyk', [200, 100, 50, 220], [255, 255, 255, 255]],
    ['lab', [120, 150, 100], [255, 128, 128]],
  ]) {
    const matted = color.map((level, at) => [Math.round(0.8 * level + 0.2 * white[at])])
    const opaque = pixel(await image({ mode, planes: color.map((level) => [level]) }))
    near(t, pixel(await image({ mode, planes: [...matted, [204]] })), [...opaque.slice(0, 3), 204], 2)
  }
})

test('an extra channel is transparency only when the file says so', async (t) => {
  const planes = [[200], [200], [200], [100]]
  const alphaOf = async (fields) => pixel(await image({ planes, ...fields }))[3]
  t.is(await alphaOf({ layers, resources: photoshop, mergedAlpha: true }), 100)
  t.is(await alphaOf({ layers, resources: photoshop, blocks: { Mtrn: [] } }), 100)
  t.is(await alphaOf({ layers, resources: photoshop }), 255)
  t.is(await alphaOf({ layers, resources: { 1006: pascal('Alpha 1') } }), 255)
  t.is(await alphaOf({ resources: photoshop }), 100)
  t.is(await alphaOf({ resources: { 1053: u32(7) } }), 255)
  t.is(await alphaOf({ resources: { 1077: [u32(1), Buffer.alloc(12), u8(2)] } }), 255)
})

test('straight colour from a paint program is left as it is', async (t) => {
  t.deepEqual(pixel(await image({ planes: [[10], [200], [250], [100]], layers })), [10, 200, 250, 100])
})

test('a placeholder is never shown, whether or not the file admits to it', async (t) => {
  for (const fields of [
    { planes: [[9], [9], [9]], resources: { 1057: versionInfo(false) } },
    { planes: [[255], [255], [255]] },
    {},
  ]) {
    const doc = await open(psd({ layers, ...fields }))
    const picture = await doc.image()
    t.deepEqual([doc.hasComposite, picture.source, pixel(picture)], [false, 'layers', [1, 2, 3, 255]])
  }
  t.is((await image({ layers, planes: [[255], [255], [255]], resources: photoshop })).source, 'composite')
})

test('a render never reads the stored composite', async (t) => {
  t.deepEqual(pixel(await openSync(psd({ layers, planes: [[9], [8], [7]] })).render()), [1, 2, 3, 255])
})

test('region, size, background and depth', async (t) => {
  const ramp = Array.from({ length: 32 }, (_, at) => at)
  const fields = { width: 8, height: 4, planes: [ramp, ramp, ramp] }
  const part = await image(fields, { region: { left: 6, top: 2, width: 9, height: 1 } })
  t.like(part, { left: 6, top: 2, width: 2, height: 1, channels: 4, depth: 8, source: 'composite' })
  t.deepEqual([...part.data], [22, 22, 22, 255, 23, 23, 23, 255])
  t.like(await image(fields, { width: 4 }), { width: 4, height: 2 })
  t.like(await image(fields, { width: 100, height: 1 }), { width: 2, height: 1 })
  t.like(await image(fields, { width: 100 }), { width: 8, height: 4 })
  t.deepEqual((await image(fields, { depth: 16 })).data.subarray(4, 8), Uint16Array.of(257, 257, 257, 65535))
  near(t, pixel(await image(fields, { depth: 32 }), 1), [1 / 255, 1 / 255, 1 / 255, 1], 1e-6)
  await t.throwsAsync(image(fields, { region: { left: 8, top: 0, width: 1, height: 1 } }), { instanceOf: RangeError })

  const halfBlack = { planes: [[127], [127], [127], [128]] }
  for (const background of ['#f00', 'red', 'rgb(255, 0, 0)', { r: 255, g: 0, b: 0 }]) {
    near(t, pixel(await image(halfBlack, { background })), [127, 0, 0, 255])
  }
  await t.throwsAsync(image(halfBlack, { background: 'no colour' }), { instanceOf: RangeError })
})

test('a bitmap reaches sharp at each depth', async (t) => {
  for (const depth of [8, 16, 32]) {
    const png = await (
      await image({ depth: 16, planes: [[1000], [30000], [65535]] }, { depth })
    )
      .sharp()
      .png()
      .toBuffer()
    const words = await sharp(png).toColourspace('rgb16').raw({ depth: 'ushort' }).toBuffer()
    near(t, new Uint16Array(words.buffer, words.byteOffset, 3), [1000, 30000, 65535], depth === 8 ? 256 : 1)
  }
})

test('rows that overrun their width are cut, with a warning', async (t) => {
  const picture = await image({
    mode: 'grayscale',
    width: 2,
    channels: 1,
    composite: join(u16(1), u16(2), Buffer.of(0xfc, 50)),
  })
  t.deepEqual(pixel(picture, 1), [50, 50, 50, 255])
  t.regex(picture.warnings[0], /runs past its width \(at byte \d+\)/)
})
