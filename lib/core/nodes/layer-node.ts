import * as check from '../check'
import type { EditResult } from '../edits/filters'
import { type Payload, type PixelSource, PLACE_OPTIONS, type PlaceOptions, toPayload } from '../edits/pixels'
import { copyTo, rasterize, transform, type TransformOptions } from '../edits/reshaping'
import { knownOptions, namesOf } from '../option-names'
import { type Abortable, signalOf } from '../options'
import { outlined, type VectorMask } from '../parts/path'
import { type Mask, toMask } from '../parts/stored'
import type {
  BlendIf,
  Blending,
  BlendMode,
  ColorLabel,
  Effects,
  Locks,
  MaskSettings,
  VectorMaskSettings,
} from '../values'
import type { PsdDocument } from './document'
import type { Group } from './group'
import type { Layer } from './layer'
import { PsdNode } from './node'
import { type Draft, type LayerProperties, toChange } from './properties'

/** A new pixel mask: where it goes, and its settings. */
export interface SetMaskOptions
  extends PlaceOptions, Partial<Pick<MaskSettings, 'defaultColor' | 'density' | 'feather' | 'enabled' | 'linked'>> {}

const MASK_OPTIONS = namesOf<SetMaskOptions>()([
  ...PLACE_OPTIONS,
  'defaultColor',
  'density',
  'feather',
  'enabled',
  'linked',
])
const UNLOCKED: Locks = { transparency: false, pixels: false, position: false, nesting: false, all: false }

/**
 * What groups and layers both have. To change a typed value such as `effects`, assign it: changing the object that a
 * getter gave does nothing by itself. What an assigned value leaves out takes its default.
 */
export abstract class LayerNode extends PsdNode {
  #change(properties: LayerProperties): void {
    const [[name, value] = []] = Object.entries(properties)
    if (value === undefined) throw check.expected(name ?? 'the value', 'given', value)
    this.session.edit({ change: [this.index, toChange(properties)] })
  }

  /** @internal */
  setPart(name: string, value: unknown): void {
    this.session.edit({ part: [this.index, { [name]: value ?? null }] })
  }

  /** @internal */
  get facts(): object {
    const { name, left, top, width, height, visible } = this
    return {
      name,
      kind: this.info.kind ?? (this.info.isArtboard ? 'artboard' : 'group'),
      left,
      top,
      width,
      height,
      ...(!visible && { visible }),
    }
  }

  /** Photoshop's identifier, which is unique in the document. Files from some other programs have none. */
  get id(): number | undefined {
    return this.info.id
  }

  /** Its name, of up to 255 characters. */
  get name(): string {
    return this.info.name
  }
  set name(name: string) {
    this.#change({ name })
  }

  /** Its own eye in the Layers panel, whatever its groups' are. */
  get visible(): boolean {
    return !this.info.hidden
  }
  set visible(visible: boolean) {
    this.#change({ visible })
  }

  /** From 0 to 1, stored in 255 steps. */
  get opacity(): number {
    return (this.info.opacity ?? 255) / 255
  }
  set opacity(opacity: number) {
    this.#change({ opacity })
  }

  /** Like `opacity`, but it leaves the effects alone. */
  get fillOpacity(): number {
    return (this.info.fillOpacity ?? 255) / 255
  }
  set fillOpacity(fillOpacity: number) {
    this.#change({ fillOpacity })
  }

  /** How it combines with what lies below. */
  get blendMode(): BlendMode {
    return this.info.blendMode ?? 'normal'
  }
  set blendMode(blendMode: BlendMode) {
    this.#change({ blendMode })
  }

  /** Whether it shows only within the first node below it that is not clipped. */
  get clipped(): boolean {
    return this.info.clipped ?? false
  }
  set clipped(clipped: boolean) {
    this.#change({ clipped })
  }

  /** What Photoshop keeps a user from changing. */
  get locks(): Locks {
    return { ...UNLOCKED, ...this.info.locks }
  }
  set locks(locks: Partial<Locks>) {
    this.#change({ locks })
  }

  /** The colour that marks it in the Layers panel. */
  get colorLabel(): ColorLabel {
    return this.info.colorLabel ?? 'none'
  }
  set colorLabel(colorLabel: ColorLabel) {
    this.#change({ colorLabel })
  }

  /** The first column of a layer's stored pixels, or of those in a group. */
  get left(): number {
    return this.info.bounds[0]
  }

  /** The first row. */
  get top(): number {
    return this.info.bounds[1]
  }

  /** One past the last column. */
  get right(): number {
    return this.info.bounds[2]
  }

  /** One past the last row. */
  get bottom(): number {
    return this.info.bounds[3]
  }

  /** Columns. */
  get width(): number {
    return Math.max(0, this.right - this.left)
  }

  /** Rows. */
  get height(): number {
    return Math.max(0, this.bottom - this.top)
  }

  /** The pixel mask. Assigning changes the settings that are given, or removes it; `setMask()` gives it pixels. */
  get mask(): Mask | undefined {
    return this.part('mask', (mask: MaskSettings) => toMask(this.session, this.index, mask))
  }
  set mask(mask: Partial<MaskSettings> | undefined) {
    this.setPart('mask', mask && { ...this.plain<MaskSettings>('mask'), ...check.object('mask', mask) })
  }

  /** The vector mask, which is also the outline of a shape layer. */
  get vectorMask(): VectorMask | undefined {
    return this.part('vectorMask', outlined<VectorMaskSettings>)
  }
  set vectorMask(mask: Draft<VectorMaskSettings> | undefined) {
    this.setPart('vectorMask', mask)
  }

  /**
   * The layer effects.
   *
   * @example
   * ```ts
   * layer.effects = { ...layer.effects, dropShadow: [{ distance: 8, size: 12 }] }
   * ```
   */
  get effects(): Effects | undefined {
    return this.part('effects')
  }
  set effects(effects: Draft<Effects> | undefined) {
    this.setPart('effects', effects)
  }

  /** Knockout, Blend If and the other advanced blending settings. */
  get blending(): Blending {
    return this.part('blending')
  }
  set blending(blending: Draft<Blending>) {
    this.setPart('blending', check.object('blending', blending))
  }

  /** Short for `blending.blendIf`. */
  get blendIf(): BlendIf[] {
    return this.blending.blendIf
  }
  set blendIf(blendIf: Draft<BlendIf>[]) {
    this.blending = { ...this.plain<Blending>('blending'), blendIf }
  }

  /** @internal Sends new pixels for this node, placed by default at this corner. */
  async sendPixels(
    source: PixelSource,
    options: PlaceOptions,
    { left, top }: { left: number; top: number },
    request: (rgba: Payload['rgba']) => unknown,
  ): Promise<void> {
    const { session } = this
    const signal = signalOf(options)
    await session.editAsync(signal, async () => {
      const { rgba, spool } = await toPayload(source, options, {
        limits: session.origin.limits,
        isDeep: this.root.depth > 8,
        left,
        top,
      })
      return session.send(request(rgba), { signal, payloads: [spool] })
    })
  }

  /**
   * Gives it a pixel mask from a picture: white shows, and black or transparent hides.
   *
   * @example
   * ```ts
   * await layer.setMask('fade.png', { left: 0, top: 0, feather: 2 })
   * ```
   */
  async setMask(pixels: PixelSource, options: SetMaskOptions = {}): Promise<void> {
    const { defaultColor, density, feather, enabled, linked } = knownOptions('setMask', options, MASK_OPTIONS)
    const settings = { defaultColor, density, feather, enabled, linked }
    return this.sendPixels(pixels, options, this.plain<MaskSettings | undefined>('mask') ?? this, (rgba) => ({
      setMask: [this.index, rgba, settings],
    }))
  }

  /**
   * Makes it the child of `parent` at `index`, where 0 is the top. It also puts a removed node back.
   *
   * @example
   * ```ts
   * logo.moveTo(header, 0)
   * ```
   */
  moveTo(parent: PsdDocument | Group, index = 0): void {
    if (!(parent instanceof PsdNode) || parent.session !== this.session) {
      throw check.expected('parent', 'this document or one of its groups', parent)
    }
    this.session.edit({
      moveTo: [this.index, { parent: parent.index, index: check.integer('index', index, 0, 2 ** 31) }],
    })
  }

  /**
   * Moves it by whole pixels, with its children, masks, paths and transforms.
   *
   * @example
   * ```ts
   * logo.translate(20, -10)
   * ```
   */
  translate(dx: number, dy: number): void {
    this.session.edit({ translate: [this.index, check.coordinate('dx', dx), check.coordinate('dy', dy)] })
  }

  /**
   * Transforms it on the canvas, with its children, masks, paths and effects. The numbers are those of CSS's `matrix()`.
   *
   * @example
   * ```ts
   * await logo.transform([0.5, 0, 0, 0.5, 20, 20])
   * ```
   */
  transform(matrix: readonly number[], options: TransformOptions = {}): Promise<EditResult> {
    return transform(this, matrix, options)
  }

  /**
   * Gives a pixel layer in its place, which keeps its masks, effects and blending. A layer stays the same object.
   *
   * @example
   * ```ts
   * const flat = await header.rasterize()
   * ```
   */
  rasterize(options: Abortable = {}): Promise<Layer> {
    return rasterize(this, options) as Promise<Layer>
  }

  /**
   * Gives a copy of it, as the child of `parent` at `index`, where 0 is the top. In another document the copy is
   * converted to that one's mode, depth and profile, and brings the patterns and files that it needs.
   *
   * @example
   * ```ts
   * const copy = await logo.copyTo(other)
   * ```
   */
  copyTo(parent: PsdDocument | Group, index = 0, options: Abortable = {}): Promise<this> {
    return copyTo(this, parent, index, options) as Promise<this>
  }

  /** Takes it out of the document, with all that it holds. */
  remove(): void {
    this.session.edit({ remove: this.index })
  }
}
