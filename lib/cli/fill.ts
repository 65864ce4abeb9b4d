import { readFile } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { addAbortSignal } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import {
  type FillOptions,
  type FillValue,
  type FillValues,
  type Group,
  type Layer,
  open,
  type PsdDocument,
} from 'psd-napi'
import * as flags from './args'
import { UsageError } from './args'
import { runBatch } from './batch'
import { Folder, formatNamedBy, writeWhole } from './output'
import { readTable, type Row, type Table } from './rows'

const { 'files-from': _, ...SHARED } = flags.PICTURE_FLAGS
const FLAGS = {
  ...SHARED,
  ...flags.FONT_FLAGS,
  data: { type: 'string' },
  name: { type: 'string' },
  ignore: { type: 'string', multiple: true },
  fit: { type: 'string' },
  shrink: { type: 'boolean' },
  'displacement-map': { type: 'string' },
} as const
const EXTENSIONS = { ...flags.EXTENSIONS, psd: '.psd', psb: '.psb' }
const FORMATS = Object.keys(EXTENSIONS) as (keyof typeof EXTENSIONS)[]

/** Spreadsheets write a truth value in their user's language. */
const SHOWN = /^(true|yes|y|1|x|on|show|visible|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i
const HIDDEN = /^(false|no|n|0|off|hide|hidden|falsch|faux|falso|onwaar)$/i

/** A cell is only text, so its layer says what it means. A picture's path counts from `folder`. */
function meaning(cell: unknown, node: Group | Layer, folder: string): FillValue {
  if (typeof cell !== 'string' || (node.type === 'layer' && node.kind === 'text')) return cell as FillValue
  const word = cell.trim()
  if (word === '') return undefined
  if (SHOWN.test(word) || HIDDEN.test(word)) return SHOWN.test(word)
  return node.type === 'layer' && node.kind === 'smart-object' ? resolve(folder, word) : word
}

async function tableAt(path: string | undefined, signal: AbortSignal): Promise<Table> {
  if (path === undefined) throw new UsageError('fill needs --data, with a CSV or JSON file')
  const reading = path === '-' ? buffer(addAbortSignal(signal, process.stdin)) : readFile(path, { signal })
  const bytes = await reading.catch((error: Error) => {
    throw signal.aborted ? error : new UsageError(`--data cannot be read: ${error.message}`)
  })
  return readTable(bytes, path)
}

/** A column that fits no layer would fail every row. */
async function checkColumns(template: PsdDocument, columns: string[], signal: AbortSignal): Promise<void> {
  await template
    .fill(Object.fromEntries(columns.map((column) => [column, undefined])), { signal })
    .catch((error: Error) => {
      throw signal.aborted
        ? error
        : new UsageError(`A column does not fit the template. ${error.message}. --ignore leaves one out`)
    })
}

export async function fillCommand(args: string[], signal: AbortSignal): Promise<number> {
  const { values, positionals } = flags.parse(args, FLAGS)
  const { output = '.', data, name, ignore = [], json, quiet } = values
  if (positionals.length !== 1) throw new UsageError('fill takes one template')
  if (output === '-' || (await formatNamedBy(output, flags.EXPORT_FORMATS).catch(() => true)))
    throw new UsageError(`fill writes a file for each row, so -o takes a folder, not "${output}"`)
  const format = flags.formatOf(values.format, FORMATS) ?? 'png'
  const [jobs, fonts, picture] = [flags.jobsOf(values), flags.fontsOf(values), await flags.pictureSettingsOf(values)]
  const options: FillOptions = {
    ...fonts,
    fit: flags.choice('fit', values.fit, ['contain', 'cover', 'fill']),
    shrinkToFit: values.shrink,
    displacementMap: values['displacement-map'],
    signal,
  }
  const { rows, columns } = await tableAt(data, signal)
  if (name !== undefined && !rows.some(({ cells }) => name in cells))
    throw new UsageError(`--name takes a column, and there is no "${name}"`)

  const template = await open(positionals[0]!, { limits: flags.limitsOf(values), signal })
  try {
    const isLayer = async (key: string): Promise<boolean> =>
      template.fill({ [key]: undefined }).then(
        () => true,
        () => false,
      )
    const unused = name === undefined || (await isLayer(name)) ? ignore : [...ignore, name]
    await checkColumns(template, columns?.filter((column) => !unused.includes(column)) ?? [], signal)
    const valuesOf = ({ cells }: Row): FillValues =>
      Object.fromEntries(
        Object.entries(cells)
          .filter(([key]) => !unused.includes(key))
          .map(([key, cell]) => [key, (node: Group | Layer) => meaning(cell, node, dirname(data!))]),
      )
    const folder = new Folder(output)
    const planned = rows.map((row, index) => {
      const number = String(index + 1).padStart(Math.max(3, String(rows.length).length), '0')
      const title = name === undefined ? '' : String(row.cells[name] ?? '').trim()
      return { ...row, path: folder.claim(title ? `${number}-${title}` : number, EXTENSIONS[format]) }
    })

    return await runBatch(planned, { jobs, json, quiet, signal }, async (row, advance) => {
      if (resolve(row.path) === resolve(positionals[0]!))
        throw new Error(`Its result would replace the template ${row.path}`)
      const doc = template.clone()
      try {
        await doc.fill(valuesOf(row), options)
        advance(0.5)
        const isDocument = format === 'psd' || format === 'psb'
        const result = isDocument
          ? { data: await doc.toBuffer({ format, signal }), warnings: [] }
          : await doc.export({ ...picture, ...fonts, format, signal })
        await writeWhole(row.path, result.data)
        return {
          output: row.path,
          bytes: result.data.length,
          warnings: [...new Set([...doc.warnings, ...result.warnings])],
        }
      } finally {
        doc.close()
      }
    })
  } finally {
    template.close()
  }
}
