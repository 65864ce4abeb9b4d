// Paths, and the files at them.
import type * as Fs from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { unlessAborted } from '../core/abort'
import { expected } from '../core/check'
import { checkSize } from '../core/edits/pixels'
import type { Limits } from '../core/values'

const LONGEST_PATH = 120

export function checkPath(name: string, value: unknown): string {
  if (value instanceof URL) {
    if (value.protocol !== 'file:')
      throw expected(name, 'a file: URL (pass a ByteSource for a remote file)', value.href)
    return fileURLToPath(value)
  }
  if (typeof value !== 'string' || value.includes('\0')) throw expected(name, 'a path or a file: URL', value)
  return value
}

/** Node's file functions are loaded on first use. An error quotes only the ends of a long path. */
export async function withFile<T>(path: string, work: (fs: typeof Fs) => Promise<T>): Promise<T> {
  try {
    return await work(require('node:fs/promises') as typeof Fs)
  } catch (error) {
    if (path.length <= LONGEST_PATH || !(error instanceof Error) || !('path' in error)) throw error
    const ends = `${path.slice(0, LONGEST_PATH / 4)}…${path.slice(-LONGEST_PATH / 2)}`
    const { code, errno, syscall } = error as NodeJS.ErrnoException
    throw Object.assign(new Error(error.message.replace(path, () => ends)), { code, errno, syscall })
  }
}

export async function readFile(path: string, limits: Partial<Limits>, signal?: AbortSignal): Promise<Uint8Array> {
  checkSize(0, (await withFile(path, (fs) => fs.stat(path))).size, limits)
  return unlessAborted(
    withFile(path, (fs) => fs.readFile(path, { signal })),
    signal,
  )
}
