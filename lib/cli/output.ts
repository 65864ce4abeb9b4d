// Names for outputs that are safe and distinct on every file system, and writes that leave no half file.
import { randomBytes } from 'node:crypto'
import { mkdir, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, extname, join } from 'node:path'
import { EXTENSIONS, formatName, UsageError } from './args'
import { isFolder } from './inputs'

const FORBIDDEN = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029<>:"/\\|?*]/gu
const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i
/** File systems allow 255, and a number and an extension are still to come. */
const MOST_BYTES = 200

function safeName(name: string): string {
  const plain = name.normalize().replace(FORBIDDEN, '_')
  const { read } = new TextEncoder().encodeInto(plain, new Uint8Array(MOST_BYTES))
  // A leading dot hides a file, a leading dash reads as a flag, and Windows drops trailing dots and spaces.
  const trimmed = plain.slice(0, read).replace(/^[\s.-]+|[\s.]+$/g, '')
  return WINDOWS_DEVICE.test(trimmed) ? `_${trimmed}` : trimmed || 'unnamed'
}

/** macOS and Windows take names that differ only in case for the same. */
const folded = (name: string): string => name.toLowerCase().toUpperCase().normalize()

/** Hands out the names in one folder, each only once. */
export class Folder {
  readonly #taken = new Set<string>()
  /** The number last tried for a name, so that thousands of namesakes take linear time. */
  readonly #counts = new Map<string, number>()
  readonly #folders = new Map<string, Folder>()

  constructor(readonly path: string) {}

  /** A path that nothing else has: `name.png`, then `name-2.png` and so on. */
  claim(name: string, extension = ''): string {
    const stem = safeName(name)
    const wanted = folded(stem + extension)
    for (let count = (this.#counts.get(wanted) ?? 0) + 1; ; count++) {
      const candidate = `${stem}${count === 1 ? '' : `-${count}`}${extension}`
      if (this.#taken.has(folded(candidate))) continue
      this.#taken.add(folded(candidate))
      this.#counts.set(wanted, count)
      return join(this.path, candidate)
    }
  }

  /** The folder below this one for these names, which is the same each time. */
  below([name, ...rest]: string[]): Folder {
    if (name === undefined) return this
    const folder = this.#folders.get(name) ?? new Folder(this.claim(name))
    this.#folders.set(name, folder)
    return folder.below(rest)
  }
}

const IMAGE = /^(webp|jpeg|png|avif|gif|tiff|bmp|heic|jxl|svg|pdf|ps[db])$/

/** The format that an output's name asks for, or `undefined` if it names a folder. */
export async function formatNamedBy<T extends keyof typeof EXTENSIONS>(
  output: string,
  formats: readonly T[],
): Promise<T | undefined> {
  if (/[/\\]$/.test(output) || (await isFolder(output))) return undefined
  const extension = extname(output).slice(1)
  const format = formatName(extension)
  if (formats.includes(format as T)) return format as T
  if (!IMAGE.test(format)) return undefined
  const written = formats.map((each) => EXTENSIONS[each])
  throw new UsageError(
    `The output cannot be a .${extension} file. Use ${written.slice(0, -1).join(', ')} or ${written.at(-1)}, or end a folder with /`,
  )
}

/** Designers name a layer after the file that it is to become. */
export const withoutImageExtension = (name: string): string =>
  name.replace(/(?<=.)\.(webp|jpe?g|png|avif|gif|tiff?|svg)\s*$/i, '')

export async function writeWhole(path: string, data: Uint8Array | string): Promise<void> {
  await mkdir(dirname(path), { recursive: true })
  const temporary = join(dirname(path), `.psd-napi-${randomBytes(8).toString('hex')}.tmp`)
  try {
    await writeFile(temporary, data, { flag: 'wx' })
    await rename(temporary, path)
  } catch (error) {
    await rm(temporary, { force: true })
    throw error
  }
}
