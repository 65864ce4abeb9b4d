// Fetches and compiles the two WebAssembly modules, each on its first use.
import { PsdError } from '../core/errors'

/** Where the modules are, if a bundler has not left them beside the script. */
export interface ModuleUrls {
  /** `psd-napi.wasm`, which reads and renders. */
  wasm?: string | URL
  /** `psd-napi-full.wasm`, for saving, SVG, TIFF, assets, the edits that draw and the calls that are given fonts. */
  fullWasm?: string | URL
}

export type Kind = keyof ModuleUrls

/** Bundlers look for just this form. */
const BESIDE: Record<Kind, () => URL> = {
  wasm: () => new URL('./psd-napi.wasm', import.meta.url),
  fullWasm: () => new URL('./psd-napi-full.wasm', import.meta.url),
}

export const urls: ModuleUrls = {}
export const modules: Partial<Record<Kind, WebAssembly.Module>> = {}
const loading: Partial<Record<Kind, Promise<void>>> = {}

function unloadable(cause: unknown): PsdError {
  const advice = 'Serve the .wasm files beside the script, or give their URLs to preload()'
  return new PsdError('ERR_PSD_INTERNAL', `The WebAssembly cannot be loaded: ${String(cause)}. ${advice}`, { cause })
}

async function compile(kind: Kind): Promise<WebAssembly.Module> {
  const response = await fetch(urls[kind] ?? BESIDE[kind]())
  if (!response.ok) throw new Error(`${response.url} answers ${response.status}`)
  const canStream = response.headers.get('content-type') === 'application/wasm'
  return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer())
}

export async function load(kind: Kind): Promise<void> {
  if (modules[kind]) return
  return (loading[kind] ??= compile(kind).then(
    (module) => void (modules[kind] ??= module),
    (cause: unknown) => {
      delete loading[kind]
      throw unloadable(cause)
    },
  ))
}

/** For a synchronous call that comes before any other. A page may only wait for text, so the bytes come as that. */
export function loadNow(): WebAssembly.Module {
  if (modules.wasm) return modules.wasm
  try {
    const request = new XMLHttpRequest()
    request.open('GET', urls.wasm ?? BESIDE.wasm(), false)
    request.overrideMimeType('text/plain; charset=x-user-defined')
    request.send()
    if (request.status !== 200) throw new Error(`${request.responseURL} answers ${request.status}`)
    const text = request.responseText
    return (modules.wasm = new WebAssembly.Module(
      new Uint8Array(text.length).map((_, index) => text.charCodeAt(index)),
    ))
  } catch (cause) {
    throw unloadable(cause)
  }
}
