// What the head of a PNG or a JPEG says. A browser tells neither a file's resolution nor whether it has turned the picture.
import type { ImageFacts } from '../core/edits/pixels'

const INCHES_PER_METRE = 39.3701
const CM_PER_INCH = 2.54
const [ORIENTATION, X_RESOLUTION, RESOLUTION_UNIT] = [0x112, 0x11a, 0x128]

const textAt = (view: DataView, at: number): string =>
  String.fromCharCode(...[0, 1, 2, 3].map((step) => view.getUint8(at + step)))

function readExif(view: DataView, start: number): Partial<ImageFacts> {
  const isLittle = view.getUint8(start) === 0x49
  const short = (at: number): number => view.getUint16(start + at, isLittle)
  const long = (at: number): number => view.getUint32(start + at, isLittle)
  const entries = Array.from({ length: short(long(4)) }, (_, index) => long(4) + 2 + 12 * index)
  const [turn, across, unit] = [ORIENTATION, X_RESOLUTION, RESOLUTION_UNIT].map((tag) =>
    entries.find((entry) => short(entry) === tag),
  )
  const factor = unit && short(unit + 8) === 3 ? CM_PER_INCH : 1
  const density = across && Math.round((factor * long(long(across + 8))) / long(long(across + 8) + 4))
  return { isTurned: turn !== undefined && short(turn + 8) > 1, ...(density && density < Infinity ? { density } : {}) }
}

function ofPng(view: DataView): ImageFacts {
  const facts: ImageFacts = { format: 'png', width: view.getUint32(16), height: view.getUint32(20), isTurned: false }
  for (let at = 8; textAt(view, at + 4) !== 'IDAT'; at += 12 + view.getUint32(at)) {
    const kind = textAt(view, at + 4)
    if (kind === 'eXIf') Object.assign(facts, readExif(view, at + 8))
    if (kind === 'pHYs' && view.getUint8(at + 16) === 1)
      facts.density = Math.round(view.getUint32(at + 8) / INCHES_PER_METRE)
  }
  return facts
}

function ofJpeg(view: DataView): ImageFacts {
  const facts = { format: 'jpeg', isTurned: false }
  for (let at = 2; ; at += 2 + view.getUint16(at + 2)) {
    const [marker, kind] = [view.getUint8(at + 1), textAt(view, at + 4)]
    if (marker >= 0xc0 && marker <= 0xc2)
      return { ...facts, width: view.getUint16(at + 7), height: view.getUint16(at + 5) }
    if (kind === 'Exif') Object.assign(facts, readExif(view, at + 10))
    const factor = kind === 'JFIF' && [0, 1, CM_PER_INCH][view.getUint8(at + 11)]
    if (factor) Object.assign(facts, { density: Math.round(factor * view.getUint16(at + 12)) })
  }
}

/** `undefined` for any other format, and for a head that is cut short. */
export function factsOf(bytes: Uint8Array): ImageFacts | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  try {
    if (textAt(view, 0) === '\x89PNG') return ofPng(view)
    return view.getUint16(0) === 0xffd8 ? ofJpeg(view) : undefined
  } catch (error) {
    if (error instanceof RangeError) return undefined
    throw error
  }
}
