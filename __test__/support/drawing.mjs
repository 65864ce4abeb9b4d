// Small scenes, and ways to read what is drawn of them.
import { create, open } from 'psd-napi'
import { counted, join, padded, pascal, rect, u8, u16, u32, unicode } from './psd.mjs'
import { faults } from './rules.mjs'
import { pixel, solid } from './tools.mjs'

export const [WHITE, BLACK, RED, BLUE] = [[255, 255, 255], [0, 0, 0], [255, 0, 0], [0, 0, 255]] // prettier-ignore
export const color = ([r, g, b]) => ({ r, g, b })
export const paint = (levels) => ({ kind: 'solid', color: color(levels) })
export const blackToWhite = {
  smoothness: 0,
  colorStops: [{ color: color(BLACK) }, { color: color(WHITE), location: 1 }],
}

export async function canvas(width, height, ...layers) {
  const doc = create({ width, height })
  for (const options of layers) await doc.addLayer(options)
  return doc
}

export const row = (bitmap, y, from, to, channel) =>
  Array.from({ length: to - from }, (_, x) => pixel(bitmap, from + x, y)[channel])

/** A red square from 20 to 40, on white. */
export async function styled(effects, fields) {
  const square = { pixels: solid(20, 20, RED), left: 20, top: 20, effects, ...fields }
  return (await canvas(60, 60, { pixels: solid(60, 60, WHITE) }, square)).render()
}

/** A `Patt` block with one grey pattern, a pixel high, whose id is 'tile'. */
export function patternBlock(levels, depth = 8) {
  const area = rect([0, 0, levels.length, 1])
  const plane = [u32(1), counted([u32(depth), area, u16(depth), u8(0), levels.map(depth === 8 ? u8 : u16)])]
  const planes = [u32(3), counted([area, u32(24), plane, plane, plane, Buffer.alloc(4 * 23)])]
  return padded(join(counted([u32(1), u32(3), u16(1), u16(levels.length), unicode('Tile'), pascal('tile'), planes])), 4)
}

/** Saved, held to Photoshop's rules, and opened again. */
export async function reopened(t, doc) {
  const bytes = await doc.toBuffer()
  t.deepEqual(faults(bytes), [])
  return open(bytes)
}

export const shape = (subpaths, more) => ({ fill: paint(RED), vectorMask: { subpaths: [subpaths].flat() }, ...more })
