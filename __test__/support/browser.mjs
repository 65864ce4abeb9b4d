// Chromium, and a plain static server on loopback for it: no isolation headers.
import { once } from 'node:events'
import { createReadStream, existsSync, statSync } from 'node:fs'
import { createServer } from 'node:http'
import { delimiter, extname, join } from 'node:path'
import { chromium } from 'playwright-core'
import { root } from './files.mjs'

const TYPES = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.wasm': 'application/wasm',
}
const IMPORTS = { imports: { 'psd-napi/web': '/dist/web/psd-napi.mjs' } }
const BLANK = `<!doctype html><link rel="icon" href="data:,"><script type="importmap">${JSON.stringify(IMPORTS)}</script>`

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome']
  const places = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)))
  const found = process.env.CHROMIUM ?? places.find((path) => existsSync(path))
  if (!found) throw new Error('Chromium is not on the PATH. Install it, or name it in CHROMIUM')
  return found
}

/** Serves the project, and under /at/ any file that `urlOf` has been asked about. */
export async function startBrowser() {
  const offered = []
  const server = createServer((request, response) => {
    const path = decodeURIComponent(new URL(request.url, 'http://localhost').pathname)
    if (path === '/') return response.setHeader('content-type', 'text/html').end(BLANK)
    const [, place, rest] = /^\/at\/(\d+)(.*)/.exec(path) ?? []
    const file = place ? join(offered[place], rest) : join(root, path)
    if (!existsSync(file) || !statSync(file).isFile()) return response.writeHead(404).end()
    response.writeHead(200, { 'content-type': TYPES[extname(file)] ?? 'application/octet-stream' })
    createReadStream(file).pipe(response)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const origin = `http://127.0.0.1:${server.address().port}`
  const args = ['--disable-gpu', '--disable-quic', '--js-flags=--expose-gc']
  const browser = await chromium.launch({ executablePath: findChromium(), args })
  return {
    origin,
    browser,
    urlOf: (path) => `${origin}/at/${offered.push(path) - 1}`,
    /** `prepare` is given the page before it loads. A blank one has `psd`, the library, and a few helpers. */
    async page(path = '/', prepare) {
      const page = await browser.newPage()
      // Only against a hang: the default of 30 s would fail a busy machine.
      page.setDefaultTimeout(300_000)
      await prepare?.(page)
      await page.goto(new URL(path, origin).href)
      if (path === '/') await page.evaluate(addHelpers)
      return page
    },
    async close() {
      await browser.close()
      server.closeAllConnections()
      server.close()
    },
  }
}

async function addHelpers() {
  const blobAt = async (url) => (await fetch(url)).blob()
  Object.assign(globalThis, {
    psd: await import('psd-napi/web'),
    blobAt,
    bytesAt: async (url) => new Uint8Array(await (await blobAt(url)).arrayBuffer()),
    /** The quickest way for bytes to leave the page. */
    base64: (array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength).toBase64(),
    failure: (promise) =>
      promise.then(
        () => 'no failure',
        (error) => (typeof error.code === 'string' ? error.code : error.name),
      ),
  })
}

/** Runs a line of code at the start of each worker that the page makes. */
export const inWorkers = (page, line) =>
  page.addInitScript((first) => {
    const make = URL.createObjectURL
    URL.createObjectURL = (blob) =>
      make(blob.type === 'text/javascript' ? new Blob([first, ';', blob], { type: blob.type }) : blob)
  }, line)

export const fromBase64 = (text) => Buffer.from(text, 'base64')

export function largestDifference(ours, theirs) {
  if (ours.length !== theirs.length) return Infinity
  let largest = 0
  for (let at = 0; at < ours.length; at++) largest = Math.max(largest, Math.abs(ours[at] - theirs[at]))
  return largest
}
