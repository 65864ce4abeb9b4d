// The manual stays true: its examples run, its links lead somewhere, and the API page names everything.
import { execFileSync } from 'node:child_process'
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import test from 'ava'
import sharp from 'sharp'
import { poster } from '../support/tools.mjs'
import { folderWith } from '../support/files.mjs'

const root = fileURLToPath(new URL('../..', import.meta.url))
const read = (path) => readFileSync(join(root, path), 'utf8')
const examples = (page) => [...read(page).matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code)

test("the README's examples run, and those of the pages that open the sample", async (t) => {
  const folder = folderWith()
  mkdirSync(join(folder, 'node_modules'))
  symlinkSync(root, join(folder, 'node_modules/psd-napi'), 'junction')
  symlinkSync(join(root, 'node_modules/@expo-google-fonts/arimo/700Bold'), join(folder, 'fonts'), 'junction')
  copyFileSync(poster, join(folder, 'poster.psd'))
  await sharp({ create: { width: 8, height: 8, channels: 3, background: 'red' } }).toFile(join(folder, 'logo.png'))
  for (const code of ['README.md', 'docs/editing.md', 'docs/exporting.md', 'docs/smart-objects.md'].flatMap(examples)) {
    writeFileSync(
      join(folder, 'example.mjs'),
      code.includes('import ') ? code : `import { open } from 'psd-napi'\n${code}`,
    )
    t.notThrows(() => execFileSync(process.execPath, ['example.mjs'], { cwd: folder }), code)
  }
  t.is((await sharp(join(folder, 'poster.webp')).metadata()).width, 512)
  t.true(['sun.png', 'final.psd', 'assets/large/sun@2x.png'].every((name) => existsSync(join(folder, name))))
})

test('every link in the manual leads to a file', (t) => {
  const pages = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'))
  for (const page of ['README.md', ...pages.map((name) => `docs/${name}`)]) {
    for (const [, target] of read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g))
      t.true(existsSync(join(root, dirname(page), target)), `${page}: ${target}`)
  }
})

test('the API page has every public name and member', (t) => {
  const types = read('index.d.ts').replaceAll(/\/\*\*.*?\*\//gs, '')
  const names = [
    ...types.matchAll(/^export (?:declare )?(?:abstract )?\w+ (\w+)|^\s+(?:readonly |get |abstract )*(\w+)\??[:(<]/gm),
  ]
  const words = new Set([...read('docs/api.md').match(/\w+/g), 'constructor', 'cause', 'minScale'])
  t.deepEqual(
    [...new Set(names.map(([, name, member]) => name ?? member))].filter((name) => !words.has(name)),
    [],
  )
})
