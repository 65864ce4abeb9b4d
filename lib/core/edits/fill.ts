// Filling a template in one call. All is done on a copy, which takes the document's place once nothing has failed.
import * as check from '../check'
import { PsdError } from '../errors'
import { native } from '../native'
import type { PsdDocument } from '../nodes/document'
import type { Group } from '../nodes/group'
import type { Layer } from '../nodes/layer'
import { knownOptions, namesOf } from '../option-names'
import { signalOf } from '../options'
import type { Session } from '../session'
import type { ReplaceContentsOptions } from './contents'
import type { EditResult } from './filters'
import { type Contents, settled } from './pictures'
import { TEXT_OPTIONS, type TextDraft, type TextOptions } from './typesetting'

/** Text for a text layer, contents for a smart object, or whether any node shows. `undefined` and `null` change nothing. */
export type FillValue = string | number | TextDraft | Contents | boolean | null | undefined

/** Each value by its layer's path or name. A function is given that layer, and gives the value. */
export type FillValues = Readonly<Record<string, FillValue | ((node: Group | Layer) => FillValue)>>

/** How all the texts are set, and all the contents fitted. */
export interface FillOptions extends TextOptions, Omit<ReplaceContentsOptions, 'name'> {}

/** What `fill()` did. */
export interface FillResult extends EditResult {
  /** The keys of the texts that do not fit. */
  overflows: string[]
}

const FILL_OPTIONS = namesOf<FillOptions>()([...TEXT_OPTIONS, 'fit', 'interpolation', 'displacementMap'])
const DEEPEST = 8

type Spelling = (name: string) => string

/** A spreadsheet's heading seldom keeps a name's capitals, or the space that a designer left after it. */
const loosely: Spelling = (name) =>
  name
    .normalize()
    .toLowerCase()
    .split('/')
    .map((part) => part.trim())
    .join('/')

type Found = [scope: Scope, node: Group | Layer]

/** A document that is being filled, and the embedded ones that have been opened from it. */
class Scope {
  readonly inner = new Map<string, Scope | undefined>()
  /** The contents that values replace. */
  readonly replaced = new Set<string>()
  isEdited = false

  constructor(
    readonly doc: PsdDocument,
    readonly open: (session: Session) => PsdDocument,
    readonly signal: AbortSignal | undefined,
    readonly outer?: { layer: Layer; depth: number },
  ) {}

  #named(key: string, spell: Spelling): (Group | Layer)[] {
    const [all, wanted] = [this.doc.descendants(), spell(key)]
    const atPath = all.filter((node) => wanted.endsWith(spell(node.name)) && spell(node.path) === wanted)
    return atPath.length > 0 ? atPath : all.filter((node) => spell(node.name) === wanted)
  }

  async #within(nodes: (Group | Layer)[], key: string, spell: Spelling): Promise<Found[]> {
    const depth = (this.outer?.depth ?? 0) + 1
    const scopes = new Set<Scope | undefined>()
    for (const layer of nodes) {
      const file = layer.type === 'layer' && layer.kind === 'smart-object' ? layer.smartObject?.file : undefined
      if (file?.kind !== 'embedded' || depth > DEEPEST) continue
      if (!this.inner.has(file.id)) {
        const session = await this.doc.session.openLinked(file.id, this.signal).catch((error: PsdError) => {
          if (error.code !== 'ERR_PSD_NOT_PSD') throw error
        })
        this.inner.set(
          file.id,
          session ? new Scope(this.open(session), this.open, this.signal, { layer: layer as Layer, depth }) : undefined,
        )
      }
      scopes.add(this.inner.get(file.id))
    }
    const found: Found[] = []
    for (const scope of scopes) found.push(...((await scope?.find(key, spell)) ?? []))
    return found
  }

  /** Its own nodes come first, then those down the key's path, and then those in any smart object. */
  async find(key: string, spell: Spelling): Promise<Found[]> {
    const found = this.#named(key, spell).map((node): Found => [this, node])
    for (let slash = key.indexOf('/'); slash >= 0 && found.length === 0; slash = key.indexOf('/', slash + 1)) {
      found.push(...(await this.#within(this.#named(key.slice(0, slash), spell), key.slice(slash + 1), spell)))
    }
    return found.length > 0 ? found : this.#within(this.doc.layers, key, spell)
  }

  /** Embeds each inner document that has changed. */
  async gather(options: ReplaceContentsOptions): Promise<void> {
    for (const [id, scope] of this.inner) {
      await scope?.gather(options)
      if (!scope?.isEdited || !scope.outer) continue
      const { layer } = scope.outer
      const label = `Layer ${check.brief(layer.name)}`
      if (this.replaced.has(id))
        throw new RangeError(`${label} cannot both take new contents and have the old ones filled`)
      await layer.replaceContents(scope.doc, { ...options, fit: 'fill' })
      this.doc.session.note(scope.doc.warnings.map((warning) => `${label}: ${warning}`))
      this.isEdited = true
    }
  }

  close(): void {
    for (const scope of this.inner.values()) scope?.close()
    this.doc.close()
  }
}

async function theOne(top: Scope, key: string): Promise<Found> {
  const exact = await top.find(key, String)
  const found = exact.length > 0 ? exact : await top.find(key, loosely)
  if (found.length > 1) {
    throw new RangeError(
      `${found.length} layers go by ${check.brief(key)}; give a path that only one has, or rename them`,
    )
  }
  if (found[0]) return found[0]
  const names = top.doc.descendants().flatMap(({ name, path }) => [name, path].map((text) => text.toWellFormed()))
  const nearest = native.nearestName(key.toWellFormed(), names)
  const advice = nearest === null ? '' : `; the nearest is ${check.brief(nearest)}`
  throw new PsdError('ERR_PSD_NOT_FOUND', `There is no layer ${check.brief(key)}${advice}`)
}

/** Gives whether a text overflows. */
async function put(
  [scope, node]: Found,
  key: string,
  value: FillValue,
  text: TextOptions,
  contents: ReplaceContentsOptions,
): Promise<boolean> {
  if (value === undefined || value === null) return false
  scope.isEdited = true
  if (typeof value === 'boolean') {
    node.visible = value
  } else if (node.type === 'layer' && node.kind === 'text') {
    if (check.isBytes(value)) throw check.expected(check.brief(key), 'text, true or false', value)
    return (await node.setText(typeof value === 'number' ? String(value) : (value as string | TextDraft), text))
      .overflows
  } else if (node.type === 'layer' && node.kind === 'smart-object') {
    scope.replaced.add(node.smartObject?.id ?? '')
    await node.replaceContents(value as Contents, contents)
  } else {
    throw check.expected(`${check.brief(key)}, which is neither text nor a smart object,`, 'true or false', value)
  }
  return false
}

/** `open` makes the root of a session's tree. */
export async function fill(
  doc: PsdDocument,
  values: FillValues,
  options: FillOptions,
  open: Scope['open'],
): Promise<FillResult> {
  const { session } = doc
  const signal = signalOf(knownOptions('fill', options, FILL_OPTIONS))
  if (Symbol.iterator in check.object('values', values)) throw check.expected('values', 'an object', values)
  const entries = Object.entries(values).map(
    ([key, value]) => [key, settled(check.brief(key), value as Contents, signal)] as const,
  )
  const pendingMap = settled('displacementMap', options.displacementMap!, signal)
  const text = Object.fromEntries(TEXT_OPTIONS.map((name) => [name, options[name]]))
  let overflows: string[] = []

  const { warnings } = await session.rework(signal, async () => {
    const [version, top] = [session.version, new Scope(open(session.draft()), open, signal)]
    const redrawing = { displacementMap: await pendingMap, interpolation: options.interpolation, signal }
    try {
      const found: Found[] = []
      for (const [key] of entries) found.push(await theOne(top, key))
      overflows = []
      for (const [index, [key, pending]] of entries.entries()) {
        const given = (await pending) as FillValues[string]
        const value = typeof given === 'function' ? given(found[index]![1]) : given
        if (await put(found[index]!, key, value, text, { ...redrawing, fit: options.fit })) overflows.push(key)
      }
      await top.gather(redrawing)
      const adopted = session.version === version ? await session.adopt(top.doc.session, signal) : { value: null }
      return { value: adopted.value, warnings: top.doc.warnings }
    } finally {
      top.close()
    }
  })
  return { warnings, overflows }
}
