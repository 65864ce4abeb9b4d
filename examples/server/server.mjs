// POST a PSD or PSB to /thumbnail, and get an image back. README.md has the options and the statuses.
import { createServer } from 'node:http'
import { pathToFileURL } from 'node:url'
import { PsdError, thumbnail } from 'psd-napi'

const LONGEST_SIDE = 2048
const STATUS_OF = {
  ERR_PSD_NOT_PSD: 415,
  ERR_PSD_TRUNCATED: 422,
  ERR_PSD_CORRUPT: 422,
  ERR_PSD_UNSUPPORTED: 422,
  ERR_PSD_NOT_FOUND: 422,
  ERR_PSD_LIMIT: 413,
}

class Refusal extends Error {
  constructor(status, code, message, headers) {
    super(message)
    Object.assign(this, { status, code, headers })
  }
}

function optionsOf(request) {
  const [, path, search] = /^([^?]*)(.*)$/.exec(request.url)
  if (path !== '/thumbnail') throw new Refusal(404, 'NOT_FOUND', 'POST a file to /thumbnail')
  if (request.method !== 'POST') throw new Refusal(405, 'NOT_ALLOWED', 'POST a file to /thumbnail', { allow: 'POST' })
  const query = new URLSearchParams(search)
  const [width, height] = ['width', 'height'].map((name) => (query.has(name) ? Number(query.get(name)) : undefined))
  if ([width, height].some((side) => side > LONGEST_SIDE)) {
    throw new Refusal(400, 'BAD_OPTION', `A side may have ${LONGEST_SIDE} pixels at most`)
  }
  // With only one side given, a long and narrow document would still make a huge picture.
  const box =
    width === undefined && height === undefined ? {} : { width: width ?? LONGEST_SIDE, height: height ?? LONGEST_SIDE }
  return { ...box, format: query.get('format') ?? undefined }
}

function refusalFor(error) {
  if (error instanceof Refusal) return error
  if (error instanceof PsdError && STATUS_OF[error.code])
    return new Refusal(STATUS_OF[error.code], error.code, error.message)
  if (error instanceof TypeError || error instanceof RangeError) return new Refusal(400, 'BAD_OPTION', error.message)
  console.error(error)
  return new Refusal(500, 'INTERNAL', 'The thumbnail could not be made')
}

/** Memory stays under about `mostAtOnce` times the sum of `mostBytes` and `limits.memory`. */
export function createThumbnailServer({
  mostBytes = 256 << 20,
  mostAtOnce = 8,
  timeout = 30_000,
  limits = { memory: 512 << 20 },
  log = console.log,
} = {}) {
  let underWay = 0

  async function thumbnailOf(request, signal) {
    const options = optionsOf(request)
    if (Number(request.headers['content-length']) > mostBytes) {
      throw new Refusal(413, 'ERR_PSD_LIMIT', `An upload may have ${mostBytes} bytes at most`)
    }
    if (underWay >= mostAtOnce) throw new Refusal(503, 'BUSY', 'Too many uploads at once', { 'retry-after': 1 })
    underWay++
    try {
      return await thumbnail(request, { ...options, limits: { ...limits, streamBytes: mostBytes }, signal })
    } finally {
      underWay--
    }
  }

  return createServer(async (request, response) => {
    const controller = new AbortController()
    response.on('close', () => controller.abort())
    const timer = setTimeout(() => controller.abort(new Refusal(504, 'TIMEOUT', 'It took too long')), timeout)
    try {
      const { data, format, source, warnings } = await thumbnailOf(request, controller.signal)
      const headers = { 'content-type': `image/${format}`, 'psd-source': source, 'psd-warnings': warnings.length }
      response.writeHead(200, headers).end(data)
      log(`200 ${data.length} bytes`)
    } catch (error) {
      if (request.socket.destroyed) return log('The client left')
      const { status, code, message, headers } = refusalFor(error)
      response.writeHead(status, { 'content-type': 'application/json', ...headers })
      response.end(JSON.stringify({ code, message }))

      log(`${status} ${code}`)
    } finally {
      clearTimeout(timer)
    }
  })
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  const { HOST = '127.0.0.1', PORT = 3000 } = process.env
  const server = createThumbnailServer().listen(PORT, HOST, () =>
    console.log(`POST a file to http://${HOST}:${server.address().port}/thumbnail`),
  )
}
