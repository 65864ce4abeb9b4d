import { join } from 'node:path'
import test from 'ava'
import { folderWith, node, root } from '../support/files.mjs'

test('the check of imports finds each way of going against the order', async (t) => {
  const project = folderWith({
    'docs/architecture.md':
      '| `src/base` | |\n| `src/model`, `src/twin` | |\n| `src/edit` | |\n| `lib/core` | |\n| `lib/node` | |',
    'src/base/mod.rs': 'use crate::{base::{a, b}, edit::Change};',
    'src/base/deep/file.rs': 'use super::super::Error; use super::super::super::model::Node; use napi::Env;',
    'src/model/mod.rs': 'use crate::base::Job; use crate::twin::Other; fn f() { document.commit() } // crate::edit',
    'src/edit/mod.rs': 'use crate::model::Document;\nimpl Document {\n    fn commit() {}\n}',
    'src/loose/mod.rs': '',
    'lib/core/a.ts': "import type { B } from '#host'\nimport { b } from './b'\nimport 'node:fs'\nBuffer.from('')",
    'lib/core/b.ts': "import { a } from './a'\nimport type { C } from '../node/c'",
    'lib/node/c.ts': "import { a } from '../core/a'\nimport 'sharp'",
  })
  const { status, stderr } = await node([join(root, 'scripts/check-imports.mjs'), project])
  t.is(status, 1)
  t.deepEqual(stderr.trim().replaceAll(', which does not come before it', '').split('\n').toSorted(), [
    'A circle of imports: lib/core/a.ts > lib/core/b.ts > lib/core/a.ts',
    'lib/core/a.ts imports node:fs',
    "lib/core/a.ts uses Node's Buffer",
    'lib/core/b.ts uses lib/node',
    'src/base/deep/file.rs names napi',
    'src/base/deep/file.rs uses src/model',
    'src/base/mod.rs uses src/edit',
    'src/loose is not in docs/architecture.md',
    'src/model/mod.rs calls commit() of src/edit',
    'src/model/mod.rs uses src/twin',
  ])
})
