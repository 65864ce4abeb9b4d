import { host } from './host'
/** Why a call failed. The codes are stable, and the messages are not. */
export type PsdErrorCode =
  | 'ERR_PSD_NOT_PSD'
  | 'ERR_PSD_TRUNCATED'
  | 'ERR_PSD_CORRUPT'
  | 'ERR_PSD_UNSUPPORTED'
  | 'ERR_PSD_LIMIT'
  | 'ERR_PSD_NOT_FOUND'
  | 'ERR_PSD_CLOSED'
  | 'ERR_PSD_INTERNAL'

/**
 * A file that cannot be read or written as asked.
 *
 * @example
 * ```ts
 * await thumbnail(upload).catch((error) => {
 *   if (error instanceof PsdError && error.code === 'ERR_PSD_NOT_PSD') console.log(error.message)
 * })
 * ```
 */
export class PsdError extends Error {
  /** Always `'PsdError'`. */
  override readonly name = 'PsdError'
  /** The kind of failure. */
  readonly code: PsdErrorCode
  /** The byte at which it was found, where there is one. */
  readonly offset: number | undefined

  /** Makes an error with a code. */
  constructor(code: PsdErrorCode, message: string, options: { offset?: number; cause?: unknown } = {}) {
    super(message, options)
    this.code = code
    this.offset = options.offset
  }
}

/** @internal */
export interface Failure {
  code: string
  message: string
  offset?: number | null
  errno?: number | null
}

/** @internal */
export function toError({ code, message, offset, errno }: Failure): Error {
  if (code === 'TypeError') return new TypeError(message)
  if (code === 'RangeError') return new RangeError(message)
  if (code.startsWith('ERR_PSD_')) return new PsdError(code as PsdErrorCode, message, { offset: offset ?? undefined })
  const systemCode = errno ? host.systemCode(errno) : code
  return Object.assign(new Error(`${systemCode}: ${message}`), { code: systemCode }, errno ? { errno: -errno } : {})
}
