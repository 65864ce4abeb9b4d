// Drives examples/viewer as its user would.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { after, test } from 'node:test'
import { startBrowser } from '../support/browser.mjs'
import { BLUE, fileWith, layer, look, psd, RED } from '../support/files.mjs'
import { agRead, solid } from '../support/tools.mjs'

const site = await startBrowser()
after(() => site.close())

const NAME = '../<img src=x onerror="document.title=1">'
const children = [
  { name: 'Paper', imageData: solid(64, 32, RED) },
  { name: 'Group', children: [layer(NAME, BLUE)] },
]

test('a dropped file is shown, a layer is switched off, and both are downloaded', async () => {
  const page = await site.page('/examples/viewer/index.html')
  const drop = async (bytes) => {
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer()
      transfer.items.add(new File([Uint8Array.fromBase64(text)], 'card.psd'))
      return transfer
    }, bytes.toString('base64'))
    await page.dispatchEvent('main', 'drop', { dataTransfer })
  }
  const shows = (color) =>
    page.waitForFunction(
      (wanted) => String(picture.getContext('2d').getImageData(0, 0, 1, 1).data) === wanted,
      String(color),
    )
  const download = async (name) => {
    const [made] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name, exact: true }).click(),
    ])
    return [made.suggestedFilename(), readFileSync(await made.path())]
  }

  await drop(psd(BLUE, { children }))
  await shows(BLUE)
  assert.deepEqual(await page.locator('.name').allTextContents(), ['Group', NAME, 'Paper'])
  assert.equal(await page.locator('img').count(), 0)

  const [pngName, png] = await download(`Download ${NAME}`)
  assert.match(pngName, /^[^/<>]+\.png$/)
  assert.deepEqual(await look(png), { format: 'png', width: 10, height: 8, color: BLUE })

  await page.getByLabel('Group', { exact: true }).uncheck()
  await shows(RED)
  const [name, saved] = await download('Download file')
  assert.deepEqual([name, agRead(saved).children[1].hidden], ['card-edited.psd', true])

  await page.setInputFiles('#file', fileWith('This is no document, though it is long enough'))
  await page.locator('#status.failed').waitFor()
  await shows(RED)
})
