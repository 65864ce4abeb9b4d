import './host'
import { load, type ModuleUrls, urls } from './modules'

export * from '../core'
export { Bitmap } from './bitmap'
export type { ModuleUrls } from './modules'
export type { Bytes, FilePath, HostFormat, HostImage, HostStream } from './types'

/**
 * Loads the WebAssembly ahead of its first use. No call needs this, but without it `create()` or `openSync()`, as the
 * first call, holds up the page while the module is fetched.
 */
export function preload(from: ModuleUrls = {}): Promise<void> {
  Object.assign(urls, from)
  return load('wasm')
}
