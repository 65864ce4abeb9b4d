// Fails on an import against the order of the stages in docs/architecture.md, in Rust and in TypeScript.
//   node scripts/check-imports.mjs [PROJECT]
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import ts from 'typescript'
import { fail, root } from './run.mjs'

const project = process.argv[2] ?? root
const read = (path) => readFileSync(join(project, path), 'utf8')
const filesIn = (folder, extension) =>
  readdirSync(join(project, folder), { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => `${folder}/${name.replaceAll('\\', '/')}`)

/** Each folder's row in the table. Those in one row may not use each other. */
const rows = Array.from(
  read('docs/architecture.md').matchAll(/^\| ((?:`(?:src|lib)\/[\w-]+`,? )+)/gm),
  ([, cell]) => cell,
)
const RANKS = new Map(rows.flatMap((cell, rank) => cell.match(/\w+\/[\w-]+/g).map((stage) => [stage, rank])))
const stageOf = (file) =>
  file
    .split('/')
    .slice(0, 2)
    .join('/')
    .replace(/\.\w+$/, '')
const faults = new Set()

function checkUse(file, stage, how = 'uses') {
  const own = stageOf(file)
  if (stage !== own && !(RANKS.get(stage) < RANKS.get(own)))
    faults.add(`${file} ${how} ${stage}, which does not come before it`)
}

/** The first segment of each path that starts at the crate's root, in a group too. */
function* rootsIn(file, code) {
  const depth = file.split('/').length - (file.endsWith('/mod.rs') ? 2 : 1)
  for (const { 0: start, index } of code.matchAll(new RegExp(`\\bcrate::|(?<!::)(?:super::){${depth}}`, 'g'))) {
    let rest = code.slice(index + start.length).split(';', 1)[0]
    if (!rest.startsWith('{')) yield /\w*/.exec(rest)[0]
    else {
      while (/(?<=.)\{[^{}]*\}/s.test(rest)) rest = rest.replaceAll(/(?<=.)\{[^{}]*\}/gs, '')
      yield* rest.match(/(?<=[{,]\s*)\w+/g)
    }
  }
}

function checkRust(files) {
  // Tests may use anything, and their `super` starts one level down.
  const codes = new Map(
    files.map((file) => [
      file,
      read(file)
        .split(/#\[cfg\(test\)\]\s*mod \w+ \{/)[0]
        .replaceAll(/\/\/.*/g, ''),
    ]),
  )
  const extensions = [...codes].flatMap(([file, code]) =>
    Array.from(code.matchAll(/^impl Document \{.*?^\}/gms), ([block]) =>
      Array.from(block.matchAll(/\bfn (\w+)/g), ([, name]) => [name, stageOf(file)]),
    ).flat(),
  )
  for (const [file, code] of codes) {
    for (const module of rootsIn(file, code)) checkUse(file, `src/${module}`)
    // A later stage's methods on the document need no import.
    for (const [name, stage] of extensions)
      if (code.includes(`document.${name}(`)) checkUse(file, stage, `calls ${name}() of`)
    if (stageOf(file) !== 'src/binding' && /\bnapi(_derive)?::/.test(code)) faults.add(`${file} names napi`)
    if (['src/raster', 'src/text'].includes(stageOf(file)) && /\bDocument\b/.test(code))
      faults.add(`${file} knows the document`)
  }
}

const NODE_GLOBALS = new Set(['Buffer', 'process', 'require', 'setImmediate', 'NodeJS'])

function importsOf(file) {
  const found = []
  const visit = (node) => {
    const request =
      node.moduleSpecifier ?? (node.expression?.kind === ts.SyntaxKind.ImportKeyword && node.arguments?.[0])
    if (request)
      found.push({ request: request.text, isType: Boolean(node.isTypeOnly ?? node.importClause?.isTypeOnly) })
    const isGlobal =
      ts.isIdentifier(node) &&
      NODE_GLOBALS.has(node.text) &&
      ![node.parent.name, node.parent.propertyName].includes(node)
    if (isGlobal && stageOf(file) === 'lib/core') faults.add(`${file} uses Node's ${node.text}`)
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest, true))
  return found
}

function checkTypeScript(files) {
  const values = new Map(files.map((file) => [file, []]))
  for (const file of files) {
    for (const { request, isType } of importsOf(file)) {
      const stem = posix.join(posix.dirname(file), request)
      const target =
        request.startsWith('.') && [`${stem}.ts`, `${stem}/index.ts`].find((path) => existsSync(join(project, path)))
      if (target) checkUse(file, stageOf(target))
      else if (stageOf(file) === 'lib/core' && !(request === '#host' && isType))
        faults.add(`${file} imports ${request}`)
      if (target && !isType) values.get(file).push(target)
    }
  }
  const cleared = new Set()
  const follow = (file, trail) => {
    if (trail.includes(file))
      faults.add(`A circle of imports: ${[...trail.slice(trail.indexOf(file)), file].join(' > ')}`)
    else if (!cleared.has(file)) for (const next of values.get(file) ?? []) follow(next, [...trail, file])
    cleared.add(file)
  }
  for (const file of files) follow(file, [])
}

const rust = filesIn('src', '.rs').filter((file) => !['src/lib.rs', 'src/typescript.rs'].includes(file))
const scripts = filesIn('lib', '.ts')
for (const file of [...rust, ...scripts])
  if (!RANKS.has(stageOf(file))) faults.add(`${stageOf(file)} is not in docs/architecture.md`)
checkRust(rust)
checkTypeScript(scripts)
if (faults.size > 0) fail([...faults].join('\n'))
