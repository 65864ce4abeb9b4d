import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import test from 'ava'
import { openSync } from 'psd-napi'
import { artboard, BLUE, filesIn, folderWith, GREEN, layer, look, node, psd, RED, root } from '../support/files.mjs'
import { solid } from '../support/tools.mjs'

const CLI = join(root, 'dist/cli.js')
const cli = (cwd, args, input) => node([CLI, ...(Array.isArray(args) ? args : args.split(' '))], { cwd, input })
const lines = (text) => text.trimEnd().split('\n')
const manifestIn = (...path) => JSON.parse(readFileSync(join(...path, 'manifest.json'), 'utf8'))

const site = psd(RED, {
  children: [
    { name: 'Paper', imageData: solid(64, 32, RED) },
    { name: 'Header', children: [layer('Logo', BLUE, { left: 4, top: 6, opacity: 0.6, blendMode: 'multiply' })] },
    layer('Before/After', GREEN, { hidden: true }),
    { name: 'Empty' },
  ],
})

test('thumbnail writes the format that the output names, at the size asked for', async (t) => {
  const cwd = folderWith({ 'a.psd': psd(BLUE) })
  const { status, stdout } = await cli(cwd, 'thumbnail a.psd -o deep/out.JPG --width 16')
  t.is(status, 0)
  t.is(stdout, 'a.psd -> deep/out.JPG\n')
  t.deepEqual(await look(join(cwd, 'deep/out.JPG')), { format: 'jpeg', width: 16, height: 8, color: BLUE })
})

test('thumbnail reads a document from standard input and writes to standard output', async (t) => {
  const { bytes } = await cli(folderWith(), 'thumbnail - -o - -w 8 --height 8 --fit cover', psd(GREEN))
  t.deepEqual(await look(bytes), { format: 'webp', width: 8, height: 8, color: GREEN })
})

test('a batch goes on past bad files, with a line for each, a summary and status 1', async (t) => {
  const cwd = folderWith({
    'in/a.psd': psd(),
    'in/b.psd': 'text',
    'in/sub/c.PSB': psd(),
    'in/._a.psd': '',
    'in/x.txt': '',
  })
  const { status, stdout, stderr } = await cli(cwd, 'thumbnail in gone.psd -o out --json -j 1')
  const results = lines(stdout).map((line) => JSON.parse(line))
  t.deepEqual(
    results.map(({ ok, error }) => ok || error.code),
    [true, 'ERR_PSD_NOT_PSD', true, 'ENOENT'],
  )
  t.like(results[0], { input: join('in', 'a.psd'), output: join('out', 'a.webp'), width: 64, source: 'composite' })
  t.regex(stderr, /^2 of 4 files done in .* s, 2 failed\n$/)
  t.is(status, 1)
  t.deepEqual(filesIn(join(cwd, 'out')), ['a.webp', 'sub/c.webp'])
})

test('inputs with the same name get outputs of their own, and one named twice is done once', async (t) => {
  const cwd = folderWith({ 'x/a.psd': psd(RED), 'y/A.psd': psd(GREEN), 'y/a-2.psb': psd(BLUE) })
  await cli(cwd, 'thumbnail x/a.psd y ./x/a.psd -o out -f png')
  const names = filesIn(join(cwd, 'out'))
  t.deepEqual(names, ['A-2.png', 'a-2-2.png', 'a.png'])
  t.like(await Promise.all(names.map((name) => look(join(cwd, 'out', name)))), [
    { color: GREEN },
    { color: BLUE },
    { color: RED },
  ])
})

test('--files-from takes lines or NUL-separated paths', async (t) => {
  const cwd = folderWith({ 'a b.psd': psd(), 'c.psd': psd() })
  await cli(cwd, 'thumbnail --files-from - -o lines', 'a b.psd\r\nc.psd\n')
  await cli(cwd, 'thumbnail --files-from - -o nuls', 'a b.psd\0c.psd\0')
  for (const folder of ['lines', 'nuls']) t.deepEqual(filesIn(join(cwd, folder)), ['a b.webp', 'c.webp'])
})

test('a failure leaves the old output, the input and no temporary file', async (t) => {
  const cwd = folderWith({
    'bad.psd': 'text',
    'old.png': 'old',
    'a.psd': psd(),
    'a.webp/in-the-way': '',
    'psd.png': psd(),
  })
  const before = filesIn(cwd)
  for (const args of ['bad.psd -o old.png', 'a.psd', 'psd.png -o psd.png', 'a.psd -o b.png --max-pixels 100']) {
    t.is((await cli(cwd, `thumbnail ${args}`)).status, 1, args)
  }
  t.deepEqual(filesIn(cwd), before)
  t.is(readFileSync(join(cwd, 'old.png'), 'utf8'), 'old')
  t.deepEqual(readFileSync(join(cwd, 'psd.png')), psd())
})

test('wrong usage gives status 2 and writes nothing', async (t) => {
  const cwd = folderWith({ 'a.psd': psd(), 'b.psd': psd() })
  const cases = {
    'shrink a.psd': /no command "shrink"/,
    thumbnail: /Name a file/,
    'thumbnail a.psd --wide': /--wide/,
    'thumbnail a.psd -w 1.5': /--width takes a whole number/,
    'thumbnail a.psd --background nope': /CSS colour/,
    'thumbnail a.psd -o a.gif': /cannot be a \.gif/,
    'thumbnail a.psd -o a.png -f webp': /does not match/,
    'thumbnail a.psd b.psd -o one.png': /cannot share/,
    'thumbnail - --files-from -': /only once/,
    'export a.psd': /with -o/,
  }
  for (const [args, message] of Object.entries(cases)) {
    const { status, stderr } = await cli(cwd, args)
    t.is(status, 2, args)
    t.regex(stderr, message)
  }
  t.deepEqual(filesIn(cwd), ['a.psd', 'b.psd'])
})

test('a folder with no documents is a failure', async (t) => {
  t.like(await cli(folderWith(), 'thumbnail .'), { status: 1, stderr: 'psd-napi: No .psd or .psb file was found\n' })
})

test('each help has examples', async (t) => {
  for (const args of ['--help', 'thumbnail --help', 'export -h', 'help info']) {
    t.regex((await cli(root, args)).stdout, /Examples:\n {2}psd-napi /)
  }
})

test('a terminal gets a progress bar, which is gone before the summary', async (t) => {
  const cwd = folderWith({ 'a.psd': psd(), 'b.psd': psd(), 'terminal.cjs': 'process.stderr.isTTY = true' })
  const env = { ...process.env, TERM: 'xterm' }
  const { stderr } = await node(['-r', './terminal.cjs', CLI, 'thumbnail', '.'], { cwd, env })
  const frames = stderr.split('\r\x1b[K')
  t.true(frames.includes('[############------------] 50% of 2 files'))
  t.regex(frames.at(-1), /^2 of 2 files done/)
})

const posixTest = process.platform === 'win32' ? test.skip : test

posixTest('an interrupt ends the batch with status 130, and keeps what was done', async (t) => {
  const cwd = folderWith({ 'a.psd': psd() })
  // Standard input stays open, so the batch cannot end by itself.
  const child = spawn(process.execPath, [CLI, 'thumbnail', '-', 'a.psd', '-o', 'out', '-j', '2'], { cwd })
  await once(child.stdout, 'data')
  child.kill('SIGINT')
  t.deepEqual(await once(child, 'exit'), [130, null])
  t.deepEqual(filesIn(join(cwd, 'out')), ['a.webp'])
})

test('info prints the tree, topmost first', async (t) => {
  const { stdout } = await cli(folderWith({ 'site.psd': site }), 'info site.psd')
  t.deepEqual(lines(stdout), [
    'site.psd  (PSD, 64x32, 8-bit rgb, 72 ppi, 4 layers)',
    '├─ Empty  (pixel)',
    '├─ Before/After  (pixel, 10x8 at 0,0, hidden)',
    '├─ Header  (group, 10x8 at 4,6)',
    '│  └─ Logo  (pixel, 10x8 at 4,6, multiply, opacity 60%)',
    '└─ Paper  (pixel, 64x32 at 0,0)',
  ])
})

test('info --json is toJSON(), and for several inputs names each', async (t) => {
  const cwd = folderWith({ 'site.psd': site })
  t.deepEqual(JSON.parse((await cli(cwd, 'info - --json', site)).stdout), openSync(site).toJSON())
  const { stdout, status } = await cli(cwd, 'info gone.psd site.psd --json')
  t.like(
    lines(stdout).map((line) => JSON.parse(line)),
    [
      { input: 'gone.psd', ok: false, error: { code: 'ENOENT' } },
      { input: 'site.psd', ok: true, width: 64 },
    ],
  )
  t.is(status, 1)
})

test('info escapes control characters in names', async (t) => {
  const name = 'a\x1b[2J\n\x9b\u202e見'
  const file = psd(RED, { children: [layer(name, RED)] })
  const escaped = String.raw`a\u001b[2J\u000a\u009b\u202e見`
  t.is(lines((await cli(root, 'info -', file)).stdout)[1], `└─ ${escaped}  (pixel, 10x8 at 0,0)`)
  const { stdout } = await cli(root, 'info - --json', file)
  t.false(stdout.includes('\x9b'))
  t.is(JSON.parse(stdout).children[0].name, name)
})

test('export writes the document and a manifest', async (t) => {
  const cwd = folderWith({ 'site.psd': site })
  t.is((await cli(cwd, 'export site.psd -o out')).status, 0)
  t.deepEqual(filesIn(join(cwd, 'out')), ['manifest.json', 'site.png'])
  t.deepEqual(await look(join(cwd, 'out/site.png')), { format: 'png', width: 64, height: 32, color: RED })
  t.like(manifestIn(cwd, 'out'), { input: 'site.psd', items: [{ type: 'document', file: 'site.png' }] })
})

test('export --layers places each layer, and lists an empty one without a file', async (t) => {
  const cwd = folderWith({ 'site.psd': site })
  await cli(cwd, 'export site.psd -o out --layers')
  t.like(manifestIn(cwd, 'out').items, [
    { name: 'Empty', file: null },
    { file: 'layers/Before_After.png', visible: false },
    { file: 'layers/Logo.png', path: 'Header/Logo', left: 4, top: 6, width: 10, height: 8 },
    { file: 'layers/Paper.png' },
  ])
  t.like(await look(join(cwd, 'out/layers/Before_After.png')), { width: 10, height: 8, color: GREEN })
})

test('export --path finds groups and names with a slash, and fails on a wrong path', async (t) => {
  const cwd = folderWith({ 'site.psd': site })
  await cli(cwd, 'export site.psd -o out --path Header --path Before/After -f webp')
  t.deepEqual(filesIn(join(cwd, 'out')), ['manifest.json', 'paths/Before_After.webp', 'paths/Header.webp'])
  const { stdout } = await cli(cwd, 'export site.psd -o none --path Footer --json')
  t.like(JSON.parse(stdout), { ok: false, error: { code: 'ERR_PSD_NOT_FOUND' } })
  t.false(existsSync(join(cwd, 'none')))
})

test('export writes artboards, and says which kinds a document lacks', async (t) => {
  const file = psd(RED, { children: [artboard('Phone', 0, GREEN), artboard('Tablet', 30, BLUE)] })
  const cwd = folderWith()
  const { stderr, status } = await cli(cwd, 'export - -o . --artboards --comps', file)
  t.like(await look(join(cwd, 'artboards/Phone.png')), { width: 20, height: 16, color: GREEN })
  t.like(await look(join(cwd, 'artboards/Tablet.png')), { width: 20, height: 16, color: BLUE })
  t.regex(stderr, /warning: The document has no comps/)
  t.is(status, 0)
})

test('export writes comps and slices', async (t) => {
  const shownIn = (id) => ({ settings: [1, 2].map((comp) => ({ compList: [comp], enabled: comp === id })) })
  const slice = { id: 7, groupId: 0, origin: 'userGenerated', associatedLayerId: 0, name: 'Button', type: 'image' }
  const blank = { url: '', target: '', message: '', altTag: '', cellText: '', cellTextIsHTML: false }
  const style = {
    horizontalAlignment: 'default',
    verticalAlignment: 'default',
    backgroundColorType: 'none',
    backgroundColor: { r: 0, g: 0, b: 0, a: 0 },
  }
  const bounds = { left: 2, top: 3, right: 14, bottom: 8 }
  const button = { ...slice, ...blank, ...style, bounds }
  const offCanvas = { ...button, id: 8, name: '', bounds: { ...bounds, left: 70, right: 80 } }
  const file = psd(RED, {
    children: [layer('Day', GREEN, { comps: shownIn(1) }), layer('Night', BLUE, { comps: shownIn(2) })],
    imageResources: {
      layerComps: { list: ['Light', 'Dark'].map((name, index) => ({ id: index + 1, name, capturedInfo: 1 })) },
      slices: [{ bounds, groupName: '', slices: [button, offCanvas] }],
    },
  })
  const cwd = folderWith()
  t.is((await cli(cwd, 'export - -o . --comps --slices', file)).status, 0)
  t.like(manifestIn(cwd).items.at(-1), { name: 'slice-8', file: null })
  t.like(await look(join(cwd, 'comps/Light.png')), { width: 64, color: GREEN })
  t.like(await look(join(cwd, 'comps/Dark.png')), { width: 64, color: BLUE })
  t.like(await look(join(cwd, 'slices/Button.png')), { width: 12, height: 5, color: RED })
})

test('file names made from layer names are safe and distinct, and stay inside the folder', async (t) => {
  const names = {
    '../../up': '_.._up',
    '/etc/x': '_etc_x',
    'C:\\x': 'C__x',
    '..': 'unnamed',
    ' ': 'unnamed-2',
    'nul.txt': '_nul.txt',
    'a\nb': 'a_b',
    '-rf': 'rf',
    'caf\u00e9': 'caf\u00e9',
    'CAFE\u0301': 'CAF\u00c9-2',
    ['見'.repeat(200)]: '見'.repeat(66),
  }
  const children = Object.keys(names).map((name) => layer(name, RED))
  const cwd = folderWith()
  await cli(cwd, 'export - -o a/b/out --layers', psd(RED, { children: children.toReversed() }))
  const expected = Object.values(names).map((name) => `a/b/out/layers/${name}.png`)
  t.deepEqual(filesIn(cwd), [...expected, 'a/b/out/manifest.json'].toSorted())
})

test("in a batch no document's folder lies inside another's", async (t) => {
  const cwd = folderWith({ 'in/a.psd': psd(), 'in/a/layers.psd': psd() })
  await cli(cwd, 'export in -o out --layers')
  t.deepEqual(filesIn(join(cwd, 'out')), [
    'a-2/layers/Paper.png',
    'a-2/manifest.json',
    'a/layers/layers/Paper.png',
    'a/layers/manifest.json',
  ])
})

test('a picture that fails costs only itself, and the manifest says so', async (t) => {
  const cwd = folderWith({ 'site.psd': site, 'out/layers/Logo.png/in-the-way': '' })
  const { status, stderr } = await cli(cwd, 'export site.psd -o out --layers')
  t.is(status, 1)
  t.regex(stderr, /1 of 4 pictures failed, first "Logo"/)
  const { items } = manifestIn(cwd, 'out')
  t.truthy(items[2].error.code)
  t.is(items[3].file, 'layers/Paper.png')
})

const utf16 = (text) => Buffer.from(text, 'utf16le')
const LISTS = {
  'UTF-16, as PowerShell writes it': utf16('\ufeffin/a.psd\r\nin/é 日.psd\r\n'),
  'UTF-16 with no mark': utf16('in/a.psd\nin/é 日.psd'),
  'big-endian UTF-16': utf16('\ufeffin/a.psd\r\nin/é 日.psd\r\n').swap16(),
  'big-endian UTF-16 with no mark': utf16('in/a.psd\nin/é 日.psd\n').swap16(),
  'UTF-8 with a mark and stray spaces': '\ufeff in/a.psd \t\r\n \r\n"in/é 日.psd"\r\n',
  'UTF-8 with carriage returns': 'in/a.psd\rin/é 日.psd\r',
}
for (const [kind, list] of Object.entries(LISTS)) {
  test(`a list is read in ${kind}`, async (t) => {
    const cwd = folderWith({ 'in/a.psd': site, 'in/é 日.psd': site, 'in/other.psd': site, list })
    t.is((await cli(cwd, 'thumbnail --files-from list -o out')).status, 0)
    t.deepEqual(filesIn(join(cwd, 'out')), ['a.webp', 'é 日.webp'])
  })
}

test('a list in UTF-32 is refused', async (t) => {
  const list = Buffer.from(Uint32Array.from('\ufeffa.psd', (character) => character.charCodeAt(0)).buffer)
  t.like(await cli(folderWith({ list }), 'info --files-from list'), { status: 2, stdout: '' })
})

const onLinux = process.platform === 'linux' ? test : test.skip
onLinux('names that are not UTF-8 work in a folder and in a list', async (t) => {
  const cwd = folderWith({ list: Buffer.from('in/\xe9t\xe9/caf\xe9.psd\n', 'latin1') })
  const at = (name) => Buffer.concat([Buffer.from(`${cwd}/`), Buffer.from(name, 'latin1')])
  mkdirSync(at('in/\xe9t\xe9'), { recursive: true })
  writeFileSync(at('in/\xe9t\xe9/caf\xe9.psd'), psd(BLUE))
  t.is((await cli(cwd, 'thumbnail in -o out')).status, 0)
  t.like(await look(join(cwd, 'out/été/café.webp')), { color: BLUE })
  t.regex((await cli(cwd, 'info --files-from list')).stdout, /^in\/été\/café\.psd {2}\(PSD/)
})

test('export writes one picture to an output that names a file', async (t) => {
  const cwd = folderWith({ 'a.psd': site })
  t.is((await cli(cwd, 'export a.psd -o flat.png')).status, 0)
  t.is((await cli(cwd, 'export a.psd -o logo.jpg --path Header/Logo')).status, 0)
  t.regex((await cli(cwd, 'export a.psd -o all.png --layers')).stderr, /all\.png can hold one picture/)
  t.deepEqual(filesIn(cwd), ['a.psd', 'flat.png', 'logo.jpg'])
  t.deepEqual(await look(join(cwd, 'flat.png')), { format: 'png', width: 64, height: 32, color: RED })
  t.like(await look(join(cwd, 'logo.jpg')), { format: 'jpeg', width: 10 })
})

test('a layer that is named after a file does not get two extensions', async (t) => {
  const cwd = folderWith({
    'a.psd': psd(RED, { children: ['icon.png', 'photo.JPG', 'v1.2'].map((name) => layer(name, RED)) }),
  })
  await cli(cwd, 'export a.psd -o out --layers')
  t.deepEqual(filesIn(join(cwd, 'out/layers')), ['icon.png', 'photo.png', 'v1.2.png'])
})

test('the manifest marks automatic slices, and a flag leaves them out', async (t) => {
  const slice = (id, origin, left) => ({
    id,
    groupId: 0,
    origin,
    name: '',
    type: 'image',
    bounds: { left, top: 0, right: left + 32, bottom: 32 },
    url: '',
    target: '',
    message: '',
    altTag: '',
    cellTextIsHTML: false,
    cellText: '',
    horizontalAlignment: 'default',
    verticalAlignment: 'default',
    backgroundColorType: 'none',
    backgroundColor: { r: 0, g: 0, b: 0, a: 0 },
  })
  const slices = [
    {
      bounds: { left: 0, top: 0, right: 64, bottom: 32 },
      groupName: '',
      slices: [slice(1, 'userGenerated', 0), slice(2, 'autoGenerated', 32)],
    },
  ]
  const cwd = folderWith({ 'a.psd': psd(RED, { imageResources: { slices } }) })
  await cli(cwd, 'export a.psd -o all --slices')
  await cli(cwd, 'export a.psd -o own --slices --no-auto-slices')
  const origins = (folder) => manifestIn(cwd, folder).items.map(({ origin }) => origin)
  t.deepEqual([origins('all'), origins('own')], [['user', 'auto'], ['user']])
})
