// Argument checks. Each error names the parameter, what was expected and what came.
import { fileURLToPath } from 'node:url'
import { inspect, types } from 'node:util'

const LONGEST_QUOTE = 60

/** A value in a few dozen characters, however large it is. */
export function brief(value: unknown): string {
  const settings = { depth: 0, maxArrayLength: 4, maxStringLength: 40, breakLength: Infinity, compact: true }
  const shown = inspect(value, settings).replace(/\.{3} \d+ more characters?/g, '…')
  const line = /^.*/.exec(shown)![0].slice(0, LONGEST_QUOTE).toWellFormed()
  return line.length < shown.length ? `${line}…` : line
}

export function expected(name: string, wanted: string, got: unknown, Kind: ErrorConstructor = TypeError): Error {
  return new Kind(`Expected ${name} to be ${wanted}, but got ${brief(got)}`)
}

export function number(name: string, value: unknown, least: number, most: number): number {
  const wanted = `a number from ${least} to ${most}`
  if (typeof value !== 'number') throw expected(name, wanted, value)
  if (!(value >= least && value <= most)) throw expected(name, wanted, value, RangeError)
  return value
}

export function integer(name: string, value: unknown, least: number, most: number): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return value as number
  throw expected(name, `an integer from ${least} to ${most}`, value, typeof value === 'number' ? RangeError : TypeError)
}

/** Far beyond any canvas, and well within what the native side can add up. */
const FARTHEST = 100_000_000

export const coordinate = (name: string, value: unknown): number => integer(name, value, -FARTHEST, FARTHEST)
export const side = (name: string, value: unknown): number => integer(name, value, 1, FARTHEST)

export function boolean(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw expected(name, 'true or false', value)
  return value
}

export function string(name: string, value: unknown): string {
  if (typeof value !== 'string') throw expected(name, 'a string', value)
  return value
}

export function object<T>(name: string, value: T): T & object {
  if (typeof value !== 'object' || value === null) throw expected(name, 'an object', value)
  return value
}

export function oneOf<const T>(name: string, value: unknown, options: readonly T[]): T {
  if (options.includes(value as T)) return value as T
  const Kind = typeof value === typeof options[0] ? RangeError : TypeError
  throw expected(name, `one of ${options.map((option) => inspect(option)).join(', ')}`, value, Kind)
}

/** Applies a check unless the value was left out. */
export function optional<T, Rest extends unknown[]>(
  check: (name: string, value: unknown, ...rest: Rest) => T,
  name: string,
  value: unknown,
  ...rest: Rest
): T | undefined {
  return value === undefined ? undefined : check(name, value, ...rest)
}

export function signal(name: string, value: unknown): AbortSignal {
  if (typeof (value as AbortSignal | null)?.addEventListener !== 'function')
    throw expected(name, 'an AbortSignal', value)
  return value as AbortSignal
}

export function path(name: string, value: unknown): string {
  if (value instanceof URL) {
    if (value.protocol !== 'file:')
      throw expected(name, 'a file: URL (pass a ByteSource for a remote file)', value.href)
    return fileURLToPath(value)
  }
  if (typeof value !== 'string' || value.includes('\0')) throw expected(name, 'a path or a file: URL', value)
  return value
}

export const isBytes = (value: unknown): value is Uint8Array | ArrayBuffer =>
  types.isUint8Array(value) || types.isAnyArrayBuffer(value)

export function bytes(name: string, value: unknown): Uint8Array {
  if (!isBytes(value)) throw expected(name, 'a Uint8Array or an ArrayBuffer', value)
  if (value.byteLength === 0) return new Uint8Array()
  return types.isUint8Array(value) ? value : new Uint8Array(value)
}

/** JSON would turn NaN into null, which reads as "left out", and the native side takes no half of a surrogate pair. */
export function json(value: unknown): string {
  return JSON.stringify(value, (key: string, item: unknown) => {
    // The native side refuses these, since it knows the field's whole path.
    if (typeof item === 'number' && !Number.isFinite(item)) return { $notFinite: String(item) }
    if (typeof item === 'bigint') throw expected(key, 'a number', item)
    if (ArrayBuffer.isView(item)) return Array.from(item as Float32Array)
    return typeof item === 'string' ? item.toWellFormed() : item
  })
}
