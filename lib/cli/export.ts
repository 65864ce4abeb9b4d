import { rm } from 'node:fs/promises'
import { dirname, relative, resolve, sep } from 'node:path'
import { type ExportFormat, type ExportOptions, open, type PictureSource, type PsdDocument } from 'psd-napi'
import * as flags from './args'
import { type Failure, failureOf, inParallel, type Outcome, runBatch } from './batch'
import { findSources, type Source } from './inputs'
import { Folder, formatNamedBy, writeWhole } from './output'
import { type Part, partsOf, type Selection } from './parts'

const FLAGS = {
  ...flags.PICTURE_FLAGS,
  ...flags.FONT_FLAGS,
  scale: { type: 'string' },
  trim: { type: 'boolean' },
  color: { type: 'string' },
  animated: { type: 'boolean' },
  assets: { type: 'boolean' },
  groups: { type: 'boolean' },
  document: { type: 'boolean' },
  layers: { type: 'boolean' },
  artboards: { type: 'boolean' },
  comps: { type: 'boolean' },
  slices: { type: 'boolean' },
  'no-auto-slices': { type: 'boolean' },
  path: { type: 'string', multiple: true },
} as const

interface Plan {
  options: ExportOptions & { format: ExportFormat }
  scales: (number | undefined)[]
  selection: Selection
  partsAtOnce: number
  /** The full paths of all inputs, which no output may replace. */
  inputs: Set<string>
  signal: AbortSignal
}

/** What the manifest says of a picture. `file` is null where the part has no pixels, or failed. */
interface Written {
  file: string | null
  scale?: number
  left?: number
  top?: number
  width?: number
  height?: number
  source?: PictureSource
  warnings?: string[]
  error?: Failure
}

async function writePart(
  part: Part,
  scale: number | undefined,
  path: string,
  folder: Folder,
  plan: Plan,
): Promise<Written> {
  if (plan.inputs.has(resolve(path))) throw new Error(`It would replace the input ${path}`)
  const exported = await part.draw({ ...plan.options, scale }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_PSD_NOT_FOUND') throw error
  })
  if (!exported) return { file: null, scale, warnings: [] }
  const { data, left, top, width, height, source, warnings } = exported
  await writeWhole(path, data)
  return { file: relative(folder.path, path).replaceAll(sep, '/'), scale, left, top, width, height, source, warnings }
}

async function exportDocument(
  doc: PsdDocument,
  { label, stem, folder }: Source & { folder: Folder },
  plan: Plan,
  advance: (share: number) => void,
): Promise<Outcome & { manifest: string; files: number }> {
  const { parts, warnings: missing } = partsOf(doc, stem, plan.selection)
  const pictures = parts.flatMap((part) => plan.scales.map((scale) => ({ part, scale })))
  // An earlier run's manifest would vouch for files that this run replaces.
  const manifest = folder.claim('manifest', '.json')
  await rm(manifest, { force: true })

  const items: (Part['about'] & Written)[] = []
  let finished = 0
  await inParallel(pictures, plan.partsAtOnce, plan.signal, async ({ part, scale }, index) => {
    const suffix = scale === undefined || scale === 1 ? '' : `@${scale}x`
    const path = folder
      .below(part.folders)
      .claim(part.stem, suffix + (part.extension ?? flags.EXTENSIONS[plan.options.format]))
    const written = await writePart(part, scale, path, folder, plan).catch((error) => ({
      file: null,
      scale,
      error: failureOf(error),
    }))
    items[index] = { ...part.about, ...written }
    advance(++finished / pictures.length)
  })
  plan.signal.throwIfAborted()

  const { width, height } = doc
  const warnings = [...missing, ...doc.warnings]
  await writeWhole(manifest, `${JSON.stringify({ input: label, width, height, items, warnings }, null, 2)}\n`)

  const failed = items.filter((item) => item.error)
  const [first] = failed
  return {
    output: folder.path,
    manifest,
    files: items.filter((item) => item.file).length,
    warnings: [...new Set([...warnings, ...items.flatMap((item) => item.warnings ?? [])])],
    error: first?.error && {
      code: first.error.code,
      message: `${failed.length} of ${items.length} pictures failed, first "${first.name}": ${first.error.message}`,
    },
  }
}

/** For an output that names a file, which gets no manifest. */
async function exportOne(doc: PsdDocument, path: string, plan: Plan): Promise<Outcome & { files: number }> {
  const { parts, warnings } = partsOf(doc, '', plan.selection)
  const [part] = parts
  if (!part || parts.length > 1)
    throw new Error(`${path} can hold one picture, but there are ${parts.length}. Name a folder`)
  const written = await writePart(part, plan.scales[0], path, new Folder(dirname(path)), plan)
  if (!written.file) throw new Error(`"${part.about.name}" has no pixels`)
  return { output: path, files: 1, warnings: [...new Set([...warnings, ...doc.warnings, ...(written.warnings ?? [])])] }
}

export async function exportCommand(args: string[], signal: AbortSignal): Promise<number> {
  const { values, positionals } = flags.parse(args, FLAGS)
  const { output, json, quiet } = values
  if (!output || output === '-') throw new flags.UsageError('Name the folder or the file to write with -o')
  const named = await formatNamedBy(output, flags.EXPORT_FORMATS)
  const format = flags.formatOf(values.format, flags.EXPORT_FORMATS) ?? named ?? (values.animated ? 'gif' : 'png')
  if (named && named !== format) throw new flags.UsageError(`--format ${format} does not match the name ${output}`)
  const settings = await flags.pictureSettingsOf(values)
  const scales = flags.scalesOf(values.scale) ?? [undefined]
  const color = flags.choice('color', values.color, ['srgb', 'document'])
  const { trim, animated } = values
  if (values.scale && (settings.width ?? settings.height))
    throw new flags.UsageError('--scale cannot go with --width or --height')
  if (named && scales.length > 1)
    throw new flags.UsageError(`${scales.length} scales cannot share -o ${output}. Name a folder`)
  if (named && values.assets) throw new flags.UsageError('--assets names its own files. Name a folder')
  if (animated && (color === 'document' || !['gif', 'webp'].includes(format)))
    throw new flags.UsageError('--animated takes gif or webp, in sRGB')
  const options = { ...settings, ...flags.fontsOf(values), format, color, trim, animated, signal }
  const limits = flags.limitsOf(values)
  const jobs = flags.jobsOf(values)

  const { all, isSingle } = await findSources(positionals, values['files-from'], signal)
  if (named && all.length > 1)
    throw new flags.UsageError(`${all.length} inputs cannot share -o ${output}. Name a folder`)
  const root = new Folder(output)
  const planned = all.map((source) => ({
    ...source,
    folder: isSingle ? root : new Folder(root.below(source.folders).claim(source.stem)),
  }))
  const plan: Plan = {
    options,
    scales,
    selection: values,
    partsAtOnce: Math.max(1, Math.floor(jobs / all.length)),
    inputs: new Set(all.map(({ label }) => resolve(label))),
    signal,
  }

  return runBatch(planned, { jobs, json, quiet, signal }, async (source, advance) => {
    const doc = await open(source.input, { limits, signal })
    const exporting = named ? exportOne(doc, output, plan) : exportDocument(doc, source, plan, advance)
    return exporting.finally(() => doc.close())
  })
}
