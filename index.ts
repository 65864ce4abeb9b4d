import './lib/node/host'

export { Bitmap } from './lib/node/bitmap'
export type { BitmapData, Channel, PictureSource, Samples } from './lib/core/bitmap'
export type { Bytes, FilePath, HostImage, HostStream } from './lib/node/types'
export type { ContentsFit, ReplaceContentsOptions, ReplaceContentsResult } from './lib/core/edits/contents'
export type { FillOptions, FillResult, FillValue, FillValues } from './lib/core/edits/fill'
export type { EditResult, FilterDraft, FilterOptions } from './lib/core/edits/filters'
export type { AddLayerCompOptions, SliceDraft } from './lib/core/edits/marks'
export type { Contents } from './lib/core/edits/pictures'
export type { ResizeOptions, TransformOptions } from './lib/core/edits/reshaping'
export { PsdError, type PsdErrorCode } from './lib/core/errors'
export type { Exported, ExportFormat, ExportOptions } from './lib/core/export'
export type { FontOptions, FontSource } from './lib/core/fonts'
export type { ByteSource, Input } from './lib/core/input'
export type {
  AddArtboardOptions,
  AddGroupOptions,
  AddLayerOptions,
  AddSmartObjectOptions,
  AddTextLayerOptions,
  ArtboardDraft,
  WarpDraft,
} from './lib/core/nodes/adding'
export { type EmbeddedThumbnail, PsdDocument, type SaveOptions, type SaveResult } from './lib/core/nodes/document'
export { Group } from './lib/core/nodes/group'
export type { DocumentJson, GroupJson, LayerJson, NodeJson } from './lib/core/nodes/json'
export { Layer } from './lib/core/nodes/layer'
export type { LayerNode, SetMaskOptions } from './lib/core/nodes/layer-node'
export type { AnyNode, PsdNode } from './lib/core/nodes/node'
export type { Draft, LayerProperties } from './lib/core/nodes/properties'
export { configure, create, open, openSync, parseEngineData } from './lib/core/open'
export { probe } from './lib/core/probe'
export type { Configuration, CreateOptions, OpenOptions } from './lib/core/open'
export type { Abortable, Background, ImageOptions, Region } from './lib/core/options'
export type { Asset, AssetOptions } from './lib/core/parts/asset'
export type { Outlined, SavedPath, VectorMask } from './lib/core/parts/path'
export type {
  Block,
  Descriptor,
  DescriptorValue,
  LinkedFile,
  Mask,
  Pattern,
  Slice,
  SmartObject,
} from './lib/core/parts/stored'
export type { EngineData, EngineValue, LayerText } from './lib/core/parts/text'
export type { PixelSource, PlaceOptions, RawPixels } from './lib/core/edits/pixels'
export { type Thumbnail, thumbnail, type ThumbnailFormat, type ThumbnailOptions } from './lib/core/thumbnail'
export type { SetTextResult, TextDraft, TextOptions, TextStyle } from './lib/core/edits/typesetting'
export type * from './lib/core/values'
