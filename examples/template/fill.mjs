// Fills one mock-up three ways at once, and writes a picture and a PSD of each.
//
//   node examples/template/fill.mjs [FOLDER]
import { mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import { open } from 'psd-napi'
import { makeMockup } from './mockup.mjs'

const folder = process.argv[2] ?? 'out'

// The mock-up is set in Arial. Arimo has the same metrics, and may be shipped.
const fonts = {
  fonts: new URL('.', import.meta.resolve('@expo-google-fonts/arimo/package.json')),
  substitutes: { ArialMT: 'Arimo-Regular', 'Arial-BoldMT': 'Arimo-Bold' },
}

const star =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100"><path d="M50 2L62 38H99L69 60L80 96L50 74L20 96L31 60L1 38H38Z" fill="gold"/></svg>'

// Title, Motto and Logo lie inside the smart object Print. A name that only one layer has needs no path.
const offers = {
  en: { 'Shirt/Print/Title': 'WINTER', Motto: 'Stay warm out there' },
  de: { Title: 'WINTERSCHLAF', Motto: 'Weckt mich im März', New: false },
  el: { Title: 'ΧΕΙΜΩΝΑΣ', Motto: 'Μείνε ζεστά', Logo: Buffer.from(star), New: 'ΝΕΟ' },
}

async function fill(template, name, values) {
  const doc = template.clone()
  try {
    const { warnings } = await doc.fill(values, { ...fonts, maxWidth: 560 })
    await (await doc.image()).toFile(join(folder, `${name}.webp`))
    await doc.save(join(folder, `${name}.psd`))
    console.log(join(folder, `${name}.webp`), ...warnings)
  } finally {
    doc.close()
  }
}

await mkdir(folder, { recursive: true })
const made = await makeMockup(fonts)
await made.save(join(folder, 'mockup.psd')).finally(() => made.close())

const template = await open(join(folder, 'mockup.psd'))
const lacking = await template.missingFonts(fonts)
if (lacking.length > 0) throw new Error(`These fonts are missing: ${lacking.join(', ')}`)
await Promise.all(Object.entries(offers).map(([name, values]) => fill(template, name, values)))
template.close()
