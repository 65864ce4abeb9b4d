// Layer effects and paints, against cases worked by hand.
import test from 'ava'
import { openSync } from 'psd-napi'
import * as drawing from '../support/drawing.mjs'
import { flat, psd, u32 } from '../support/psd.mjs'
import { near, pixel, sameBytes, solid } from '../support/tools.mjs'

const { BLACK, BLUE, RED, WHITE, blackToWhite, canvas, color, paint, patternBlock, row, styled } = drawing

test('a shadow is the shape, moved and blurred by a tent', async (t) => {
  const shadow = { opacity: 1, angle: 180, distance: 5, size: 3 }
  // The tent's weights are 1, 2, 3, 2 and 1 ninths.
  const fade = [0, 1, 3, 6, 8, 9].map((ninths) => (255 * ninths) / 9)
  near(t, row(await styled({ dropShadow: [shadow] }), 30, 42, 48, 1), fade)
  near(t, row(await styled({ innerShadow: [shadow] }), 30, 22, 28, 0), fade)
  near(t, row(await styled({ dropShadow: [{ ...shadow, spread: 1 }] }), 30, 46, 50, 1), [0, 0, 255, 255], 4)
  t.deepEqual(pixel(await styled({ dropShadow: [shadow] }, { fillOpacity: 0 }), 30, 30), [...WHITE, 255])
  t.deepEqual(pixel(await styled({ dropShadow: [{ ...shadow, knockedOut: false }] }, { fillOpacity: 0 }), 30, 30), [
    ...BLACK,
    255,
  ])
  t.deepEqual(pixel(await styled({ enabled: false, dropShadow: [shadow] }), 42, 30), [...WHITE, 255])
})

test('a glow doubles the blur at its usual range', async (t) => {
  const glow = { color: color(BLACK), blendMode: 'normal', opacity: 1, size: 3 }
  near(t, row(await styled({ outerGlow: [glow] }), 30, 40, 43, 1), [85, 198, 255], 1.5)
  near(t, row(await styled({ innerGlow: [glow] }), 30, 20, 23, 0), [85, 198, 255], 1.5)
})

test('strokes lie outside, inside or on the edge, the first on top', async (t) => {
  const stroke = (position, size, levels = BLUE) => ({ position, size, fill: paint(levels) })
  for (const [position, reds] of Object.entries({
    outside: [0, 0, 255, 255],
    center: [255, 0, 0, 255],
    inside: [255, 255, 0, 0],
  })) {
    t.deepEqual(row(await styled({ stroke: [stroke(position, 2)] }), 30, 18, 22, 0), reds)
  }
  t.deepEqual(
    row(await styled({ stroke: [stroke('outside', 1), stroke('outside', 2, BLACK)] }), 30, 17, 20, 2),
    [255, 0, 255],
  )
})

test('a bevel is lit from the side of the light, and satin is the difference of two copies', async (t) => {
  const beveled = await styled({ bevel: [{ angle: 180, size: 4, highlightOpacity: 1, shadowOpacity: 1 }] })
  t.true(pixel(beveled, 20, 30)[1] > 200 && pixel(beveled, 39, 30)[0] < 50)
  t.deepEqual(pixel(beveled, 30, 30), [...RED, 255])
  const satin = await styled({ satin: [{ angle: 0, distance: 5, size: 0, opacity: 1, invert: false }] })
  t.deepEqual(
    [24, 25, 34, 35].map((x) => pixel(satin, x, 30)[0]),
    [0, 255, 255, 0],
  )
})

const bevel = (more) => ({
  angle: 180,
  altitude: 30,
  useGlobalLight: false,
  size: 7,
  highlightOpacity: 1,
  shadowOpacity: 1,
  ...more,
})
/** The share of white on ground that rises to the right by `slope`, lit from the left at 30 degrees. */
const highlight = (slope) => (255 * ((0.5 + slope * Math.cos(Math.PI / 6)) / Math.hypot(1, slope) - 0.5)) / 0.5

test('a precise glow falls evenly with the distance', async (t) => {
  const glow = { color: color(BLACK), blendMode: 'normal', opacity: 1, size: 4, technique: 'precise' }
  const drawn = await styled({ outerGlow: [glow] })
  near(t, row(drawn, 30, 40, 45, 1), [51, 102, 153, 204, 255], 1.5)
  t.deepEqual(drawn.warnings, [])
})

test('a chisel has one slope, which the range of a contour steepens', async (t) => {
  // It rises by a half over 8 pixels, times the size of 7.
  const chisel = { technique: 'chisel-hard' }
  const drawn = await styled({ bevel: [bevel(chisel)] })
  near(t, row(drawn, 30, 21, 26, 1), Array(5).fill(highlight(7 / 16)), 1.5)
  t.deepEqual(drawn.warnings, [])
  const steeper = await styled({ bevel: [bevel({ ...chisel, useContour: true, contourRange: 0.5 })] })
  near(t, row(steeper, 30, 21, 26, 1), Array(5).fill(highlight(7 / 8)), 1.5)
})

test('a stroke emboss lights the stroke alone', async (t) => {
  const embossed = bevel({ style: 'stroke-emboss', technique: 'chisel-hard' })
  const drawn = await styled({ bevel: [embossed], stroke: [{ position: 'outside', size: 4, fill: paint(BLUE) }] })
  near(t, row(drawn, 30, 17, 22, 1), [...Array(3).fill(highlight(7 / 16)), 0, 0], 1.5)
  t.deepEqual(pixel(await styled({ bevel: [embossed] }), 21, 30), [...RED, 255])
})

async function patterned(levels, depth, effects) {
  const file = { width: 40, height: 40, blocks: { Patt: patternBlock(levels, depth) } }
  const doc = openSync(psd({ ...file, layers: [{ channels: flat(RED, 1600) }] }))
  doc.layers[0].effects = effects
  return doc.render()
}
const tile = { id: 'tile', name: 'Tile' }

test("a bevel's texture is low where it is light", async (t) => {
  const falling = Array.from({ length: 40 }, (_, x) => 255 - 5 * x)
  const textured = bevel({ useTexture: true, texture: { pattern: tile, depth: 2, scale: 1 } })
  const drawn = await patterned(falling, 8, { bevel: [textured] })
  near(t, pixel(drawn, 20, 20)[1], highlight((7 * 2 * 5) / 255), 1.5)
  t.deepEqual(drawn.warnings, [])
})

test('the samples of a 16-bit pattern run to 32,768', async (t) => {
  const drawn = await patterned([0, 16384, 32768], 16, { patternOverlay: [{ pattern: { pattern: tile } }] })
  near(t, row(drawn, 0, 0, 3, 1), [0, 128, 255])
})

test('a shape burst runs across its stroke', async (t) => {
  const fill = { kind: 'gradient', style: 'shape-burst', ramp: blackToWhite }
  const drawn = await styled({ stroke: [{ position: 'inside', size: 4, fill }] })
  near(t, row(drawn, 30, 20, 24, 1), [51, 102, 153, 204], 1.5)
  t.deepEqual(drawn.warnings, [])
})

test("a noise gradient is a sum of sines from Park and Miller's generator", async (t) => {
  const [seed, roughness] = [12345, 0.5]
  let state = seed
  const four = () => Array.from({ length: 4 }, () => (state = (state * 16807) % 2147483647) / 2147483647)
  const waves = Array.from({ length: 51 }, () => [four(), four()])
  const height = (k) => (0.2 + 0.7 * roughness) ** (0.15 * k)
  const level = (place, c) =>
    waves.reduce(
      (sum, [a, b], k) => sum + height(k) * (0.5 - a[c]) * Math.sin(2 * Math.PI * (0.12 * 1.18 ** k * place + b[c])),
      0.5,
    )
  const noise = { seed, roughness, colorModel: 'rgb', restrictColors: false, min: [0, 0, 0, 0], max: [1, 1, 1, 1] }
  const fill = { kind: 'gradient', angle: 0, ramp: { kind: 'noise', noise } }
  const doc = await canvas(8, 8, { fill })
  const drawn = await doc.render()
  for (const c of [0, 1, 2]) {
    const expected = [0, 1, 2, 3, 4, 5, 6, 7].map((x) => 255 * Math.min(1, Math.max(0, level(x / 8, c))))
    near(t, row(drawn, 4, 0, 8, c), expected, 1.5)
  }
  t.deepEqual(drawn.warnings, [])
  doc.layers[0].fill = { ...fill, scale: 1.3 }
  t.regex((await doc.render()).warnings[0], /noise gradient/)
})

test('jitter scatters the colours of a glow, and says so', async (t) => {
  const glow = { ramp: blackToWhite, blendMode: 'normal', opacity: 1, size: 10 }
  const [plain, jittered] = await Promise.all([0, 0.5].map((jitter) => styled({ innerGlow: [{ ...glow, jitter }] })))
  const levels = (drawn) => new Set(Array.from({ length: 2 }, (_, y) => row(drawn, 22 + 15 * y, 29, 31, 1)).flat()).size
  t.deepEqual([levels(plain), levels(jittered) > 2], [1, true])
  t.regex(jittered.warnings[0], /grain/)
})

test("a newer Photoshop's kind of layer is named", async (t) => {
  const layers = [{ channels: flat(RED) }, { name: 'Haze', bounds: [0, 0, 0, 0], flags: 24, blocks: { Abcd: u32(0) } }]
  t.regex((await openSync(psd({ layers })).render()).warnings[0], /Haze.*not known.*Abcd/)
})

test('every effect gives the same pixels in any region', async (t) => {
  const points = [0, 255, 40].map((y, index) => ({ x: index * 127.5, y }))
  const contoured = { useContour: true, contour: { points }, antiAliasContour: true, soften: 2 }
  const burst = { kind: 'gradient', style: 'shape-burst', ramp: blackToWhite }
  const doc = await canvas(60, 60, { pixels: solid(30, 30, RED), left: 15, top: 15 })
  for (const style of ['inner', 'outer', 'emboss', 'pillow-emboss', 'stroke-emboss']) {
    for (const technique of ['smooth', 'chisel-hard', 'chisel-soft']) {
      doc.layers[0].effects = {
        bevel: [bevel({ style, technique, ...contoured, glossContour: { points }, antiAliasGloss: true })],
        outerGlow: [{ technique: 'precise', size: 9, contour: { points }, antiAlias: true }],
        stroke: [{ position: 'center', size: 5, fill: burst }],
      }
      const region = { left: 9, top: 17, width: 11, height: 3 }
      const expected = await (await doc.render()).sharp().extract(region).raw().toBuffer()
      t.true(sameBytes((await doc.render({ region })).data, expected), `${style}, ${technique}`)
    }
  }
})
