import { resolve } from 'node:path'
import { thumbnail, type ThumbnailOptions } from 'psd-napi'
import * as flags from './args'
import { UsageError } from './args'
import { runBatch } from './batch'
import { findSources } from './inputs'
import { Folder, formatNamedBy, writeWhole } from './output'

const FLAGS = { ...flags.PICTURE_FLAGS, fit: { type: 'string' }, source: { type: 'string' } } as const
const STDOUT = '-'

const writeToStdout = (data: Buffer): Promise<void> =>
  new Promise((done, fail) => process.stdout.write(data, (error) => (error ? fail(error) : done())))

export async function thumbnailCommand(args: string[], signal: AbortSignal): Promise<number> {
  const { values, positionals } = flags.parse(args, FLAGS)
  const { output = '.', json, quiet } = values
  const named = await formatNamedBy(output, flags.THUMBNAIL_FORMATS)
  const format = flags.formatOf(values.format, flags.THUMBNAIL_FORMATS) ?? named ?? 'webp'
  if (named && named !== format) throw new UsageError(`--format ${format} does not match the name ${output}`)
  if (output === STDOUT && json) throw new UsageError('--json and -o - cannot share standard output')
  if (output === STDOUT && process.stdout.isTTY) throw new UsageError('-o - would write an image to the terminal')
  const jobs = flags.jobsOf(values)
  const options: ThumbnailOptions = {
    ...(await flags.pictureSettingsOf(values)),
    fit: flags.choice('fit', values.fit, ['inside', 'outside', 'contain', 'cover', 'fill']),
    source: flags.choice('source', values.source, ['auto', 'composite', 'layers', 'embedded']),
    limits: flags.limitsOf(values),
    format,
    signal,
  }

  const { all } = await findSources(positionals, values['files-from'], signal)
  const isOneOutput = output === STDOUT || named !== undefined
  if (isOneOutput && all.length > 1)
    throw new UsageError(`${all.length} inputs cannot share -o ${output}. Name a folder`)
  const folder = new Folder(output)
  const planned = all.map((source) => ({
    ...source,
    path: isOneOutput ? output : folder.below(source.folders).claim(source.stem, flags.EXTENSIONS[format]),
  }))
  const inputs = new Set(all.map(({ label }) => resolve(label)))

  return runBatch(planned, { jobs, json, quiet, signal }, async ({ input, path }) => {
    const { data, ...facts } = await thumbnail(input, options)
    if (path === STDOUT) await writeToStdout(data)
    else if (inputs.has(resolve(path))) throw new Error(`Its thumbnail would replace the input ${path}`)
    else await writeWhole(path, data)
    return { output: path, bytes: data.length, ...facts }
  })
}
