// Shapes drawn from their paths, against cases worked by hand.
import test from 'ava'
import { open, openSync } from 'psd-napi'
import { BLUE, RED, WHITE, blackToWhite, canvas, color, paint, row, shape } from '../support/drawing.mjs'
import { psd, u32, versionInfo } from '../support/psd.mjs'
import { agRead, box, near, pixel, sameBytes } from '../support/tools.mjs'

const line = (alignment, more) => ({ width: 2, alignment, fill: paint(BLUE), ...more })
const square = (more) => canvas(32, 32, shape([box(8, 8, 24, 24)], more))

/** The same shape in a file of raw blocks, which can say what an edit cannot. */
async function rewritten(subpaths, blocks, more) {
  const [made] = (await canvas(8, 8, shape(subpaths))).layers
  const own = ['SoCo', 'vscg', 'vmsk', 'vsms']
    .filter((key) => made.block(key))
    .map((key) => [key, made.block(key).data])
  const layers = [{ bounds: [0, 0, 0, 0], blocks: { ...Object.fromEntries(own), ...blocks } }]
  return openSync(psd({ width: 8, height: 8, layers, ...more })).render()
}

test('shapes combine, and are stroked on either side and in dashes', async (t) => {
  const fill = paint(RED)
  const results = { combine: [255, 255, 255], subtract: [255, 0, 0], intersect: [0, 255, 0], exclude: [255, 0, 255] }
  for (const [operation, alphas] of Object.entries(results)) {
    const doc = await canvas(3, 1, {
      fill,
      vectorMask: { subpaths: [box(0, 0, 2, 1), box(1, 0, 3, 1, { operation })] },
    })
    t.deepEqual(row(await doc.render(), 0, 0, 3, 3), alphas)
  }
  const doc = await canvas(32, 32, { fill, vectorMask: { subpaths: [box(4, 4, 28, 28)] } })
  for (const [alignment, blues] of Object.entries({
    outside: [255, 255, 0, 0],
    center: [0, 255, 255, 0],
    inside: [0, 0, 255, 255],
  })) {
    doc.layers[0].stroke = line(alignment)
    t.deepEqual(row(await doc.render(), 16, 2, 6, 2), blues)
  }
  doc.layers[0].stroke = line('center', { dashes: [2, 1], fillEnabled: false })
  t.deepEqual(row(await doc.render(), 4, 10, 18, 3), [255, 255, 255, 255, 0, 0, 255, 255])
  doc.layers[0].stroke = line('inside')
  doc.layers[0].effects = { colorOverlay: [{ color: color(WHITE) }] }
  t.deepEqual(row(await doc.render(), 16, 5, 7, 0), [0, 255])
})

test('a pixel has 17 by 15 samples, and had 17 by 5 before CS6', async (t) => {
  // Six columns lie before 0.349, and four rows of fifteen or one of five above 0.26.
  const subpaths = [box(0, 0, 2.349, 2.26)]
  const by = (program) => ({ resources: { 1057: versionInfo(true, program) } })
  t.deepEqual(row(await rewritten(subpaths, {}, by('Adobe Photoshop 2024')), 2, 1, 4, 3), [17 * 4, 6 * 4, 0])
  t.deepEqual(row(await rewritten(subpaths, {}, by('Adobe Photoshop CS5')), 2, 1, 4, 3), [17 * 3, 6 * 3, 0])
})

test('Align Edges puts a shape on whole pixels', async (t) => {
  const aligned = await rewritten([box(1.3, 1, 4.4, 5)], { sn2P: u32(1) })
  t.deepEqual(row(aligned, 2, 0, 6, 3), [0, 255, 255, 255, 0, 0])
})

test('shapes that share an edge have no seam, and no stroke between them', async (t) => {
  const doc = await canvas(32, 32, shape([box(4, 4, 15.5, 28), box(15.5, 4, 28, 28)]))
  t.deepEqual(row(await doc.render(), 16, 14, 17, 3), [255, 255, 255])
  doc.layers[0].vectorMask = { subpaths: [box(4, 4, 20, 28), box(12, 4, 28, 28)] }
  doc.layers[0].stroke = line('inside')
  t.deepEqual(row(await doc.render(), 16, 4, 28, 2), [255, 255, ...Array(20).fill(0), 255, 255])
})

test('fill opacity fades the fill and not the stroke', async (t) => {
  const drawn = await (await square({ stroke: line('inside'), fillOpacity: 0.4 })).render()
  near(t, [...pixel(drawn, 8, 16), ...pixel(drawn, 16, 16)], [...BLUE, 255, ...RED, 102])
})

test('with its fill off and a stroke of no width, a shape shows its overlay over the whole path', async (t) => {
  const effects = { gradientOverlay: [{ gradient: { ramp: blackToWhite, angle: 0 } }] }
  const drawn = await (await square({ stroke: line('inside', { width: 0, fillEnabled: false }), effects })).render()
  near(t, [...pixel(drawn, 12, 16), ...pixel(drawn, 20, 16)], [64, 64, 64, 255, 191, 191, 191, 255])
  t.is(pixel(drawn, 7, 16)[3], 0)
})

test("a stroked shape's feather blurs its stroke too, and its density shows the stroke's ink", async (t) => {
  const doc = await canvas(80, 80, shape([box(22, 22, 60, 60)], { stroke: line('outside') }))
  doc.layers[0].vectorMask = { ...doc.layers[0].vectorMask, feather: 4 }
  const soft = await doc.render()
  // The normal distribution's tail, at 0.125 and 1.125 deviations from the stroke's outer edge.
  near(t, [pixel(soft, 19, 40)[3], pixel(soft, 15, 40)[3]], [114.8, 33.2], 2.5)
  t.deepEqual(soft.warnings, [])
  doc.layers[0].vectorMask = { ...doc.layers[0].vectorMask, feather: 0, density: 0.8 }
  near(t, pixel(await doc.render(), 2, 2), [...BLUE, 51])
})

test('a new or edited shape is saved with its pixels and bounds', async (t) => {
  const effects = { colorOverlay: [{ color: color(WHITE) }] }
  const doc = await square({ stroke: line('outside'), opacity: 0.5, effects })
  const stored = async () => agRead(await doc.toBuffer()).children[0]
  const { left, top, right, bottom, imageData } = await stored()
  t.deepEqual([left, top, right, bottom], [6, 6, 26, 26])
  t.deepEqual([...pixel(imageData, 0, 10), ...pixel(imageData, 10, 10)], [...BLUE, 255, ...RED, 255])
  t.true(sameBytes((await (await open(await doc.toBuffer())).render()).data, (await doc.render()).data))

  doc.layers[0].vectorMask = { subpaths: [box(-10, 4, 12, 12)] }
  t.like(await stored(), { left: -12, top: 2, right: 14, bottom: 14 })
})
