// One upload to thumbnails, artboards, assets and a manifest.
import { createHash } from 'node:crypto'
import { HeadObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3'
import { open, PsdError } from 'psd-napi'
import { s3Source } from 'psd-napi/aws'

const THUMBNAIL_SIDES = [1024, 256]
/** A key may have 1,024 bytes, and the ETag and a file's name are still to come. */
const LONGEST_PREFIX = 800
const LONGEST_FILE = 170
const MOST_ASSETS = 1000
/** The object was deleted or replaced since the notice was sent. A replacement has a notice of its own. */
const SUPERSEDED = new Set(['NoSuchKey', 'NoSuchVersion', 'PreconditionFailed'])

/** Each content of a key has its own folder, so a late or repeated notice cannot overwrite newer results. */
function folderOf({ key, etag }) {
  const prefix = Buffer.byteLength(key) > LONGEST_PREFIX ? createHash('sha256').update(key).digest('hex') : key
  return `${prefix}/${etag}`
}

function outputFor(upload, { s3, outputBucket: Bucket, signal: abortSignal }) {
  const keyOf = (name) => `${folderOf(upload)}/${name}`
  return {
    has: (name) =>
      s3.send(new HeadObjectCommand({ Bucket, Key: keyOf(name) }), { abortSignal }).then(
        () => true,
        (error) => (error.name === 'NotFound' ? false : Promise.reject(error)),
      ),
    async put(name, ContentType, Body) {
      await s3.send(new PutObjectCommand({ Bucket, Key: keyOf(name), ContentType, Body }), { abortSignal })
      return keyOf(name)
    },
  }
}

async function putPicture(output, name, pipeline) {
  const { data, info } = await pipeline.toBuffer({ resolveWithObject: true })
  return { key: await output.put(name, `image/${info.format}`, data), width: info.width, height: info.height }
}

/** The composite is fetched and shrunk once, and the smaller sizes are made from that. */
async function putThumbnails(doc, output, signal) {
  const largest = Math.max(...THUMBNAIL_SIDES)
  const bitmap = await doc.image({ width: largest, height: largest, signal })
  const put = async (side) => {
    const fitted = bitmap.sharp().resize(side, side, { fit: 'inside', withoutEnlargement: true })
    const picture = await putPicture(output, `thumbnail-${side}.webp`, fitted.webp({ effort: 2 }))
    return { ...picture, source: bitmap.source, warnings: bitmap.warnings }
  }
  return Promise.all(THUMBNAIL_SIDES.map(put))
}

async function putArtboards(doc, output, signal) {
  const artboards = []
  for (const [index, artboard] of doc.artboards.entries()) {
    const { name } = artboard
    const bitmap = await artboard.render({ signal })
    // The number keeps namesakes apart.
    const file = [index + 1, ...(name.slice(0, 40).match(/[\p{L}\p{N}]+/gu) ?? [])].join('-')
    const picture = bitmap.data.length > 0 && (await putPicture(output, `artboards/${file}.png`, bitmap.sharp().png()))
    artboards.push({ name, ...picture, warnings: bitmap.warnings })
  }
  return artboards
}

/** The files that layers' names ask for, such as `200% icon@2x.png`. One that cannot be made costs only itself. */
async function putAssets(doc, output, signal) {
  const assets = []
  for (const asset of doc.assets().slice(0, MOST_ASSETS)) {
    const { file } = asset
    try {
      if (Buffer.byteLength(file) > LONGEST_FILE) throw new RangeError('The name is too long for a key')
      const { data, format, width, height, warnings } = await asset.export({ signal })
      const key = await output.put(`assets/${file}`, format === 'svg' ? 'image/svg+xml' : `image/${format}`, data)
      assets.push({ file, key, width, height, warnings })
    } catch (error) {
      if (!(error instanceof PsdError || error instanceof RangeError)) throw error
      assets.push({ file, error: error.message })
    }
  }
  return [
    ...assets,
    ...doc
      .assets()
      .slice(MOST_ASSETS)
      .map(({ file }) => ({ file, error: `Only ${MOST_ASSETS} assets are made` })),
  ]
}

async function convert(upload, output, { s3, limits, signal }) {
  const object = { Bucket: upload.bucket, Key: upload.key, VersionId: upload.versionId, IfMatch: `"${upload.etag}"` }
  const doc = await open(await s3Source(s3, object, { signal }), { limits, signal })
  try {
    const thumbnails = await putThumbnails(doc, output, signal)
    const artboards = await putArtboards(doc, output, signal)
    const assets = await putAssets(doc, output, signal)
    return { upload, thumbnails, artboards, assets, document: doc.toJSON() }
  } finally {
    doc.close()
  }
}

/** Gives what became of the upload. It throws only where another try may end differently. */
export async function processUpload(upload, context) {
  const output = outputFor(upload, context)
  if (await output.has('manifest.json')) return 'already done'
  try {
    // The manifest goes last, so that all it names is there once it is.
    await output.put('manifest.json', 'application/json', JSON.stringify(await convert(upload, output, context)))
    return 'done'
  } catch (error) {
    if (SUPERSEDED.has(error.name)) return 'superseded'
    if (!(error instanceof PsdError) && error.name !== 'InvalidObjectState') throw error
    const { name, code = name, message } = error
    await output.put('error.json', 'application/json', JSON.stringify({ upload, code, message }))
    return 'failed'
  }
}
