// Node as the core's host.
import { parse, resolve } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { getSystemErrorName } from 'node:util'
import { useHost } from '../core/host'
import './addon'
import { Bitmap } from './bitmap'
import { decodeImage, describeImage } from './decoding'
import { encode } from './encoding'
import { checkPath, readFile } from './files'
import { own, ownSync } from './memory'
import { chunksOf } from './streams'
import { encodeThumbnail } from './thumbnail'

useHost({
  nextTurn: () => setImmediate(),
  own,
  ownSync,
  bytes: (buffer) => Buffer.from(buffer),
  bitmap: (answer, samples) => new Bitmap(answer, samples),
  path: checkPath,
  absolute: resolve,
  stem: (path) => parse(path).name,
  readFile,
  systemCode: (errno) => getSystemErrorName(-errno),
  chunksOf,
  describeImage,
  decodeImage,
  encode,
  encodeThumbnail,
})
