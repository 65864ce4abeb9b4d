// A misspelt option gets a process warning. It cannot be an error, since programs pass objects that hold more.
import * as check from './check'
import { native } from './native'

type All<T, Names extends readonly unknown[]> = [keyof T] extends [Names[number]] ? Names : never

/** The names of a type's options. It does not compile unless all are there. */
export const namesOf =
  <T>() =>
  <const Names extends readonly (keyof T)[]>(names: Names & All<T, Names>): Names =>
    names

/** What other libraries call things. */
const SYNONYMS = new Map(
  Object.entries({
    pixels: ['image', 'imageData', 'canvas', 'data', 'src', 'input', 'file'],
    resolution: ['dpi', 'ppi', 'density'],
    colorMode: ['mode', 'colorSpace'],
    depth: ['bits', 'bitsPerChannel'],
    background: ['bg', 'color', 'fillColor'],
    format: ['type', 'ext', 'extension'],
    region: ['crop', 'extract', 'rect'],
    width: ['w', 'size'],
    height: ['h'],
    left: ['x'],
    top: ['y'],
    visible: ['hidden'],
    opacity: ['alpha'],
  }).flatMap(([name, others]) => others.map((other) => [other, name])),
)

/** Not through the host, since entry points that have none check their options too. */
function warn(message: string): void {
  const { process: running } = globalThis as { process?: { emitWarning?(message: string, options: object): void } }
  if (running?.emitWarning) running.emitWarning(message, { code: 'PSD_UNKNOWN_OPTION' })
  else console.warn(message)
}

const MOST_REMEMBERED = 1000
const warned = new Set<string>()

/** Checks that `options` is an object, and warns once in a process of each key that `call` does not know. */
export function knownOptions<T>(call: string, options: T, names: readonly string[]): T & object {
  const given = check.object('options', options)
  for (const key of Object.keys(given)) {
    if (names.includes(key) || given[key as keyof T] === undefined) continue
    const complaint = `${call}() has no option ${check.brief(key)}`
    if (warned.has(complaint)) continue
    if (warned.size >= MOST_REMEMBERED) warned.clear()
    warned.add(complaint)
    const nearest = names.find((name) => name === SYNONYMS.get(key)) ?? native.nearestName(key.toWellFormed(), names)
    warn(`${complaint}; the nearest is '${nearest}'`)
  }
  return given
}
