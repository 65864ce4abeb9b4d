// Builds Linux addons that run on older systems than this one, into target/addons. zig links them.
//   node scripts/cross.mjs [--light] linux-x64-gnu linux-arm64-gnu linux-x64-musl linux-arm64-musl
import { copyFileSync, existsSync, mkdirSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { parseArgs } from 'node:util'
import { ask, fail, root, run } from './run.mjs'

/** The oldest glibc that sharp and Node 20 run on. */
const GLIBC = '2.28'
const TOOLS = ['ziglang==0.17.1', 'cargo-zigbuild==0.24.1']
const TRIPLES = {
  'linux-x64-gnu': 'x86_64-unknown-linux-gnu',
  'linux-arm64-gnu': 'aarch64-unknown-linux-gnu',
  'linux-x64-musl': 'x86_64-unknown-linux-musl',
  'linux-arm64-musl': 'aarch64-unknown-linux-musl',
}

/** Installs zig in the build folder, and gives the folder of its commands. */
function installZig() {
  const home = join(root, 'target/zig')
  const bin = join(home, 'bin')
  if (!existsSync(join(bin, 'cargo-zigbuild'))) {
    run('python3', ['-m', 'venv', home])
    run(join(bin, 'pip'), ['install', '--quiet', ...TOOLS])
  }
  return bin
}

/** The usual compiler if it has the target's standard library, or else the distribution's. */
function compilerFor(triple) {
  const hasTarget = (rustc) => existsSync(ask(rustc, ['--print', 'target-libdir', '--target', triple]) ?? '')
  return ['rustc', '/usr/bin/rustc'].find(hasTarget) ?? fail(`Rust lacks this target. Run: rustup target add ${triple}`)
}

function checkSymbolVersions(file) {
  const needs = ask('readelf', ['--version-info', '--wide', file]) ?? fail('readelf, from binutils, is not installed')
  const versions = Array.from(needs.matchAll(/Name: GLIBC_(\S+)/g), ([, version]) => version)
  const byNumber = new Intl.Collator('en', { numeric: true }).compare
  const newest = versions.toSorted(byNumber).at(-1) ?? fail(`${file} names no glibc version`)
  if (byNumber(newest, GLIBC) > 0) fail(`${file} needs glibc ${newest}, which is newer than ${GLIBC}`)

  // The linker leaves a function that this glibc lacks without a version, and it would fail only on loading.
  const symbols = ask('readelf', ['--dyn-syms', '--wide', file])
  const unversioned = Array.from(symbols.matchAll(/GLOBAL +DEFAULT +UND (?!napi_)(\w+)$/gm), ([, name]) => name)
  if (unversioned.length > 0) fail(`${file} needs ${unversioned.join(', ')}, which glibc ${GLIBC} lacks`)
  console.error(`${file} needs glibc ${newest}`)
}

const { values, positionals: platforms } = parseArgs({
  options: { light: { type: 'boolean' } },
  allowPositionals: true,
})
if (platforms.length === 0 || !platforms.every((platform) => platform in TRIPLES)) {
  fail(`Name one or more of: ${Object.keys(TRIPLES).join(', ')}`)
}

const profile = values.light ? 'light' : 'release'
const PATH = installZig() + delimiter + process.env.PATH
mkdirSync(join(root, 'target/addons'), { recursive: true })
for (const platform of platforms) {
  const triple = TRIPLES[platform]
  const isGlibc = platform.endsWith('-gnu')
  // A folder each, since two compilers would keep replacing each other's build scripts.
  const folder = join(root, 'target/cross', platform)
  const target = isGlibc ? `${triple}.${GLIBC}` : triple
  run('cargo', ['zigbuild', '--locked', '--profile', profile, '--target', target, '--target-dir', folder], {
    env: { ...process.env, PATH, RUSTC: compilerFor(triple) },
  })
  const built = join(folder, triple, profile, 'libpsd_napi.so')
  if (isGlibc) checkSymbolVersions(built)
  copyFileSync(built, join(root, `target/addons/psd-napi.${platform}.node`))
}
