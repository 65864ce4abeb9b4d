import { rm } from 'node:fs/promises'
import { dirname, relative, resolve, sep } from 'node:path'
import { open, type PictureSource, type PsdDocument, type ThumbnailFormat } from 'psd-napi'
import * as flags from './args'
import { type Failure, failureOf, inParallel, type Outcome, runBatch } from './batch'
import { findSources, type Source } from './inputs'
import { Folder, formatNamedBy, withoutImageExtension, writeWhole } from './output'
import { type Part, partsOf, type Selection } from './parts'

const FLAGS = {
  ...flags.PICTURE_FLAGS,
  document: { type: 'boolean' },
  layers: { type: 'boolean' },
  artboards: { type: 'boolean' },
  comps: { type: 'boolean' },
  slices: { type: 'boolean' },
  'no-auto-slices': { type: 'boolean' },
  path: { type: 'string', multiple: true },
} as const

interface Plan extends flags.PictureSettings {
  selection: Selection
  format: ThumbnailFormat
  partsAtOnce: number
  /** The full paths of all inputs, which no output may replace. */
  inputs: Set<string>
  signal: AbortSignal
}

/** What the manifest says of a picture. `file` is null where the part has no pixels, or failed. */
interface Written {
  file: string | null
  left?: number
  top?: number
  width?: number
  height?: number
  source?: PictureSource
  warnings?: string[]
  error?: Failure
}

async function writePart(part: Part, path: string, folder: Folder, plan: Plan): Promise<Written> {
  const { format, quality, signal } = plan
  if (plan.inputs.has(resolve(path))) throw new Error(`It would replace the input ${path}`)
  const bitmap = await part.draw({ width: plan.width, height: plan.height, background: plan.background, signal })
  if (!bitmap?.data.length) return { file: null, warnings: bitmap?.warnings ?? [] }
  const { left, top, width, height, source, warnings } = bitmap
  const pipeline = format === 'jpeg' ? bitmap.sharp().flatten({ background: 'white' }) : bitmap.sharp()
  // Given a quality, sharp would cut a PNG down to a palette.
  await writeWhole(path, await pipeline.toFormat(format, format === 'png' ? {} : { quality }).toBuffer())
  return { file: relative(folder.path, path).replaceAll(sep, '/'), left, top, width, height, source, warnings }
}

async function exportDocument(
  doc: PsdDocument,
  { label, stem, folder }: Source & { folder: Folder },
  plan: Plan,
  advance: (share: number) => void,
): Promise<Outcome & { manifest: string; files: number }> {
  const { parts, warnings: missing } = partsOf(doc, stem, plan.selection)
  // An earlier run's manifest would vouch for files that this run replaces.
  const manifest = folder.claim('manifest', '.json')
  await rm(manifest, { force: true })

  const items: (Part['about'] & Written)[] = []
  let finished = 0
  await inParallel(parts, plan.partsAtOnce, plan.signal, async (part, index) => {
    const path = folder
      .below(part.folder ? [part.folder] : [])
      .claim(withoutImageExtension(part.about.name), flags.EXTENSIONS[plan.format])
    const written = await writePart(part, path, folder, plan).catch((error) => ({
      file: null,
      error: failureOf(error),
    }))
    items[index] = { ...part.about, ...written }
    advance(++finished / parts.length)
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
  const written = await writePart(part, path, new Folder(dirname(path)), plan)
  if (!written.file) throw new Error(`"${part.about.name}" has no pixels`)
  return { output: path, files: 1, warnings: [...new Set([...warnings, ...doc.warnings, ...(written.warnings ?? [])])] }
}

export async function exportCommand(args: string[], signal: AbortSignal): Promise<number> {
  const { values, positionals } = flags.parse(args, FLAGS)
  const { output, json, quiet } = values
  if (!output || output === '-') throw new flags.UsageError('Name the folder or the file to write with -o')
  const named = await formatNamedBy(output)
  const format = flags.formatOf(values.format) ?? named ?? 'png'
  if (named && named !== format) throw new flags.UsageError(`--format ${format} does not match the name ${output}`)
  const settings = await flags.pictureSettingsOf(values)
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
    ...settings,
    selection: values,
    format,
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
