// Builds the addon, the JavaScript and the types, and first installs what that takes.
//   --quick     compiles incrementally and keeps the symbols, for short rebuilds and for the profiler
//   --light     optimises little, for a short first build
//   --no-types  leaves the type declarations as they are
//   --js-only   leaves the addon as it is
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, copyFileSync, existsSync, renameSync, statSync } from 'node:fs'
import { text } from 'node:stream/consumers'
import { ask, fail, root, run } from './run.mjs'

const ENTRIES = [
  { source: 'index.ts', script: 'index.js', types: 'index.d.ts' },
  { source: 'lib/cli/main.ts', script: 'dist/cli.js' },
  { source: 'lib/aws/index.ts', script: 'dist/aws.js', types: 'dist/aws.d.ts' },
  {
    source: 'lib/psd-js/index.ts',
    script: 'dist/psd.js.js',
    types: 'dist/psd.js.d.ts',
    statics: ['Node', 'fromFile', 'open'],
  },
]

const WEB = { source: 'lib/web/index.ts', script: 'dist/web/psd-napi.mjs', types: 'dist/web/psd-napi.d.mts' }

function install() {
  const installed = 'node_modules/.package-lock.json'
  const isCurrent = existsSync(installed) && statSync(installed).mtimeMs > statSync('package-lock.json').mtimeMs - 5000
  if (!isCurrent || !existsSync('node_modules/esbuild')) {
    run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'])
  }
}

/** Starts the compiler, and gives a promise of the addon being in place. */
async function buildAddon(profile) {
  const host = ask('rustc', ['-vV']) ?? fail('Building psd-napi takes Rust 1.89 or later: see https://rustup.rs')
  const libc = { linux: host.includes('-musl') ? '-musl' : '-gnu', win32: '-msvc' }[process.platform] ?? ''
  const file = `psd-napi.${process.platform}-${process.arch}${libc}.node`
  const flags = ['--profile', profile, '--message-format=json-render-diagnostics']
  const cargo = spawn('cargo', ['build', ...flags], { stdio: ['ignore', 'pipe', 'inherit'] })
  const [messages, [status]] = await Promise.all([text(cargo.stdout), once(cargo, 'exit')])
  if (status !== 0) fail('Failed: cargo build')
  const made = messages.split('\n').flatMap((line) => (line.startsWith('{') && JSON.parse(line).filenames) || [])
  // A rename leaves the old file whole for any process that has it loaded.
  copyFileSync(
    made.findLast((name) => /psd_napi\.(so|dylib|dll)$/.test(name)),
    `next.${file}`,
  )
  renameSync(`next.${file}`, file)
}

async function buildScripts(entries) {
  const { build } = await import('esbuild')
  for (const { source, script, statics } of entries) {
    await build({
      entryPoints: [source],
      outfile: script,
      bundle: true,
      platform: 'node',
      target: 'node20',
      packages: 'external',
      logLevel: 'warning',
      // Without tsconfig's paths, 'psd-napi' stays an import, so that all entry points share one copy of the classes.
      tsconfigRaw: { compilerOptions: { strict: true } },
      supported: { 'dynamic-import': false },
      // Node finds the names that `import` can take from CommonJS by reading the code, and not by running it.
      footer: statics ? { js: `0 && (module.exports = { ${statics.join(', ')} });` } : {},
    })
  }
  chmodSync('dist/cli.js', 0o755)
}

/** The worker goes in as a string, and the .wasm files, which scripts/wasm.mjs builds, go beside it. */
async function buildWeb({ source, script }) {
  const { build } = await import('esbuild')
  const common = { bundle: true, target: 'es2022', logLevel: 'warning' }
  const worker = await build({ ...common, entryPoints: ['lib/web/worker.ts'], minify: true, write: false })
  const define = { WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text) }
  await build({ ...common, entryPoints: [source], outfile: script, format: 'esm', define })
}

process.chdir(root)
const has = (flag) => process.argv.includes(flag)
const compiling = has('--js-only') || buildAddon(['quick', 'light'].find((profile) => has(`--${profile}`)) ?? 'release')
install()
await buildScripts(ENTRIES)
await buildWeb(WEB)
if (!has('--no-types'))
  (await import('./declarations.mjs')).buildTypes(
    ENTRIES.filter(({ types }) => types),
    WEB,
  )
await compiling
