// Reads a file's records and descriptors, straight from Adobe's specification and without the library under test.

const LONG_KEYS = [
  'LMsk',
  'Lr16',
  'Lr32',
  'Layr',
  'Mt16',
  'Mt32',
  'Mtrn',
  'Alph',
  'FMsk',
  'lnk2',
  'FEid',
  'FXid',
  'PxSD',
]

export function reader(bytes, at = 0) {
  const self = {
    left: () => bytes.length - at,
    bytes(count) {
      if (count > self.left()) throw new RangeError(`${count} bytes are needed at ${at} of ${bytes.length}`)
      return bytes.subarray(at, (at += count))
    },
    number: (size) => self.bytes(size).reduce((sum, byte) => sum * 256 + byte, 0),
    signed: (size) => self.bytes(size).readIntBE(0, size),
    double: () => self.bytes(8).readDoubleBE(),
    word: (count = 4) => self.bytes(count).toString('latin1'),
    part: (size = 4) => self.bytes(self.number(size)),
    unicode: () => Buffer.from(self.bytes(2 * self.number(4))).swap16().toString('utf16le').replace(/\0$/, ''), // prettier-ignore
    rect: () => Object.fromEntries(['top', 'left', 'bottom', 'right'].map((edge) => [edge, self.signed(4)])),
    pad: (length, to) => self.bytes(Math.min(self.left(), (to - (length % to)) % to)),
    times: (count, read) => Array.from({ length: count }, read),
  }
  return self
}

function readObject(from) {
  const id = () => from.word(from.number(4) || 4)
  const value = () => {
    const type = from.word()
    const read = {
      Objc: () => readObject(from),
      VlLs: () => from.times(from.number(4), value),
      bool: () => from.number(1) === 1,
      long: () => from.signed(4),
      doub: from.double,
      UntF: () => ({ unit: from.word(), value: from.double() }),
      TEXT: from.unicode,
      enum: () => [id(), id()][1],
      tdta: from.part,
      'Pth ': from.part,
      ObAr: () => (from.number(4), readObject(from)),
      UnFl: () => ({ unit: from.word(), values: from.times(from.number(4), from.double) }),
    }
    return read[type]()
  }
  from.unicode()
  const object = Object.defineProperty({}, '$class', { value: id() })
  for (let count = from.number(4); count > 0; count--) object[id().trim()] = value()
  return object
}

/** The descriptor that follows `prefix` bytes and its version. Keys lose their padding, and keep their order. */
export const readDescriptor = (bytes, prefix = 0) => readObject(reader(bytes, prefix + 4))

export function readText(bytes) {
  const from = reader(bytes, 56)
  const [text, , warp] = [readObject(from), from.bytes(6), readObject(from)]
  return { text, warp, box: from.times(4, () => from.bytes(4).readFloatBE()) }
}

/** By key, in order. `align` is what Photoshop rounds each length up to. */
function readBlocks(from, isPsb, align) {
  const blocks = {}
  while (from.left() >= 12) {
    const [signature, key] = [from.word(), from.word()]
    if (signature !== '8BIM' && !(isPsb && signature === '8B64')) throw new RangeError(`Block ${key} is not signed`)
    blocks[key] = Object.assign(from.part(isPsb && (signature === '8B64' || LONG_KEYS.includes(key)) ? 8 : 4), { signature }) // prettier-ignore
    from.pad(blocks[key].length, align)
  }
  return blocks
}

function readRecord(from, isPsb) {
  const bounds = from.rect()
  const lengths = from.times(from.number(2), () => [from.signed(2), from.number(isPsb ? 8 : 4)])
  const [, mode, , extra] = [from.word(), from.word(), from.bytes(4), reader(from.part())]
  const [mask, ranges, name] = [extra.part(), extra.part(), extra.part(1).toString('latin1')]
  extra.pad(name.length + 1, 4)
  return { bounds, lengths, mode, mask, ranges, name, blocks: readBlocks(extra, isPsb, 2) }
}

export function readRecords(bytes) {
  const from = reader(bytes, 4)
  const [version, , channels, height, width, depth, mode] = [2, 6, 2, 4, 4, 2, 2].map(from.number)
  const [isPsb, colorData, list, resources] = [version === 2, from.part(), reader(from.part()), {}]
  while (list.left()) {
    const [, id] = [list.word(), list.number(2)]
    list.pad(list.part(1).length + 1, 2)
    list.pad((resources[id] = list.part()).length, 2)
  }
  const section = reader(from.part(isPsb ? 8 : 4))
  const [plain] = section.left() ? [section.part(isPsb ? 8 : 4), section.part()] : [Buffer.alloc(0)]
  const blocks = readBlocks(section, isPsb, 4)
  const info = reader(blocks.Lr16 ?? blocks.Lr32 ?? plain)
  const layers = info.times(info.left() && Math.abs(info.signed(2)), () => readRecord(info, isPsb))
  for (const layer of layers) layer.channels = new Map(layer.lengths.map(([id, length]) => [id, info.bytes(length)]))
  const composite = from.bytes(from.left())
  return { isPsb, channels, width, height, depth, mode, colorData, resources, blocks, layers, composite }
}

/** The entries of a block of patterns, linked files or filter caches. */
export function readEntries(bytes = Buffer.alloc(0), size = 8) {
  const [from, entries] = [reader(bytes), []]
  while (from.left()) {
    const entry = from.part(size)
    from.pad(entry.length, 4)
    entries.push(reader(entry))
  }
  return entries
}

export function readFilterCaches({ blocks }) {
  return readEntries(blocks.FEid?.subarray(4)).map((entry) => {
    const [id, , cache] = [entry.part(1).toString(), entry.number(4), reader(entry.part(8))]
    const [bounds, , slots] = [cache.rect(), cache.number(4), cache.number(4)]
    const planes = cache.times(slots + 2, () => cache.number(4) && cache.part(8))
    return { id, bounds, planes, maskBounds: entry.number(1) ? entry.rect() : undefined }
  })
}

export function readLinkedFiles({ blocks }) {
  return readEntries(blocks.lnk2).map((entry) => {
    const [, id, , , size] = [
      entry.bytes(8),
      entry.part(1).toString(),
      entry.unicode(),
      entry.bytes(8),
      entry.number(8),
    ]
    if (entry.number(1)) {
      entry.bytes(4)
      readObject(entry)
    }
    return { id, data: entry.bytes(size) }
  })
}
