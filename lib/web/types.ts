// The types that differ from host to host, which the core imports as '#host'.
export type { Bitmap } from './bitmap'
/** The bytes of a file. */
export type Bytes = Uint8Array<ArrayBuffer>
/** A browser has no paths. */
export type FilePath = never
/** Nor any streams but the standard ones. */
export type HostStream = never
/** Whatever a canvas can draw, or an image file. */
export type HostImage = Blob | ImageBitmap | OffscreenCanvas | HTMLCanvasElement | HTMLImageElement | HTMLVideoElement
/** It writes no formats besides those that every host does. */
export type HostFormat = never
