// The files that the names of layers and comps ask for.
import { EXPORT_OPTIONS, type Exported, type ExportFormat, exportNode, type ExportOptions } from '../export'
import type { Group } from '../nodes/group'
import type { Layer } from '../nodes/layer'
import { knownOptions } from '../option-names'
import type { Session } from '../session'
import type { AssetInfo } from '../values'

const FIXED = ['width', 'height', 'region', 'trim', 'animated'] as const
const ASSET_OPTIONS = EXPORT_OPTIONS.filter((name) => !(FIXED as readonly string[]).includes(name))

/** How an asset is made. `scale` multiplies the size in its name, and `format` and `quality` replace those there. */
export type AssetOptions = Omit<ExportOptions, 'width' | 'height' | 'region' | 'trim' | 'animated'>

/** A file that a name asks for, in the syntax of Photoshop's Generator. */
export interface Asset {
  /** A relative path with slashes, which never leads out of the folder that it is joined to. */
  readonly file: string
  /** The format that its extension names. */
  readonly format: ExportFormat
  /** The layer or group that it shows. A layer comp's has none. */
  readonly node: Group | Layer | undefined
  /** The id of the layer comp that it shows. */
  readonly comp: number | undefined
  /**
   * Makes the file. It rejects with `ERR_PSD_NOT_FOUND` if nothing of the node shows on the canvas.
   *
   * @example
   * ```ts
   * for (const asset of doc.assets()) await writeFile(asset.file, (await asset.export()).data)
   * ```
   */
  export(options?: AssetOptions): Promise<Exported>
}

export function toAsset(session: Session, { file, format, quality, sizing, node, comp }: AssetInfo): Asset {
  const [pngBits, percent] = format === 'png' ? [quality] : [undefined, quality]
  return {
    file,
    format: format as ExportFormat,
    node: comp === undefined ? (session.node(node) as Group | Layer) : undefined,
    comp,
    async export(options = {}) {
      const given = Object.entries(knownOptions('export', options, ASSET_OPTIONS))
      const known = given.filter(([name, value]) => value !== undefined && (ASSET_OPTIONS as string[]).includes(name))
      const all = { format: format as ExportFormat, quality: percent, ...Object.fromEntries(known) }
      const view = comp === undefined ? undefined : session.copy({ comp })
      return exportNode(view ?? session, node, all, { sizing, pngBits }).finally(() => view?.close())
    },
  }
}
