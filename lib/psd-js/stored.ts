// The few fields that psd.js gives as they are stored, where the typed tree resolves them or leaves them out.
import type { BlendMode, Group, Layer, PsdDocument, Rect } from 'psd-napi'

/** A record's first mask. */
export interface StoredMask extends Record<'relative' | 'disabled' | 'invert', boolean> {
  bounds: Rect
  defaultColor: number
}

export interface StoredRecord {
  blendMode: BlendMode
  mask?: StoredMask
}

/** psd.js's number for inches, and for pixels per inch. */
const INCHES = 1

export const storedRecord = (node: Group | Layer): StoredRecord =>
  node.part<StoredRecord | undefined>('storedRecord') ?? { blendMode: node.blendMode }

/** The units of the resolution and of the size: across, and then down. */
export const resolutionUnits = (document: PsdDocument): number[] =>
  document.part<number[] | undefined>('resolutionUnits') ?? [INCHES, INCHES, INCHES, INCHES]

/** The channel that holds the samples of the record's first mask. */
export const MASK_CHANNEL = -2
