// The types that differ from host to host, which the core imports as '#host'.
import type { Readable } from 'node:stream'
import type { Sharp } from 'sharp'

export type { Bitmap } from './bitmap'
/** The bytes of a file. */
export type Bytes = Buffer
/** A path, or a `file:` URL. */
export type FilePath = string | URL
/** A stream of Node's own kind. */
export type HostStream = Readable
/** A sharp pipeline. */
export type HostImage = Sharp
/** The formats that sharp writes and a browser does not. */
export type HostFormat = 'avif' | 'gif'
