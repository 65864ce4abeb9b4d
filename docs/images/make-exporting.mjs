// Draws the pictures of exporting.md.
//   node docs/images/make-exporting.mjs
import { writeFile } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { writePsdBuffer } from 'ag-psd'
import { create, open } from 'psd-napi'
import sharp from 'sharp'

const here = (name) => fileURLToPath(new URL(name, import.meta.url))
const fonts = new URL('.', import.meta.resolve('@expo-google-fonts/arimo/package.json'))
const outline = (knots) => ({ subpaths: [{ knots }] })
const polygon = (...points) => outline(points.map(([x, y]) => ({ anchor: { x, y } })))
const solid = (color) => ({ kind: 'solid', color })

function disc(x, y, radius) {
  const knot = ([across, down]) => {
    const at = (along) => ({ x: x + radius * (across - along * down), y: y + radius * (down + along * across) })
    return { before: at(-0.5523), anchor: at(0), after: at(0.5523) }
  }
  return outline([[1, 0], [0, 1], [-1, 0], [0, -1]].map(knot)) // prettier-ignore
}

async function badge(options, name) {
  const doc = create({ width: 48, height: 48, ...options })
  const group = doc.addGroup({ name })
  const ramp = { colorStops: [{ color: '#f2a541' }, { color: '#3d5a98', location: 1 }] }
  const effects = { dropShadow: [{ angle: 90, distance: 1, size: 2, opacity: 0.5 }] }
  await group.addLayer({ fill: { kind: 'gradient', angle: 90, ramp }, vectorMask: disc(24, 23, 21), effects })
  await group.addLayer({ fill: solid('#fff4d6'), vectorMask: disc(31, 16, 5) })
  const peaks = polygon([10, 32], [19, 16], [26, 27], [30, 23], [38, 32])
  await group.addLayer({
    fill: solid('#17324d'),
    vectorMask: peaks,
    stroke: { width: 1, join: 'round', fill: solid('white') },
  })
  return doc
}

/** Pictures and lines of text on white, each as `[content, left, top]`. */
async function sheet(name, width, height, items) {
  const doc = create({ width, height })
  await doc.addLayer({ fill: solid('white') })
  for (const [content, left, top] of items) {
    const text = { value: content, style: { font: 'Arimo-Regular', fontSize: 15 } }
    await (typeof content === 'string'
      ? doc.addTextLayer({ text, left, top, fonts })
      : doc.addLayer({ pixels: content, left, top }))
  }
  await writeFile(
    here(name),
    await sharp((await doc.export()).data)
      .png({ palette: true })
      .toBuffer(),
  )
}

const NAME = 'badge.png, 200% badge@2x.png, 160x? print/badge.jpg9'
const doc = await badge({}, NAME)
const enlarged = (await doc.render()).sharp().resize(192)
await sheet('export-scale.png', 420, 225, [[enlarged, 8, 4], [await doc.render({ scale: 4 }), 220, 4], ['scale: 1, enlarged', 45, 215], ['scale: 4', 288, 215]]) // prettier-ignore

const files = await Promise.all(doc.assets().map(async (asset, index) => [[(await asset.export()).data, [230, 320, 450][index], 8], [asset.file, [220, 315, 478][index], 190]])) // prettier-ignore
await sheet('export-assets.png', 630, 200, [[NAME.replaceAll(', ', ',\n'), 10, 70], ...files.flat()])

const print = await (
  await badge({ colorMode: 'cmyk' })
).export({ format: 'tiff', color: 'document', scale: 2.5, background: 'white' })
const inks = await sharp(print.data).pipelineColourspace('cmyk').toColourspace('cmyk').raw().toBuffer()
const plate = (ink) => ({
  width: 120,
  height: 120,
  data: inks.map((_, at) => (at % 4 === 3 ? 255 : 255 - inks[at - (at % 4) + ink])),
})
await sheet('export-inks.png', 520, 150, ['Cyan', 'Magenta', 'Yellow', 'Black'].flatMap((ink, index) => [[plate(index), 5 + 130 * index, 2], [ink, 42 + 130 * index, 142]])) // prettier-ignore

const svg = String((await doc.export({ format: 'svg', scale: 4 })).data)
const wire = svg.replace(
  '<defs>',
  '<style>path { fill: none; stroke: #3d5a98; stroke-width: 0.3 } g { filter: none }</style><defs>',
)
await sheet('export-svg.png', 420, 200, [[Buffer.from(svg), 8, 4], [Buffer.from(wire), 220, 4]]) // prettier-ignore

const frames = [0, 1, 2, 3, 4]
const { width, height, data } = await doc.render()
const animationFrames = frames.map((id) => ({ frames: [id], enable: true, offset: { x: 48 * id, y: 24 * (id % 2) } }))
const animations = { frames: frames.map((id) => ({ id, delay: 0.3 })), animations: [{ id: 0, frames, repeats: 0 }] }
const rolling = await open(
  writePsdBuffer({
    width: 240,
    height: 72,
    imageResources: { animations },
    children: [{ imageData: { width, height, data }, animationFrames }],
  }),
)
await writeFile(
  here('export-frames.gif'),
  (await rolling.export({ format: 'gif', animated: true, background: 'white' })).data,
)
