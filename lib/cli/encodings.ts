// Text files as other programs save them.
import { isUtf8 } from 'node:buffer'
import { UsageError } from './args'

/** Without a byte order mark, UTF-16 shows by the NUL beside each ASCII character. */
function utf16Order(list: Buffer, flag: string): 'utf-16le' | 'utf-16be' | undefined {
  const shape = list
    .subarray(0, 4096)
    .toString('latin1')
    .replace(/[^\0\xfe\xff]/g, 'x')
    .replaceAll('\0', '0')
  if (shape.includes('000') && /^(\xff\xfe00|00|x000)/.test(shape))
    throw new UsageError(`${flag} takes text in UTF-8 or UTF-16`)
  if (shape.startsWith('\xff\xfe')) return 'utf-16le'
  if (shape.startsWith('\xfe\xff')) return 'utf-16be'
  const first = shape.search(/0x0x0|^x0x0$|^0x0x$/)
  if (first < 0) return undefined
  return shape.indexOf('0', first) % 2 === 1 ? 'utf-16le' : 'utf-16be'
}

/** `undefined` for text in another encoding. `flag` is what named the file. */
export function fromUtf16(bytes: Buffer, flag: string): string | undefined {
  const order = utf16Order(bytes, flag)
  const units = order && Buffer.from(bytes.subarray(0, bytes.length & ~1))
  return (order === 'utf-16be' ? units?.swap16() : units)?.toString('utf16le')
}

/** Where Windows-1252 is not Latin-1. Some releases of Node decode the one as the other. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/** Text in a code page seldom has bytes that happen to be UTF-8, so a file with more of those than of others is that, damaged. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true
  const text = bytes.toString()
  return text.replace(/[^\x80-\ufffc]/g, '').length >= text.replace(/[^\ufffd]/g, '').length
}

/** UTF-16, UTF-8, or else Windows-1252, without a byte order mark. A damaged character becomes U+FFFD. */
export function decode(bytes: Buffer, flag: string): string {
  const narrow = (): string =>
    isMostlyUtf8(bytes)
      ? bytes.toString()
      : bytes.toString('latin1').replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]!)
  return (fromUtf16(bytes, flag) ?? narrow()).replace(/^(\ufeff|ï»¿)+/, '')
}
