// Packs what is published into target/packages: a tarball for each addon in target/addons, and one for psd-napi.
//   --all   fails unless every platform has its addon, and the WebAssembly is built
// The platform packages become dependencies only here, so that a checkout installs before they are published.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { fail, root, run } from './run.mjs'

process.chdir(root)
const OUT = join(root, 'target/packages')
const read = (path) => JSON.parse(readFileSync(path, 'utf8'))
const main = read('package.json')
// npm's provenance has to match the repository that the workflow runs in.
const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: slug } = process.env
const repository = main.repository ?? (slug && { type: 'git', url: `git+${server}/${slug}.git` })

function pack(manifest, files) {
  const folder = join(OUT, 'package')
  for (const file of ['LICENSE', ...files]) cpSync(file, join(folder, basename(file)), { recursive: true })
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...manifest, repository }, null, 2))
  run('npm', ['pack', '--loglevel=error', '--pack-destination', OUT], { cwd: folder })
  rmSync(folder, { recursive: true })
}

rmSync(OUT, { recursive: true, force: true })
mkdirSync(OUT, { recursive: true })
const optionalDependencies = {}
for (const platform of readdirSync('npm')) {
  const manifest = read(`npm/${platform}/package.json`)
  if (manifest.version !== main.version) fail(`npm/${platform} is not at version ${main.version}`)
  optionalDependencies[manifest.name] = manifest.version
  const addon = `target/addons/${manifest.main}`
  if (existsSync(addon)) pack(manifest, [addon, `npm/${platform}/README.md`])
  else if (process.argv.includes('--all')) fail(`${addon} is missing`)
}

for (const module of Object.values(main.exports).filter((path) => String(path).endsWith('.wasm'))) {
  if (!existsSync(module) && process.argv.includes('--all')) fail(`${module} is missing. Run: npm run build:web`)
}

const files = main.files.filter((file) => file !== '*.node')
const published = { ...main, files, optionalDependencies }
for (const key of ['scripts', 'devDependencies', 'ava', 'prettier', 'napi']) delete published[key]
pack(published, [...files, 'README.md'].filter(existsSync))
