// Variants from one open template, for any build of the library.
import { readFile } from 'node:fs/promises'
import sharp from 'sharp'

const AT_ONCE = 8
const ARTWORKS = 4

const typesetting = {
  fonts: new URL('.', import.meta.resolve('@expo-google-fonts/arimo/package.json')),
  substitutes: { ArialMT: 'Arimo-Regular', 'Arial-BoldMT': 'Arimo-Bold' },
}

/** PNGs of one logo, each in other colours. */
export async function artworksOf(side) {
  const logo = await readFile(new URL('../examples/template/logo.svg', import.meta.url))
  const drawn = sharp(logo, { density: (72 * side) / 600 })
  return Promise.all(
    Array.from({ length: ARTWORKS }, (_, turn) =>
      drawn
        .clone()
        .modulate({ hue: 80 * turn })
        .png()
        .toBuffer(),
    ),
  )
}

export const toPixels = (doc) => doc.image()
export const toJpeg = async (doc) => (await doc.image()).sharp().jpeg().toBuffer()
export const toPsd = (doc) => doc.toBuffer()

/** A function that makes the next variant: it changes three texts, and the artwork if there are any. */
export function variantsOf(template, finish, artworks = []) {
  let serial = 0
  return async () => {
    const doc = template.clone()
    const layer = (path) => doc.childrenAtPath(path)[0]
    const number = serial++ % 100
    await layer('Headline').setText(`Offer ${number}`, typesetting)
    await layer('Details').setText(`Heavy organic cotton, at your door in ${number} hours.`, typesetting)
    await layer('Price').setText(`from $${number}`, typesetting)
    if (artworks.length > 0) await layer('Shirt/Artwork').replaceContents(artworks[number % artworks.length])
    await finish(doc)
    doc.close()
  }
}

/** On 900 by 560 pixels, with an artwork that shows twice: each case's work, and the variants that it makes. */
export async function casesFor({ open }) {
  const template = await open(await readFile(new URL('../fixtures/template.psd', import.meta.url)))
  const artworks = await artworksOf(600)
  const jpeg = variantsOf(template, toJpeg, artworks)
  return {
    'text, to pixels': [variantsOf(template, toPixels), 1],
    'text and artwork, to pixels': [variantsOf(template, toPixels, artworks), 1],
    'text and artwork, to JPEG': [jpeg, 1],
    'text and artwork, to PSD': [variantsOf(template, toPsd, artworks), 1],
    [`text and artwork, to JPEG, ${AT_ONCE} at once`]: [
      () => Promise.all(Array.from({ length: AT_ONCE }, jpeg)),
      AT_ONCE,
    ],
  }
}
