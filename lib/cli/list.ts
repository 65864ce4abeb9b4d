// Reads the paths in a --files-from list, whatever program wrote it.
import { isUtf8 } from 'node:buffer'
import { lstat } from 'node:fs/promises'
import { fromUtf16 } from './encodings'

/** A name as text. One that is not UTF-8 is most likely Latin-1. */
export const textOf = (name: Buffer): string => name.toString(isUtf8(name) ? 'utf8' : 'latin1')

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
  const wide = fromUtf16(list, '--files-from')
  // Latin-1 keeps every byte as it is.
  const bytes = (wide === undefined ? list : Buffer.from(wide)).toString('latin1')
  const paths: Buffer[] = []
  for (const line of bytes.split(bytes.includes('\0') ? '\0' : /[\r\n]/))
    paths.push(await pathIn(Buffer.from(line, 'latin1')))
  return paths.filter((path) => path.length > 0)
}
