// The documents that the benchmarks run on. Each is drawn from a seed once, and kept in the system's temporary folder.
import { existsSync, mkdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { create } from 'psd-napi'
import sharp from 'sharp'
import { box, poster, random, rgba } from '../__test__/support/tools.mjs'

export const folder = join(tmpdir(), 'psd-napi-bench')
const font = createRequire(import.meta.url).resolve('@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf')

/** Broad bands of colour under sensor grain, which no compression gains much on. */
function grain(next, width, height, depth, alphaAt = () => 1) {
  const full = depth === 16 ? 65_535 : 255
  const data = new (depth === 16 ? Uint16Array : Uint8Array)(width * height * 4)
  const tilt = [next(), next(), next()]
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (let c = 0; c < 3; c++)
        data[at++] = full * (0.1 + 0.8 * ((tilt[c] * x) / width + ((1 - tilt[c]) * y) / height) + 0.06 * next())
      data[at++] = full * alphaAt(x / width, y / height)
    }
  }
  return { width, height, data }
}

async function photograph(options, modes, alphaAt) {
  const next = random(1)
  const doc = create(options)
  for (const [index, blendMode] of modes.entries()) {
    await doc.addLayer({ blendMode, pixels: grain(next, doc.width, doc.height, doc.depth, index ? (x) => x : alphaAt) })
  }
  return doc
}

async function profile(name) {
  const blank = sharp({ create: { width: 1, height: 1, channels: 3, background: 'red' } }).withIccProfile(name)
  return (
    await sharp(
      await blank
        .toColourspace(name === 'cmyk' ? 'cmyk' : 'srgb')
        .tiff()
        .toBuffer(),
    ).metadata()
  ).icc
}

/** A long page of cards and headings, in sections. */
async function page(sections, effects) {
  const next = random(2)
  const doc = create({ width: 1920, height: sections * 200 })
  await doc.addLayer({ name: 'Paper', pixels: rgba(doc.width, doc.height, () => [250, 248, 244, 255]) })
  for (let section = 0; section < sections; section++) {
    const group = doc.addGroup({ name: `Section ${section}` })
    const place = (width, height) => ({
      left: next.below(doc.width - width),
      top: Math.min(doc.height - height, section * 190 + next.below(100)),
    })
    for (let card = 0; card < 10; card++) {
      const [width, height, tint] = [120 + next.below(660), 80 + next.below(380), [0, 1, 2].map(() => next.below(256))]
      const isRule = (x, y) => y % 40 < 10 && x > 20 && x < width * 0.6 && next() < 0.4
      const pixels = rgba(width, height, (x, y) => [
        ...(isRule(x, y) ? [40, 40, next.below(99)] : tint),
        Math.min(255, 64 * Math.min(x, y, width - x, height - y)),
      ])
      await group.addLayer({ name: `Card ${card}`, pixels, ...place(width, height), effects: effects?.(card) })
      if (card % 2)
        await group.addTextLayer({
          text: { value: `Heading ${section}.${card}`, style: { font: 'Arimo-Regular', fontSize: 40 } },
          fonts: [font],
          ...place(400, 60),
        })
    }
  }
  return doc
}

const shadow = { dropShadow: [{ size: 24, distance: 8 }] }
const styles = [
  { stroke: [{ size: 4 }] },
  { outerGlow: [{ size: 40 }] },
  { bevel: [{ size: 10 }] },
  { innerShadow: [{}], satin: [{}] },
  { gradientOverlay: [{ opacity: 0.3 }] },
]

/** A photograph of a product, whose artwork is bent, softened and shaded. Its layers have the small template's names. */
async function mockup() {
  const [doc, next] = [create({ width: 4000, height: 3000 }), random(3)]
  await doc.addLayer({ name: 'Photo', pixels: grain(next, 4000, 3000, 8) })
  const shirt = doc.addGroup({ name: 'Shirt' })
  await shirt.addSmartObject({
    name: 'Artwork',
    contents: grain(next, 1000, 1000, 8),
    bounds: { left: 2000, top: 800, right: 3400, bottom: 2200 },
    blendMode: 'multiply',
    warp: { style: 'bulge', bend: 12 },
    filters: [
      { parameters: { kind: 'gaussian-blur', radius: 1.5 } },
      { parameters: { kind: 'unsharp-mask', amount: 40, radius: 3 } },
    ],
  })
  await shirt.addLayer({
    name: 'Folds',
    pixels: grain(next, 1800, 2000, 8),
    left: 1800,
    top: 500,
    blendMode: 'soft-light',
  })
  for (const [place, name] of ['Headline', 'Details', 'Price'].entries()) {
    const text = { value: name, style: { font: 'Arimo-Regular', fontSize: name === 'Details' ? 70 : 240 } }
    await doc.addTextLayer({ name, text, fonts: [font], left: 200, top: 700 + 600 * place, effects: shadow })
  }
  return doc
}

const makers = {
  mockup,
  photo: () => photograph({ width: 6000, height: 4000 }, ['normal', 'multiply', 'overlay']),
  deep: () => photograph({ width: 4000, height: 3000, depth: 16 }, ['normal', 'multiply', 'overlay']),
  design: () => page(40),
  effects: () => page(10, (card) => ({ ...shadow, ...styles[card % styles.length] })),
  cmyk: async () =>
    photograph({ width: 4000, height: 3000, colorMode: 'cmyk', iccProfile: await profile('cmyk') }, ['normal']),
  p3: async () => photograph({ width: 4000, height: 3000, depth: 16, iccProfile: await profile('p3') }, ['normal']),
  cutout: () =>
    photograph({ width: 4000, height: 3000 }, ['normal'], (x, y) =>
      Math.min(1, Math.max(0, 9 - 20 * Math.hypot(x - 0.5, y - 0.5))),
    ),
  async huge() {
    const doc = create({ width: 30_000, height: 30_000, limits: { work: Infinity } })
    await doc.addLayer({
      fill: { kind: 'gradient', angle: 80, ramp: { colorStops: [{}, { color: { r: 255, g: 128 }, location: 1 }] } },
    })
    await doc.addLayer({ fill: { kind: 'solid' }, vectorMask: { subpaths: [box(5000, 5000, 20_000, 9000)] } })
    return doc
  },
}

/** The path of a workload's file. */
export async function workload(name) {
  if (name === 'poster') return poster
  const path = join(folder, `${name}.${name === 'huge' ? 'psb' : 'psd'}`)
  mkdirSync(folder, { recursive: true })
  if (!existsSync(path)) await (await makers[name]()).save(path, { format: path.slice(-3) })
  return path
}
