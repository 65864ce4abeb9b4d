// Publishes the tarballs in target/packages, the platforms' first. A version that exists is skipped, so a run that
// stopped halfway can be run again.
//   --reserve    publishes an empty version 0.0.0 of each name that npm does not have, so that it can be trusted
//   --from DIR   takes the tarballs from another folder
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { ask, root, run } from './run.mjs'

const { values } = parseArgs({
  options: { reserve: { type: 'boolean' }, from: { type: 'string', default: join(root, 'target/packages') } },
})
const read = (folder) => JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'))
const manifests = [...readdirSync(join(root, 'npm')).map((platform) => read(`npm/${platform}`)), read('.')]
const exists = (wanted) => Boolean(ask('npm', ['view', wanted, 'version', '--prefer-online']))

// npm may ask for a second factor.
const publish = (what, tag) =>
  run('npm', ['publish', what, '--access', 'public', '--tag', tag], { stdio: ['inherit', 2, 2] })

function reserve({ name, description, license }) {
  if (exists(name)) return console.error(`${name} exists`)
  const folder = mkdtempSync(join(tmpdir(), 'psd-napi-'))
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name, version: '0.0.0', description, license }))
  publish(folder, 'latest')
  rmSync(folder, { recursive: true })
}

function release({ name, version }) {
  if (exists(`${name}@${version}`)) return console.error(`${name}@${version} exists`)
  const tarball = `${name.replace('@', '').replace('/', '-')}-${version}.tgz`
  publish(resolve(values.from, tarball), version.includes('-') ? 'next' : 'latest')
}

manifests.forEach(values.reserve ? reserve : release)
