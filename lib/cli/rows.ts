// The rows of a CSV or JSON file, as spreadsheets really save them.
import { parse } from 'csv-parse/sync'
import { UsageError } from './args'
import { decode } from './encodings'

export interface Row {
  /** Where it is in the file. */
  label: string
  cells: Record<string, unknown>
  /** Why it could not be read. */
  error?: Error
}

export interface Table {
  rows: Row[]
  /** The names in a CSV's first row. */
  columns?: string[]
}

const DELIMITERS = [',', ';', '\t', '|']
const isBlank = (cell: string): boolean => cell.trim() === ''

function fromJson(text: string): Table {
  const lines = (): unknown[] => text.split(/[\r\n]+/).flatMap((line) => (isBlank(line) ? [] : [JSON.parse(line)]))
  let items: unknown[]
  try {
    items = [JSON.parse(text)].flat()
  } catch (error) {
    try {
      items = lines()
    } catch {
      throw new UsageError(`--data is not valid JSON: ${(error as Error).message}`)
    }
  }
  const rows = items.map((item, index): Row => {
    const label = `row ${index + 1}`
    if (typeof item === 'object' && item !== null && !Array.isArray(item)) return { label, cells: { ...item } }
    return { label, cells: {}, error: new TypeError('Expected an object with a value for each layer') }
  })
  return { rows: rows.filter(({ cells, error }) => error ?? Object.keys(cells).length > 0) }
}

/** Blank records are kept, so that each has the number that a spreadsheet shows beside it. */
function records(text: string, delimiter: string): (string[] | Error)[] {
  const all: (string[] | Error)[] = []
  parse(text, {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
    skip_records_with_error: true,
    on_record: (record: string[]) => void all.push(record),
    on_skip: (error) => void all.push(new SyntaxError(error?.message)),
  })
  return all
}

const hasCells = (record: string[] | Error): record is string[] => Array.isArray(record) && !record.every(isBlank)

function delimiterOf(text: string): string {
  const widths = DELIMITERS.map((delimiter) => {
    const [names = [], ...rest] = records(text.slice(0, 1 << 16), delimiter).filter(hasCells)
    // With one column, the delimiter is one that no cell has outside quotes.
    return names.length > 1 || rest.every(({ length }) => length === 1) ? names.length : 0
  })
  return DELIMITERS[widths.indexOf(Math.max(...widths))]!
}

function fromCsv(whole: string): Table {
  // Excel reads a first line that names the delimiter.
  const [line = '', told] = /^"?sep=(.)"?\s*?(\r\n|\n|\r)/i.exec(whole) ?? []
  // DOS ended a text file with this character.
  const text = whole.slice(line.length).replace(/\cZ\s*$/, '')
  const all = records(text, told ?? delimiterOf(text))
  const first = all.findIndex(hasCells)
  const names = ((all[first] as string[] | undefined) ?? []).map((name) => name.trim())
  const columns = names.filter(Boolean)
  const twice = columns.find((name, index) => columns.indexOf(name) < index)
  if (twice !== undefined) throw new UsageError(`--data has two columns named "${twice}"`)
  const rows = all.flatMap((record, index): Row[] => {
    const label = `row ${index + 1}`
    if (record instanceof Error) return [{ label, cells: {}, error: record }]
    if (index <= first || !hasCells(record)) return []
    const stray = record.findIndex((cell, at) => !names[at] && !isBlank(cell))
    const error = stray < 0 ? undefined : new RangeError(`Its cell ${stray + 1} is under no column's name`)
    return [
      {
        label,
        cells: Object.fromEntries(names.flatMap((name, at) => (name ? [[name, record[at] ?? '']] : []))),
        error,
      },
    ]
  })
  return { rows, columns }
}

export function readTable(bytes: Buffer, name: string): Table {
  if (/^(PK\cC\cD|\xd0\xcf\cQ\xe0)/.test(bytes.toString('latin1', 0, 4)))
    throw new UsageError('--data takes CSV or JSON, not a workbook. Save it as CSV')
  const text = decode(bytes, '--data')
  const isJson = /\.(jsonl?|ndjson)$/i.test(name) || (!/\.[ct]sv$/i.test(name) && /^\s*[[{]/.test(text))
  const table = isJson ? fromJson(text) : fromCsv(text)
  if (table.rows.length === 0)
    throw new UsageError("--data has no rows. A CSV takes the layers' names, and then a row for each result")
  for (const row of table.rows) {
    const [column] = Object.entries(row.cells).find((cell) => JSON.stringify(cell).includes('\ufffd')) ?? []
    if (column !== undefined)
      row.error ??= new RangeError(`Its "${column}" has a damaged character. Save the file as UTF-8`)
  }
  return table
}
