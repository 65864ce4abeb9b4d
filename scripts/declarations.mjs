// Writes the .d.ts files of the entry points.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, posix } from 'node:path'
import { generateDtsBundle } from 'dts-bundle-generator'
import ts from 'typescript'

function write({ source, types }, text, reference = 'types="node"') {
  writeFileSync(types, `// Generated from ${source} by npm run build.\n/// <reference ${reference} />\n${text}`)
}

/** The main entry point is one file, so that a diff of it shows each change of interface. */
function bundle({ source }, preferredConfigPath) {
  const output = { noBanner: true, exportReferencedTypes: false }
  const [text] = generateDtsBundle([{ filePath: source, output }], { preferredConfigPath })
  // The generator exports the abstract classes as values, though the library exports only their types.
  return text.replace(/^export (declare abstract class (\w+)[^]*?^})/gm, '$1\nexport type { $2 };')
}

/** Without what its comment says is only in Node, and without the examples, which read and write files. */
function forBrowser(text) {
  const file = ts.createSourceFile('web.d.ts', text, ts.ScriptTarget.Latest, true)
  const parts = file.statements.flatMap((statement) => [statement, ...(statement.members ?? [])])
  const ofNode = parts.filter((part) => part.jsDoc?.some((doc) => doc.getText().includes('Only in Node.')))
  const kept = ofNode.reduceRight((rest, part) => rest.slice(0, part.getFullStart()) + rest.slice(part.end), text)
  return kept.replaceAll(/^\s*\*\n\s*\* @example\n[^]*?\* ```\n/gm, '')
}

/** Writes the declarations of `source`, and of the files that they import, under dist/types. */
function emit(program, source, written) {
  if (written.has(source)) return
  let text
  const { diagnostics } = program.emit(program.getSourceFile(source), (_, emitted) => (text = emitted))
  if (text === undefined) throw new Error(`${source}: ${ts.flattenDiagnosticMessageText(diagnostics[0]?.messageText)}`)
  // An import for its effect alone would bring private modules' types along.
  text = text.replaceAll(/^import '.*\n/gm, '')
  written.set(source, text)
  const path = `dist/types/${source.replace(/\.ts$/, '.d.ts')}`
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text)
  for (const { fileName } of ts.preProcessFile(text).importedFiles) {
    if (fileName.startsWith('.')) emit(program, posix.join(posix.dirname(source), `${fileName}.ts`), written)
  }
}

/** The others are not bundled: that would copy the library's classes, and a copy is another type. */
function writeModules(entries) {
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
    ts.sys,
    '.',
  )
  const sources = entries.map(({ source }) => source)
  const program = ts.createProgram(sources, { ...options, noEmit: false, declaration: true, emitDeclarationOnly: true })
  const written = new Map()
  rmSync('dist/types', { recursive: true, force: true })
  for (const entry of entries) {
    emit(program, entry.source, written)
    const module = `'./types/${entry.source.replace(/\.ts$/, '')}'`
    const isOneValue = /^export = /m.test(written.get(entry.source))
    write(entry, isOneValue ? `import value = require(${module})\nexport = value\n` : `export * from ${module}\n`)
  }
}

export function buildTypes([main, ...others], web) {
  write(main, bundle(main, 'tsconfig.json'))
  write(web, forBrowser(bundle(web, 'lib/web/tsconfig.json')), 'lib="esnext.disposable"')
  writeModules(others)
}
