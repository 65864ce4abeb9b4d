// Makes a mock-up of a shirt. Its print is a document of its own, bent by a warp and pushed into the folds by a
// displacement map. A designer would make this in Photoshop.
import { create } from 'psd-napi'
import sharp from 'sharp'

const [WIDTH, HEIGHT] = [900, 900]
const svg = (body) =>
  sharp(Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">${body}</svg>`))

const SHIRT =
  'M345 110Q450 165 555 110L690 160Q745 215 820 345L700 410L662 350Q650 570 675 805Q450 835 225 805Q250 570 238 350L200 410L80 345Q155 215 210 160Z'
const FOLDS = [
  'M250 350Q400 470 640 380',
  'M245 560Q420 470 470 560T665 600',
  'M300 800Q330 690 480 660',
  'M640 790Q600 700 520 740',
  'M225 180Q250 270 238 350M675 180Q650 270 662 350',
]

/** Mid grey with dark creases and light ridges. The same picture shades the shirt and displaces the print. */
function cloth() {
  const strokes = (color, shift) =>
    `<path d="${FOLDS.join('')}" transform="translate(0 ${shift})" stroke="${color}" stroke-width="20" fill="none"/>`
  return svg(`<rect width="100%" height="100%" fill="#808080"/>${strokes('#aaa', -18)}${strokes('#484848', 0)}`)
    .blur(11)
    .png()
    .toBuffer()
}

async function artwork(fonts) {
  const doc = create({ width: 600, height: 760 })
  await doc.addSmartObject({
    name: 'Logo',
    contents: new URL('logo.svg', import.meta.url),
    bounds: { left: 90, top: 20, right: 510, bottom: 440 },
  })
  for (const [name, value, top, fontSize] of [
    ['Title', 'TITLE', 580, 120],
    ['Motto', 'A few words', 680, 56],
  ]) {
    const style = { font: 'Arial-BoldMT', fontSize, color: '#fff8e7' }
    await doc.addTextLayer({
      name,
      text: { value, style, paragraphs: [{ justification: 'center' }] },
      left: 300,
      top,
      ...fonts,
    })
  }
  return doc
}

export async function makeMockup(fonts) {
  const doc = create({ width: WIDTH, height: HEIGHT })
  const [folds, print] = [await cloth(), await artwork(fonts)]
  await doc.addLayer({ name: 'Wall', fill: { kind: 'solid', color: '#ece6dc' } })
  const shirt = doc.addGroup({ name: 'Shirt' })
  await shirt.addLayer({
    name: 'Cloth',
    pixels: svg(
      `<path d="${SHIRT}" fill="#22485c"/><path d="M345 110Q450 165 555 110Q545 205 450 205T345 110" fill="#163140" stroke="#2b586f" stroke-width="12" stroke-linejoin="round"/>`,
    ),
    effects: { dropShadow: [{ distance: 14, size: 36, opacity: 0.35 }] },
  })
  await shirt.addSmartObject({
    name: 'Print',
    contents: print,
    clipped: true,
    bounds: { left: 285, top: 250, right: 615, bottom: 668 },
    warp: { style: 'arch', bend: -9, verticalDistortion: -3 },
    filters: [
      { parameters: { kind: 'displace', horizontalScale: 6, verticalScale: 11 } },
      { parameters: { kind: 'gaussian-blur', radius: 0.4 } },
    ],
    displacementMap: folds,
  })
  await shirt.addLayer({ name: 'Folds', pixels: folds, blendMode: 'hard-light', opacity: 0.6, clipped: true })
  const style = { font: 'Arial-BoldMT', fontSize: 34, color: '#b3401f' }
  await doc.addTextLayer({ name: 'New', text: { value: 'NEW', style }, left: 50, top: 80, ...fonts })
  print.close()
  return doc
}
