// npm start [-- FILE... FLAGS...]: builds, then makes a thumbnail of the sample, or of the files named, in out/.
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join, relative } from 'node:path'
import { root, run } from './run.mjs'

// A first try should not wait for the optimiser. Once there is a release build, it is kept up to date.
const isFirstTry = !existsSync(join(process.env.CARGO_TARGET_DIR ?? join(root, 'target'), 'release'))
run(process.execPath, ['scripts/build.mjs', '--no-types', ...(isFirstTry ? ['--light'] : [])])
if (isFirstTry) console.error('This is a light build. For full speed, run: npm run build')

// npm runs scripts in the project's root, but the user's paths start from where they typed the command.
const cwd = process.env.INIT_CWD ?? process.cwd()
const fromThere = (path) => relative(cwd, join(root, path)) || '.'
const args = process.argv.slice(2)
const hasInput = args.some((arg, index) => !/^-./.test(arg) && !takesValue(args[index - 1]))
const sample = hasInput || args.some((arg) => arg.startsWith('--files-from')) ? [] : [fromThere('fixtures/poster.psd')]

function takesValue(arg = '') {
  return /^(-\w|--[\w-]+)$/.test(arg) && !['--json', '--quiet', '-q'].includes(arg)
}

// A later -o, from the user, wins over this one.
const command = [join(root, 'dist/cli.js'), 'thumbnail', '-o', `${fromThere('out')}/`, ...sample, ...args]
process.exitCode = spawnSync(process.execPath, command, { cwd, stdio: 'inherit' }).status ?? 1
