// Node's file functions, loaded on first use, whose errors quote only the ends of a long path.
import type * as Fs from 'node:fs/promises'

const LONGEST_PATH = 120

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
