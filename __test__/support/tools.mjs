import { fileURLToPath } from 'node:url'
import agPsd from 'ag-psd'

export const poster = fileURLToPath(new URL('../../fixtures/poster.psd', import.meta.url))

agPsd.initializeCanvas(
  () => {},
  (width, height) => ({ width, height, data: new Uint8ClampedArray(width * height * 4) }),
)
export const ag = agPsd
export const agRead = (bytes) => ag.readPsd(bytes, { useImageData: true, skipThumbnail: true })

export function random(seed) {
  const next = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32
  return Object.assign(next, {
    below: (limit) => Math.floor(next() * limit),
    pick: (items) => items[next.below(items.length)],
  })
}

/** The pixel at a place on the canvas, which is clear outside the picture. */
export function pixel({ data, width, height = Infinity, left = 0, top = 0 }, x = 0, y = 0) {
  if (x < left || y < top || x >= left + width || y >= top + height) return [0, 0, 0, 0]
  const start = ((y - top) * width + x - left) * 4
  return [...data.subarray(start, start + 4)]
}

/** Compares numbers, or lists of them. */
export function near(t, actual, expected, tolerance = 1) {
  const [got, wanted] = [actual, expected].map((value) => (typeof value === 'number' ? [value] : Array.from(value)))
  const isNear = got.length === wanted.length && wanted.every((value, at) => Math.abs(got[at] - value) <= tolerance)
  t.true(isNear, isNear ? undefined : `${got.slice(0, 64)} is not within ${tolerance} of ${wanted.slice(0, 64)}`)
}

export function rgba(width, height, colorAt) {
  const data = new Uint8Array(width * height * 4)
  for (let at = 0; at < width * height; at++) data.set(colorAt(at % width, Math.floor(at / width)), at * 4)
  return { width, height, data }
}

export const solid = (width, height, [r, g, b, alpha = 255]) => rgba(width, height, () => [r, g, b, alpha])

export const box = (left, top, right, bottom, more) => ({
  knots: [
    { x: left, y: top },
    { x: right, y: top },
    { x: right, y: bottom },
    { x: left, y: bottom },
  ].map((anchor) => ({ anchor })),
  ...more,
})

/** A ByteSource that notes what is read from it. */
export function recording(bytes) {
  const reads = []
  const read = async (offset, length) => (reads.push(length), bytes.subarray(offset, offset + length))
  return { size: bytes.length, read, reads, total: () => reads.reduce((sum, length) => sum + length, 0) }
}

export const sameBytes = (a, b) =>
  Buffer.compare(
    Buffer.from(a.buffer, a.byteOffset, a.byteLength),
    Buffer.from(b.buffer, b.byteOffset, b.byteLength),
  ) === 0
