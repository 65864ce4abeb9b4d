import type { Bitmap } from '#host'
import * as check from '../check'
import type { PsdError } from '../errors'
import { EXPORT_OPTIONS, type Exported, exportNode, type ExportOptions } from '../export'
import { knownOptions } from '../option-names'
import type { ImageOptions } from '../options'
import { type Block, readBlock } from '../parts/stored'
import type { Session } from '../session'
import type { NodeInfo } from '../values'
import type { PsdDocument } from './document'
import type { Group } from './group'
import type { Layer } from './layer'

/** Any node, told apart by `type`. */
export type AnyNode = PsdDocument | Group | Layer

/** What the document, groups and layers all have. */
export abstract class PsdNode {
  /** Which of the three it is. */
  abstract readonly type: 'document' | 'group' | 'layer'
  readonly #session: Session
  readonly #index: number
  #info: NodeInfo | undefined
  #parts: Record<string, unknown> | undefined
  #version: number

  /** @internal */
  constructor(session: Session, index: number, info: NodeInfo) {
    this.#session = session
    this.#index = index
    this.#info = info
    this.#version = session.version
  }

  /** @internal */
  get session(): Session {
    return this.#session
  }

  /** @internal */
  get index(): number {
    return this.#index
  }

  #forgetIfEdited(): void {
    if (this.#version === this.#session.version) return
    this.#version = this.#session.version
    this.#info = this.#parts = undefined
  }

  /** @internal */
  get info(): NodeInfo {
    this.#forgetIfEdited()
    return (this.#info ??= this.#session.infoOf(this.#index))
  }

  /** @internal Keeps a value until the next edit. */
  cached<T>(name: string, make: () => T): T {
    this.#forgetIfEdited()
    const parts = (this.#parts ??= {})
    return (name in parts ? parts[name] : (parts[name] = make())) as T
  }

  /** @internal A typed value from the native side, in a copy that no getter has given out. */
  plain<T>(name: string): T {
    return this.#session.valueIn(this.cached(`${name} as text`, () => this.#session.ask(name, this.#index)))
  }

  /** @internal A typed value from the native side, wrapped if it is there. */
  part<T, Wrapped = T>(name: string, wrap?: (value: NonNullable<T>) => Wrapped): Wrapped {
    return this.cached(name, () => {
      const value = this.plain<T>(name)
      return (wrap && value ? wrap(value) : value) as Wrapped
    })
  }

  /** The nodes directly below, topmost first, as in the Layers panel. */
  get children(): (Group | Layer)[] {
    return this.info.children?.map((index) => this.#session.node(index) as Group | Layer) ?? []
  }

  /** The group or document that holds it. The document has none, and nor has a node that was removed. */
  get parent(): PsdDocument | Group | undefined {
    const { parent } = this.info
    return parent === undefined ? undefined : (this.#session.node(parent) as PsdDocument | Group)
  }

  /** The document. */
  get root(): PsdDocument {
    return this.#session.node(0) as PsdDocument
  }

  /** The groups that hold it, nearest first. */
  ancestors(): Group[] {
    const groups: Group[] = []
    for (let above = this.parent; above?.type === 'group'; above = above.parent) groups.push(above)
    return groups
  }

  /** All the nodes below, depth first and topmost first. */
  descendants(): (Group | Layer)[] {
    const found: (Group | Layer)[] = []
    const visit = (node: PsdNode): void => {
      for (const index of node.info.children ?? []) {
        const child = this.#session.node(index) as Group | Layer
        found.push(child)
        visit(child)
      }
    }
    visit(this)
    return found
  }

  /** This node, and then its descendants. */
  subtree(): AnyNode[] {
    return [this.#session.node(this.#index), ...this.descendants()]
  }

  /** All of its parent's children, itself included. */
  siblings(): AnyNode[] {
    return this.parent?.children ?? [this.#session.node(this.#index)]
  }

  #sibling(step: number): Group | Layer | undefined {
    const indexes = this.parent?.info.children ?? []
    const index = indexes[indexes.indexOf(this.#index) + step]
    return index === undefined ? undefined : (this.#session.node(index) as Group | Layer)
  }

  /** The node just below it in the Layers panel. */
  get nextSibling(): Group | Layer | undefined {
    return this.#sibling(1)
  }

  /** The node just above it in the Layers panel. */
  get previousSibling(): Group | Layer | undefined {
    return this.#sibling(-1)
  }

  /** All the layers below, at any depth. */
  get layers(): Layer[] {
    return [...this.cached('layers', () => this.descendants().filter((node) => node.type === 'layer'))]
  }

  /** All the groups below, at any depth. */
  get groups(): Group[] {
    return this.descendants().filter((node) => node.type === 'group')
  }

  /** Its name after those of its groups, joined by slashes. The document's is empty. */
  get path(): string {
    return [this, ...this.ancestors()]
      .map((node) => node.info.name)
      .toReversed()
      .join('/')
  }

  /** 0 for the document, 1 for its children, and so on. */
  get level(): number {
    return this.type === 'document' ? 0 : this.ancestors().length + 1
  }

  /**
   * The nodes at a path below this one. Names need not be unique, so there may be several.
   *
   * @example
   * ```ts
   * const [logo] = doc.childrenAtPath('Header/Logo')
   * const [slashed] = doc.childrenAtPath(['Header', 'Before/After'])
   * ```
   */
  childrenAtPath(path: string | string[]): (Group | Layer)[] {
    if (typeof path !== 'string' && !Array.isArray(path))
      throw check.expected('path', 'a string or an array of names', path)
    const [first, ...rest] = typeof path === 'string' ? path.split('/').filter(Boolean) : path
    let found = this.children.filter((node) => node.name === first)
    for (const name of rest) found = found.flatMap((node) => node.children).filter((node) => node.name === name)
    return found
  }

  /**
   * Draws it from the layers, with masks, blending and effects. The document's picture is the size of the canvas.
   * A group's or a layer's is cropped to what it covers, and is drawn even if the node itself is hidden.
   *
   * @example
   * ```ts
   * await (await doc.childrenAtPath('Header')[0].render({ width: 800 })).toFile('header.png')
   * ```
   */
  render(options: ImageOptions = {}): Promise<Bitmap> {
    return this.#session.picture('render', options, (native) => ({ render: [this.#index, native] }))
  }

  /**
   * Makes an image file of it: of `render()` for a group or a layer, and of `image()` for the document. It rejects with
   * `ERR_PSD_NOT_FOUND` if there are no pixels.
   *
   * @example
   * ```ts
   * const { data } = await icon.export({ scale: 2 })
   * const print = await doc.export({ format: 'tiff', color: 'document' })
   * ```
   */
  async export(options: ExportOptions = {}): Promise<Exported> {
    return exportNode(this.#session, this.#index, knownOptions('export', options, EXPORT_OPTIONS))
  }

  /** @internal What `console.log` shows of it, besides its children. */
  abstract get facts(): object

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](
    depth: number | null,
    options: { stylize(text: string, style: string): string },
    show: (value: object, options: object) => string,
  ): string {
    const title = { document: 'PsdDocument', group: 'Group', layer: 'Layer' }[this.type]
    try {
      if (depth !== null && depth < 0) return options.stylize(`[${title} ${check.brief(this.info.name)}]`, 'special')
      const shown = this.type === 'layer' ? this.facts : { ...this.facts, children: this.children }
      // The array of children does not count as a level.
      return `${title} ${show(shown, { ...options, depth: depth === null ? null : depth + 1 })}`
    } catch (error) {
      if ((error as PsdError).code !== 'ERR_PSD_CLOSED') throw error
      return options.stylize(`[${title}, closed]`, 'special')
    }
  }

  /** The keys of its tagged blocks, in the file's order. */
  get blockKeys(): string[] {
    return this.part('blockKeys')
  }

  /**
   * A tagged block as it is stored, for whatever has no typed form.
   *
   * @example
   * ```ts
   * const settings = layer.block('SoLd')?.descriptor
   * ```
   */
  block(key: string): Block | undefined {
    return readBlock(this.#session, this.#index, { block: check.string('key', key) })
  }
}
