// Argument checks. Each error names the parameter, what was expected and what came.

const LONGEST_QUOTE = 60
const LONGEST_STRING = 40
const MOST_ITEMS = 4

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1)

function shown(value: unknown, isInner = false): string {
  if (typeof value === 'string') {
    const start = JSON.stringify(value.slice(0, LONGEST_STRING)).slice(1, -1).replaceAll('\\"', '"')
    return `'${start}'${value.length > LONGEST_STRING ? '…' : ''}`
  }
  if (typeof value === 'function') return 'a function'
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? `${value}n` : String(value)
  const kind: string = Object.getPrototypeOf(value)?.constructor?.name || 'Object'
  if (isInner || (kind !== 'Object' && kind !== 'Array')) return `[${kind}]`
  if (Array.isArray(value))
    return `[${value
      .slice(0, MOST_ITEMS)
      .map((item) => shown(item, true))
      .join(', ')}${value.length > MOST_ITEMS ? ', …' : ''}]`
  const fields = Object.entries(value)
    .slice(0, MOST_ITEMS)
    .map(
      ([key, item]) =>
        `${shown(key)
          .slice(1)
          .replace(/'(…?)$/, '$1')}: ${shown(item, true)}`,
    )
  return `{ ${fields.join(', ')} }`
}

/** A value in a few dozen characters, however large it is. */
export function brief(value: unknown): string {
  const whole = shown(value)
  return whole.length > LONGEST_QUOTE ? `${whole.slice(0, LONGEST_QUOTE).toWellFormed()}…` : whole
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

export function array<T>(name: string, value: readonly T[]): readonly T[] {
  if (!Array.isArray(value)) throw expected(name, 'an array', value)
  return value
}

export function matrix(name: string, value: readonly number[]): number[] {
  if (array(name, value).length !== 6 || !value.every(Number.isFinite))
    throw expected(name, 'six numbers', value, RangeError)
  return [...value]
}

export function oneOf<const T>(name: string, value: unknown, options: readonly T[]): T {
  if (options.includes(value as T)) return value as T
  const Kind = typeof value === typeof options[0] ? RangeError : TypeError
  throw expected(name, `one of ${options.map(brief).join(', ')}`, value, Kind)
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

/** By tag, and not by class, since test runners give their code classes of another realm. */
export const isArrayOf = (value: unknown, ...tags: string[]): boolean =>
  ArrayBuffer.isView(value) && tags.includes(tagOf(value))

export const isBytes = (value: unknown): value is Uint8Array | ArrayBuffer =>
  isArrayOf(value, 'Uint8Array') || ['ArrayBuffer', 'SharedArrayBuffer'].includes(tagOf(value))

export const isPath = (value: unknown): value is string | URL => typeof value === 'string' || value instanceof URL

export function bytes(name: string, value: unknown): Uint8Array {
  if (!isBytes(value)) throw expected(name, 'a Uint8Array or an ArrayBuffer', value)
  if (value.byteLength === 0) return new Uint8Array()
  return ArrayBuffer.isView(value) ? value : new Uint8Array(value)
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
