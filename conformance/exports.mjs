// Holds enlarged renders and SVG against Photoshop's composite, and small renders against full ones.
//   node conformance/exports.mjs FOLDER [--only scale|svg|small] [--min PERCENT]
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { open } from 'psd-napi'
import sharp from 'sharp'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, min: { type: 'string', default: '0' } },
})
const [folder, filter = ''] = positionals
const onWhite = (pipeline) => pipeline.flatten({ background: 'white' }).removeAlpha().raw().toBuffer()
const mean = (a, b, measure) => a.reduce((sum, level, at) => sum + measure(level - b[at]), 0) / a.length

async function fromComposite(doc, pipeline) {
  const error = mean(await onWhite(pipeline), await onWhite((await doc.image()).sharp()), Math.abs)
  return error > 3 && `a mean of ${error.toFixed(1)} levels`
}

/** Each gives its fault, or false, or `undefined` where it does not apply. */
const checks = {
  scale: async (doc) => fromComposite(doc, (await doc.render({ scale: 2 })).sharp().resize(doc.width, doc.height)),
  svg: async (doc) =>
    fromComposite(doc, sharp((await doc.export({ format: 'svg' })).data, { limitInputPixels: false })),
  async small(doc) {
    if (doc.width * doc.height < 2 ** 20) return undefined
    const small = await doc.render({ width: Math.round(doc.width / 8) })
    const shrunk = (await doc.render()).sharp().resize(small.width, small.height, { fit: 'fill' })
    const error = mean(await onWhite(small.sharp()), await onWhite(shrunk), (difference) => difference ** 2)
    const decibels = 10 * Math.log10(255 ** 2 / error)
    return decibels < 40 && `${decibels.toFixed(1)} dB`
  },
}

const files = readdirSync(folder, { recursive: true }).filter(
  (name) => /\.ps[db]$/i.test(name) && name.includes(filter),
)
for (const [name, check] of Object.entries(checks).filter(([key]) => key === (values.only ?? key))) {
  let [passed, total] = [0, 0]
  for (const file of files.toSorted()) {
    const doc = await open(join(folder, file)).catch(() => undefined)
    const applies = doc?.colorMode === 'rgb' && doc.hasComposite && doc.children.length > 0
    const fault = applies ? await check(doc).catch((error) => error.message) : undefined
    doc?.close()
    if (fault) console.log(`FAIL  ${name}  ${file}: ${fault}`)
    total += Number(fault !== undefined)
    passed += Number(fault === false)
  }
  console.log(`${name}: ${passed} of ${total} (${((100 * passed) / total).toFixed(1)}%)`)
  if ((100 * passed) / total < Number(values.min)) process.exitCode = 1
}
