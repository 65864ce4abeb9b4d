// The package as a page gets it: from a script tag, through Vite and esbuild, and its types.
import assert from 'node:assert/strict'
import { copyFileSync, cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, test } from 'node:test'
import * as esbuild from 'esbuild'
import * as vite from 'vite'
import { startBrowser } from '../support/browser.mjs'
import { folderWith, node, root } from '../support/files.mjs'

const site = await startBrowser()
after(() => site.close())

const FONT = 'node_modules/@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf'
const PROGRAM = `
  import { create } from 'psd-napi/web'
  const doc = create({ width: 40, height: 30 })
  const fonts = Uint8Array.fromBase64('${readFileSync(join(root, FONT), 'base64')}')
  doc.addTextLayer({ text: { value: 'Hi', style: { font: 'Arimo-Bold' } }, top: 20, fonts })
    .then(() => doc.export())
    .then(({ format, width }) => (document.title = format + width), (error) => (document.title = error.message))`

const html = (script, before = '') => `<!doctype html>${before}<script type="module" src="${script}"></script>`

function project(files) {
  const folder = folderWith({ 'package.json': '{"type":"module"}', 'main.js': PROGRAM, ...files })
  for (const part of ['package.json', 'dist/web'])
    cpSync(join(root, part), join(folder, 'node_modules/psd-napi', part), { recursive: true })
  return folder
}

async function assertWorks(url) {
  const page = await site.page(url)
  await page.waitForFunction(() => document.title)
  assert.equal(await page.title(), 'png40')
}

test('from a script tag', async () => {
  const map =
    '<script type="importmap">{"imports":{"psd-napi/web":"./node_modules/psd-napi/dist/web/psd-napi.mjs"}}</script>'
  await assertWorks(`${site.urlOf(project({ 'index.html': html('main.js', map) }))}/index.html`)
})

test('through Vite, built and in development', async (t) => {
  const settings = {
    root: project({ 'index.html': html('./main.js') }),
    base: './',
    logLevel: 'error',
    configFile: false,
  }
  await vite.build(settings)
  await assertWorks(`${site.urlOf(settings.root)}/dist/index.html`)
  const server = await vite.createServer({ ...settings, server: { host: '127.0.0.1' } })
  t.after(() => server.close())
  await assertWorks((await server.listen()).resolvedUrls.local[0])
})

test('through esbuild, with the modules copied beside the bundle', async () => {
  const folder = project({ 'out/index.html': html('main.js') })
  await esbuild.build({
    absWorkingDir: folder,
    entryPoints: ['main.js'],
    bundle: true,
    minify: true,
    keepNames: true,
    format: 'esm',
    outdir: 'out',
  })
  for (const name of ['psd-napi.wasm', 'psd-napi-full.wasm'])
    copyFileSync(join(root, 'dist/web', name), join(folder, 'out', name))
  await assertWorks(`${site.urlOf(folder)}/out/index.html`)
})

test('through esbuild, with the modules as its assets', async () => {
  const folder = project({
    'out/index.html': html('first.js'),
    'urls.js': `
      import { preload } from 'psd-napi/web'
      import wasm from 'psd-napi/web/psd-napi.wasm'
      import fullWasm from 'psd-napi/web/psd-napi-full.wasm'
      preload({ wasm, fullWasm })`,
    'first.js': "import './urls.js'; import './main.js'",
  })
  await esbuild.build({
    absWorkingDir: folder,
    entryPoints: ['first.js'],
    bundle: true,
    format: 'esm',
    loader: { '.wasm': 'file' },
    outdir: 'out',
  })
  await assertWorks(`${site.urlOf(folder)}/out/index.html`)
})

test("its types need nothing of Node's, and lack what a browser cannot do", async () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    target: 'es2022',
    module: 'preserve',
    lib: ['es2022', 'dom'],
    types: [],
  }
  const absent = [
    "open('poster.psd')",
    "doc.save('out.psd')",
    'bitmap.sharp()',
    "bitmap.toFile('out.png')",
    "doc.export({ format: 'gif' })",
    "doc.render({ fonts: './fonts' })",
  ]
  const program = `
    import { open } from 'psd-napi/web'
    const doc = await open(await fetch('poster.psd'))
    const bitmap = await doc.render()
    export const results: [ImageData, Blob] = [bitmap.toImageData(), new Blob([await doc.toBuffer()])]
    ${absent.map((call) => `// @ts-expect-error\n${call}`).join('\n')}`
  const folder = project({ 'tsconfig.json': JSON.stringify({ compilerOptions, files: ['use.ts'] }), 'use.ts': program })
  const { status, stdout } = await node([join(root, 'node_modules/typescript/bin/tsc'), '-p', folder])
  assert.equal(status, 0, stdout)
})

test("the manual's examples run", async () => {
  const examples = [...readFileSync(join(root, 'docs/browser.md'), 'utf8').matchAll(/```js\n(.*?)```/gs)].map(
    ([, code]) => code,
  )
  const map = '<script type="importmap">{"imports":{"psd-napi/web":"/dist/web/psd-napi.mjs"}}</script>'
  const folder = folderWith({
    'index.html': html('main.js', `${map}<img><canvas></canvas><a></a>`),
    'Arimo-Bold.ttf': readFileSync(join(root, FONT)),
    'main.js': `const file = await (await fetch('/fixtures/poster.psd')).blob()
      const [img, canvas, link] = document.querySelectorAll('img, canvas, a')
      ${examples.filter((code) => !code.includes('preload')).join('\n')}
      await img.decode()
      document.title = [img.naturalWidth, canvas.width, link.href.slice(0, 4)]`,
  })
  const page = await site.page(`${site.urlOf(folder)}/index.html`)
  await page.waitForFunction(() => document.title)
  assert.equal(await page.title(), '512,960,blob')
})
