// A font of our own, with a square for each of two emoji: 😀 in layers, and 😁 as a picture.
import { i16, join, padded, u8, u16, u32, utf16 } from './psd.mjs'

const EM = 1000
const zeros = (count) => Buffer.alloc(count)
const rectangle = (right) =>
  padded(
    join([1, 0, 0, right, EM].map(i16), u16(3), u16(0), [1, 1, 1, 1].map(u8), [0, 0, right, 0, 0, EM, 0, -EM].map(i16)),
    4,
  )

/** The first is red with its left half blue. `png` is the second, and is `side` pixels to the em. */
export function colorFont(png, side) {
  // Nothing, the two emoji, and then the first one's two layers.
  const glyphs = [zeros(0), zeros(0), zeros(0), rectangle(EM), rectangle(EM / 2)]
  const starts = (parts, first = 0) => parts.reduce((all, { length }) => [...all, all.at(-1) + length], [first])
  const pictures = glyphs.map((_, index) => (index === 2 ? join(zeros(4), 'png ', png) : zeros(0)))
  const name = utf16('Squares')
  const tables = {
    COLR: [u16(0), u16(1), u32(14), u32(20), u16(2), [1, 0, 2, 3, 0, 4, 1].map(u16)],
    CPAL: [[0, 2, 1, 2].map(u16), u32(14), u16(0), [0, 0, 255, 255, 255, 0, 0, 255].map(u8)],
    cmap: [[0, 1, 3, 10].map(u16), u32(12), u16(12), u16(0), [28, 0, 1, 0x1f600, 0x1f601, 1].map(u32)],
    glyf: glyphs,
    head: [[1 << 16, 0, 0, 0x5f0f3cf5].map(u32), u16(0), u16(EM), zeros(16), [0, 0, EM, EM, 0, 0, 0, 1, 0].map(i16)],
    hhea: [u32(1 << 16), i16(EM), zeros(28), u16(1)],
    hmtx: [u16(EM), zeros(2 * glyphs.length)],
    loca: starts(glyphs).map(u32),
    maxp: [u32(1 << 16), [glyphs.length, 4, 1].map(u16), zeros(22)],
    name: [[0, 1, 18, 3, 1, 0x409, 6, name.length, 0].map(u16), name],
    sbix: [
      u16(1),
      u16(1),
      u32(1),
      u32(12),
      u16(side),
      u16(72),
      starts(pictures, 8 + 4 * glyphs.length).map(u32),
      pictures,
    ],
  }
  const bodies = Object.values(tables).map((parts) => padded(join(parts), 4))
  const offsets = starts(bodies, 12 + 16 * bodies.length)
  const records = Object.keys(tables).map((tag, index) => [tag, [0, offsets[index], bodies[index].length].map(u32)])
  return join(u32(1 << 16), u16(bodies.length), zeros(6), records, bodies)
}
