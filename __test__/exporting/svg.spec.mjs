// SVG, drawn by sharp and held against the render.
import test from 'ava'
import { open } from 'psd-napi'
import sharp from 'sharp'
import { BLUE, canvas, paint, WHITE, shape } from '../support/drawing.mjs'
import { artboard, GREEN, psd } from '../support/files.mjs'
import { FONTS } from '../support/templates.mjs'
import { box, poster, rgba } from '../support/tools.mjs'

const [outer, inner] = [box(8, 8, 40, 40), (operation) => box(16, 16, 44, 32, { operation })]
const ramp = { colorStops: [{ color: 'gold' }, { color: 'teal', location: 0.4 }, { color: 'navy', location: 1 }] }
const gradient = (style) => ({ kind: 'gradient', ramp, style, angle: 30 })
const paper = { fill: paint([90, 160, 200]) }

/** The markup, once it is known to look like the render. */
async function markupOf(t, node, options) {
  const [{ data }, bitmap] = await Promise.all([node.export({ format: 'svg', ...options }), node.render(options)])
  const [a, b] = await Promise.all(
    [sharp(data), bitmap.sharp()].map((image) => image.flatten({ background: 'grey' }).raw().toBuffer()),
  )
  const mean = a.reduce((sum, level, at) => sum + Math.abs(level - b[at]), 0) / a.length
  t.true(a.length === b.length && mean < 1, `a mean of ${mean} in ${String(data).slice(0, 1500)}`)
  return String(data)
}

const SAID = {
  'a path': [[shape([outer], { opacity: 0.5 })], /<path d="M8 8L40 8/],
  'a hole': [[shape([outer, inner('exclude')])], /evenodd/],
  'a union': [[shape([outer, inner('combine')])], /<path/],
  'a subtraction': [[shape([outer, inner('subtract')])], /<mask/],
  'an intersection': [[shape([outer, inner('intersect')])], /<clipPath/],
  'a linear gradient': [[shape([outer], { fill: gradient('linear') })], /<linearGradient/],
  'a reflected gradient': [[{ fill: gradient('reflected') }], /<linearGradient/],
  'a radial gradient': [[shape([outer], { fill: gradient('radial') })], /<radialGradient/],
  'a dashed stroke': [
    [shape([outer], { stroke: { width: 2, dashes: [2, 1], fillEnabled: false } })],
    /stroke-dasharray="4 2"/,
  ],
  'an inside stroke': [
    [shape([outer], { stroke: { width: 3, alignment: 'inside' }, fillOpacity: 0.5 })],
    /stroke-width="6"/,
  ],
  'an outside stroke': [[shape([outer], { stroke: { width: 3, alignment: 'outside', opacity: 0.5 } })], /<mask/],
  'a blend mode': [[paper, shape([outer], { blendMode: 'multiply' })], /mix-blend-mode:multiply/],
  'a clipped shape': [[shape([outer]), shape([inner()], { fill: paint(BLUE), clipped: true })], /clip-path/],
  overlays: [
    [
      shape([outer], {
        effects: { gradientOverlay: [{ gradient: { ramp } }], colorOverlay: [{ opacity: 0.3 }], stroke: [{}] },
      }),
    ],
    /fill-opacity="0.3"/,
  ],
  shadows: [
    [paper, shape([outer], { effects: { dropShadow: [{}], innerShadow: [{ distance: 3 }] } })],
    /<feGaussianBlur/,
  ],
}

for (const [name, [layers, expected]] of Object.entries(SAID)) {
  test(`${name} needs no pixels`, async (t) => {
    const markup = await markupOf(t, await open(await (await canvas(48, 48, ...layers)).toBuffer()))
    t.regex(markup, expected)
    t.notRegex(markup, /<image/)
  })
}

test('groups keep their opacity, masks and artboards, and a node has coordinates of its own', async (t) => {
  const doc = await canvas(48, 48, shape([outer]), shape([inner()], { fill: paint(BLUE) }))
  const group = doc.addGroup({ name: 'Icon', opacity: 0.6, vectorMask: { subpaths: [box(10, 10, 42, 30)] } })
  for (const layer of doc.layers.toReversed()) layer.moveTo(group)
  t.regex(
    await markupOf(t, group, { scale: 2 }),
    /width="64" height="40" viewBox="0 0 32 20".*data-name="Icon" opacity="0.6"/s,
  )
  await group.setMask(rgba(48, 48, (x) => [5 * x, 5 * x, 5 * x, 255]))
  t.regex(await markupOf(t, doc, { background: 'pink' }), /<mask.*<image.*<path/s)
  await markupOf(t, await open(psd(WHITE, { children: [artboard('A', 5, GREEN)] })))
})

test('only what SVG cannot say becomes pixels', async (t) => {
  const unsaid = [
    { adjustment: { kind: 'invert' }, opacity: 0.7 },
    shape([inner()], { blendMode: 'linear-light', fillOpacity: 0.4 }),
    shape([inner()], { fill: gradient('angle') }),
    shape([inner()], { effects: { bevel: [{}], outerGlow: [{}] } }),
    shape([inner()], { blending: { blendIf: [{ backdrop: [0, 0, 100, 100] }] } }),
  ]
  for (const layer of unsaid) {
    const markup = await markupOf(t, await canvas(48, 48, paper, shape([outer]), layer, shape([box(0, 0, 9, 9)])))
    t.deepEqual(markup.match(/<(rect|path|image)/g), ['<rect', '<path', '<image', '<path'])
  }
  // Nothing laid on a see-through shape can invert it.
  const flattened = await markupOf(
    t,
    await canvas(48, 48, shape([outer], { opacity: 0.5 }), unsaid[0], shape([box(0, 0, 9, 9)])),
  )
  t.deepEqual(flattened.match(/<(path|image)/g), ['<image', '<path'])
  await markupOf(t, await open(poster), { systemFonts: false })
})

test('text is outlines where its fonts are found, and no name or string is markup', async (t) => {
  const hostile = '"/><script>alert(1)</script>&\u0001\u0003\uffff]]>'
  const doc = await canvas(300, 40)
  await doc.addTextLayer({
    name: hostile,
    text: { value: hostile.slice(0, 28), style: { font: 'Arimo-Regular', fontSize: 18 }, antiAlias: 'smooth' },
    top: 25,
    ...FONTS,
  })
  const [outlined, embedded] = [await markupOf(t, doc, FONTS), await markupOf(t, doc, { systemFonts: false })]
  t.deepEqual(
    [outlined, embedded].map((markup) => [...new Set(markup.match(/<\w+/g))]),
    [
      ['<svg', '<g', '<path'],
      ['<svg', '<g', '<image'],
    ],
  )
  t.regex(outlined, /data-name="&#34;\/&#62;&#60;script&#62;.*aria-label="&#34;/)
})
