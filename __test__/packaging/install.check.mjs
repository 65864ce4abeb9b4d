// Installs the package outside the checkout in each way that users do, and runs its main job there.
// Run by .ci/packaging, which builds target/packages first and names the Node binaries to try in NODES, and
// npm 12's script in NEWEST_NPM.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { before, describe, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { buildSync } from 'esbuild'
import { BLUE, folderWith, look, psd, root } from '../support/files.mjs'

const NODES = process.env.NODES?.split(delimiter) ?? [process.execPath]
const PLATFORM = `linux-${process.arch}-gnu`
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
const published = (name) => join(root, `target/packages/${name.replace('@psd-napi/', 'psd-napi-')}-${version}.tgz`)
const tool = (name) => join(root, 'node_modules/.bin', name)

const JOB = `thumbnail('in.psd', { width: 32 }).then(({ data }) => writeFileSync('out.webp', data))`
const PROJECT = {
  'package.json': '{ "private": true }',
  'in.psd': psd(BLUE),
  'job.cjs': `const { thumbnail } = require('psd-napi'), { writeFileSync } = require('node:fs'); ${JOB}`,
  'job.mjs': `import { thumbnail } from 'psd-napi'; import { writeFileSync } from 'node:fs'; ${JOB}`,
  'entries.mjs': `
    import { fitToLambda, s3Source } from 'psd-napi/aws'
    import { fromFile } from 'psd-napi/psd.js'
    import { PsdDocument } from 'psd-napi'
    console.log(typeof fitToLambda, typeof s3Source, fromFile('in.psd').document instanceof PsdDocument)`,
}

function run(cwd, command, args, env) {
  const stdio = ['ignore', 'pipe', 'pipe']
  const result = spawnSync(command, args, { cwd, env: { ...process.env, ...env }, encoding: 'utf8', stdio })
  assert.ok(result.status === 0, `${command} ${args.join(' ')}\n${result.error ?? result.stdout + result.stderr}`)
  return result.stdout
}

const npmInstall = (cwd, args, env) => run(cwd, 'npm', ['install', '--no-audit', '--no-fund', ...args], env)

async function assertMakesThumbnail(cwd, command, args, env) {
  rmSync(join(cwd, 'out.webp'), { force: true })
  run(cwd, command, args, env)
  assert.deepEqual(await look(join(cwd, 'out.webp')), { format: 'webp', width: 32, height: 16, color: BLUE })
}

function bundle(cwd, entry, options) {
  const [entryPoints, outfile] = [[join(cwd, entry)], join(cwd, 'bundle', entry)]
  buildSync({ entryPoints, outfile, bundle: true, platform: 'node', external: ['sharp'], ...options })
  return outfile
}

const INSTALLS = {
  "npm pack's tarball"(cwd) {
    run(root, 'npm', ['pack', '--pack-destination', cwd, '--ignore-scripts'])
    npmInstall(cwd, [`./psd-napi-${version}.tgz`])
  },

  'a git URL'(cwd) {
    // The working tree as it is, committed or not.
    const repository = folderWith()
    const git = (...args) => run(root, 'git', [`--git-dir=${repository}`, ...args])
    git('init', '--bare')
    git(`--work-tree=${root}`, 'add', '--all')
    git(`--work-tree=${root}`, '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Test')
    // The dependencies that the checkout has compiled are used again, and the crate itself is not optimised a second time.
    const wrapper = join(folderWith(), 'rustc')
    writeFileSync(wrapper, '#!/bin/sh\nexec "$@" -C opt-level=0 -C codegen-units=16\n', { mode: 0o755 })
    const install = ['install', '--allow-git=root', `git+${pathToFileURL(repository)}`]
    const env = {
      CARGO_TARGET_DIR: join(root, 'target'),
      RUSTC_WORKSPACE_WRAPPER: wrapper,
      PATH: dirname(NODES.at(-1)) + delimiter + process.env.PATH,
    }
    run(cwd, NODES.at(-1), [process.env.NEWEST_NPM, ...install, '--no-audit', '--no-fund'], env)
  },

  // Unpacked by hand, since npm would ask the registry for the other platforms' packages.
  'the packages that are published'(cwd) {
    npmInstall(cwd, [`sharp@${JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).dependencies.sharp}`])
    for (const name of ['psd-napi', `@psd-napi/${PLATFORM}`]) {
      mkdirSync(join(cwd, 'node_modules', name), { recursive: true })
      run(join(cwd, 'node_modules', name), 'tar', ['-xzf', published(name), '--strip-components=1'])
    }
    run(cwd, 'npm', ['rebuild', 'psd-napi'])
    assert.ok(!readdirSync(join(cwd, 'node_modules/psd-napi')).some((name) => name.endsWith('.node')))
  },
}

for (const [from, install] of Object.entries(INSTALLS)) {
  describe(`installed from ${from}`, () => {
    const cwd = folderWith(PROJECT)
    let isInstalled = false
    // On first use, so that a run of some tests does not pay for the installs of the others.
    const check = (name, body) =>
      test(`${from}: ${name}`, () => {
        if (!isInstalled) install(cwd)
        isInstalled = true
        return body()
      })

    for (const node of NODES) {
      check(`require, import and npx work on Node ${run(root, node, ['--version']).trim()}`, async () => {
        await assertMakesThumbnail(cwd, node, ['job.cjs'])
        await assertMakesThumbnail(cwd, node, ['job.mjs'])
        const args = ['--no', 'psd-napi', 'thumbnail', 'in.psd', '-o', 'out.webp', '--width', '32']
        await assertMakesThumbnail(cwd, 'npx', args, { PATH: dirname(node) + delimiter + process.env.PATH })
        assert.equal(run(cwd, node, ['entries.mjs']), 'function function true\n')
      })
    }

    check('the AWS SDK is not installed with it', () => assert.ok(!existsSync(join(cwd, 'node_modules/@aws-sdk'))))

    check('it works in CommonJS and ES module bundles by esbuild', async () => {
      await assertMakesThumbnail(cwd, process.execPath, [bundle(cwd, 'job.cjs')])
      const js = `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);`
      await assertMakesThumbnail(cwd, process.execPath, [bundle(cwd, 'job.mjs', { format: 'esm', banner: { js } })])
    })
  })
}

describe('the types', () => {
  const cwd = folderWith()
  before(() => run(cwd, 'tar', ['-xzf', published('psd-napi')]))

  test('pass publint', () => void run(cwd, tool('publint'), ['--strict', published('psd-napi')]))
  test('pass attw', () => {
    run(cwd, tool('attw'), [published('psd-napi'), '--entrypoints', '.', 'aws', 'psd.js'])
    run(cwd, tool('attw'), [published('psd-napi'), '--entrypoints', 'web', '--profile', 'esm-only'])
  })

  test('compile in a strict project, where all entry points share their classes', () => {
    const project = join(root, 'target/consumer')
    rmSync(project, { recursive: true, force: true })
    cpSync(join(cwd, 'package'), join(project, 'node_modules/psd-napi'), { recursive: true })
    writeFileSync(join(project, 'package.json'), '{}')
    const source = `
      import { S3Client } from '@aws-sdk/client-s3'
      import { open, type PsdDocument } from 'psd-napi'
      import { fitToLambda, s3Source } from 'psd-napi/aws'
      import PSD from 'psd-napi/psd.js'
      export const old: PsdDocument = PSD.fromFile('in.psd').document
      export const remote = async (client: S3Client) => open(await s3Source(client, { Bucket: 'b', Key: 'k' }), fitToLambda())
      // @ts-expect-error The types are not any.
      open(1)`
    for (const name of ['use.mts', 'use.cts']) writeFileSync(join(project, name), source)
    const flags = '--noEmit --strict --module nodenext --target es2022 --types node'.split(' ')
    run(project, tool('tsc'), [...flags, 'use.mts', 'use.cts'])
  })
})
