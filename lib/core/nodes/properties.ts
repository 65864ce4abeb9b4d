import * as check from '../check'
import { namesOf } from '../option-names'
import type { BlendMode, Color, ColorLabel, Locks } from '../values'

/** A typed value as it may be given: whatever is left out, at any depth, takes its default. A colour may be a CSS colour. */
export type Draft<T> = T extends Color
  ? Partial<T> | string
  : T extends [unknown, ...unknown[]]
    ? T
    : T extends (infer Item)[]
      ? Draft<Item>[]
      : T extends { kind: infer Kind; colorStops?: never }
        ? { kind: Kind } & { [Key in keyof T]?: Draft<T[Key]> }
        : T extends object
          ? { [Key in keyof T]?: Draft<T[Key]> }
          : T

/** The plain properties of a layer or a group. */
export interface LayerProperties {
  /** Its name. */
  name?: string
  /** Whether it shows. */
  visible?: boolean
  /** From 0 to 1. */
  opacity?: number
  /** From 0 to 1. */
  fillOpacity?: number
  /** How it combines with what lies below. */
  blendMode?: BlendMode
  /** Whether it is clipped to the node below. */
  clipped?: boolean
  /** What Photoshop keeps a user from changing. */
  locks?: Partial<Locks>
  /** The colour that marks it in the Layers panel. */
  colorLabel?: ColorLabel
}

export const PROPERTIES = namesOf<LayerProperties>()([
  'name',
  'visible',
  'opacity',
  'fillOpacity',
  'blendMode',
  'clipped',
  'locks',
  'colorLabel',
])

export function toChange(properties: LayerProperties): LayerProperties {
  const { name, visible, opacity, fillOpacity, blendMode, clipped, locks, colorLabel } = check.object(
    'options',
    properties,
  )
  return {
    name: check.optional(check.string, 'name', name),
    visible: check.optional(check.boolean, 'visible', visible),
    opacity: check.optional(check.number, 'opacity', opacity, 0, 1),
    fillOpacity: check.optional(check.number, 'fillOpacity', fillOpacity, 0, 1),
    blendMode: check.optional(check.string, 'blendMode', blendMode) as BlendMode | undefined,
    clipped: check.optional(check.boolean, 'clipped', clipped),
    locks: locks === undefined ? undefined : check.object('locks', locks),
    colorLabel: check.optional(check.string, 'colorLabel', colorLabel) as ColorLabel | undefined,
  }
}
