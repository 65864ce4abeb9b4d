// How time and memory grow: each kind of work at its usual size and at ten times that, and the largest files.
//   node bench/scale.mjs
import { execFileSync } from 'node:child_process'
import { rmSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { create } from 'psd-napi'
import { flat, psd, u16 } from '../__test__/support/psd.mjs'
import { ag, box, rgba } from '../__test__/support/tools.mjs'
import { folder, workload } from './workloads.mjs'

/** Runs a script on a file in a new process, and gives its time and peak memory. */
function measure(script, path) {
  const program = `
    import { open, thumbnail } from 'psd-napi'
    import { peakMegabytes } from '${new URL('measure.mjs', import.meta.url)}'
    const [path, start] = [process.argv[1], performance.now()]
    ${script}
    console.log(Math.round(performance.now() - start), 'ms,', Math.round(peakMegabytes()), 'MB')`
  return execFileSync(process.execPath, ['--input-type=module', '-e', program, path], { encoding: 'utf8' }).trim()
}

async function drawn(size, layer) {
  const doc = create({ width: size, height: size })
  await doc.addLayer(layer)
  return doc.toBuffer()
}

const makers = {
  layers: [
    800,
    (count) =>
      psd({
        width: 32,
        height: 32,
        compression: 'rle',
        layers: Array(count).fill({ channels: flat([1, 2, 3, 99], 1024) }),
      }),
  ],
  'text runs': [
    2000,
    (count) => {
      const styleRuns = Array.from({ length: count }, (_, index) => ({
        length: 1,
        style: { fontSize: 10 + (index % 9) },
      }))
      return ag.writePsdBuffer({ width: 9, height: 9, children: [{ text: { text: 'x'.repeat(count), styleRuns } }] })
    },
  ],
  'path knots': [
    5000,
    (count) => {
      const knot = (_, index) => ({
        anchor: {
          x: 500 + 480 * Math.cos((index * 2 * Math.PI) / count),
          y: 500 + 480 * Math.sin((index * 2 * Math.PI) / count),
        },
      })
      return drawn(1000, {
        fill: { kind: 'solid' },
        stroke: { width: 5 },
        vectorMask: { subpaths: [{ knots: Array.from({ length: count }, knot) }] },
      })
    },
  ],
  pixels: [
    4e6,
    (count) =>
      drawn(Math.round(Math.sqrt(count)), { fill: { kind: 'gradient' }, effects: { innerShadow: [{ size: 20 }] } }),
  ],
}

const huge = await workload('huge')
const path = join(folder, 'scale.psd')
for (const [name, [usual, make]] of Object.entries(makers)) {
  for (const count of [usual, 10 * usual]) {
    writeFileSync(path, await make(count))
    console.log(
      `${count} ${name}: ${measure('const doc = await open(path); doc.toJSON(); await doc.render({ width: 512 })', path)}`,
    )
  }
}

const OPERATIONS = {
  'render at scale 2': 'await doc.render({ scale: 2 })',
  'SVG export': "await doc.export({ format: 'svg' })",
  resize: 'await doc.resize({ width: Math.round(0.7 * doc.width) })',
  crop: 'await doc.crop({ left: 9, top: 9, width: 300, height: 300 })',
  transform: 'await doc.groups[0].transform([0.8, 0.3, -0.3, 0.8, 0, 0])',
  rasterize: 'await doc.groups[0].rasterize()',
  copyTo: 'await doc.groups[0].copyTo(await open(path))',
  filters: "await doc.layers[0].setFilters([{ parameters: { kind: 'gaussian-blur', radius: 9 } }])",
}

/** A group of shapes with effects, under a smart object, all of which grow with the canvas. */
async function design(pixels) {
  const side = Math.round(Math.sqrt(pixels))
  const doc = create({ width: side, height: side })
  const group = doc.addGroup()
  for (let left = 0; left + 200 < side; left += 200) {
    for (let top = 0; top + 200 < side; top += 200) {
      const vectorMask = { subpaths: [box(left, top, left + 150, top + 150)] }
      await group.addLayer({ fill: { kind: 'gradient' }, vectorMask, effects: { dropShadow: [{ size: 9 }] } })
    }
  }
  await doc.addSmartObject({ contents: rgba(side >> 1, side >> 1, (x, y) => [x, y, x ^ y, 200]) })
  return doc.toBuffer()
}

for (const pixels of [1e6, 1e7]) {
  writeFileSync(path, await design(pixels))
  for (const [name, script] of Object.entries(OPERATIONS))
    console.log(`${name}, ${pixels} pixels: ${measure(`const doc = await open(path); ${script}`, path)}`)
}
console.log(`thumbnail of 30,000 x 30,000: ${measure('await thumbnail(path)', huge)}`)
for (const name of ['photo', 'design']) {
  console.log(
    `thumbnail of ${name} from its layers: ${measure("await thumbnail(path, { source: 'layers' })", await workload(name))}`,
  )
}

// A raw composite of zeros, which the file system need not store.
const start = psd({
  format: 'psb',
  width: 30_000,
  height: 30_000,
  depth: 16,
  composite: u16(0),
  layers: [{ bounds: [0, 0, 1, 1], channels: flat([1, 2, 3]) }],
})
writeFileSync(path, start)
truncateSync(path, start.length + 30_000 * 30_000 * 6)
console.log(
  `rename and save of 5.4 GB: ${measure("const doc = await open(path); doc.layers[0].name = 'Edited'; await doc.save(path)", path)}`,
)
rmSync(path)
