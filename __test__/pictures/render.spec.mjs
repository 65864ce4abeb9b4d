// Compositing, against the formulas of the W3C's compositing specification and cases worked by hand.
import test from 'ava'
import { configure, open, openSync } from 'psd-napi'
import { BLACK, BLUE, RED, WHITE, canvas, color, row } from '../support/drawing.mjs'
import { counted, descriptor, flat, group, i32, psd, u8, versionInfo } from '../support/psd.mjs'
import { ag, box, near, pixel, poster, rgba, sameBytes, solid } from '../support/tools.mjs'

const drawn = async (layers, more) =>
  pixel(await openSync(psd({ layers: layers.flat(), ...more })).render({ icc: 'ignore' }))
const layer = (levels, fields) => ({ channels: flat(levels), ...fields })

const unit = (value) => Math.min(1, Math.max(0, value))
const hardLight = (b, s) => (s <= 0.5 ? 2 * b * s : 1 - 2 * (1 - b) * (1 - s))
const [dodge, burn] = [(b, s) => unit(b / (1 - s)), (b, s) => 1 - unit((1 - b) / s)]
const SEPARABLE = {
  normal: (b, s) => s,
  darken: Math.min,
  multiply: (b, s) => b * s,
  'color-burn': burn,
  'linear-burn': (b, s) => b + s - 1,
  lighten: Math.max,
  screen: (b, s) => b + s - b * s,
  'color-dodge': dodge,
  'linear-dodge': (b, s) => b + s,
  overlay: (b, s) => hardLight(s, b),
  'soft-light': (b, s) =>
    b + (2 * s - 1) * (s <= 0.5 ? b * (1 - b) : (b <= 0.25 ? ((16 * b - 12) * b + 4) * b : Math.sqrt(b)) - b),
  'hard-light': hardLight,
  'vivid-light': (b, s) => (s <= 0.5 ? burn(b, 2 * s) : dodge(b, 2 * s - 1)),
  'linear-light': (b, s) => b + 2 * s - 1,
  'pin-light': (b, s) => (s <= 0.5 ? Math.min(b, 2 * s) : Math.max(b, 2 * s - 1)),
  'hard-mix': (b, s) => Number(b + s >= 1),
  difference: (b, s) => Math.abs(b - s),
  exclusion: (b, s) => b + s - 2 * b * s,
  subtract: (b, s) => b - s,
  divide: (b, s) => b / s,
}
const luma = ([r, g, b]) => 0.3 * r + 0.59 * g + 0.11 * b
const chroma = (levels) => Math.max(...levels) - Math.min(...levels)
const withLuma = (levels, other) => levels.map((level) => level + luma(other) - luma(levels))
const withChroma = (levels, other) =>
  levels.map((level) => ((level - Math.min(...levels)) * chroma(other)) / chroma(levels))
const WHOLE = {
  hue: (b, s) => withLuma(withChroma(s, b), b),
  saturation: (b, s) => withLuma(withChroma(b, s), b),
  color: (b, s) => withLuma(s, b),
  luminosity: withLuma,
  'darker-color': (b, s) => (luma(s) < luma(b) ? s : b),
  'lighter-color': (b, s) => (luma(s) > luma(b) ? s : b),
}

for (const blendMode of [...Object.keys(SEPARABLE), ...Object.keys(WHOLE)]) {
  test(`${blendMode} follows its formula`, async (t) => {
    const [below, above] = [[60, 130, 170], [150, 70, 110]] // prettier-ignore
    const blended =
      WHOLE[blendMode]?.(below, above) ??
      below.map((b, at) => 255 * unit(SEPARABLE[blendMode](b / 255, above[at] / 255)))
    const doc = await canvas(
      2,
      1,
      { pixels: solid(1, 1, below) },
      { pixels: solid(2, 1, above), blendMode, opacity: 0.8 },
    )
    const picture = await doc.render()
    near(t, pixel(picture), [...blended.map((level, at) => 0.8 * level + 0.2 * below[at]), 255], 1.5)
    // Over nothing, every mode is normal.
    near(t, pixel(picture, 1), [...above, 204])
  })
}

test('dissolve shows a share of the pixels whole, and says that it is approximate', async (t) => {
  const picture = await (
    await canvas(100, 100, { pixels: solid(100, 100, RED), blendMode: 'dissolve', opacity: 0.3 })
  ).render()
  const alphas = picture.data.filter((_, at) => at % 4 === 3)
  t.true(alphas.every((alpha) => alpha % 255 === 0))
  near(t, [alphas.filter(Boolean).length], [3000], 200)
  t.regex(picture.warnings[0], /dissolve/)
})

test('fill opacity differs from opacity in the special modes', async (t) => {
  const over = (fields) => drawn([layer([200, 200, 200]), layer([200, 200, 200], { blendMode: 'lddg', ...fields })])
  near(t, await over({ opacity: 128 }), [228, 228, 228, 255])
  near(t, await over({ blocks: { iOpa: u8(51) } }), [240, 240, 240, 255])
})

test('a pass-through group mixes with its backdrop, and an isolated one does not see it', async (t) => {
  const within = (fields) =>
    drawn([layer([200, 200, 200]), group('G', [layer([128, 128, 128], { blendMode: 'mul ' })], fields)])
  near(t, await within({}), [100, 100, 100, 255])
  near(t, await within({ opacity: 128 }), [150, 150, 150, 255])
  near(t, await within({ mode: 'norm' }), [128, 128, 128, 255])
  near(t, await within({ flags: 0x02 }), [200, 200, 200, 255])
})

test('clipped layers take the shape, opacity and visibility of their base', async (t) => {
  const clipped = layer(BLUE, { clipped: true })
  near(t, await drawn([layer([...RED, 128]), clipped]), [...BLUE, 128])
  near(t, await drawn([layer(RED, { opacity: 51 }), clipped]), [...BLUE, 51])
  near(t, await drawn([group('G', [layer([...RED, 128])]), clipped]), [...BLUE, 128])
  t.is((await drawn([layer(RED, { flags: 0x02 }), clipped]))[3], 0)
  const doc = await canvas(
    2,
    1,
    { pixels: solid(2, 1, RED) },
    { pixels: solid(1, 1, BLUE) },
    { adjustment: { kind: 'invert' }, clipped: true },
  )
  t.deepEqual([...(await doc.render()).data], [255, 255, 0, 255, ...RED, 255])
})

test('overlays cover clipped layers, unless only they blend as a group', async (t) => {
  const effects = { colorOverlay: [{ color: color(BLUE) }] }
  const doc = await canvas(1, 1, { pixels: solid(1, 1, WHITE), effects }, { pixels: solid(1, 1, RED), clipped: true })
  t.deepEqual(pixel(await doc.render()), [...BLUE, 255])
  doc.layers[1].blending = { interiorEffectsAsGroup: true, clippedLayersAsGroup: false }
  t.deepEqual(pixel(await doc.render()), [...RED, 255])
})

test('blending is in the mode and depth of the document', async (t) => {
  const inks = (levels, fields) => ({ channels: { ...levels.map((level) => [level]) }, ...fields })
  const cmyk = await drawn([inks([128, 255, 255, 255]), inks([128, 0, 255, 128], { blendMode: 'mul ' })], {
    mode: 'cmyk',
    planes: [[0], [0], [0], [0]],
  })
  near(t, cmyk, [32, 0, 128, 255])
  // Half of white on black is half the light, which is level 188.
  const deep = psd({ depth: 32, layers: [inks([0, 0, 0]), inks([1, 1, 1], { opacity: 128 })] })
  near(t, pixel(await openSync(deep).render()), [188, 188, 188, 255])
  const words = psd({ depth: 16, layers: [inks([1001, 2002, 3003])] })
  t.deepEqual(pixel(await openSync(words).render({ depth: 16 })), [1001, 2002, 3003, 65535])
})

test('masks have density and feather', async (t) => {
  const doc = await canvas(40, 1, { pixels: solid(200, 201, RED), left: -80, top: -100 })
  const [masked] = doc.layers
  await masked.setMask(solid(100, 201, WHITE), { left: -80, top: -100, density: 0.8 })
  t.deepEqual(row(await doc.render(), 0, 19, 21, 3), [255, 51])
  masked.mask = { density: 1, feather: 4 }
  // The normal distribution's tail, at 0.125, 1.125 and 2.125 deviations.
  const alphas = row(await doc.render(), 0, 20, 29, 3)
  near(t, [alphas[0], alphas[4], alphas[8]], [114.8, 33.2, 4.3], 2.5)
  masked.mask = { enabled: false }
  masked.vectorMask = { subpaths: [box(0, 0, 2.5, 1)] }
  // Nine of a pixel's seventeen columns of samples reach its middle.
  near(t, row(await doc.render(), 0, 1, 4, 3), [255, 135, 0])
})

test('knockout, Blend If and channel restrictions', async (t) => {
  const background = { channels: { 0: [0], 1: [255], 2: [0] } }
  const cutter = (depth) => layer(RED, { blocks: { knko: u8(depth), iOpa: u8(0) } })
  near(t, await drawn([background, layer(WHITE), group('G', [layer(BLUE), cutter(1)])]), [...WHITE, 255])
  near(t, await drawn([background, layer(WHITE), group('G', [layer(BLUE), cutter(2)])]), [0, 255, 0, 255])

  const doc = await canvas(
    3,
    1,
    { pixels: rgba(3, 1, (x) => [x * 100, x * 100, x * 100, 255]) },
    { pixels: solid(3, 1, [255, 0, 255]) },
  )
  doc.layers[0].blendIf = [{ backdrop: [50, 150, 255, 255] }]
  near(t, row(await doc.render(), 0, 0, 3, 0), [0, 178, 255])
  doc.layers[0].blending = { excludedChannels: [2] }
  t.deepEqual(pixel(await doc.render(), 1), [255, 0, 100, 255])
})

test('text from Photoshop CS6 on blends with a gamma', async (t) => {
  const written = ag.writePsdBuffer({ width: 1, height: 1, children: [{ text: { text: 'x' } }] })
  const layers = [
    layer(WHITE),
    layer([...BLACK, 128], { blocks: { TySh: openSync(written).layers[0].block('TySh').data } }),
  ]
  const by = (program) => ({ resources: { 1057: versionInfo(true, program) } })
  // 0.498 to the power of 1.45 is 0.364 of the light, which is level 162.
  near(t, await drawn(layers, by('Adobe Photoshop CS6')), [162, 162, 162, 255])
  near(t, await drawn(layers, by('Adobe Photoshop CS5')), [127, 127, 127, 255])
  const faded = [layers[0], { ...layers[1], channels: flat(BLACK), opacity: 128 }]
  near(t, await drawn(faded, by('Adobe Photoshop CS6')), [162, 162, 162, 255])
  near(
    t,
    pixel(await openSync(psd({ layers, ...by('Adobe Photoshop 2024') })).render({ textGamma: false })),
    [127, 127, 127, 255],
  )
})

test('gradients have five styles, midpoints and methods', async (t) => {
  const ramp = (last) => ({
    smoothness: 0,
    colorStops: [{ color: color(BLACK) }, { color: color(WHITE), location: 1, ...last }],
  })
  const at = async (x, y, settings) =>
    pixel(await (await canvas(100, 100, { fill: { kind: 'gradient', ramp: ramp(), ...settings } })).render(), x, y)[0]
  const places = {
    linear: 0.8,
    reflected: 0.6,
    radial: Math.hypot(0.6, 0.2),
    diamond: 0.8,
    angle: 1 - Math.atan2(10, -30) / (2 * Math.PI) - 0.5,
  }
  for (const [style, place] of Object.entries(places))
    near(t, [await at(80, 40, { style })], [255 * (style === 'angle' ? 1 - place : place)])
  near(
    t,
    [
      await at(20, 0, { reverse: true }),
      await at(0, 20, { angle: 90 }),
      await at(25, 0, { ramp: ramp({ midpoint: 0.25 }) }),
    ],
    [204, 204, 128],
  )
  // Half the light, and half of Oklab's lightness, which is an eighth of the light.
  near(t, [await at(50, 0, { interpolation: 'linear' }), await at(50, 0, { interpolation: 'perceptual' })], [188, 99])
})

test('each adjustment follows its formula', async (t) => {
  const source = [200, 100, 50]
  const swap = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((node) => [node >> 2, (node >> 1) & 1, node & 1])
  const cases = [
    [{ kind: 'invert' }, [55, 155, 205]],
    [{ kind: 'threshold', level: 125 }, WHITE],
    [{ kind: 'threshold', level: 126 }, BLACK],
    [{ kind: 'posterize', levels: 2 }, RED],
    [{ kind: 'levels', master: { inputBlack: 50, inputWhite: 200, gamma: 0.5 } }, [255, 28, 0]],
    [
      {
        kind: 'curves',
        channels: [
          [
            { input: 0, output: 255 },
            { input: 255, output: 0 },
          ],
        ],
      },
      [55, 100, 50],
    ],
    [{ kind: 'brightness-contrast', legacy: true, brightness: 20 }, [220, 120, 70]],
    [{ kind: 'exposure', exposure: -2.2 }, [100, 50, 25]],
    [{ kind: 'hue-saturation', master: { hue: 120 } }, [50, 200, 100]],
    [{ kind: 'hue-saturation', master: { saturation: -100 } }, [125, 125, 125]],
    [{ kind: 'vibrance' }, source],
    [
      { kind: 'color-balance', shadows: [-51, 0, 0], highlights: [51, 0, 0], preserveLuminosity: false },
      [248, 100, 50],
    ],
    [{ kind: 'black-and-white' }, [120, 120, 120]],
    [{ kind: 'photo-filter', color: color(BLACK), density: 50, preserveLuminosity: false }, [146, 71, 34]],
    [{ kind: 'channel-mixer', monochrome: true, rows: Array(4).fill({ weights: [50, 50, 0, 0] }) }, [150, 150, 150]],
    [{ kind: 'color-lookup', size: 2, table: swap }, [50, 100, 200]],
    [
      {
        kind: 'gradient-map',
        ramp: { smoothness: 0, colorStops: [{ color: color(BLACK) }, { color: color(BLUE), location: 1 }] },
      },
      [0, 0, 125],
    ],
    [{ kind: 'selective-color', absolute: true, reds: [50, 0, 0, 0] }, [150, 100, 50]],
  ]
  for (const [adjustment, wanted] of cases) {
    const doc = await canvas(1, 1, { pixels: solid(1, 1, [...source, 128]) }, { adjustment })
    near(t, pixel(await doc.render()), [...wanted, 128])
  }
})

test('a node is cropped to what it covers, and drawn even if hidden', async (t) => {
  const doc = await canvas(60, 60, { pixels: solid(10, 10, RED), left: -5, top: 20, visible: false })
  const [hidden] = doc.layers
  t.like(await hidden.render(), { left: -5, top: 20, width: 10, height: 10, source: 'layers' })
  hidden.effects = { stroke: [{ size: 3 }] }
  t.like(await hidden.render(), { left: -8, top: 17, width: 16, height: 16 })
  const clipped = await doc.addLayer({ pixels: solid(60, 60, BLUE), clipped: true })
  t.like(await clipped.render(), { left: 0, top: 20, width: 5, height: 10 })
  t.like(await doc.addGroup().render(), { width: 0, height: 0 })
})

test('an artboard has its frame and its background', async (t) => {
  const artboard = { rect: { left: 2, top: 0, right: 5, bottom: 1 }, backgroundType: 4, color: color(BLUE) }
  const children = [{ artboard, children: [{ left: 0, top: 0, imageData: solid(3, 1, RED) }] }]
  const doc = openSync(ag.writePsdBuffer({ width: 6, height: 1, children }))
  t.deepEqual([...(await doc.artboards[0].render()).data], [...RED, 255, ...BLUE, 255, ...BLUE, 255])
  t.deepEqual(row(await doc.render(), 0, 0, 6, 3), [0, 0, 255, 255, 255, 0])
})

test('an edit makes image() draw the layers, and a rename does not', async (t) => {
  const doc = await open(poster)
  doc.layers[0].name = 'Renamed'
  doc.layers[0].visible = true
  t.is((await doc.image({ width: 8 })).source, 'composite')
  doc.layers[0].visible = false
  t.is((await doc.image({ width: 8 })).source, 'layers')
})

test.serial('the result is the same for any threads and any region', async (t) => {
  const doc = await open(poster)
  doc.groups[0].effects = {
    dropShadow: [{ size: 21, spread: 0.5, distance: 30 }],
    bevel: [{ size: 9, soften: 2 }],
    stroke: [{}],
    satin: [{}],
  }
  doc.groups[0].vectorMask = { subpaths: [box(30.3, 40.6, 900.1, 570.5)], feather: 5.5 }
  configure({ threads: 1 })
  const [whole, small] = [await doc.render(), await doc.render({ width: 200 })]
  configure({ threads: 5 })
  t.true(sameBytes((await doc.render()).data, whole.data))
  t.true(sameBytes((await doc.render({ width: 200 })).data, small.data))
  for (const region of [
    { left: 611, top: 293, width: 77, height: 190 },
    { left: 0, top: 565, width: 960, height: 3 },
  ]) {
    t.true(sameBytes((await doc.render({ region })).data, await whole.sharp().extract(region).raw().toBuffer()))
  }
})

test("Photoshop 27's adjustments are named where they are not drawn", async (t) => {
  const warningsOf = async (blocks) =>
    (
      await openSync(psd({ layers: [layer(RED), { name: 'New', bounds: [0, 0, 0, 0], blocks }] })).render()
    ).warnings.join()
  const modern = { useLegacy: ['bool', u8(0)] }
  const light = { brightnessMode: ['enum', counted('brightnessMode'), counted('brightnessModeLight')] }
  const brit = Buffer.alloc(8)
  t.regex(await warningsOf({ vibA: descriptor({ ...modern, tint: ['long', i32(9)] }) }), /New.*temperature and tint/)
  t.regex(await warningsOf({ vibA: descriptor({ ...modern, vibrance: ['long', i32(9)] }) }), /New.*older Vibrance/)
  t.regex(await warningsOf({ brit, CgEd: descriptor({ ...modern, ...light }) }), /New.*of Light/)
  t.is(await warningsOf({ brit, CgEd: descriptor(modern) }), '')
})
