// Runs the publishing script against a registry on loopback. Run by .ci/packaging.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { after, test } from 'node:test'
import { folderWith, node, root } from '../support/files.mjs'

const read = (folder) => JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'))
const manifests = [...readdirSync(join(root, 'npm')).map((platform) => read(`npm/${platform}`)), read('.')]
const [packages, published] = [new Map(), []]
let refused

const registry = createServer(async (request, response) => {
  const name = decodeURIComponent(request.url.slice(1))
  const answer = (status, body = {}) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
  if (request.method === 'GET') return answer(packages.has(name) ? 200 : 404, packages.get(name))
  const { versions, 'dist-tags': tags } = await json(request)
  const [version] = Object.keys(versions)
  if (name === refused || packages.get(name)?.versions[version]) return answer(403)
  packages.set(name, { name, versions: { ...packages.get(name)?.versions, ...versions }, 'dist-tags': tags })
  published.push(`${name}@${version}`)
  answer(200)
})
await once(registry.listen(0, '127.0.0.1'), 'listening')
after(() => registry.close().closeAllConnections())

const host = `//127.0.0.1:${registry.address().port}/`
const home = folderWith({ npmrc: `registry=http:${host}\n@psd-napi:registry=http:${host}\n${host}:_authToken=dummy\n` })
const env = {
  PATH: process.env.PATH,
  HOME: home,
  npm_config_userconfig: join(home, 'npmrc'),
  npm_config_registry: `http:${host}`,
  npm_config_update_notifier: 'false',
}
const publish = async (...args) =>
  (await node([join(root, 'scripts/publish.mjs'), '--from', home, ...args], { env })).status

test('names are reserved, and a release that stopped halfway goes on where it stopped', async () => {
  for (const { name, version } of manifests) {
    const folder = folderWith({ 'package/package.json': JSON.stringify({ name, version }) })
    execFileSync('tar', ['-czf', join(home, `${name.replace('@psd-napi/', 'psd-napi-')}-${version}.tgz`), 'package'], {
      cwd: folder,
    })
  }
  assert.ok(manifests.slice(0, -1).every(({ name }) => name.startsWith('@psd-napi/')))
  assert.equal(await publish('--reserve'), 0)
  assert.deepEqual(
    published.splice(0),
    manifests.map(({ name }) => `${name}@0.0.0`),
  )
  refused = manifests[2].name
  assert.equal(await publish(), 1)
  refused = undefined
  assert.equal(await publish(), 0)
  assert.deepEqual(
    published,
    manifests.map(({ name, version }) => `${name}@${version}`),
  )
})
