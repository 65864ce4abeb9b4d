// The types that differ from host to host, which the core imports as '#host'.
import type { Readable } from 'node:stream'
import type { Sharp } from 'sharp'

export type { Bitmap } from './bitmap'
export type Bytes = Buffer
export type FilePath = string | URL
export type HostStream = Readable
export type HostImage = Sharp
