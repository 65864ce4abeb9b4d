// A thumbnail in one page of Chromium, beside ag-psd and @webtoon/psd: from a File on disk to a JPEG within 512 by 512.
//   node bench/browser.mjs [--min RATIO]
import { parseArgs } from 'node:util'
import { build } from 'esbuild'
import { startBrowser } from '../__test__/support/browser.mjs'
import { root } from '../__test__/support/files.mjs'
import { workload } from './workloads.mjs'

const { values } = parseArgs({ options: { min: { type: 'string', default: '0' } } })

/** The peers take the whole file, and the browser shrinks what they decode. */
const PEERS = `
  import { getCompositeImageData, readPsd } from 'ag-psd'
  import Psd from '@webtoon/psd'
  async function toJpeg({ data, width, height }) {
    const [resizeWidth, resizeHeight] = [width, height].map((side) => Math.round((side * 512) / Math.max(width, height)))
    const small = await createImageBitmap(new ImageData(data, width, height), { resizeWidth, resizeHeight, resizeQuality: 'medium' })
    const canvas = new OffscreenCanvas(resizeWidth, resizeHeight)
    canvas.getContext('bitmaprenderer').transferFromImageBitmap(small)
    return (await canvas.convertToBlob({ type: 'image/jpeg', quality: 0.8 })).arrayBuffer()
  }
  globalThis.contenders = {
    'psd-napi': (file) => psd.thumbnail(file, { format: 'jpeg' }),
    'ag-psd': async (file) =>
      toJpeg(getCompositeImageData(readPsd(await file.arrayBuffer(), { useRawData: true, useImageData: true, skipThumbnail: true }))),
    async '@webtoon/psd'(file) {
      const doc = Psd.parse(await file.arrayBuffer())
      return toJpeg({ data: await doc.composite(), width: doc.width, height: doc.height })
    },
  }`

/** They take turns, so that a slow minute is slow for all. The first round only warms up. */
async function medians() {
  const [[file], times] = [document.querySelector('input').files, {}]
  for (let round = 0; round < 8; round++) {
    for (const [name, run] of Object.entries(contenders)) {
      // What the last one left is freed off the clock.
      gc()
      await new Promise((resolve) => setTimeout(resolve, 200))
      const start = performance.now()
      await run(file)
      if (round > 0) (times[name] ??= []).push(performance.now() - start)
    }
  }
  return Object.values(times).map((all) => all.toSorted((a, b) => a - b)[all.length >> 1])
}

const { outputFiles } = await build({ stdin: { contents: PEERS, resolveDir: root }, bundle: true, write: false })
const site = await startBrowser()
console.log(`Chromium ${site.browser.version()}, median milliseconds\n`)
console.log('| workload | ratio | psd-napi | ag-psd | @webtoon/psd |\n| --- | --- | --- | --- | --- |')
for (const name of ['photo', 'design']) {
  const [path, page] = [await workload(name), await site.page()]
  await page.addScriptTag({ content: outputFiles[0].text })
  await page.evaluate(() => document.body.append(Object.assign(document.createElement('input'), { type: 'file' })))
  await page.setInputFiles('input', path)
  const [ours, ...peers] = await page.evaluate(medians)
  const ratio = Math.min(...peers) / ours
  console.log(`| ${[name, ratio.toFixed(1), ...[ours, ...peers].map(Math.round)].join(' | ')} |`)
  if (!(ratio >= Number(values.min))) process.exitCode = 1
  await page.close()
}
await site.close()
