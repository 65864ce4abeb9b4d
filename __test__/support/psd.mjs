// Writes PSD files from named fields, straight from Adobe's specification and without the library under test.
import { deflateSync } from 'node:zlib'

const sized = (size, write) => (value) => {
  const bytes = Buffer.alloc(size)
  bytes[write](size === 8 && write.includes('Big') ? BigInt(value) : value)
  return bytes
}
export const u8 = (value) => Buffer.of(value)
export const u16 = sized(2, 'writeUInt16BE')
export const i16 = sized(2, 'writeInt16BE')
export const u32 = sized(4, 'writeUInt32BE')
export const i32 = sized(4, 'writeInt32BE')
export const u64 = sized(8, 'writeBigUInt64BE')
export const f32 = sized(4, 'writeFloatBE')
export const f64 = sized(8, 'writeDoubleBE')

export const join = (...parts) =>
  Buffer.concat(parts.flat(Infinity).map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)))
export const counted = (parts, length = u32) => join(length(join(parts).length), parts)
export const padded = (bytes, to) => join(bytes, Buffer.alloc((to - (bytes.length % to)) % to))
export const pascal = (text, to = 1) => padded(counted(text, u8), to)
export const utf16 = (text) => Buffer.from(text, 'utf16le').swap16()
export const unicode = (text) => join(u32(text.length), utf16(text))
export const rect = ([left, top, right, bottom]) => join([top, left, bottom, right].map(i32))

const id = (name) => (name.length === 4 ? join(u32(0), name) : counted(name))

/** Values are given with their type, as in `{ Opct: ['doub', f64(1)] }`. */
export const object = (items, name = 'null') =>
  join(
    unicode('\0'),
    id(name),
    u32(Object.keys(items).length),
    Object.entries(items).map(([key, value]) => [id(key), value]),
  )
export const descriptor = (items) => join(u32(16), object(items))

export const MODES = { bitmap: 0, grayscale: 1, indexed: 2, rgb: 3, cmyk: 4, multichannel: 7, duotone: 8, lab: 9 }
export const COMPRESSIONS = ['raw', 'rle', 'zip', 'zip-prediction']

function storeRow(samples, depth) {
  if (depth === 8) return Buffer.from(samples)
  if (depth === 16) return Buffer.from(Uint16Array.from(samples).buffer).swap16()
  if (depth === 32) return Buffer.from(Float32Array.from(samples).buffer).swap32()
  const bytes = Buffer.alloc(Math.ceil(samples.length / 8))
  samples.forEach((bit, x) => (bytes[x >> 3] |= bit << (7 - (x % 8))))
  return bytes
}

function predictedRow(samples, depth) {
  const differences = (values) => Array.from(values, (value, x) => value - (x ? values[x - 1] : 0))
  if (depth === 16) return storeRow(differences(samples), 16)
  const bytes = storeRow(samples, depth)
  const regrouped = depth === 32 ? [0, 1, 2, 3].flatMap((rank) => [...bytes].filter((_, at) => at % 4 === rank)) : bytes
  return Buffer.from(differences(regrouped))
}

function packBits(row) {
  const parts = []
  for (let at = 0; at < row.length; at += 128) {
    const piece = row.subarray(at, at + 128)
    const isRun = piece.length > 1 && piece.every((byte) => byte === piece[0])
    parts.push(isRun ? Buffer.of(257 - piece.length, piece[0]) : join(u8(piece.length - 1), piece))
  }
  return join(parts)
}

/** Planes of samples, with their compression method before them. */
export function imageData(planes, width, { depth = 8, compression = 'raw', format = 'psd' }) {
  const rows = planes.flatMap((plane) =>
    Array.from({ length: width ? plane.length / width : 0 }, (_, y) => plane.slice(y * width, (y + 1) * width)),
  )
  const stored = rows.map((row) => (compression === 'zip-prediction' ? predictedRow : storeRow)(row, depth))
  const method = u16(COMPRESSIONS.indexOf(compression))
  if (compression === 'raw') return join(method, stored)
  if (compression !== 'rle') return join(method, deflateSync(join(stored)))
  const packed = stored.map(packBits)
  return join(
    method,
    packed.map((row) => (format === 'psb' ? u32 : u16)(row.length)),
    packed,
  )
}

const LONG_KEYS = ['Lr16', 'Lr32', 'Mt16', 'Mt32', 'Mtrn', 'lnk2']

function block(key, data, file, padding) {
  const isLong = file.format === 'psb' && LONG_KEYS.includes(key)
  return join('8BIM', key, (isLong ? u64 : u32)(data.length), padded(data, padding))
}

function layerInfo(file, length) {
  const layers = file.layers.map((layer) => {
    const { name = 'Layer', bounds = [0, 0, file.width, file.height], mask, blocks = {}, channels = {} } = layer
    const stored = Object.entries(channels).map(([channel, samples]) => {
      const [left, , right] =
        (channel === '-2' && layer.maskBounds) || (channel === '-3' && layer.secondMaskBounds) || bounds
      return [Number(channel), Buffer.isBuffer(samples) ? samples : imageData([samples], right - left, file)]
    })
    const extra = [
      counted(mask ?? []),
      counted(layer.blendingRanges ?? []),
      pascal(name, 4),
      Object.entries(blocks).map(([key, data]) => block(key, join(data), file, file.blockPadding ?? 1)),
    ]
    const flags = Buffer.of(layer.opacity ?? 255, layer.clipped ? 1 : 0, layer.flags ?? 0, 0)
    const list = stored.map(([channel, data]) => [i16(channel), length(data.length)])
    return [
      [rect(bounds), u16(stored.length), list, '8BIM', layer.blendMode ?? 'norm', flags, counted(extra)],
      stored.map(([, data]) => data),
    ]
  })
  const count = i16(file.mergedAlpha ? -layers.length : layers.length)
  return padded(
    join(
      count,
      layers.map(([record]) => record),
      layers.map(([, data]) => data),
    ),
    2,
  )
}

export const versionInfo = (hasComposite, program = 'Adobe Photoshop 2024') =>
  join(u32(1), u8(hasComposite ? 1 : 0), unicode('Adobe Photoshop'), unicode(program), u32(1))

/** `layers` run bottom first. `planes` are the composite's, and `composite` replaces its stored bytes. */
export function psd(fields) {
  const file = {
    format: 'psd',
    width: 1,
    height: 1,
    depth: 8,
    mode: 'rgb',
    layers: [],
    resources: {},
    blocks: {},
    ...fields,
  }
  const planes = file.planes ?? Array(3).fill(Array(file.composite ? 0 : file.width * file.height).fill(0))
  const length = file.format === 'psb' ? u64 : u32
  const info = file.layers.length ? layerInfo(file, length) : join()
  const home = { 16: 'Lr16', 32: 'Lr32' }[file.depth]
  const blocks = { ...(home && info.length && { [home]: info }), ...file.blocks }
  const section = [
    counted(home ? [] : info, length),
    file.withoutGlobalMask ? [] : u32(0),
    Object.entries(blocks).map(([key, data]) => block(key, join(data), file, 4)),
  ]
  const resources = Object.entries(file.resources).map(([number, data]) => [
    file.resourceSignature ?? '8BIM',
    u16(Number(number)),
    pascal(file.resourceNames?.[number] ?? '', 2),
    u32(join(data).length),
    padded(join(data), 2),
  ])
  return join(
    ['8BPS', u16(file.format === 'psb' ? 2 : 1), Buffer.alloc(6), u16(file.channels ?? planes.length)],
    [u32(file.height), u32(file.width), u16(file.depth), u16(MODES[file.mode])],
    [counted(file.colorData ?? []), counted(resources), counted(section, length)],
    file.composite ?? imageData(planes, file.width, file),
  )
}

/** A layer's channels, all of one colour. */
export const flat = ([r, g, b, alpha = 255], count = 1) =>
  Object.fromEntries([alpha, r, g, b].map((level, at) => [at - 1, Array(count).fill(level)]))

/** The records of a group around those of its children. */
export const group = (name, children, { mode = 'pass', ...fields } = {}) => [
  { name: '</Layer group>', bounds: [0, 0, 0, 0], blocks: { lsct: u32(3) } },
  ...children.flat(),
  { name, bounds: [0, 0, 0, 0], ...fields, blocks: { lsct: [u32(1), '8BIM', mode], ...fields.blocks } },
]
