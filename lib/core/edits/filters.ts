// Smart filters on their way into a document.
import * as check from '../check'
import type { Layer } from '../nodes/layer'
import type { Draft } from '../nodes/properties'
import { knownOptions, namesOf } from '../option-names'
import { type Abortable, signalOf } from '../options'
import type { Session } from '../session'
import type { Filter, Placement, SmartFilter } from '../values'
import { type Contents, type Loader, loaderOf, sendPictures } from './pictures'

/** A filter from `smartObject.filters`, changed or not, or a new one, which needs only its `parameters`. */
export interface FilterDraft extends Partial<Omit<SmartFilter, 'parameters'>> {
  /** What it does. */
  parameters?: Draft<Filter>
}

/** What smart filters need from the caller. */
export interface FilterOptions extends Abortable {
  /** The map of each Displace filter that has none embedded. The path that a document names is never opened. */
  displacementMap?: Contents
}

/** What an edit that draws did. */
export interface EditResult {
  /** What was not drawn as Photoshop would. They are added to `doc.warnings` too. */
  warnings: string[]
}

export const FILTER_OPTIONS = namesOf<FilterOptions>()(['displacementMap', 'signal'])

export const mapLoaderOf = (session: Session, { displacementMap, signal }: FilterOptions): Loader | undefined =>
  displacementMap === undefined ? undefined : loaderOf(session, ['displacementMap', displacementMap], signal)

/** A checked copy. Each that was read from one of `old` goes on from that one's stored settings. */
export function toFilters(filters: readonly FilterDraft[], old: SmartFilter[] = []): unknown {
  const identity = ({ name, settings }: FilterDraft): string => JSON.stringify([name, settings])
  const known = old.map(identity)
  const drafts = check.array('filters', filters).map((filter, index) => {
    const { parameters, enabled = true, blendMode = 'normal', opacity = 1 } = check.object(`filters[${index}]`, filter)
    const from = known.indexOf(identity(filter))
    return { from: from < 0 ? undefined : from, parameters, enabled, blendMode, opacity }
  })
  return JSON.parse(check.json(drafts))
}

export async function setFilters(
  layer: Layer,
  filters: readonly FilterDraft[],
  options: FilterOptions,
): Promise<EditResult> {
  const { session, index } = layer
  const signal = signalOf(knownOptions('setFilters', options, FILTER_OPTIONS))
  if (layer.kind !== 'smart-object') throw new TypeError('Only a smart object can take filters')
  const given: FilterDraft[] = JSON.parse(check.json(check.array('filters', filters)))
  const loaders = [mapLoaderOf(session, options)]
  const { warnings } = await session.rework(signal, () => {
    const drafts = toFilters(given, layer.plain<Placement | undefined>('smartObject')?.filters)
    return sendPictures(session, ['setFilters', index, drafts], loaders, signal)
  })
  return { warnings }
}
