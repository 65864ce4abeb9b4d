// A browser as the core's host.
import { unlessAborted } from '../core/abort'
import * as check from '../core/check'
import { useHost } from '../core/host'
import { Bitmap } from './bitmap'
import { decodeImage, describeImage } from './decoding'
import { encode, encodeThumbnail } from './encoding'
import { load } from './modules'
import './native'
import { BlobSpool } from './spool'

/** A timer would be slowed to 4 ms, and in a hidden tab to a second. */
function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel()
  port2.postMessage(null, [])
  port1.start()
  return new Promise((resolve) => port1.addEventListener('message', () => resolve(port1.close())))
}

function refusePath(name: string, value: unknown): never {
  throw check.expected(name, 'bytes, since a browser has no paths', value)
}

useHost({
  load: (signal) => unlessAborted(load('wasm'), signal),
  nextTurn,
  own: async ({ buffer }) => buffer,
  ownSync: ({ buffer }) => buffer,
  bytes: (buffer) => new Uint8Array(buffer),
  bitmap: (answer, samples) => new Bitmap(answer, samples),
  path: refusePath,
  absolute: (path) => path,
  stem: (name) => name.replace(/^.*\/|(?<=[^/])\.[^./]*$/g, ''),
  readFile: (path) => refusePath('a file', path),
  systemCode: () => 'EIO',
  // A subclass that makes its own slices would come to a worker empty.
  spoolOf: (input) =>
    input instanceof Blob && input.slice === Blob.prototype.slice ? new BlobSpool(input) : undefined,
  describeImage,
  decodeImage,
  encode,
  encodeThumbnail,
})
