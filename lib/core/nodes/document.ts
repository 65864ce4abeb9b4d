import type { Bitmap, Bytes, FilePath } from '#host'
import type { Channel } from '../bitmap'
import * as check from '../check'
import { fill, type FillOptions, type FillResult, type FillValues } from '../edits/fill'
import type { EditResult } from '../edits/filters'
import { addLayerComp, type AddLayerCompOptions, addSlice, setSlices, type SliceDraft } from '../edits/marks'
import { crop, resize, type ResizeOptions } from '../edits/reshaping'
import { PsdError } from '../errors'
import { FONT_OPTIONS, type FontOptions, toFonts } from '../fonts'
import { knownOptions } from '../option-names'
import { type Abortable, type ImageOptions, type Region, signalOf } from '../options'
import { type Asset, toAsset } from '../parts/asset'
import { outlined, type SavedPath } from '../parts/path'
import {
  type Block,
  type LinkedFile,
  type Pattern,
  readBlock,
  type Slice,
  toLinkedFile,
  toPattern,
  toSlice,
} from '../parts/stored'
import type { EngineData } from '../parts/text'
import { save, type SaveOptions, type SaveResult, toBuffer } from '../save'
import type { Session } from '../session'
import type * as Values from '../values'
import {
  addArtboard,
  type AddArtboardOptions,
  addGroup,
  type AddGroupOptions,
  addLayer,
  type AddLayerOptions,
  addSmartObject,
  type AddSmartObjectOptions,
  addTextLayer,
  type AddTextLayerOptions,
} from './adding'
import type { Group } from './group'
import { type DocumentJson, documentToJson } from './json'
import type { Layer } from './layer'
import { PsdNode } from './node'

/** The small JPEG that file browsers show. */
export interface EmbeddedThumbnail {
  /** Its width. */
  width: number
  /** Its height. */
  height: number
  /** Always `'jpeg'`. */
  format: 'jpeg'
  /** The JPEG file. */
  data: Bytes
  /** Whether red and blue are swapped, as Photoshop 4 left them. */
  isBgr: boolean
}

const MOST_NAMED = 5

/** An open PSD or PSB, and the root of its tree. */
export class PsdDocument extends PsdNode {
  /** Tells it from the other nodes. */
  readonly type = 'document'
  /** PSD or PSB. */
  readonly format: Values.Format
  /** The canvas's width in pixels. */
  readonly width: number
  /** The canvas's height in pixels. */
  readonly height: number
  /** Bits in a sample. */
  readonly depth: 1 | 8 | 16 | 32
  /** How colour is stored. */
  readonly colorMode: Values.ColorMode
  /** Planes in the composite. */
  readonly channels: number
  /** Whether the file stores a real picture of itself, and not a placeholder. */
  readonly hasComposite: boolean
  /** Whatever could not be read so far. A part that is read on first use adds its warnings then. */
  readonly warnings: string[]

  /** @internal */
  constructor(session: Session) {
    super(session, 0, session.infoOf(0))
    session.nodes[0] = this
    const { header, hasComposite } = session.summary
    this.format = header.format
    this.width = header.width
    this.height = header.height
    this.depth = header.depth
    this.colorMode = header.colorMode
    this.channels = header.channels
    this.hasComposite = hasComposite
    this.warnings = session.warnings
  }

  /** @internal */
  get facts(): object {
    const { format, width, height, depth, colorMode, warnings } = this
    return { format, width, height, depth, colorMode, ...(warnings.length > 0 && { warnings }) }
  }

  /** A pixel's width over its height: 1, but for some video formats. Thumbnails are corrected for it. */
  get pixelAspectRatio(): number {
    return this.part('pixelAspectRatio')
  }

  /** Pixels per inch. It can be set to one number for both directions. */
  get resolution(): Values.Resolution {
    return this.part('resolution')
  }
  set resolution(value: number | Values.Resolution) {
    this.session.edit({
      resolution: typeof value === 'number' ? { horizontal: value, vertical: value } : (value ?? null),
    })
  }

  /** The guide lines. */
  get guides(): Values.Guide[] {
    return this.part('guides')
  }
  set guides(guides: Values.Guide[]) {
    this.session.edit({ guides: check.object('guides', guides) })
  }

  /** The light that effects share. */
  get globalLight(): Values.GlobalLight {
    return this.part('globalLight')
  }
  set globalLight(light: Values.GlobalLight) {
    this.session.edit({ globalLight: check.object('globalLight', light) })
  }

  /** The XMP packet, as XML. */
  get xmp(): string | undefined {
    return this.cached('xmp', () => {
      const bytes = this.session.stored(0, 'xmp')?.bytes
      return bytes && new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes)
    })
  }
  set xmp(xmp: string | undefined) {
    this.session.edit({ xmp: check.optional(check.string, 'xmp', xmp) ?? null })
  }

  /** The EXIF data, which starts with its TIFF header. */
  get exif(): Bytes | undefined {
    return this.cached('exif', () => this.session.stored(0, 'exif')?.bytes)
  }

  /** The embedded ICC profile. */
  get iccProfile(): Bytes | undefined {
    return this.cached('iccProfile', () => this.session.stored(0, 'iccProfile')?.bytes)
  }

  /** The small JPEG that the file had when it was opened. */
  get embeddedThumbnail(): EmbeddedThumbnail | undefined {
    return this.cached('thumbnail', () => {
      const stored = this.session.stored<Pick<EmbeddedThumbnail, 'width' | 'height' | 'isBgr'>>(0, 'thumbnail')
      return stored && { ...stored.value, format: 'jpeg' as const, data: stored.bytes }
    })
  }

  /** The slices, Photoshop's automatic ones included. */
  get slices(): Slice[] {
    return this.part('slices', (all: Values.SliceInfo[]) => all.map((slice) => toSlice(this.session, slice)))
  }
  set slices(slices: readonly SliceDraft[]) {
    setSlices(this, slices)
  }

  /**
   * Adds a slice. The automatic ones go, since Photoshop works them out anew.
   *
   * @example
   * ```ts
   * doc.addSlice({ name: 'hero', bounds: { left: 0, top: 0, right: 1200, bottom: 400 } })
   * ```
   */
  addSlice(slice: SliceDraft): Slice {
    return addSlice(this, slice)
  }

  /** The slice with this id. */
  sliceById(id: number): Slice | undefined {
    check.integer('id', id, 0, 2 ** 32)
    return this.slices.find((slice) => slice.id === id)
  }

  /** The slices with this name. */
  slicesByName(name: string): Slice[] {
    check.string('name', name)
    return this.slices.filter((slice) => slice.name === name)
  }

  /** The layer comps. */
  get layerComps(): Values.LayerComp[] {
    return this.part('layerComps')
  }

  /**
   * Records the layers as they are now in a new comp.
   *
   * @example
   * ```ts
   * doc.addLayerComp({ name: 'Dark' })
   * ```
   */
  addLayerComp(options: AddLayerCompOptions): Values.LayerComp {
    return addLayerComp(this, options)
  }

  /** Removes a comp. The layers stay as they are. */
  removeLayerComp(nameOrId: string | number): void {
    this.session.edit({ removeComp: this.#compId(nameOrId) })
  }

  /**
   * A new view with a comp's visibility, position and appearance. This document stays as it is, and closing it closes
   * the view too.
   *
   * @example
   * ```ts
   * await (await doc.withComp('Dark').image()).toFile('dark.png')
   * ```
   */
  withComp(nameOrId: string | number): PsdDocument {
    return new PsdDocument(this.session.copy({ comp: this.#compId(nameOrId) }))
  }

  #compId(nameOrId: string | number): number {
    if (typeof nameOrId !== 'string' && typeof nameOrId !== 'number')
      throw check.expected('nameOrId', 'a name or an id', nameOrId)
    const comps = this.plain<Values.LayerComp[]>('layerComps')
    const comp = comps.find(({ id, name }) => id === nameOrId || name === nameOrId)
    if (comp) return comp.id
    const names = comps
      .map(({ name }, index) => (index < MOST_NAMED ? check.brief(name) : '…'))
      .slice(0, MOST_NAMED + 1)
    const message = `There is no layer comp ${check.brief(nameOrId)}; the document has ${names.join(', ') || 'none'}`
    throw new PsdError('ERR_PSD_NOT_FOUND', message)
  }

  /**
   * A new view of one frame of the animation, counted from 0. It closes with this document, as a comp's does.
   *
   * @example
   * ```ts
   * await (await doc.withFrame(2).image()).toFile('third.png')
   * ```
   */
  withFrame(index: number): PsdDocument {
    return new PsdDocument(this.session.copy({ frame: check.integer('index', index, 0, 2 ** 31) }))
  }

  /**
   * The files that the names of layers and comps ask for, as in `200% icon@2x.png, icon.jpg8`. What a name gets wrong is
   * left out, and added to `warnings`.
   *
   * @example
   * ```ts
   * const files = doc.assets().map((asset) => asset.file)
   * ```
   */
  assets(): Asset[] {
    return this.plain<Values.AssetInfo[]>('assets').map((asset) => toAsset(this.session, asset))
  }

  /**
   * A copy to edit on its own. It shares the source and all that neither edits, and is closed separately.
   *
   * @example
   * ```ts
   * using variant = template.clone()
   * ```
   */
  clone(): PsdDocument {
    return new PsdDocument(this.session.copy())
  }

  /** The groups that are artboards. */
  get artboards(): Group[] {
    return this.groups.filter((group) => group.artboard)
  }

  /** The files behind smart objects. */
  get linkedFiles(): LinkedFile[] {
    return this.part('linkedFiles', (all: Values.LinkedFileInfo[]) =>
      all.map((file) => toLinkedFile(this.session, file)),
    )
  }

  /** The patterns that fills and effects use. */
  get patterns(): Pattern[] {
    return this.part('patterns', (all: Values.PatternInfo[]) =>
      all.map((pattern, index) => toPattern(this.session, index, pattern)),
    )
  }

  /** The paths in the Paths panel. */
  get paths(): SavedPath[] {
    return this.part('paths', (all: Values.SavedPathInfo[]) => all.map(outlined))
  }

  /** The path that page layout programs cut the picture out along. */
  get clippingPath(): SavedPath | undefined {
    return this.paths.find((path) => path.isClippingPath)
  }

  /** The PostScript names of the fonts that text layers really use. */
  get fonts(): string[] {
    return this.part('fonts')
  }

  /** The text engine's record for the whole document (`Txt2`), whose keys are numbers. */
  get engineData(): EngineData | undefined {
    return this.part('engineData')
  }

  /** The composite's planes beyond its colour: transparency, saved selections and spot inks. */
  get extraChannels(): Values.ExtraChannel[] {
    return this.part('extraChannels')
  }

  /** The notes left on it. */
  get notes(): Values.Note[] {
    return this.part('notes')
  }

  /** Its frame animation. */
  get animation(): Values.Animation | undefined {
    return this.part('animation')
  }

  /** The ids of its image resources, in the file's order. */
  get resourceIds(): number[] {
    return this.part('resourceIds')
  }

  /** An image resource as it is stored, for whatever has no typed form. */
  resource(id: number): Block | undefined {
    return readBlock(this.session, 0, { resource: check.integer('id', id, 0, 65_535) })
  }

  /**
   * The document as it looks: the stored composite where that is real, whole and current, and else `render()`.
   *
   * @example
   * ```ts
   * await (await doc.image({ width: 1600 })).toFile('preview.webp')
   * ```
   */
  image(options: ImageOptions = {}): Promise<Bitmap> {
    return this.session.picture('image', options, (image) => ({ image }))
  }

  /**
   * One plane of the stored composite: first the colours, then `extraChannels`.
   *
   * @example
   * ```ts
   * const { data: cyan } = await doc.channel(0)
   * ```
   */
  async channel(index: number, options: Abortable = {}): Promise<Channel> {
    return this.session.channel(0, check.integer('index', index, 0, 32_767), options)
  }

  /**
   * Adds a layer, at the top unless told otherwise.
   *
   * @example
   * ```ts
   * await doc.addLayer({ name: 'Logo', pixels: 'logo.png', left: 40, top: 40 })
   * await doc.addLayer({ adjustment: { kind: 'black-and-white' } })
   * ```
   */
  addLayer(options: AddLayerOptions = {}): Promise<Layer> {
    return addLayer(this, options)
  }

  /**
   * Adds a text layer and draws it, at the top unless told otherwise.
   *
   * @example
   * ```ts
   * await doc.addTextLayer({ text: { value: 'Draft', style: { font: 'Inter-Bold', fontSize: 48 } }, left: 40, top: 90 })
   * ```
   */
  addTextLayer(options: AddTextLayerOptions): Promise<Layer> {
    return addTextLayer(this, options)
  }

  /**
   * Adds an empty group, at the top unless told otherwise.
   *
   * @example
   * ```ts
   * logo.moveTo(doc.addGroup({ name: 'Header' }))
   * ```
   */
  addGroup(options: AddGroupOptions = {}): Group {
    return addGroup(this, options)
  }

  /**
   * Adds a smart object and draws it, at the top unless told otherwise.
   *
   * @example
   * ```ts
   * await doc.addSmartObject({ contents: 'logo.svg', bounds: { left: 40, top: 40, right: 240, bottom: 140 } })
   * ```
   */
  addSmartObject(options: AddSmartObjectOptions): Promise<Layer> {
    return addSmartObject(this, options)
  }

  /**
   * Adds an empty artboard. The canvas stays as it is: `crop()` can make room.
   *
   * @example
   * ```ts
   * const phone = doc.addArtboard({ name: 'Phone', bounds: { left: 0, top: 0, right: 390, bottom: 844 } })
   * ```
   */
  addArtboard(options: AddArtboardOptions): Group {
    return addArtboard(this, options)
  }

  /**
   * Changes its size in pixels, with all that is in it.
   *
   * @example
   * ```ts
   * await doc.resize({ width: 1200 })
   * ```
   */
  resize(options: ResizeOptions): Promise<EditResult> {
    return resize(this.session, options)
  }

  /**
   * Makes a region the canvas. It may reach past the old one, and layers keep what lies outside it.
   *
   * @example
   * ```ts
   * await doc.crop({ left: 100, top: 0, width: 1080, height: 1080 })
   * ```
   */
  crop(region: Region, options: Abortable = {}): Promise<EditResult> {
    return crop(this.session, region, options)
  }

  /**
   * Sets texts, replaces contents, and shows or hides nodes. A key is a path, or a name that only one layer has, and
   * leads on into smart objects. If any part fails, nothing changes.
   *
   * @example
   * ```ts
   * await doc.fill({ Headline: 'Winter sale', 'Mug/Logo': 'logo.png', Badge: false }, { fonts: './fonts' })
   * ```
   */
  fill(values: FillValues, options: FillOptions = {}): Promise<FillResult> {
    return fill(this, values, options, (session) => new PsdDocument(session))
  }

  /**
   * The fonts that `setText()` would not find with these options, those inside smart objects too. A substitute counts
   * as found, and a fallback does not.
   *
   * @example
   * ```ts
   * const lacking = await doc.missingFonts({ fonts: './fonts' })
   * ```
   */
  async missingFonts(options: FontOptions & Abortable = {}): Promise<string[]> {
    const { native, buffers } = toFonts(knownOptions('missingFonts', options, [...FONT_OPTIONS, 'signal']))
    const { value, warnings } = await this.session.request<string[]>(
      { missingFonts: native },
      { signal: signalOf(options), buffers },
    )
    this.session.note(warnings)
    return value
  }

  /**
   * The file's bytes. The warnings that `save()` would give are added to `warnings`.
   *
   * @example
   * ```ts
   * const psb = await doc.toBuffer({ format: 'psb' })
   * ```
   */
  toBuffer(options: SaveOptions = {}): Promise<Bytes> {
    return toBuffer(this.session, options)
  }

  /**
   * Writes the file, which appears whole or not at all. The path may be the one that was opened. Only in Node.
   *
   * @example
   * ```ts
   * await doc.save('final.psd')
   * ```
   */
  save(path: FilePath, options: SaveOptions = {}): Promise<SaveResult> {
    return save(this.session, path, options)
  }

  /** It and all its nodes as plain data, with no pixels. */
  toJSON(): DocumentJson {
    return documentToJson(this)
  }

  /** Frees the file and its memory. Calls under way finish, unless they need more from a `ByteSource`. */
  close(): void {
    this.session.close()
  }

  /** The same as `close()`, for `using`. */
  [Symbol.dispose](): void {
    this.close()
  }
}
