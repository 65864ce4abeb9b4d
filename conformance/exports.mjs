// Holds enlarged renders and SVG against Photoshop's composite, and small renders against full ones.
//   node conformance/exports.mjs FOLDER [--only scale|svg|small] [--min PERCENT]
import sharp from 'sharp'
import { beyond, mean, onWhite, survey } from './survey.mjs'

const fromComposite = async (doc, pipeline) => beyond(3, pipeline, (await doc.image()).sharp())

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

await survey(checks, (doc) => doc.hasComposite && doc.children.length > 0)
