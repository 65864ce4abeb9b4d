// New contents for a smart object.
import * as check from '../check'
import { host } from '../host'
import type { Layer } from '../nodes/layer'
import { knownOptions, namesOf } from '../option-names'
import { signalOf } from '../options'
import type { Placement, Point } from '../values'
import { FILTER_OPTIONS, type FilterOptions, mapLoaderOf } from './filters'
import { type Contents, loaderOf, sendPictures } from './pictures'
import { svgScale } from './pixels'

/** What becomes of a picture whose shape is not that of the old contents: it is padded, cropped or stretched. */
export type ContentsFit = 'contain' | 'cover' | 'fill'

/** How contents are replaced. */
export interface ReplaceContentsOptions extends FilterOptions {
  /** `'contain'` by default. The picture is centred, and the frame stays where it is. */
  fit?: ContentsFit
  /** The embedded file's name. Its extension follows what is embedded. */
  name?: string
  /** `'nearest'` enlarges pixel art as hard squares. By default that is done where the old contents were. */
  interpolation?: 'bicubic' | 'nearest'
}

/** What `replaceContents()` did. */
export interface ReplaceContentsResult {
  /** What was not drawn as Photoshop would. They are added to `doc.warnings` too. */
  warnings: string[]
}

const CONTENTS_OPTIONS = namesOf<ReplaceContentsOptions>()([...FILTER_OPTIONS, 'fit', 'name', 'interpolation'])

/** The most pixels that contents span, across and down, in any of these frames. */
export function spanOf(frames: (readonly Point[])[]): [number, number] {
  const longest = (...edges: [number, number][]): number =>
    frames
      .flatMap((at) => edges.map(([from, to]) => Math.hypot(at[to]!.x - at[from]!.x, at[to]!.y - at[from]!.y)))
      .reduce((a, b) => Math.max(a, b), 0)
  return [longest([0, 1], [3, 2]), longest([0, 3], [1, 2])]
}

function framesShowing(layer: Layer): Point[][] {
  const placementOf = (of: Layer): Placement | undefined => of.plain('smartObject')
  const id = placementOf(layer)?.id
  const all = [layer, ...layer.root.layers].filter(({ kind }) => kind === 'smart-object').map(placementOf)
  return all.flatMap((placement) => (placement && placement.id === id ? [placement.perspective] : []))
}

export function toContentsOptions(
  contents: Contents,
  options: ReplaceContentsOptions,
): { fit: ContentsFit; name?: string; interpolation?: unknown } {
  const name =
    check.optional(check.string, 'name', options.name) ??
    (check.isPath(contents) ? host.path('contents', contents) : undefined)
  return {
    fit: check.oneOf('fit', options.fit ?? 'contain', ['contain', 'cover', 'fill']),
    name: name === undefined ? undefined : host.stem(name).slice(0, 250),
    interpolation: check.optional(check.oneOf, 'interpolation', options.interpolation, ['bicubic', 'nearest']),
  }
}

export async function replaceContents(
  layer: Layer,
  contents: Contents,
  options: ReplaceContentsOptions,
): Promise<ReplaceContentsResult> {
  const { session, index } = layer
  const signal = signalOf(knownOptions('replaceContents', options, CONTENTS_OPTIONS))
  if (layer.kind !== 'smart-object') throw new TypeError('Only a smart object can take contents')
  const native = toContentsOptions(contents, options)
  const pick = native.fit === 'contain' ? Math.min : Math.max
  const load = loaderOf(session, ['contents', contents], signal, (facts) =>
    svgScale(facts, spanOf(framesShowing(layer)), pick),
  )
  const loaders = [load, mapLoaderOf(session, options)]
  const { warnings } = await session.editAsync(signal, () =>
    sendPictures(session, ['replaceContents', index, native], loaders, signal),
  )
  return { warnings }
}
