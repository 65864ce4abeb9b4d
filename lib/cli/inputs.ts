// Turns arguments into the list of documents to work on, in an order that is the same on every run.
import { isUtf8 } from 'node:buffer'
import { createReadStream } from 'node:fs'
import { open, readdir, stat } from 'node:fs/promises'
import { join, parse, resolve } from 'node:path'
import { addAbortSignal } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import type { ByteSource, Input } from 'psd-napi'
import { UsageError } from './args'
import { pathsIn, textOf } from './list'

export interface Source {
  /** Its path, or `-`. */
  label: string
  input: Input
  /** Its file name without the extension. */
  stem: string
  /** The folders between the one that was searched and the file. */
  folders: string[]
  /** Why a folder could not be searched. */
  error?: unknown
}

export interface Sources {
  all: Source[]
  /** Whether the command named just one document. A folder or a list that holds only one does not count. */
  isSingle: boolean
}

const STDIN = '-'
/** macOS leaves `._name.psd` files of metadata on foreign disks. */
const DOCUMENT_NAME = /^(?!\._).*\.ps[db]$/is

/** Paths are bytes here, since a name need not be UTF-8. Latin-1 keeps every byte as it is. */
const below = (folder: Buffer, name: Buffer): Buffer =>
  Buffer.from(join(folder.toString('latin1'), name.toString('latin1')), 'latin1')
const labelOf = (path: Buffer): string =>
  path.toString('latin1').replace(/[^/]+/g, (name) => textOf(Buffer.from(name, 'latin1')))

/** For a path that no string can hold. The file is open only during a read, so any number can wait their turn. */
async function rangesOf(path: Buffer): Promise<ByteSource> {
  async function read(offset: number, length: number): Promise<Uint8Array> {
    const [file, bytes] = [await open(path), Buffer.allocUnsafe(length)]
    const { bytesRead } = await file.read(bytes, 0, length, offset).finally(() => file.close())
    return bytes.subarray(0, bytesRead)
  }
  return { size: (await stat(path)).size, read }
}

/** A source, and what tells it from all others. */
type Found = [key: string, source: Source]

async function fileSource(path: Buffer, folders: string[], error?: unknown): Promise<Found> {
  const label = labelOf(path)
  const source = { label, input: label, stem: parse(label).name, folders, error }
  if (isUtf8(path)) return [resolve(label), source]
  const ranged = await rangesOf(path).then(
    (input) => ({ input }),
    (failure: unknown) => ({ error: failure }),
  )
  return [`\0${resolve(path.toString('latin1'))}`, { ...source, ...ranged }]
}

export const isFolder = async (path: string | Buffer): Promise<boolean> =>
  (await stat(path).catch(() => undefined))?.isDirectory() ?? false

/** Links to folders are not followed, since they can form a loop. */
async function* search(folder: Buffer, folders: string[]): AsyncGenerator<Found> {
  try {
    const entries = await readdir(folder, { withFileTypes: true, encoding: 'buffer' })
    const named = entries.map((entry) => ({ entry, name: textOf(entry.name) }))
    for (const { entry, name } of named.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = below(folder, entry.name)
      if (entry.isDirectory()) yield* search(path, [...folders, name])
      else if (DOCUMENT_NAME.test(name)) yield fileSource(path, folders)
    }
  } catch (error) {
    yield fileSource(folder, [], error)
  }
}

const listedIn = async (file: string, signal: AbortSignal): Promise<Buffer[]> =>
  pathsIn(await buffer(addAbortSignal(signal, file === STDIN ? process.stdin : createReadStream(file))))

export async function findSources(args: string[], list: string | undefined, signal: AbortSignal): Promise<Sources> {
  if (args.length === 0 && list === undefined) throw new UsageError('Name a file, a folder, or - for standard input')
  if ([...args, list].filter((arg) => arg === STDIN).length > 1) {
    throw new UsageError('Standard input can be read only once')
  }
  const found = new Map<string, Source>()
  const add = ([key, source]: Found): void => {
    if (!found.has(key)) found.set(key, source)
  }
  if (args.includes(STDIN)) found.set(STDIN, { label: STDIN, input: process.stdin, stem: 'stdin', folders: [] })

  let isSingle = args.length === 1 && list === undefined
  const listed = list === undefined ? [] : await listedIn(list, signal)
  for (const path of [...args.filter((arg) => arg !== STDIN).map((arg) => Buffer.from(arg)), ...listed]) {
    signal.throwIfAborted()
    if (await isFolder(path)) {
      isSingle = false
      for await (const source of search(path, [])) add(source)
    } else add(await fileSource(path, []))
  }
  if (found.size === 0) throw new Error('No .psd or .psb file was found')
  return { all: [...found.values()], isSingle }
}
