// Small documents, folders to put them in, and processes to run there.
import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, relative, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { writePsdBuffer } from 'ag-psd'
import sharp from 'sharp'
import { solid } from './tools.mjs'

export const root = fileURLToPath(new URL('../..', import.meta.url))
export const RED = [255, 0, 0, 255]
export const GREEN = [0, 255, 0, 255]
export const BLUE = [0, 0, 255, 255]

/** Opaque pixels that run-length coding cannot shrink. */
export function noise(width, height, seed) {
  const data = new Uint8ClampedArray(width * height * 4)
  for (let at = 0; at < data.length; at++) {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0
    data[at] = at % 4 === 3 ? 255 : seed >>> 24
  }
  return { width, height, data }
}

export const layer = (name, color, more) => ({ name, imageData: solid(10, 8, color), ...more })

/** A document of 64 by 32 whose composite has one colour, written by ag-psd, which lists children bottom first. */
export function psd(color = RED, more = {}) {
  const imageData = solid(64, 32, color)
  return writePsdBuffer({ width: 64, height: 32, imageData, children: [{ name: 'Paper', imageData }], ...more })
}

/** Three layers and a composite, each a quarter of the file. */
export function photograph(width, height) {
  const children = [1, 2, 3].map((seed) => ({ name: `Layer ${seed}`, imageData: noise(width, height, seed) }))
  return writePsdBuffer({ width, height, imageData: noise(width, height, 3), children })
}

/** An artboard of 20 by 16, filled with one colour. */
export const artboard = (name, left, color) => ({
  name,
  artboard: { rect: { left, top: 0, right: left + 20, bottom: 16 }, backgroundType: 1 },
  children: [{ name: 'Fill', left, top: 0, imageData: solid(20, 16, color) }],
})

/** An image's format and size, and its first pixel rounded to pure colours, which survives lossy coding. */
export async function look(image) {
  const { format, width, height } = await sharp(image).metadata()
  const pixels = await sharp(image).ensureAlpha().raw().toBuffer()
  return { format, width, height, color: Array.from(pixels.subarray(0, 4), (level) => (level > 127 ? 255 : 0)) }
}

// sharp would keep files open, which Windows then cannot remove.
sharp.cache(false)
const folders = []
process.on('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })))

/** A new folder with these files in it, which is removed when the process ends. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'psd-napi-')))
  folders.push(folder)
  for (const [name, data] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), data)
  }
  return folder
}

export const fileWith = (bytes) => join(folderWith({ 'file.psd': bytes }), 'file.psd')

export function filesIn(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
  return files.map((file) => relative(folder, join(file.parentPath, file.name)).replaceAll(sep, '/')).toSorted()
}

/** Runs Node to its end, whatever its exit status. */
export function node(args, { input = '', ...options } = {}) {
  return new Promise((resolve) => {
    const child = execFile(process.execPath, args, { ...options, encoding: 'buffer' }, (error, bytes, stderr) =>
      resolve({ status: error ? error.code : 0, bytes, stdout: String(bytes), stderr: String(stderr) }),
    )
    child.stdin.on('error', () => {}).end(input)
  })
}
