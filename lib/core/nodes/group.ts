import type { Artboard } from '../values'
import {
  addGroup,
  type AddGroupOptions,
  addLayer,
  type AddLayerOptions,
  addSmartObject,
  type AddSmartObjectOptions,
  type ArtboardDraft,
  toArtboard,
  addTextLayer,
  type AddTextLayerOptions,
} from './adding'
import { groupToJson, type GroupJson } from './json'
import type { Layer } from './layer'
import { LayerNode } from './layer-node'

/** A group of layers, which may be an artboard. */
export class Group extends LayerNode {
  /** Tells it from the other nodes. */
  readonly type = 'group'

  /** Its frame and background, if it is an artboard. */
  get artboard(): Artboard | undefined {
    return this.info.isArtboard ? this.part('artboard') : undefined
  }
  set artboard(artboard: ArtboardDraft | undefined) {
    this.setPart('artboard', artboard && toArtboard(artboard))
  }

  /** Whether it is folded shut in the Layers panel. */
  get collapsed(): boolean {
    return this.info.isCollapsed ?? false
  }

  /** Adds a layer to it. See {@link PsdDocument.addLayer}. */
  addLayer(options: AddLayerOptions = {}): Promise<Layer> {
    return addLayer(this, options)
  }

  /** Adds a text layer to it. See {@link PsdDocument.addTextLayer}. */
  addTextLayer(options: AddTextLayerOptions): Promise<Layer> {
    return addTextLayer(this, options)
  }

  /** Adds a smart object to it. See {@link PsdDocument.addSmartObject}. */
  addSmartObject(options: AddSmartObjectOptions): Promise<Layer> {
    return addSmartObject(this, options)
  }

  /** Adds a group to it. See {@link PsdDocument.addGroup}. */
  addGroup(options: AddGroupOptions = {}): Group {
    return addGroup(this, options)
  }

  /** It and all that it holds as plain data, with no pixels. */
  toJSON(): GroupJson {
    return groupToJson(this)
  }
}
