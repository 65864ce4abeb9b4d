// Transforming, resizing, cropping, rasterising and copying.
import * as check from '../check'
import { FONT_OPTIONS, type FontOptions, toFonts } from '../fonts'
import { toPlace } from '../nodes/adding'
import { PsdNode } from '../nodes/node'
import { knownOptions, namesOf } from '../option-names'
import { type Abortable, onlySignalOf, type Region, signalOf, toRect } from '../options'
import type { Edited, Session } from '../session'
import type { EditResult } from './filters'

/** How layers change size. Fonts matter where text is enlarged or turned. */
export interface TransformOptions extends FontOptions, Abortable {
  /** `false` leaves the sizes of effects, strokes, feathers and smart filters as they are. */
  scaleEffects?: boolean
}

/** A document's new size. A side that is left out keeps the shape. */
export interface ResizeOptions extends TransformOptions {
  /** The canvas's width. */
  width?: number
  /** The canvas's height. */
  height?: number
}

const TRANSFORM_OPTIONS = namesOf<TransformOptions>()([...FONT_OPTIONS, 'scaleEffects', 'signal'])
const RESIZE_OPTIONS = namesOf<ResizeOptions>()([...TRANSFORM_OPTIONS, 'width', 'height'])

const rework = (
  session: Session,
  request: unknown,
  signal?: AbortSignal,
  buffers?: Uint8Array[],
): Promise<Edited<number>> => session.rework(signal, () => session.send(request, { signal, buffers }))

async function reshape(
  session: Session,
  options: TransformOptions,
  request: (native: unknown) => unknown,
): Promise<EditResult> {
  const { native: fonts, buffers } = toFonts(options)
  const scaleEffects = check.optional(check.boolean, 'scaleEffects', options.scaleEffects) ?? true
  const { warnings } = await rework(session, request({ fonts, scaleEffects }), signalOf(options), buffers)
  return { warnings }
}

export async function transform(
  { session, index }: PsdNode,
  matrix: readonly number[],
  options: TransformOptions,
): Promise<EditResult> {
  const numbers = check.matrix('matrix', matrix)
  return reshape(session, knownOptions('transform', options, TRANSFORM_OPTIONS), (native) => ({
    transform: [index, numbers, native],
  }))
}

export async function resize(session: Session, options: ResizeOptions): Promise<EditResult> {
  knownOptions('resize', options, RESIZE_OPTIONS)
  const sides = (['width', 'height'] as const).map((side) => check.optional(check.side, side, options[side]) ?? null)
  return reshape(session, options, (native) => ({ resize: [sides, native] }))
}

export async function crop(session: Session, region: Region, options: Abortable): Promise<EditResult> {
  const { warnings } = await rework(session, { crop: toRect(region) }, onlySignalOf('crop', options))
  return { warnings }
}

export async function rasterize({ session, index }: PsdNode, options: Abortable): Promise<PsdNode> {
  return session.node((await rework(session, { rasterize: index }, onlySignalOf('rasterize', options))).value)
}

export async function copyTo(node: PsdNode, parent: PsdNode, index: number, options: Abortable): Promise<PsdNode> {
  if (!(parent instanceof PsdNode) || parent.type === 'layer')
    throw check.expected('parent', 'a document or a group', parent)
  const { session } = parent
  const [request, signal] = [{ copy: [node.index, toPlace(parent, { index })] }, onlySignalOf('copyTo', options)]
  // Asked for now, so that it shows the node as it is now, and two documents never wait for each other.
  const excerpt = session === node.session ? undefined : node.session.request({ excerpt: node.index }, { signal })
  excerpt?.catch(() => {})
  try {
    const { value } = await session.rework(signal, async () => {
      const taken = await excerpt
      node.session.note(taken?.warnings)
      return session.send(request, { signal, other: taken?.reply.handle })
    })
    return session.node(value)
  } finally {
    void excerpt?.then(
      ({ reply }) => reply.handle?.close(),
      () => {},
    )
  }
}
