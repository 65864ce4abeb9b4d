import './lib/node/host'

export * from './lib/core'
export { Bitmap } from './lib/node/bitmap'
export type { Bytes, FilePath, HostFormat, HostImage, HostStream } from './lib/node/types'
