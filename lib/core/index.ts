// What every host exports.
export type { BitmapData, Channel, PictureSource, Samples } from './bitmap'
export type { ContentsFit, ReplaceContentsOptions, ReplaceContentsResult } from './edits/contents'
export type { FillOptions, FillResult, FillValue, FillValues } from './edits/fill'
export type { EditResult, FilterDraft, FilterOptions } from './edits/filters'
export type { AddLayerCompOptions, SliceDraft } from './edits/marks'
export type { Contents } from './edits/pictures'
export type { ResizeOptions, TransformOptions } from './edits/reshaping'
export { PsdError, type PsdErrorCode } from './errors'
export type { Exported, ExportFormat, ExportOptions } from './export'
export type { FontOptions, FontSource } from './fonts'
export type { ByteSource, Input } from './input'
export type {
  AddArtboardOptions,
  AddGroupOptions,
  AddLayerOptions,
  AddSmartObjectOptions,
  AddTextLayerOptions,
  ArtboardDraft,
  WarpDraft,
} from './nodes/adding'
export { type EmbeddedThumbnail, PsdDocument } from './nodes/document'
export { Group } from './nodes/group'
export type { DocumentJson, GroupJson, LayerJson, NodeJson } from './nodes/json'
export { Layer } from './nodes/layer'
export type { LayerNode, SetMaskOptions } from './nodes/layer-node'
export type { AnyNode, PsdNode } from './nodes/node'
export type { Draft, LayerProperties } from './nodes/properties'
export { configure, create, open, openSync, parseEngineData } from './open'
export { probe } from './probe'
export type { Configuration, CreateOptions, OpenOptions } from './open'
export type { Abortable, Background, ImageOptions, Region } from './options'
export type { Asset, AssetOptions } from './parts/asset'
export type { Outlined, SavedPath, VectorMask } from './parts/path'
export type { Block, Descriptor, DescriptorValue, LinkedFile, Mask, Pattern, Slice, SmartObject } from './parts/stored'
export type { EngineData, EngineValue, LayerText } from './parts/text'
export type { PixelSource, PlaceOptions, RawPixels } from './edits/pixels'
export { type Thumbnail, thumbnail, type ThumbnailFormat, type ThumbnailOptions } from './thumbnail'
export type { SetTextResult, TextDraft, TextOptions, TextStyle } from './edits/typesetting'
export type * from './values'

export type { SaveOptions, SaveResult } from './save'
