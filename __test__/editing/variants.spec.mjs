// A clone's render draws only what differs from an earlier one's. It has to be what a document of its own gives.
import { readFileSync } from 'node:fs'
import test from 'ava'
import { create, open } from 'psd-napi'
import { BLUE, RED, blackToWhite, paint, shape } from '../support/drawing.mjs'
import { psd } from '../support/psd.mjs'
import { box, near, pixel, poster, random, rgba, solid } from '../support/tools.mjs'

const patch = (left, top, more) => ({
  pixels: rgba(14, 12, (x, y) => [x * 18, y * 20, 90, 60 + x * 13]),
  left,
  top,
  ...more,
})

async function template() {
  const doc = create({ width: 160, height: 120 })
  await doc.addLayer({ fill: { kind: 'gradient', ramp: blackToWhite } })
  const groups = [
    {},
    { opacity: 0.6 },
    { blendMode: 'multiply' },
    { fillOpacity: 0.7 },
    { effects: { dropShadow: [{ size: 5 }], gradientOverlay: [{ opacity: 0.5 }] } },
  ]
  for (const [index, settings] of groups.entries()) {
    const [group, left] = [doc.addGroup(settings), 8 + 30 * index]
    await group.addLayer(patch(left, 10, { effects: { outerGlow: [{ size: 4 }] } }))
    await group.addLayer(shape(box(left, 30, left + 15, 44), { stroke: { width: 3, fill: paint(BLUE) } }))
    await group.addLayer(patch(left + 5, 34, { clipped: true, blendMode: 'screen' }))
    await group.addLayer(patch(left + 3, 16))
  }
  await doc.addLayer({ adjustment: { kind: 'invert' }, vectorMask: { subpaths: [box(0, 36, 50, 60)] } })
  return doc.toBuffer()
}

const EDITS = [
  (node) => (node.visible = !node.visible),
  (node) => (node.opacity = 0.4),
  (node) => (node.blendMode = 'difference'),
  (node) => (node.clipped = !node.clipped),
  (node) => (node.effects = { stroke: [{ size: 3 }] }),
  (node) => (node.blending = { ...node.blending, knockout: 'deep' }),
  (node) => node.translate(9, 47),
  (node) => node.remove(),
  (node) => node.moveTo(node.parent, 0),
  (node) => node.moveTo(node.root, 2),
  (node) => node.parent.addLayer(patch(70, 90)),
  (node) => node.setMask(solid(20, 20, [128, 128, 128]), { left: node.left, top: node.top }),
  (node) => (node.root.globalLight = { angle: 10, altitude: 30 }),
]

test('variants come out as documents of their own do, whatever is edited', async (t) => {
  const [bytes, next] = [await template(), random(5)]
  const shared = await open(bytes)
  for (let round = 0; round < 200; round++) {
    const steps = Array.from({ length: next.below(3) }, () => [EDITS[next.below(EDITS.length)], next()])
    const options = [{ depth: 16 }, { background: 'teal' }][next.below(12)]
    const drawn = async (doc) => {
      for (const [edit, share] of steps) await edit(doc.descendants()[Math.floor(share * doc.descendants().length)])
      return doc.render(options).finally(() => doc.close())
    }
    const [variant, own] = [await drawn(shared.clone()), await drawn(await open(bytes))]
    t.true(
      variant.data.every((level, at) => Math.abs(level - own.data[at]) <= 1),
      `${round}: ${steps}`,
    )
    t.deepEqual(variant.warnings, own.warnings)
  }
})

test('a variant reads only the rows that its edit touched, unless the limit leaves no room for a picture', async (t) => {
  const doc = create({ width: 400, height: 400 })
  const next = random(1)
  await doc.addLayer({ pixels: rgba(400, 400, () => [next.below(256), next.below(256), next.below(256), 255]) })
  await doc.addLayer({ pixels: solid(10, 10, RED) })
  const bytes = await doc.toBuffer()
  async function shareRead(limits) {
    let read = 0
    const source = {
      size: bytes.length,
      read: async (at, length) => ((read += length), bytes.subarray(at, at + length)),
    }
    const shared = await open(source, { limits })
    // The caller's own pixels are not the ones that are kept.
    ;(await shared.clone().render()).data.fill(0)
    const variant = shared.clone()
    variant.layers[0].translate(20, 0)
    read = 0
    const drawn = await variant.render()
    near(t, pixel(drawn, 25, 5), [...RED, 255], 0)
    t.is(pixel(drawn, 200, 200)[3], 255)
    return read / (3 * 400 * 400)
  }
  t.true((await shareRead()) < 0.2)
  t.true((await shareRead({ memory: 4e6 })) > 0.9)
})

test('every variant is told of damage in a part that no edit touched', async (t) => {
  const broken = { name: 'Broken', channels: { 0: Buffer.of(0, 0, 1), 1: Array(4).fill(1), 2: Array(4).fill(1) } }
  const shared = await open(psd({ width: 2, height: 2, layers: [broken] }))
  for (let round = 0; round < 2; round++) t.regex((await shared.clone().render()).warnings.join(), /Broken/)
})

test('a clone draws on after its template is closed', async (t) => {
  const shared = await open(readFileSync(poster))
  const [first, second] = [shared.clone(), shared.clone()]
  const { data } = await first.render()
  for (const doc of [first, shared]) doc.close()
  t.deepEqual((await second.render()).data, data)
})
