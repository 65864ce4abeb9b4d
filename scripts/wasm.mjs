// Builds the two WebAssembly modules of psd-napi/web into dist/web, and first gets a compiler for them.
//   --lint   runs clippy for that target instead
import { copyFileSync, existsSync, mkdirSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { ask, fail, root, run } from './run.mjs'

const TARGET = 'wasm32-unknown-unknown'
const CONDA_RUST = '1.96.0'
const MODULES = { 'psd-napi.wasm': ['--features', 'lean'], 'psd-napi-full.wasm': [] }

/** Less inlining and unrolling take a fifth off the download. Optimising for size would turn SIMD off as well. */
const SMALLER = [
  'inline-threshold=30',
  'inlinehint-threshold=100',
  'unroll-runtime=false',
  'unroll-allow-partial=false',
].map((setting) => `-Cllvm-args=-${setting}`)

const hasTarget = () => existsSync(ask('rustc', ['--print', 'target-libdir', '--target', TARGET]) ?? '')

/** The usual compiler if it has the target or rustup can add it, or else conda-forge's, in the build folder. */
function environment() {
  const home = join(root, 'target/wasm-toolchain')
  if (!existsSync(join(home, 'lib/rustlib', TARGET))) {
    if (hasTarget() || (ask('rustup', ['target', 'add', TARGET]) !== undefined && hasTarget())) return process.env
    if (!ask('micromamba', ['--version'])) fail(`Rust lacks this target. Run: rustup target add ${TARGET}`)
    const host = /^host: (.+)/m.exec(ask('rustc', ['-vV']))[1]
    const packages = ['rust', `rust-std-${host}`, `rust-std-${TARGET}`].map((name) => `${name}=${CONDA_RUST}`)
    run('micromamba', ['create', '--quiet', '--yes', '--no-deps', '-p', home, '-c', 'conda-forge', ...packages])
  }
  return { ...process.env, PATH: join(home, 'bin') + delimiter + process.env.PATH }
}

const env = environment()
const folder = join(root, 'target/web')
const flags = ['--locked', '--no-default-features', '--target', TARGET, '--target-dir', folder]
if (process.argv.includes('--lint')) {
  run('cargo', ['clippy', ...flags, '--', '-D', 'warnings'], { env })
} else {
  mkdirSync(join(root, 'dist/web'), { recursive: true })
  for (const [name, features] of Object.entries(MODULES)) {
    // With the rlib beside it, the module would not be optimised as a whole.
    run('cargo', ['rustc', '--profile', 'web', '--crate-type', 'cdylib', ...flags, ...features, '--', ...SMALLER], {
      env,
    })
    copyFileSync(join(folder, TARGET, 'web/psd_napi.wasm'), join(root, 'dist/web', name))
  }
}
