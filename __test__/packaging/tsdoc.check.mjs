import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import ts from 'typescript'
import { filesIn, root } from '../support/files.mjs'

/** Declared beside the public types, but no public call takes or gives them. */
const INTERNAL = new Set(['AssetInfo', 'NodeInfo', 'Page', 'Sizing', 'Pictures', 'Size', 'Wanted'])

const isPrivate = (node) =>
  (node.name && ts.isPrivateIdentifier(node.name)) || ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private

/** The named declarations and their members. A setter shares its getter's comment, and an overload the first one's. */
function* publicParts(file) {
  for (const statement of file.statements.filter(({ name }) => name && !INTERNAL.has(name.text))) {
    yield [statement.name.text, statement]
    const members = statement.members ?? statement.type?.members ?? []
    for (const member of members.filter((candidate) => candidate.name && !isPrivate(candidate))) {
      yield [`${statement.name.text}.${member.name.getText()}`, member]
    }
  }
}

test('every public member has TSDoc', () => {
  const parts = []
  for (const path of ['index.d.ts', ...filesIn(join(root, 'dist/types')).map((name) => `dist/types/${name}`)]) {
    const file = ts.createSourceFile(path, readFileSync(join(root, path), 'utf8'), ts.ScriptTarget.Latest, true)
    for (const [name, node] of publicParts(file)) parts.push({ name: `${path}: ${name}`, hasDoc: Boolean(node.jsDoc) })
  }
  const documented = new Set(parts.filter(({ hasDoc }) => hasDoc).map(({ name }) => name))
  assert.ok(documented.has('index.d.ts: PsdDocument.close'))
  assert.deepEqual(
    parts.map(({ name }) => name).filter((name) => !documented.has(name)),
    [],
  )
})
