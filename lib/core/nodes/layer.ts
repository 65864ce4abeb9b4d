import type { Bitmap } from '#host'
import type { Channel } from '../bitmap'
import * as check from '../check'
import { replaceContents, type ReplaceContentsOptions, type ReplaceContentsResult } from '../edits/contents'
import { type EditResult, type FilterDraft, type FilterOptions, setFilters } from '../edits/filters'
import type { Contents } from '../edits/pictures'
import { type PixelSource, PLACE_OPTIONS, type PlaceOptions } from '../edits/pixels'
import { setText, type SetTextResult, type TextDraft, type TextOptions } from '../edits/typesetting'
import { knownOptions } from '../option-names'
import type { Abortable, ImageOptions } from '../options'
import type { SmartObject } from '../parts/stored'
import { type EngineData, type LayerText, type SparseText, toText } from '../parts/text'
import type { Adjustment, Fill, LayerKind, LiveShape, Placement, ShapeStroke } from '../values'
import { type LayerJson, layerToJson } from './json'
import { LayerNode } from './layer-node'
import type { Draft } from './properties'

/** A layer of any kind. */
export class Layer extends LayerNode {
  /** Tells it from the other nodes. */
  readonly type = 'layer'

  /** What it is made of. */
  get kind(): LayerKind {
    return this.info.kind ?? 'pixel'
  }

  /** A text layer's string, styles and geometry. */
  get text(): LayerText | undefined {
    if (this.kind !== 'text') return undefined
    return this.part('text', (text: SparseText) =>
      toText(this.session, text, () => this.part<EngineData | undefined>('engineData')),
    )
  }

  /** What a fill or shape layer is painted with. */
  get fill(): Fill | undefined {
    return this.part('fill')
  }
  set fill(fill: Draft<Fill> | undefined) {
    this.setPart('fill', check.object('fill', fill))
  }

  /** The stroke along a shape's path. */
  get stroke(): ShapeStroke | undefined {
    return this.part('stroke')
  }
  set stroke(stroke: Draft<ShapeStroke> | undefined) {
    this.setPart('stroke', stroke)
  }

  /** The parts of a shape that Photoshop can still edit by their parameters. */
  get liveShapes(): LiveShape[] {
    return this.part<LiveShape[] | undefined>('liveShapes') ?? []
  }

  /** What an adjustment layer does. */
  get adjustment(): Adjustment | undefined {
    return this.part('adjustment')
  }
  set adjustment(adjustment: Draft<Adjustment> | undefined) {
    this.setPart('adjustment', check.object('adjustment', adjustment))
  }

  /** A smart object's placement and contents. */
  get smartObject(): SmartObject | undefined {
    return this.part('smartObject', (placement: Placement) => ({
      ...placement,
      file: this.root.linkedFiles.find(({ id }) => id === placement.id),
    }))
  }

  /**
   * Its own stored pixels, with no mask, opacity or effect applied.
   *
   * @example
   * ```ts
   * const { data, width, height } = await layer.pixels()
   * ```
   */
  pixels(options: ImageOptions = {}): Promise<Bitmap> {
    return this.session.picture('pixels', options, (native) => ({ pixels: [this.index, native] }))
  }

  /**
   * One plane's samples, just as stored: 0 and up are colour, -1 is transparency, and -2 and -3 are masks.
   *
   * @example
   * ```ts
   * const { data: alpha } = await layer.channel(-1)
   * ```
   */
  async channel(id: number, options: Abortable = {}): Promise<Channel> {
    return this.session.channel(this.index, check.integer('id', id, -32_768, 32_767), options)
  }

  /**
   * Replaces its pixels, which stay at its top left corner unless told otherwise. They are converted from sRGB to the
   * document's mode, depth and profile. A text layer or a smart object becomes a plain layer.
   *
   * @example
   * ```ts
   * await layer.setPixels('photo.jpg', { left: 0, top: 0 })
   * ```
   */
  async setPixels(pixels: PixelSource, options: PlaceOptions = {}): Promise<void> {
    return this.sendPixels(pixels, knownOptions('setPixels', options, PLACE_OPTIONS), this, (rgba) => ({
      setPixels: [this.index, rgba],
    }))
  }

  /**
   * Changes a text layer's string, styles or geometry, and redraws it. A plain string keeps the design's styles. If a
   * font is missing and nothing can stand in, it rejects with `ERR_PSD_NOT_FOUND` and nothing changes.
   *
   * @example
   * ```ts
   * await layer.setText('Winter sale', { fonts: ['./fonts'], substitutes: { ArialMT: 'LiberationSans' } })
   * await layer.setText({ runs: [{ text: 'Now ' }, { text: '50%', fontSize: 96 }] })
   * ```
   */
  setText(text: string | TextDraft, options: TextOptions = {}): Promise<SetTextResult> {
    return setText(this, text, options)
  }

  /**
   * Embeds new contents in a smart object, and redraws every layer that shares them through its own warp, transform
   * and filters.
   *
   * @example
   * ```ts
   * await layer.replaceContents('logo.png', { fit: 'cover' })
   * ```
   */
  replaceContents(contents: Contents, options: ReplaceContentsOptions = {}): Promise<ReplaceContentsResult> {
    return replaceContents(this, contents, options)
  }

  /**
   * Gives a smart object these filters in place of those that it has, and redraws it from its contents.
   *
   * @example
   * ```ts
   * await layer.setFilters([...layer.smartObject.filters, { parameters: { kind: 'gaussian-blur', radius: 2 } }])
   * ```
   */
  setFilters(filters: readonly FilterDraft[], options: FilterOptions = {}): Promise<EditResult> {
    return setFilters(this, filters, options)
  }

  /** It as plain data, with no pixels. */
  toJSON(): LayerJson {
    return layerToJson(this)
  }
}
