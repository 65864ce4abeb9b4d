// Seeded sequences of edits. What is saved is held against a model of plain objects, and against Photoshop's rules.
import test from 'ava'
import { create, open } from 'psd-napi'
import { FONTS } from '../support/templates.mjs'
import { box, near, pixel, random, rgba } from '../support/tools.mjs'
import { COMPRESSIONS, flat, psd } from '../support/psd.mjs'
import { faults } from '../support/rules.mjs'

const reopened = async (doc, options) => open(await doc.toBuffer(options), { strict: true })

const withoutNodes = (entry) => ({ ...entry, node: undefined, children: entry.children?.map(withoutNodes) })

function mirrored(pixels) {
  const { width, height, left, top } = pixels
  return { ...rgba(width, height, (x, y) => pixel(pixels, left + width - 1 - x, top + y)), left: 16 - left - width }
}

/** Makes a random edit to the document, and the same one to a model of plain objects. */
async function editBoth(doc, model, next) {
  const entries = (entry) => [entry, ...(entry.children ?? []).flatMap(entries)]
  const all = entries(model)
  const [entry, parent] = [next.pick(all.slice(1)), next.pick(all.filter(({ children }) => children))]
  const detach = () => all.forEach((above) => (above.children &&= above.children.filter((child) => child !== entry)))
  const attach = (child, place) => {
    const index = next.below(parent.children.length + 1)
    parent.children.splice(index, 0, child)
    return place(index)
  }
  const newPixels = () => ({
    ...rgba(1 + next.below(9), 1 + next.below(9), () => [0, 0, 0, 1].map((least) => least + next.below(256 - least))),
    left: next.below(20) - 5,
    top: next.below(20) - 5,
  })
  const fresh = { name: `New ${next.below(99)}`, visible: true, opacity: 1 }
  const choice = entry ? next.below(13) : next.below(2)
  if (choice === 0) {
    const added = { ...fresh, children: [] }
    added.node = attach(added, (index) => parent.node.addGroup({ ...fresh, index }))
  } else if (choice < 3) {
    const added = { ...fresh, pixels: newPixels() }
    added.node = await attach(added, (index) => parent.node.addLayer({ ...fresh, index, pixels: added.pixels }))
  } else if (choice === 3) {
    const change = { name: next.pick(['(a)\\', '層', '😀', '']), visible: next() < 0.8, opacity: next.below(256) / 255 }
    for (const target of [entry, entry.node]) Object.assign(target, change)
  } else if (choice === 4 && !entries(entry).includes(parent)) {
    detach()
    attach(entry, (index) => entry.node.moveTo(parent.node, index))
  } else if (choice === 5) {
    for (const { pixels } of entries(entry))
      if (pixels) Object.assign(pixels, { left: pixels.left + 3, top: pixels.top - 2 })
    entry.node.translate(3, -2)
  } else if (choice === 6 && entry.pixels) {
    await entry.node.setPixels((entry.pixels = newPixels()))
  } else if (choice === 7) {
    Object.assign(entry.node, {
      effects: { dropShadow: [{ size: next.below(9) }] },
      vectorMask: { subpaths: [box(0, 0, next.below(16), 16)] },
    })
  } else if (choice === 8 && next() < 0.4) {
    detach()
    entry.node.remove()
  } else if (choice === 9 && all.length < 30) {
    const copy = structuredClone(withoutNodes(entry))
    const made = await attach(copy, (index) => entry.node.copyTo(parent.node, index))
    made.subtree().forEach((node, at) => (entries(copy)[at].node = node))
  } else if (choice === 10) {
    for (const { pixels } of entries(entry)) if (pixels) Object.assign(pixels, mirrored(pixels))
    await entry.node.transform([-1, 0, 0, 1, 16, 0])
  } else if (choice === 11) {
    for (const { pixels } of all) if (pixels) Object.assign(pixels, { left: pixels.left - 1, top: pixels.top + 2 })
    await doc.crop({ left: 1, top: -2, width: 16, height: 16 })
  } else if (choice === 12) {
    const added = { ...fresh, pixels: newPixels() }
    const { left, top } = added.pixels
    added.node = await attach(added, (index) =>
      parent.node.addSmartObject({ ...fresh, index, contents: added.pixels, left, top }),
    )
    if (next() < 0.5) await added.node.rasterize()
    // Drawing premultiplies, which costs faint pixels their exact colour.
    added.pixels = { ...(await added.node.pixels()) }
  }
}

const saveOptions = (next) => ({
  format: next.pick(['psd', 'psb']),
  compression: next.pick([undefined, ...COMPRESSIONS]),
})

test('random edits survive a save', async (t) => {
  for (let seed = 1; seed <= 25; seed++) {
    const next = random(seed * 7919)
    const doc = create({ width: 16, height: 16, depth: next.pick([8, 16]) })
    const model = { node: doc, children: [] }
    for (let step = 0; step < 40; step++) await editBoth(doc, model, next)
    const saved = await reopened(doc, saveOptions(next))
    t.deepEqual(faults(await saved.toBuffer()), [])
    const compare = async (node, { children, pixels, name, visible, opacity }) => {
      if (node !== saved) t.like(node, { name, visible, opacity })
      if (pixels) t.like(await node.pixels(), pixels)
      t.is(node.children.length, children?.length ?? 0)
      for (const [index, child] of node.children.entries()) await compare(child, children[index])
    }
    await compare(saved, model)
    t.deepEqual(saved.toJSON().children, doc.toJSON().children)
    t.is(new Set(saved.descendants().map(({ id }) => id)).size, saved.descendants().length)
    near(t, (await saved.image({ background: 'white' })).data, (await doc.render({ background: 'white' })).data, 2)
  }
})

const BLEND_MODES =
  `normal dissolve darken multiply color-burn linear-burn darker-color lighten screen color-dodge linear-dodge
  lighter-color overlay soft-light hard-light vivid-light linear-light pin-light hard-mix difference exclusion subtract divide
  hue saturation color luminosity`.split(/\s+/)
const ADJUSTMENTS =
  `brightness-contrast levels curves exposure vibrance hue-saturation color-balance black-and-white photo-filter
  channel-mixer color-lookup invert posterize threshold gradient-map selective-color`.split(/\s+/)

const onlyOf = (refusal) => (error) => {
  if (!refusal.test(error.message)) throw error
}

/** An edit of any value, whether or not the document's mode can hold it. */
function restyle(doc, next) {
  const maybe = (value) => (next() < 0.5 ? value : undefined)
  const ramp = (fewest = 0) => ({
    colorStops: Array.from({ length: fewest + next.below(4) }, () => ({ location: next() })),
  })
  const fill = () => next.pick([{ kind: 'solid' }, { kind: 'gradient', ramp: ramp() }, { kind: 'pattern' }])
  const softness = () => ({ feather: maybe(1), density: maybe(0.6) })
  const vectorMask = () => ({
    subpaths: [box(1, 1, 14, 14), box(4, 4, 8, 8, { operation: maybe('continue') })],
    ...softness(),
  })
  const [node, shape] = [next.pick(doc.descendants()), next.pick(doc.layers.filter(({ kind }) => kind === 'shape'))]
  const kind = next.pick(ADJUSTMENTS)
  const text = {
    value: 'ab',
    style: { fontSize: next.pick([900, 4000]) },
    transform: [0.01, 0, 0, 0.01, 0, 9],
    warp: maybe({}),
  }
  const filters = maybe([{ parameters: { kind: next.pick(['gaussian-blur', 'median', 'emboss', 'mosaic']) } }])
  return next.pick([
    () => (node.blendMode = next.pick(BLEND_MODES)),
    () => (node.vectorMask = maybe(vectorMask())),
    () =>
      node.setMask(
        rgba(9, 9, (x) => [30 * x, 30 * x, 30 * x, 255]),
        softness(),
      ),
    () => (node.mask = undefined),
    () =>
      (node.effects = {
        gradientOverlay: [{ gradient: { ramp: ramp() } }],
        outerGlow: [{ ramp: maybe(ramp()) }],
        stroke: [{ fill: fill() }, {}],
      }),
    () => shape && Object.assign(shape, { fill: fill(), stroke: maybe({ fill: fill() }) }),
    () => doc.addLayer({ fill: fill(), vectorMask: maybe(vectorMask()) }),
    () => doc.addLayer({ adjustment: { kind, ...(kind === 'gradient-map' && { ramp: ramp(1) }) } }),
    () => doc.addTextLayer({ text, ...FONTS }),
    () => node.moveTo(doc.addGroup()),
    () => node.translate(1, 2),
    () =>
      doc.addSmartObject({
        contents: rgba(5, 4, (x) => [50 * x, 90, 0, 200]),
        warp: maybe({ style: 'wave' }),
        filters,
      }),
    () => node.transform([0.8, 0.3, -0.3, 1.1, 1, 0], FONTS).catch(onlyOf(/artboard/)),
    () => node.rasterize().catch(onlyOf(/An adjustment/)),
    () => node.copyTo(doc),
    async () => (await node.copyTo(create({ width: 9, height: 30, depth: 16 }))).copyTo(doc),
    () => doc.resize({ width: 8 + next.below(16), height: 8 + next.below(16), ...FONTS }),
    () => doc.crop({ left: next.below(6) - 3, top: next.below(6) - 3, width: 14, height: 17 }),
    () => doc.addArtboard({ bounds: { left: 1, top: 1, right: 9, bottom: 9 }, background: null }),
    () => doc.addLayerComp({ name: 'Comp' }),
    () => doc.addSlice({ bounds: { left: 1, top: 1, right: 5, bottom: 5 } }),
  ])()
}

test('whatever is edited, the file meets the rules and its composite shows its layers', async (t) => {
  for (let seed = 1; seed <= 60; seed++) {
    const next = random(seed * 104_729)
    const [mode, colors] = next.pick(Object.entries({ rgb: 3, grayscale: 1, cmyk: 4, lab: 3 }))
    // One step of 8-bit Lab is many of sRGB near the edge of its gamut.
    const depth = next.pick({ cmyk: [8, 16], lab: [16] }[mode] ?? [8, 16, 32])
    const planes = Array(colors).fill(flat([depth === 32 ? 0.4 : 2 ** depth * 0.4], 256)[0])
    let doc = await open(psd({ width: 16, height: 16, mode, depth, planes, layers: [{ channels: { ...planes } }] }))
    for (let round = 0; round < 3; round++) {
      for (let step = 0; step < 12; step++) await restyle(doc, next)
      const bytes = await doc.toBuffer({ ...saveOptions(next), composite: true })
      t.deepEqual(faults(bytes), [], `seed ${seed}`)
      doc = await open(bytes)
      const options = { background: 'white', icc: 'ignore' }

      near(t, (await doc.image(options)).data, (await doc.render(options)).data, 2)
    }
  }
})
