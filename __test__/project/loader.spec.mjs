import { copyFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import test from 'ava'
import { create } from 'psd-napi'
import { folderWith, node, root } from '../support/files.mjs'

create({ width: 1, height: 1 }).close()
const binary = Object.keys(createRequire(import.meta.url).cache).find((path) => /psd-napi\.[\w-]+\.node$/.test(path))
const [file, platform] = /psd-napi\.([\w-]+)\.node$/.exec(binary)
const USE = 'console.log(require("./index.js").create({ width: 3, height: 2 }).width)'

/** Runs `script` beside a copy of the library's JavaScript, with the binary only at `place`. */
function runWith({ place, files, script = USE }) {
  const cwd = folderWith({ 'index.js': readFileSync(join(root, 'index.js')), ...files })
  if (place) {
    mkdirSync(dirname(join(cwd, place)), { recursive: true })
    copyFileSync(binary, join(cwd, place))
  }
  return node(['-e', script], { cwd, env: { ...process.env, NODE_PATH: '' } })
}

test('the binary is found beside the code', async (t) => {
  t.like(await runWith({ place: file }), { stdout: '3\n' })
})

test("the binary is found in the platform's package", async (t) => {
  const home = `node_modules/@psd-napi/${platform}`
  const files = { [`${home}/package.json`]: readFileSync(join(root, 'npm', platform, 'package.json')) }
  t.like(await runWith({ place: `${home}/${file}`, files }), { stdout: '3\n' })
})

test('code that a bundler moved finds the binary in a package built from source', async (t) => {
  const files = { 'node_modules/psd-napi/package.json': readFileSync(join(root, 'package.json')) }
  t.like(await runWith({ place: `node_modules/psd-napi/${file}`, files }), { stdout: '3\n' })
})

test('a missing binary names the platform and the mend', async (t) => {
  const { stderr } = await runWith({})
  t.true(stderr.includes(`Error: psd-napi has no binary for ${platform}`))
  t.true(stderr.includes(`npm install --include=optional --os=${process.platform} --cpu=${process.arch}`))
})

test('a platform without a package is told to build from source', async (t) => {
  const { stderr } = await runWith({ script: `Object.defineProperty(process, 'arch', { value: 's390x' }); ${USE}` })
  t.regex(stderr, /no binary for \w+-s390x.*\nThere are binaries for .*build it with Rust/)
})

test('a binary that does not load gives the reason', async (t) => {
  const { stderr } = await runWith({ files: { [file]: 'not a library' } })
  t.true(stderr.includes(`Error: psd-napi could not load its binary for ${platform}: `))
  t.regex(stderr, /ERR_DLOPEN_FAILED/)
})

test('loading takes neither sharp, the AWS SDK nor a process report', async (t) => {
  const script = `
    process.report.getReport = () => process.exit(9)
    require('psd-napi'), require('psd-napi/aws')
    console.log(Object.keys(require.cache).filter((path) => /sharp|aws-sdk/.test(path)))`
  t.like(await node(['-e', script], { cwd: root }), { status: 0, stdout: '[]\n' })
})

test('each target has a package, of the same version', (t) => {
  const { version, napi } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const manifests = readdirSync(join(root, 'npm')).map((name) =>
    JSON.parse(readFileSync(join(root, 'npm', name, 'package.json'), 'utf8')),
  )
  t.deepEqual(manifests.map(({ description }) => description.split(' ')[1]).toSorted(), napi.targets.toSorted())
  for (const manifest of manifests) t.is(manifest.version, version)
})
