// Copies, crops and resizes documents, saves and reopens each, and holds its render against that of the original.
//   node conformance/edits.mjs FOLDER [--only copy|crop|resize] [--min PERCENT]
import { create, open } from 'psd-napi'
import { beyond, survey } from './survey.mjs'

async function reopened(doc) {
  const again = await open(await doc.toBuffer())
  return (await again.render().finally(() => again.close())).sharp()
}

const checks = {
  async copy(doc) {
    const other = create({ width: doc.width, height: doc.height })
    for (const node of doc.children.toReversed()) await node.copyTo(other)
    return beyond(1, await reopened(other).finally(() => other.close()), (await doc.render()).sharp())
  },
  async crop(doc) {
    const [left, width] = [doc.width / 5, doc.width / 2].map(Math.ceil)
    const [top, height] = [doc.height / 4, doc.height / 2].map(Math.ceil)
    const region = { left: Math.min(left, doc.width - width), top: Math.min(top, doc.height - height), width, height }
    const before = await doc.render({ region })
    await doc.crop(region)
    return beyond(1, await reopened(doc), before.sharp())
  },
  async resize(doc) {
    const before = await doc.render()
    await doc.resize({ width: Math.ceil(doc.width / 2) })
    return beyond(4, await reopened(doc), before.sharp().resize(doc.width, doc.height, { fit: 'fill' }))
  },
}

await survey(checks, (doc) => doc.children.length > 0)
