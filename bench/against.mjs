// This build beside another, such as the last release's, taking turns in one process.
//   node bench/against.mjs BUILT_CHECKOUT [PART_OF_A_NAME]
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { median, timed } from './measure.mjs'
import { casesFor, toPixels, variantsOf } from './templates.mjs'
import { workload } from './workloads.mjs'

const [folder, filter = ''] = process.argv.slice(2)
const require = createRequire(import.meta.url)
const [effects, mockup] = [await workload('effects'), await workload('mockup')]

async function worksOf(psd) {
  async function render() {
    const doc = await psd.open(effects)
    await doc.render().finally(() => doc.close())
  }
  const large = variantsOf(await psd.open(mockup), toPixels)
  return { 'render effects': [render, 1], ...(await casesFor(psd)), 'mock-up, text, to pixels': [large, 1] }
}

const builds = [await worksOf(require('psd-napi')), await worksOf(require(resolve(folder)))]
console.log('| case | ratio | this build, ms | the other, ms |\n| --- | --- | --- | --- |')
for (const name of Object.keys(builds[0]).filter((each) => each.includes(filter))) {
  const runs = []
  for (let round = 0; round < 3; round++) {
    const times = []
    for (const [work, count] of builds.map((works) => works[name])) times.push((await timed(work, 11)) / count)
    runs.push([times[1] / times[0], ...times])
  }
  console.log(
    `| ${[name, ...[0, 1, 2].map((column) => median(runs.map((run) => run[column])).toFixed(1))].join(' | ')} |`,
  )
}
