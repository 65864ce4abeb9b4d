// What a function pays to make a thumbnail of an object in S3: its cold start, and a file's time and peak memory.
//   node bench/lambda.mjs [--runs 5] [--memory 1769] [FILE...]
// Each run is a new process with the real SDK. S3 is s3rver on loopback, so there is no network latency, and the
// server takes a share of the processor. With no FILE it makes a photograph of 6000 by 4000 with three layers.
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { parseArgs } from 'node:util'
import { buildSync } from 'esbuild'
import { startS3 } from '../__test__/support/s3.mjs'
import { median } from './measure.mjs'
import { node, photograph, root } from '../__test__/support/files.mjs'

const { values, positionals } = parseArgs({
  options: { runs: { type: 'string', default: '5' }, memory: { type: 'string', default: '1769' } },
  allowPositionals: true,
})

/** Each defines `handle(object)`, which gives a WebP of 512 pixels. Both load sharp while they start. */
const FUNCTIONS = {
  'psd-napi': `
    const { thumbnail } = require('psd-napi')
    const { fitToLambda, s3Source } = require('psd-napi/aws')
    const { limits } = fitToLambda()
    const handle = async (object) => (await thumbnail(await s3Source(s3, object), { limits })).data`,
  'ag-psd + sharp': `
    const { getCompositeImageData, initializeCanvas, readPsd } = require('ag-psd')
    initializeCanvas(() => {}, (width, height) => ({ width, height, data: new Uint8ClampedArray(width * height * 4) }))
    async function handle(object) {
      const { Body, ContentLength } = await s3.send(new GetObjectCommand(object))
      const file = Buffer.allocUnsafe(ContentLength)
      let filled = 0
      for await (const chunk of Body) filled += chunk.copy(file, filled)
      const { data, width, height } = getCompositeImageData(readPsd(file, { useRawData: true, useImageData: true, skipThumbnail: true }))
      return sharp(data, { raw: { width, height, channels: 4 } }).resize(512, 512, { fit: 'inside' }).webp({ effort: 2 }).toBuffer()
    }`,
}

/** VmHWM starts afresh in a new program, while maxRSS on Linux remembers the parent's size. */
const measured = (code) => `
  const { GetObjectCommand, S3Client } = require('@aws-sdk/client-s3')
  const sharp = require('sharp')
  const s3 = new S3Client({})
  ${code}
  const start = performance.now()
  const peak = () => process.platform === 'linux'
    ? /VmHWM:\\s*(\\d+)/.exec(require('node:fs').readFileSync('/proc/self/status', 'utf8'))[1]
    : process.resourceUsage().maxRSS
  const timed = async () => {
    const before = performance.now()
    await handle({ Bucket: 'uploads', Key: 'file' })
    return performance.now() - before
  }
  timed().then(async (first) => {
    const megabytes = peak() / 1024
    console.log(JSON.stringify({ start, first, warm: await timed(), megabytes }))
  })`

/** Bundled as the example's zip is. psd-napi stays outside only so that it finds the checkout's addon. */
function bundle(name, code) {
  const outfile = join(root, `target/bench/lambda-${name.replace(/\W+/g, '-')}.cjs`)
  const stdin = { contents: measured(code), resolveDir: root }
  const alias = { 'psd-napi/aws': join(root, 'dist/aws.js') }
  const settings = {
    platform: 'node',
    mainFields: ['module', 'main'],
    external: ['sharp', 'psd-napi'],
    tsconfigRaw: {},
  }
  buildSync({ stdin, outfile, alias, bundle: true, ...settings })
  return outfile
}

async function medians(args, env) {
  const runs = []
  while (runs.length < Number(values.runs)) {
    const { status, stdout, stderr } = await node(args, { cwd: root, env: { ...process.env, ...env } })
    if (status !== 0) throw new Error(stderr)
    runs.push(JSON.parse(stdout))
  }
  return Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]))
}

const requireTimes = {}
for (const name of ['psd-napi', 'ag-psd', 'sharp']) {
  const script = `const start = performance.now(); require('${name}'); console.log(JSON.stringify({ time: performance.now() - start }))`
  requireTimes[name] = { 'require, ms': Number((await medians(['-e', script])).time.toFixed(1)) }
}
console.table(requireTimes)

const s3 = await startS3('uploads')
const env = { ...s3.env, AWS_LAMBDA_FUNCTION_MEMORY_SIZE: values.memory }
const bundles = Object.entries(FUNCTIONS).map(([name, code]) => [name, bundle(name, code)])
for (const path of positionals.length > 0 ? positionals : [undefined]) {
  const file = path ? readFileSync(path) : photograph(6000, 4000)
  await s3.put('uploads', 'file', file)
  const rows = {}
  for (const [name, script] of bundles) {
    s3.reset()
    let sent = 0
    s3.intercept = (request, response, pass) =>
      pass((answer) => {
        sent += Number(answer.headers['content-length'])
        answer.pipe(response.writeHead(answer.statusCode, answer.headers))
      })
    const { start, first, warm, megabytes } = await medians([script], env)
    const calls = 2 * Number(values.runs)
    rows[name] = {
      'cold start, ms': Math.round(start),
      'first file, ms': Math.round(first),
      'next file, ms': Math.round(warm),
      'peak, MB': Math.round(megabytes),
      requests: s3.requests.length / calls,
      'fetched, %': Number(((100 * sent) / calls / file.length).toFixed(1)),
    }
  }
  console.log(
    `${path ? basename(path) : 'photograph'}, ${Math.round(file.length / 2 ** 20)} MB; medians of ${values.runs}`,
  )
  console.table(rows)
}
await s3.stop()
