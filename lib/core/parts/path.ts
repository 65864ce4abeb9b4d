import type { Point, SavedPathInfo, Subpath, VectorMaskSettings } from '../values'

/** Something with an outline. */
export interface Outlined {
  /**
   * The subpaths as the `d` of an SVG `<path>`, in document pixels. SVG has no boolean operations, so those are left
   * to each subpath's `operation`.
   *
   * @example
   * ```ts
   * const svg = `<path d="${layer.vectorMask.toSvgPath()}" fill-rule="evenodd"/>`
   * ```
   */
  toSvgPath(): string
}

/** A vector mask, which is also the outline of a shape layer. */
export interface VectorMask extends VectorMaskSettings, Outlined {}

/** A path in the Paths panel. */
export interface SavedPath extends SavedPathInfo, Outlined {}

const pair = ({ x, y }: Point): string => `${Math.round(x * 1000) / 1000} ${Math.round(y * 1000) / 1000}`

function toCommands({ knots, closed }: Subpath): string[] {
  const [first] = knots
  if (!first) return []
  const curves = [...knots.slice(1), ...(closed ? [first] : [])].map((to, index) => {
    const from = knots[index]!
    const [leaving, arriving, end] = [from.after ?? from.anchor, to.before ?? to.anchor, to.anchor].map(pair)
    return leaving === pair(from.anchor) && arriving === end ? `L${end}` : `C${leaving} ${arriving} ${end}`
  })
  return [`M${pair(first.anchor)}`, ...curves, ...(closed ? ['Z'] : [])]
}

class Outline {
  toSvgPath(this: { subpaths: Subpath[] }): string {
    return this.subpaths.flatMap(toCommands).join(' ')
  }
}

export const outlined = <T extends { subpaths: Subpath[] }>(value: T): T & Outlined =>
  Object.assign(new Outline(), value)
