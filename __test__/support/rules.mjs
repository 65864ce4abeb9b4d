// The rules of docs/editing.md, checked on a file's bytes.
import {
  readDescriptor,
  readEntries,
  readFilterCaches,
  readLinkedFiles,
  readRecords,
  readText,
  reader,
} from './records.mjs'

const BARRED = [
  [({ depth }) => depth === 32, 'idiv lbrn div scrn over sLit hLit vLit lLit pLit hMix smud grdm nvrt post thrs vibA'],
  [({ mode }) => mode === 1, 'dkCl lgCl hue sat colr lum hue2 blnc blwh mixr phfl selc vibA clrL'],
  [({ mode }) => mode === 9, 'dark lite diff fsub fdiv idiv div smud blwh expA vibA mixr selc'],
  [({ mode }) => mode === 4, 'blwh expA vibA'],
]
const PREFIXES = { GdFl: 0, PtFl: 0, vstk: 0, vscg: 4, lfx2: 4, lmfx: 4, lfxs: 4 }
const OVERLAY_KEYS = 'enab,present,showInDialog,Md,Opct,Grad,Angl,Type,Rvrs,Dthr,gs99,Algn,Scl,Ofst'

const objectsIn = (value) =>
  value?.$class || Array.isArray(value) ? [value, ...Object.values(value).flatMap(objectsIn)] : []

function* styleFaults(object, patterns) {
  if (object.Ptrn && !patterns.includes(object.Ptrn.Idnt)) yield 'a missing pattern'
  if (object.$class === 'GrFl' && String(Object.keys(object)) !== OVERLAY_KEYS) yield "an overlay's keys"
  if (/^[OI]rGl$/.test(object.$class) && object.Clr && object.Grad) yield 'a glow of two paints'
  for (const stops of object.GrdF === 'CstS' ? [object.Clrs, object.Trns] : []) {
    if (!stops?.length || stops.some(({ Lctn }, at) => Lctn < stops[at - 1]?.Lctn)) yield "a gradient's stops"
  }
}

function* textFaults({ text, warp, box }) {
  const edges = ['Left', 'Top', 'Rght', 'Btom'].map((edge) => Math.fround(text.bounds?.[edge].value))
  if (String(box) !== String(warp.warpStyle === 'warpNone' ? [0, 0, 0, 0] : edges)) yield "a warp's box"
  for (const [, size] of text.EngineData.toString('latin1').matchAll(/\/FontSize (\S+)/g)) {
    if (size < 0.01 || size > 1296) yield 'a size of type'
  }
}

function* layerFaults({ blocks, channels, mask, mode, bounds }, index, file) {
  const isGroup = [1, 2].includes(blocks.lsct?.[3])
  const has = [blocks.lsct?.toString('latin1', 8, 12) || mode, ...Object.keys(blocks)].map((key) => key.trim())
  for (const [applies, keys] of BARRED) if (applies(file)) yield* keys.split(' ').filter((key) => has.includes(key))
  if (mode === 'pass') yield 'pass-through in a record'
  if (mask.length > 0 !== channels.has(-2) || mask.length >= 36 !== channels.has(-3)) yield 'a mask record'
  if (file.depth === 32 && [...channels.values()].some((data) => data[1] === 2)) yield 'plain ZIP'
  const isWhole = String(Object.values(bounds)) === String([0, 0, file.height, file.width])
  if (channels.has(0) && !channels.has(-1) && !(index === 0 && isWhole)) yield 'a false Background'
  if (isGroup && (blocks.lfx2 || blocks.lmfx)) yield "a group's effects"
  const path = blocks.vsms ?? blocks.vmsk
  if ((blocks.vscg && !blocks.vsms) || (blocks.vogk && !path)) yield 'a shape with no path'
  for (let at = 8; at + 26 <= path?.length; at += 26) {
    const [selector, , operation, flags] = [0, 2, 4, 6].map((field) => path.readInt16BE(at + field))
    if ([0, 3].includes(selector) && operation === -1 && flags !== 0 && at > 60) yield "a continuation's flags"
  }
  const patterns = ['Patt', 'Pat2', 'Pat3']
    .flatMap((key) => readEntries(file.blocks[key], 4))
    .map((entry) => [entry.bytes(12), entry.unicode(), entry.part(1).toString()][2])
  for (const key of Object.keys(blocks).filter((name) => name in PREFIXES)) {
    for (const object of objectsIn(readDescriptor(blocks[key], PREFIXES[key]))) yield* styleFaults(object, patterns)
  }
  if (blocks.TySh) yield* textFaults(readText(blocks.TySh))
}

function hasOddRow({ composite, channels, height, isPsb }) {
  const from = reader(composite)
  return from.number(2) === 1 && from.times(channels * height, () => from.number(isPsb ? 4 : 2)).some((n) => n % 2)
}

function* fileFaults(file) {
  const { blocks, layers, depth } = file
  const order = Object.keys(blocks).join()
  if (/Lr\d\d.*Mt\d\d|FEid.*lnk2/.test(order)) yield 'the order of blocks'
  if (depth === 32 && !file.colorData.toString().startsWith('hdrt')) yield 'no toning'
  if (layers.length === 0 && file.resources[1006]?.includes('Transparency')) yield 'transparency with no layer'
  const ids = layers.flatMap((layer) => layer.blocks.lyid?.readUInt32BE() ?? [])
  if (new Set(ids).size < ids.length) yield 'a shared id'
  const placed = layers.flatMap(({ blocks: { SoLd, lyid } }) => (SoLd ? { ...readDescriptor(SoLd, 8), lyid } : []))
  const [files, caches, filtered] = [readLinkedFiles(file), readFilterCaches(file), placed.filter((it) => it.filterFX)]
  const sorted = (all) => String([...new Set(all)].toSorted())
  if (sorted(files.map(({ id }) => id)) !== sorted(placed.map(({ Idnt }) => Idnt))) yield 'the linked files'
  if (String(caches.map(({ id }) => id)) !== String(filtered.map((it) => it.placed))) yield 'the filter caches'
  if (filtered.some(({ lyid }) => !lyid)) yield 'filters with no id'
  const documents = files.filter(({ data }) => data.toString('latin1', 0, 4) === '8BPS')
  if (caches.length && documents.some(({ data }) => hasOddRow(readRecords(data)))) yield 'an odd row'
}

/** What Photoshop is known to refuse or to change in a file. */
export function faults(bytes) {
  const file = readRecords(bytes)
  return [...fileFaults(file), ...file.layers.flatMap((layer, index) => [...layerFaults(layer, index, file)])]
}
