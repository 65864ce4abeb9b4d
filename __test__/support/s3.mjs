// s3rver on loopback, behind a proxy that records each request and can answer in its place.
import { once } from 'node:events'
import { createServer, request as forward } from 'node:http'
import { GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3'
import S3rver from 's3rver'
import { folderWith } from './files.mjs'

process.env.AWS_EC2_METADATA_DISABLED = 'true'
const HOST = '127.0.0.1'
/** The dummy key that s3rver expects. */
const KEY = 'S3RVER'

export function refuse(response, status, code) {
  response.writeHead(status, { 'content-type': 'application/xml' })
  response.end(`<Error><Code>${code}</Code><Message>${code}</Message></Error>`)
}

export async function startS3(...buckets) {
  const configureBuckets = buckets.map((name) => ({ name }))
  const store = new S3rver({ address: HOST, port: 0, silent: true, directory: folderWith(), configureBuckets })
  const { port } = await store.run()

  const proxy = createServer((request, response) => {
    const { method, url, headers } = request
    s3.requests.push({ method, url, headers })
    const pass = (relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))) =>
      request.pipe(
        forward({ host: HOST, port, method, path: url, headers }, relay).on('error', () => response.destroy()),
      )
    if (s3.intercept) s3.intercept(request, response, pass)
    else pass()
  })
  await once(proxy.listen(0, HOST), 'listening')

  const endpoint = `http://${HOST}:${proxy.address().port}`
  const credentials = { accessKeyId: KEY, secretAccessKey: KEY }
  const client = new S3Client({ endpoint, region: 'us-east-1', credentials, forcePathStyle: true })
  const s3 = {
    client,
    requests: [],
    /** `(request, response, pass)`, where `pass()` hands the request on to s3rver. */
    intercept: undefined,
    /** Points a client that takes no settings at this server. */
    env: {
      AWS_ENDPOINT_URL: endpoint,
      AWS_ENDPOINT_URL_S3: endpoint,
      AWS_REGION: 'us-east-1',
      AWS_ACCESS_KEY_ID: KEY,
      AWS_SECRET_ACCESS_KEY: KEY,
      AWS_SESSION_TOKEN: '',
      AWS_PROFILE: '',
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    put: (Bucket, Key, Body) => client.send(new PutObjectCommand({ Bucket, Key, Body })),
    async get(Bucket, Key) {
      const { Body } = await client.send(new GetObjectCommand({ Bucket, Key }))
      return Buffer.from(await Body.transformToByteArray())
    },
    reset() {
      s3.requests.length = 0
      s3.intercept = undefined
    },
    async stop() {
      client.destroy()
      proxy.close().closeAllConnections()
      store.httpServer.closeAllConnections()
      await store.close()
    },
  }
  return s3
}
