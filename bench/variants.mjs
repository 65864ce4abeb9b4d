// Variants a second from one open template, and from a mock-up of 4000 by 3000 with filters.
//   node bench/variants.mjs
import { execFileSync } from 'node:child_process'
import benny from 'benny'
import * as psd from 'psd-napi'
import { peakMegabytes, timed } from './measure.mjs'
import { artworksOf, casesFor, toJpeg, toPixels, variantsOf } from './templates.mjs'
import { workload } from './workloads.mjs'

const MOCK_UP = {
  'text, to pixels': [toPixels, false],
  'text and artwork, to pixels': [toPixels, true],
  'text and artwork, to JPEG': [toJpeg, true],
}

const [script, wanted] = process.argv.slice(1)
const path = await workload('mockup')
if (wanted) {
  const [finish, hasArtwork] = MOCK_UP[wanted]
  const ms = await timed(variantsOf(await psd.open(path), finish, hasArtwork ? await artworksOf(2000) : []), 15)
  console.log(`  mock-up, ${wanted}: ${(1000 / ms).toFixed(1)} variants a second, in ${peakMegabytes().toFixed(0)} MB`)
} else {
  const cases = await casesFor(psd)
  await benny.suite(
    'Variants of a template',
    ...Object.entries(cases).map(([name, [work]]) => benny.add(name, async () => void (await work()))),
    benny.complete(({ results }) => {
      for (const { name, details } of results) {
        console.log(`  ${name}: ${(cases[name][1] / details.mean).toFixed(1)} variants a second`)
      }
    }),
  )
  // Each has a process of its own, for the sake of its peak.
  for (const name of Object.keys(MOCK_UP)) execFileSync(process.execPath, [script, name], { stdio: 'inherit' })
}
