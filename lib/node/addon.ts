// Finds the compiled addon: beside the package in a checkout, or else in the platform's own package.
import { existsSync, readFileSync } from 'node:fs'
import { type Native, useNative } from '../core/native'

const PREBUILT = [
  'linux-x64-gnu',
  'linux-arm64-gnu',
  'linux-x64-musl',
  'linux-arm64-musl',
  'darwin-x64',
  'darwin-arm64',
  'win32-x64-msvc',
]

/** Looks at what this process has loaded. `process.report` would tell too, but it can stall on DNS. */
function isMusl(): boolean {
  try {
    return readFileSync('/proc/self/maps', 'latin1').includes('/ld-musl-')
  } catch {
    return existsSync('/etc/alpine-release')
  }
}

function platformName(): string {
  const name = `${process.platform}-${process.arch}`
  if (process.platform === 'linux') return `${name}-${isMusl() ? 'musl' : 'gnu'}`
  return process.platform === 'win32' ? `${name}-msvc` : name
}

/** Each request is a variable, so that a bundler leaves it for run time. */
function resolved(request: string): string | undefined {
  try {
    return require.resolve(request)
  } catch {
    return undefined
  }
}

function find(platform: string): string | undefined {
  const file = `psd-napi.${platform}.node`
  const found = resolved(`./${file}`) ?? resolved(`@psd-napi/${platform}`)
  if (found) return found
  // A bundle has moved this code away from a package that was built from source.
  const manifest = resolved('psd-napi/package.json')
  return manifest && resolved(manifest.replace(/package\.json$/, file))
}

function mendFor(platform: string): string {
  const fromSource = `build it with Rust: run "npm run build" in psd-napi's source, and install that folder`
  if (!PREBUILT.includes(platform))
    return `There are binaries for ${PREBUILT.join(', ')}. For any other, ${fromSource}.`
  const libc = process.platform === 'linux' ? ` --libc=${platform.endsWith('musl') ? 'musl' : 'glibc'}` : ''
  return [
    `- Install it: npm install --include=optional --os=${process.platform} --cpu=${process.arch}${libc} psd-napi`,
    `- In a bundle, mark psd-napi as external, or put psd-napi.${platform}.node beside the bundle.`,
    `- Or ${fromSource}.`,
  ].join('\n')
}

interface Addon extends Native {
  /** Takes lent memory back now, and not on collection. */
  release(buffer: ArrayBuffer): void
}

function load(): Addon {
  const platform = platformName()
  const path = find(platform)
  if (!path) {
    const message = `psd-napi has no binary for ${platform}: the package @psd-napi/${platform} is not installed.`
    throw Object.assign(new Error(`${message}\n${mendFor(platform)}`), { code: 'MODULE_NOT_FOUND' })
  }
  try {
    return require(path)
  } catch (cause) {
    const message = `psd-napi could not load its binary for ${platform}: ${(cause as Error).message}`
    throw Object.assign(new Error(`${message}\n${mendFor(platform)}`, { cause }), { code: 'ERR_DLOPEN_FAILED' })
  }
}

export const addon = load()

useNative(addon)
