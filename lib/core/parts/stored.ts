// The parts of a document that have bytes or pixels behind them, which are read when asked for.
import type { Bitmap, Bytes } from '#host'
import { host } from '../host'
import { bytesOf } from '../memory'
import type { Group } from '../nodes/group'
import type { Layer } from '../nodes/layer'
import { type Abortable, type ImageOptions, onlySignalOf } from '../options'
import type { Session } from '../session'
import type { LinkedFileInfo, MaskSettings, PatternInfo, Placement, SliceInfo } from '../values'

/** A pixel mask. */
export interface Mask extends MaskSettings {
  /** Columns in its pixels. */
  readonly width: number
  /** Rows in its pixels. */
  readonly height: number
  /** Its stored pixels as opaque grey, without density or feather. */
  pixels(options?: ImageOptions): Promise<Bitmap>
}

/** A file that smart objects show. */
export interface LinkedFile extends LinkedFileInfo {
  /**
   * The bytes of an embedded file. An external one rejects with `ERR_PSD_NOT_FOUND`, since links are never followed.
   *
   * @example
   * ```ts
   * const nested = await open(await doc.linkedFiles[0].read())
   * ```
   */
  read(options?: Abortable): Promise<Bytes>
}

/** A smart object: where its contents are placed, and what they are. */
export interface SmartObject extends Placement {
  /** The contents, unless the document has lost them. */
  file: LinkedFile | undefined
}

/** A pattern that fills and effects can use. */
export interface Pattern extends PatternInfo {
  /** One tile. */
  pixels(options?: ImageOptions): Promise<Bitmap>
}

/** A part of the canvas marked for export. */
export interface Slice extends SliceInfo {
  /** The layer or group whose bounds it follows. */
  readonly associatedLayer: Group | Layer | undefined
  /** The document as it looks within the slice. */
  image(options?: Omit<ImageOptions, 'region'>): Promise<Bitmap>
}

/** A value in a descriptor. Numbers with a unit, and enums, are small objects. */
export type DescriptorValue = boolean | number | string | Bytes | DescriptorValue[] | Descriptor

/** One of Photoshop's lists of settings, under its own keys. Its class is under `$class`. */
export interface Descriptor {
  [key: string]: DescriptorValue
}

/** A tagged block or an image resource, as it is stored. */
export interface Block {
  /** Its bytes. */
  data: Bytes
  /** The descriptor in it, if it holds one. */
  descriptor: Descriptor | undefined
}

/** Adds members that, like a class's, stay out of copies and of JSON. */
function extend<T extends object, Members extends object>(value: T, members: Members): T & Members {
  return Object.setPrototypeOf(value, members)
}

export function toMask(session: Session, node: number, mask: MaskSettings): Mask {
  return extend(mask, {
    width: mask.right - mask.left,
    height: mask.bottom - mask.top,
    pixels: (options: ImageOptions = {}) =>
      session.picture('pixels', options, (native) => ({ maskPixels: [node, native] })),
  })
}

export function toLinkedFile(session: Session, file: LinkedFileInfo): LinkedFile {
  const read = async (options: Abortable = {}): Promise<Bytes> =>
    bytesOf((await session.request({ linkedFile: file.id }, { signal: onlySignalOf('read', options) })).reply)
  return extend(file, { read })
}

export function toPattern(session: Session, index: number, pattern: PatternInfo): Pattern {
  return extend(pattern, {
    pixels: (options: ImageOptions = {}) =>
      session.picture('pixels', options, (native) => ({ patternPixels: [index, native] })),
  })
}

export function toSlice(session: Session, slice: SliceInfo): Slice {
  return extend(slice, {
    get associatedLayer(): Group | Layer | undefined {
      return slice.layerId === undefined
        ? undefined
        : session
            .node(0)
            .descendants()
            .find(({ id }) => id === slice.layerId)
    },
    image: (options: ImageOptions = {}) =>
      session.picture('image', options, (native) => ({ image: { ...native, region: slice.bounds } })),
  })
}

function fromLatin1(text: string): Bytes {
  const bytes = host.bytes(new ArrayBuffer(text.length))
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index)
  return bytes
}

function withBuffers(value: DescriptorValue): DescriptorValue {
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map(withBuffers)
  if ('$bytes' in value && typeof value.$bytes === 'string') return fromLatin1(value.$bytes)
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withBuffers(item)]))
}

export function readBlock(
  session: Session,
  node: number,
  key: { block: string } | { resource: number },
): Block | undefined {
  const stored = session.stored<Descriptor | null>(node, key)
  return (
    stored && { data: stored.bytes, descriptor: stored.value ? (withBuffers(stored.value) as Descriptor) : undefined }
  )
}
