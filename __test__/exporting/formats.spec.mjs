// export() in each format, in the document's own colour, and as an animation.
import { writePsdBuffer } from 'ag-psd'
import test from 'ava'
import { create, open } from 'psd-napi'
import sharp from 'sharp'
import { BLUE, GREEN, layer, look, RED } from '../support/files.mjs'
import { psd } from '../support/psd.mjs'
import { near, solid } from '../support/tools.mjs'

const profileNamed = async (name) => {
  const tagged = await sharp({ create: { width: 1, height: 1, channels: 3, background: 'red' } })
    .withIccProfile(name)
    .jpeg()
    .toBuffer()
  return (await sharp(tagged).metadata()).icc
}
/** A file's own numbers. */
const numbersIn = async (file, space, depth = 'uchar') => {
  const bytes = await sharp(file, { ignoreIcc: true })
    .pipelineColourspace(space)
    .toColourspace(space)
    .raw({ depth })
    .toBuffer()
  return Array.from(depth === 'uchar' ? bytes : new Uint16Array(Uint8Array.from(bytes).buffer))
}

test('every node exports in every format, with its resolution', async (t) => {
  const doc = create({ width: 20, height: 16, resolution: 300 })
  const group = doc.addGroup()
  const square = await group.addLayer({ pixels: solid(8, 6, BLUE), left: 0, top: 0 })
  for (const format of ['png', 'jpeg', 'webp', 'avif', 'gif', 'tiff', 'svg']) {
    const { data, ...facts } = await square.export({ format, scale: 2 })
    t.like(facts, { format, width: 16, height: 12, left: 0, top: 0 })
    t.deepEqual(await look(data), { format: format === 'avif' ? 'heif' : format, width: 16, height: 12, color: BLUE })
    if (['png', 'jpeg', 'tiff'].includes(format)) t.is((await sharp(data).metadata()).density, 600, format)
  }
  t.like(await group.export(), { format: 'png', width: 8, warnings: [] })
  const flattened = await sharp((await doc.export({ format: 'jpg', quality: 100 })).data)
    .raw()
    .toBuffer()
  near(t, flattened.subarray(-3), [255, 255, 255], 2)
  await t.throwsAsync(doc.addGroup({ name: 'Bare' }).export(), {
    code: 'ERR_PSD_NOT_FOUND',
    message: /'Bare' has no pixels/,
  })
  await t.throwsAsync(doc.export({ format: 'bmp' }), { instanceOf: RangeError })
  await t.throwsAsync(create({ width: 17_000, height: 1 }).export({ format: 'webp' }), { code: 'ERR_PSD_UNSUPPORTED' })
})

test("a CMYK TIFF or JPEG has the document's own inks and profile", async (t) => {
  const [inks, icc] = [[10, 0, 200, 255], await profileNamed('cmyk')]
  const planes = inks.map((ink) => Array(64).fill(255 - ink))
  const doc = await open(psd({ width: 8, height: 8, mode: 'cmyk', planes, resources: { 1039: icc } }))
  for (const format of ['tiff', 'jpeg']) {
    const { data } = await doc.export({ format, color: 'document', quality: 100 })
    t.like(await sharp(data).metadata(), { format, space: 'cmyk', channels: 4, icc, density: 72 })
    near(t, (await numbersIn(data, 'cmyk')).slice(0, 4), inks, format === 'tiff' ? 0 : 1)
  }
  for (const format of ['png', 'webp', 'gif', 'svg']) {
    await t.throwsAsync(doc.export({ format, color: 'document' }), {
      code: 'ERR_PSD_UNSUPPORTED',
      message: /cannot hold the cmyk mode.*tiff or jpeg/,
    })
  }
})

test('a CMYK shape keeps its inks at any scale, and a JPEG has bare paper around it', async (t) => {
  const doc = create({ width: 8, height: 8, colorMode: 'cmyk' })
  const knots = [[0, 0], [8, 0], [8, 4], [0, 4]].map(([x, y]) => ({ anchor: { x, y } })) // prettier-ignore
  await doc.addLayer({ fill: { kind: 'solid', color: { cmyk: [0, 0, 0, 1] } }, vectorMask: { subpaths: [{ knots }] } })
  const tiff = await numbersIn((await doc.export({ format: 'tiff', color: 'document', scale: 4 })).data, 'cmyk')
  t.deepEqual([tiff.slice(0, 5), tiff.at(-1), tiff.length], [[0, 0, 0, 255, 255], 0, 32 * 32 * 5])
  const jpeg = await numbersIn((await doc.export({ format: 'jpeg', color: 'document', scale: 4 })).data, 'cmyk')
  near(t, [...jpeg.slice(0, 4), ...jpeg.slice(-4)], [0, 0, 0, 255, 0, 0, 0, 0], 1)
})

test('wide RGB and 16-bit grey keep their numbers', async (t) => {
  const icc = await profileNamed('p3')
  const wide = await open(psd({ planes: [[250], [3], [40]], resources: { 1039: icc } }))
  const deep = await open(psd({ depth: 16, planes: [[65_000], [3], [12_345]], resources: { 1039: icc } }))
  const grey = await open(psd({ mode: 'grayscale', depth: 16, planes: [[12_345]] }))
  for (const format of ['png', 'tiff']) {
    const [a, b, c] = await Promise.all(
      [wide, deep, grey].map(async (doc) => (await doc.export({ format, color: 'document' })).data),
    )
    t.deepEqual([(await sharp(a).metadata()).icc, await numbersIn(a, 'srgb')], [icc, [250, 3, 40]])
    t.deepEqual([(await sharp(b).metadata()).icc, await numbersIn(b, 'rgb16', 'ushort')], [icc, [65_000, 3, 12_345]])
    t.like(await sharp(c).metadata(), { space: 'grey16', channels: 1 })
    t.deepEqual(await numbersIn(c, 'grey16', 'ushort'), [12_345])
  }
  for (const format of ['webp', 'avif', 'jpeg']) {
    const { data, warnings } = await deep.export({ format, color: 'document', quality: 100 })
    t.deepEqual(
      [(await sharp(data).metadata()).icc, warnings],
      [icc, [`${format} holds 8 bits, so the samples are rounded`]],
    )
    near(t, await numbersIn(data, 'srgb'), [253, 0, 48], 3)
  }
})

test('Lab and 32-bit light go in a TIFF alone', async (t) => {
  const lab = await open(psd({ mode: 'lab', planes: [[138], [128 + 81], [128 + 70]] }))
  const light = await open(psd({ depth: 32, planes: [[4], [0.5], [0]] }))
  near(
    t,
    await sharp((await lab.export({ format: 'tiff', color: 'document' })).data)
      .raw()
      .toBuffer(),
    [255, 0, 0],
    12,
  )
  t.like(await sharp((await light.export({ format: 'tiff', color: 'document' })).data).metadata(), {
    depth: 'float',
    channels: 3,
  })
  for (const doc of [lab, light]) await t.throwsAsync(doc.export({ color: 'document' }), { message: /png cannot hold/ })
})

const state = (frame, enable, x = 0) => ({ frames: [frame], enable, offset: { x, y: 0 } })
const animation = writePsdBuffer({
  width: 30,
  height: 8,
  imageResources: {
    animations: {
      frames: [
        { id: 1, delay: 0.1 },
        { id: 2, delay: 0.5 },
        { id: 3, delay: 0.2 },
      ],
      animations: [{ id: 0, frames: [1, 2, 3], repeats: 3 }],
    },
  },
  children: [
    {
      name: 'Paper',
      imageData: solid(30, 8, GREEN),
      opacity: 0.6,
      animationFrames: [{ frames: [1, 2, 3], enable: true }],
    },
    layer('Ball', RED, { id: 7, animationFrames: [state(1, true), state(2, true, 15), state(3, false)] }),
  ],
})

test("withFrame gives a frame's visibility and places, and leaves the rest", async (t) => {
  const doc = await open(animation)
  t.like(
    [0, 1, 2].map((index) => doc.withFrame(index).layers[0]),
    [{ left: 0, visible: true }, { left: 15 }, { visible: false }],
  )
  t.is(doc.withFrame(1).layers[1].opacity, 0.6)
  t.is(doc.layers[0].left, 0)
  t.throws(() => doc.withFrame(3), { code: 'ERR_PSD_NOT_FOUND', message: /has 3/ })
})

test('an animation has its frames, delays and repeats', async (t) => {
  const doc = await open(animation)
  for (const format of ['gif', 'webp']) {
    const { data, width, height } = await doc.export({ format, animated: true })
    t.like(
      { width, height, ...(await sharp(data).metadata()) },
      { width: 30, height: 8, pages: 3, delay: [100, 500, 200], loop: 3 },
    )
    const corners = await Promise.all(
      [0, 1].map(async (page) => (await look(await sharp(data, { page }).png().toBuffer())).color),
    )
    t.deepEqual(corners, [RED, GREEN])
  }
  t.like(await doc.layers[0].export({ format: 'gif', animated: true, scale: 2 }), { width: 50, height: 16 })
  await t.throwsAsync(doc.export({ animated: true }), { instanceOf: RangeError })
  const still = await (await open(psd({}))).export({ format: 'gif', animated: true })
  t.regex(still.warnings.join(), /no frame animation/)
})
