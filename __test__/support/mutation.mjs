import { create, open, thumbnail } from 'psd-napi'
import { FONTS } from './templates.mjs'
import { solid } from './tools.mjs'

const EXTREMES = [0, 1, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff, 0x7ff00000, 30_000]

/** A copy that is cut short or scrambled. Most changes fall near the start, where the records are. */
export function mutate(original, next) {
  const bytes = Buffer.from(original)
  const place = () => Math.floor(next() ** (1 + next.below(4)) * (bytes.length - 4))
  if (next() < 0.2) return bytes.subarray(0, next.below(bytes.length))
  for (let changes = 1 + next.below(next() < 0.5 ? 4 : 40); changes > 0; changes--) {
    const kind = next.below(4)
    if (kind === 0) bytes.writeUInt32BE(next.pick(EXTREMES), place())
    else if (kind === 1) bytes.copy(bytes, place(), ...((from) => [from, from + next.below(64)])(place()))
    else bytes[place()] = next.below(256)
  }
  return bytes
}

const ofKind = (doc, wanted) => doc.layers.find(({ kind }) => kind === wanted)

const EDITS = [
  (doc) => doc.render({ scale: 1.5, region: { left: 0, top: 0, width: 200, height: 200 }, ...FONTS }),
  (doc) => doc.children[0]?.export({ format: 'svg', ...FONTS }),
  (doc) => doc.export({ format: 'tiff', color: 'document', width: 200 }),
  (doc) => doc.assets()[0]?.export(),
  (doc) => doc.resize({ width: 100, ...FONTS }),
  (doc) => doc.crop({ left: 1, top: -1, width: 50, height: 50 }),
  (doc) => doc.layers[0]?.transform([0.5, 0.2, -0.2, 0.5, 3, 0], FONTS),
  (doc) => doc.children[0]?.rasterize(),
  (doc) => doc.children[0]?.copyTo(create({ width: 50, height: 50, colorMode: 'cmyk' })),
  (doc) => ofKind(doc, 'text')?.setText('New words', FONTS),
  (doc) => ofKind(doc, 'smart-object')?.replaceContents(solid(9, 9, [200, 30, 30])),
  (doc) => ofKind(doc, 'smart-object')?.setFilters([{ parameters: { kind: 'gaussian-blur', radius: 2 } }]),
]

/** Puts a file through every job, and through one export or edit. It lists the errors that no file should be able to cause. */
export async function survive(input, turn = 0) {
  const faults = []
  const attempt = async (work, refusals = []) => {
    try {
      return await work()
    } catch (error) {
      if (refusals.includes(error.constructor) && !/^Cannot read prop|is not (a function|iterable)/.test(error.message))
        return
      if (!error.code?.startsWith('ERR_PSD_') || error.code === 'ERR_PSD_INTERNAL') faults.push(String(error))
    }
  }
  await attempt(() => thumbnail(input, { width: 64, height: 64, format: 'jpeg' }))
  const doc = await attempt(() => open(input))
  if (!doc) return faults
  await attempt(() => doc.toJSON())
  await attempt(() => doc.render())
  await attempt(() => doc.layers[0]?.pixels({ width: 32 }))
  // An edit may not suit its layer, or may ask for a size that no file holds.
  await attempt(() => EDITS[turn % EDITS.length](doc), [TypeError, RangeError])
  await attempt(() => doc.toBuffer(), [RangeError])
  doc.close()
  return faults
}
