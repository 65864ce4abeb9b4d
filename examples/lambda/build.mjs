// Builds the function's zip, for either architecture and on any machine.
//   node build.mjs [--arch arm64|x64] [--out function.zip] [--addon psd-napi.linux-ARCH-gnu.node]
import { execFileSync, execSync } from 'node:child_process'
import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { build } from 'esbuild'
import { zipSync } from 'fflate'

const require = createRequire(import.meta.url)
const here = (name) => fileURLToPath(new URL(name, import.meta.url))
const library = dirname(require.resolve('psd-napi/package.json'))

const { values } = parseArgs({
  options: {
    arch: { type: 'string', default: 'arm64' },
    out: { type: 'string', default: here('function.zip') },
    addon: { type: 'string' },
  },
})
const arch = { arm64: 'arm64', x64: 'x64', x86_64: 'x64' }[values.arch]
if (!arch) throw new Error(`--arch takes arm64 or x64, not ${values.arch}`)
const platform = `linux-${arch}-gnu`
const addonName = `psd-napi.${platform}.node`

/** In a checkout of psd-napi the addon is compiled. Elsewhere there is none to compile, and npm has it. */
function compileAddon() {
  const script = join(library, 'scripts/cross.mjs')
  if (!existsSync(script)) return undefined
  execFileSync(process.execPath, [script, platform], { stdio: 'inherit' })
  return join(library, 'target/addons', addonName)
}

function installForLambda(folder, dependencies) {
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }))
  const flags = `--os=linux --cpu=${arch} --libc=glibc --include=optional --ignore-scripts --no-package-lock --no-bin-links`
  execSync(`npm install ${flags} --no-audit --no-fund --loglevel=error`, { cwd: folder, stdio: 'inherit' })
}

function zip(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile())
  const files = names.toSorted().map((name) => [name.replaceAll(sep, '/'), readFileSync(join(folder, name))])
  // Lambda needs every file readable by all. A fixed date keeps an unchanged function from being deployed again.
  return zipSync(Object.fromEntries(files), { os: 3, attrs: 0o100644 * 2 ** 16, mtime: new Date(2000, 0, 1) })
}

const folder = mkdtempSync(join(tmpdir(), 'psd-napi-lambda-'))
try {
  // One file starts faster than the SDK's thousand. psd-napi finds its binary beside the bundle or in node_modules.
  await build({
    entryPoints: [here('handler.mjs')],
    outfile: join(folder, 'handler.js'),
    bundle: true,
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: ['sharp'],
  })
  const addon = values.addon ?? compileAddon()
  if (addon) copyFileSync(addon, join(folder, addonName))
  installForLambda(folder, {
    sharp: createRequire(join(library, 'index.js'))('sharp').versions.sharp,
    ...(addon ? {} : { [`@psd-napi/${platform}`]: require('psd-napi/package.json').version }),
  })
  writeFileSync(values.out, zip(folder))
  console.log(`${values.out}: ${(statSync(values.out).size / 2 ** 20).toFixed(1)} MB, for ${arch}`)
} finally {
  rmSync(folder, { recursive: true, force: true })
}
