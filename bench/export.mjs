// Asset export, and what a small render saves.
//
//   node bench/export.mjs
import benny from 'benny'
import { create, open } from 'psd-napi'
import { timed } from './measure.mjs'

const ICONS = 200
const SCALES = [1, 2, 3]

/** A star with rounded points. */
function star(x, y, radius, points) {
  const knots = Array.from({ length: 2 * points }, (_, index) => {
    const angle = (Math.PI * index) / points
    const reach = index % 2 ? radius * 0.8 : radius
    const at = (turn) => ({ x: x + reach * Math.sin(angle + turn), y: y - reach * Math.cos(angle + turn) })
    return { before: at(-1 / points), anchor: at(0), after: at(1 / points) }
  })
  return { subpaths: [{ knots }] }
}

const gradient = (from, to) => ({
  kind: 'gradient',
  angle: 90,
  ramp: { colorStops: [{ color: from }, { color: to, location: 1 }] },
})

async function iconSheet() {
  const doc = create({ width: 1280, height: 640 })
  for (let index = 0; index < ICONS; index++) {
    const [x, y] = [32 + 64 * (index % 20), 32 + 64 * Math.floor(index / 20)]
    const group = doc.addGroup({ name: SCALES.map((scale) => `${100 * scale}% icon-${index}@${scale}x.png`).join() })
    const fill = gradient(`hsl(${index * 7} 70% 40%)`, `hsl(${index * 7 + 40} 70% 60%)`)
    await group.addLayer({
      fill,
      vectorMask: star(x, y, 24, 5 + (index % 7)),
      effects: { dropShadow: [{ distance: 2, size: 3 }] },
    })
    await group.addLayer({
      fill: { kind: 'solid', color: 'white' },
      vectorMask: star(x, y, 10, 4),
      stroke: { width: 1 },
    })
  }
  return open(await doc.toBuffer())
}

const icons = await iconSheet()
const assets = icons.assets()
const cases = {
  'PNG at three scales, one by one': [
    assets.length,
    async () => {
      for (const asset of assets) await asset.export()
    },
  ],
  'PNG at three scales, all at once': [assets.length, () => Promise.all(assets.map((asset) => asset.export()))],
  'SVG, all at once': [ICONS, () => Promise.all(icons.groups.map((group) => group.export({ format: 'svg' })))],
}
await benny.suite(
  `${ICONS} icons`,
  ...Object.entries(cases).map(([name, [, work]]) => benny.add(name, async () => void (await work()), { maxTime: 2 })),
  benny.complete(({ results }) => {
    for (const { name, details } of results) {
      console.log(`  ${name}: ${(1000 * details.mean).toFixed(0)} ms for ${cases[name][0]} files`)
    }
  }),
)

const drawn = create({ width: 4000, height: 3000 })
await drawn.addLayer({
  fill: gradient('navy', 'tomato'),
  vectorMask: star(2000, 1500, 1400, 9),
  effects: {
    dropShadow: [{ distance: 30, size: 60 }],
    innerGlow: [{ size: 40 }],
    bevel: [{ size: 20 }],
    stroke: [{ size: 8 }],
  },
})
const poster = await open(await drawn.toBuffer())
const [full, small] = [await timed(() => poster.render()), await timed(() => poster.render({ width: 512 }))]
const onGrey = (pipeline) => pipeline.flatten({ background: 'grey' }).raw().toBuffer()
const ours = await onGrey((await poster.render({ width: 512 })).sharp())
const shrunk = await onGrey((await poster.render()).sharp().resize(512))
const error = ours.reduce((sum, level, at) => sum + (level - shrunk[at]) ** 2, 0) / ours.length
console.log(
  `\nA shape of 4000 by 3000 with four effects: ${full.toFixed(0)} ms, and ${small.toFixed(1)} ms at 512 pixels`,
)
console.log(
  `  ${(full / small).toFixed(1)} times as fast, at ${(10 * Math.log10(255 ** 2 / error)).toFixed(1)} dB from the full one shrunk by sharp`,
)
