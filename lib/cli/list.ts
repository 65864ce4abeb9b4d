// Reads the paths in a --files-from list, whatever program wrote it.
import { isUtf8 } from 'node:buffer'
import { lstat } from 'node:fs/promises'
import { UsageError } from './args'

/** A name as text. One that is not UTF-8 is most likely Latin-1. */
export const textOf = (name: Buffer): string => name.toString(isUtf8(name) ? 'utf8' : 'latin1')

/** Without a byte order mark, UTF-16 shows by the NUL beside each ASCII character. */
function utf16Order(list: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const shape = list
    .subarray(0, 4096)
    .toString('latin1')
    .replace(/[^\0\xfe\xff]/g, 'x')
    .replaceAll('\0', '0')
  if (shape.includes('000') && /^(\xff\xfe00|00|x000)/.test(shape))
    throw new UsageError('--files-from takes a list in UTF-8 or UTF-16')
  if (shape.startsWith('\xff\xfe')) return 'utf-16le'
  if (shape.startsWith('\xfe\xff')) return 'utf-16be'
  const first = shape.search(/0x0x0|^x0x0$|^0x0x$/)
  if (first < 0) return undefined
  return shape.indexOf('0', first) % 2 === 1 ? 'utf-16le' : 'utf-16be'
}

/** Without the spaces and byte order marks around it, and the quotes of Windows' "Copy as path". */
const tidied = (line: string): string => line.trim().replace(/^"(.*)"$/s, '$1')

/** A name may really end in a space, so the line as it stands comes first. */
async function pathIn(line: Buffer): Promise<Buffer> {
  const tidy = tidied(textOf(line))
  const guesses = [line, Buffer.from(tidy, isUtf8(line) ? 'utf8' : 'latin1')]
  for (const guess of line.equals(Buffer.from(tidy)) ? [] : guesses)
    if (await lstat(guess).catch(() => false)) return guess
  return Buffer.from(tidy)
}

export async function pathsIn(list: Buffer): Promise<Buffer[]> {
  const order = utf16Order(list)
  const isBigEndian = order === 'utf-16be'
  const units = Buffer.from(list.subarray(0, list.length & ~1))
  // Latin-1 keeps every byte as it is.
  const bytes = (order ? Buffer.from((isBigEndian ? units.swap16() : units).toString('utf16le')) : list).toString(
    'latin1',
  )
  const paths: Buffer[] = []
  for (const line of bytes.split(bytes.includes('\0') ? '\0' : /[\r\n]/))
    paths.push(await pathIn(Buffer.from(line, 'latin1')))
  return paths.filter((path) => path.length > 0)
}
