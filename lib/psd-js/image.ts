import { writeFile } from 'node:fs/promises'
import { Readable } from 'node:stream'
import type { Group, Layer, PsdDocument, Rect } from 'psd-napi'
import type Sharp from 'sharp'
import { MODES } from './header'
import type { Pictures, Wanted } from './pictures'
import { MASK_CHANNEL, storedRecord } from './stored'

interface Size {
  width: number
  height: number
}

const EMPTY: Size = { width: 0, height: 0 }

export const sizeOf = ({ left, top, right, bottom }: Rect): Size => ({ width: right - left, height: bottom - top })

/** RGBA that is decoded once it is read, so that a change to it is kept. */
class Pixels {
  held: Uint8Array | undefined

  constructor(
    readonly pictures: Pictures,
    readonly wanted: Wanted,
    readonly size: Size,
  ) {}

  get #isEmpty(): boolean {
    return this.size.width <= 0 || this.size.height <= 0
  }

  now(): Uint8Array {
    return (this.held ??= this.#isEmpty ? new Uint8Array() : this.pictures.now(this.wanted))
  }

  /** A PNG cannot be empty, so an empty picture becomes one clear pixel. */
  async encode(data = this.held): Promise<Buffer> {
    const [rgba, { width, height }] = this.#isEmpty
      ? [new Uint8Array(4), { width: 1, height: 1 }]
      : [data ?? (await this.pictures.later(this.wanted)), this.size]
    const sharp = require('sharp') as typeof Sharp
    return sharp(rgba, { raw: { width, height, channels: 4 }, limitInputPixels: false })
      .png()
      .toBuffer()
  }
}

/** The members of a pngjs `PNG` that psd.js's users call. After `pack()` it is a stream of the file's bytes. */
export class Png extends Readable {
  /** Pixels in a row. */
  readonly width: number
  /** Rows. */
  readonly height: number
  readonly #pixels: Pixels
  #data: Uint8Array | undefined
  #isPacked = false

  /** @internal */
  constructor(pixels: Pixels) {
    super({ read: () => undefined })
    this.width = pixels.size.width
    this.height = pixels.size.height
    this.#pixels = pixels
  }

  /** Interleaved RGBA. */
  get data(): Uint8Array {
    return this.#data ?? this.#pixels.now()
  }
  set data(data: Uint8Array) {
    this.#data = data
  }

  /** Starts to encode it. */
  pack(): this {
    if (this.#isPacked) return this
    this.#isPacked = true
    this.#pixels.encode(this.#data).then(
      (file) => [file, null].forEach((chunk) => this.push(chunk)),
      (error: Error) => this.destroy(error),
    )
    return this
  }
}

/** The flattened picture, or a layer's own pixels. */
export class Image {
  readonly #document: PsdDocument
  readonly #node: Group | Layer | undefined
  readonly #pixels: Pixels
  readonly #mask: Pixels

  /** @internal `place` is the node's among the document's descendants. */
  constructor(pictures: Pictures, document: PsdDocument, node?: Group | Layer, place?: number) {
    this.#document = document
    this.#node = node
    this.#pixels = new Pixels(
      pictures,
      { node: place },
      node?.type === 'layer' ? node : place === undefined ? document : EMPTY,
    )
    const mask = node && storedRecord(node).mask
    this.#mask = new Pixels(pictures, { node: place, mask: node && MASK_CHANNEL }, mask ? sizeOf(mask.bounds) : EMPTY)
  }

  /** Itself, which in psd.js is the object behind a proxy. */
  get obj(): this {
    return this
  }

  /** Pixels in a row. */
  width(): number {
    return this.#pixels.size.width
  }

  /** Rows. */
  height(): number {
    return this.#pixels.size.height
  }

  /** Planes in the document's composite. */
  channels(): number {
    return this.#document.channels
  }

  /** Bits in a stored sample. `pixelData` always has 8. */
  depth(): number {
    return this.#document.depth
  }

  /** The colour mode's number. */
  mode(): number {
    return MODES[this.#document.colorMode][0]
  }

  /** The layer's opacity, from 0 to 1. It is not applied to the pixels. */
  get opacity(): number {
    return this.#node?.opacity ?? 1
  }

  /** Whether the layer has a mask with pixels. */
  get hasMask(): boolean {
    return this.#mask.size.width > 0
  }

  /** Interleaved RGBA. */
  get pixelData(): Uint8Array {
    return this.#pixels.now()
  }
  set pixelData(data: Uint8Array) {
    this.#pixels.held = data
  }

  /** The mask, as the alpha of black RGBA. */
  get maskData(): Uint8Array {
    return this.#mask.now()
  }

  /** The picture, to read or to pack. */
  toPng(): Png {
    return new Png(this.#pixels)
  }

  /** Writes the picture to a PNG file. */
  async saveAsPng(output: string | URL): Promise<void> {
    await writeFile(output, await this.#pixels.encode())
  }

  /** The mask, to read or to pack. */
  maskToPng(): Png {
    return new Png(this.#mask)
  }

  /** Writes the mask to a PNG file. */
  async saveMaskAsPng(output: string | URL): Promise<void> {
    await writeFile(output, await this.#mask.encode())
  }
}
