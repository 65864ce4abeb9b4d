import { addAbortSignal, type Readable } from 'node:stream'
import type * as Sdk from '@aws-sdk/client-s3'
import type { GetObjectCommandInput, GetObjectCommandOutput, S3Client } from '@aws-sdk/client-s3'
import type { ByteSource } from 'psd-napi'
import * as check from '../core/check'
import { knownOptions, namesOf } from '../core/option-names'
import '../node/addon'
import { RangeReader } from './ranges'

/** `Bucket` and `Key`, with whatever else `GetObject` takes, such as `VersionId`, `IfMatch` or `RequestPayer`. */
export type S3Object = Omit<GetObjectCommandInput, 'Range' | 'PartNumber'>

/** How an object is fetched. */
export interface S3SourceOptions {
  /** Stops the requests under way, and fails all later reads. */
  signal?: AbortSignal
  /** Requests at a time: 8 by default. */
  concurrency?: number
  /** The most bytes in one request: 8 MiB by default. */
  partSize?: number
}

/** One version of an object in S3, to pass to `open`, `probe` or `thumbnail`. */
export interface S3Source extends ByteSource {
  /** The ETag that every read must match, with its quotes. */
  readonly etag: string | undefined
  /** The version that is read, in a bucket that keeps versions. */
  readonly versionId: string | undefined
  /** The requests made so far, not counting the SDK's own retries. */
  readonly requests: number
  /** The bytes received so far. */
  readonly fetchedBytes: number
}

const S3_OPTIONS = namesOf<S3SourceOptions>()(['signal', 'concurrency', 'partSize'])
/** The first request, which tells the size, also brings the header and most files' resources. */
const HEAD_BYTES = 64 << 10
/** The SDK retries a request, but not a body that breaks off or fails its checksum. */
const BODY_ATTEMPTS = 3

const sizeOf = ({ ContentRange, ContentLength = 0 }: GetObjectCommandOutput): number =>
  ContentRange ? Number(ContentRange.split('/')[1]) : ContentLength

class PinnedObject implements S3Source {
  size = 0
  etag: string | undefined
  versionId: string | undefined
  requests = 0
  fetchedBytes = 0
  #head = new Uint8Array()
  #object: S3Object
  readonly #sdk = require('@aws-sdk/client-s3') as typeof Sdk
  readonly #client: S3Client
  readonly #signal: AbortSignal | undefined
  readonly #ranges: RangeReader

  constructor(client: S3Client, object: S3Object, options: S3SourceOptions) {
    this.#client = client
    this.#object = object
    this.#signal = check.optional(check.signal, 'signal', options.signal)
    this.#ranges = new RangeReader(
      (offset, target) => this.#fetch(offset, target),
      check.integer('partSize', options.partSize ?? 8 << 20, 1024, 2 ** 31),
      check.integer('concurrency', options.concurrency ?? 8, 1, 1024),
    )
  }

  async pin(): Promise<this> {
    const first = await this.#get(0, HEAD_BYTES).catch((error: Sdk.S3ServiceException) => {
      // No range fits an empty object.
      if (error.$metadata?.httpStatusCode !== 416) throw error
    })
    if (!first) return this
    this.size = sizeOf(first)
    this.etag = first.ETag
    this.versionId = first.VersionId === 'null' ? undefined : first.VersionId
    this.#object = { ...this.#object, VersionId: this.#object.VersionId ?? this.versionId, IfMatch: this.etag }
    this.#head = new Uint8Array(Math.min(this.size, HEAD_BYTES))
    await this.#fetch(0, this.#head, first)
    return this
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    check.integer('offset', offset, 0, this.size)
    check.integer('length', length, 0, this.size - offset)
    this.#signal?.throwIfAborted()
    const isAtHand = length === 0 || offset + length <= this.#head.length
    return isAtHand ? this.#head.slice(offset, offset + length) : this.#ranges.read(offset, length)
  }

  async #get(offset: number, length: number): Promise<GetObjectCommandOutput> {
    const abortSignal = this.#signal
    abortSignal?.throwIfAborted()
    this.requests++
    const command = new this.#sdk.GetObjectCommand({ ...this.#object, Range: `bytes=${offset}-${offset + length - 1}` })
    return this.#client.send(command, { abortSignal }).catch((error) => {
      throw abortSignal?.aborted ? abortSignal.reason : error
    })
  }

  /** Some servers that speak S3's protocol ignore `If-Match` or `Range`, and their bytes would pass for the right ones. */
  #objectionTo(response: GetObjectCommandOutput, offset: number): Error | undefined {
    const name = `s3://${this.#object.Bucket}/${this.#object.Key}`
    if (response.ETag !== this.etag) {
      return Object.assign(new Error(`${name} was replaced while it was being read`), { name: 'PreconditionFailed' })
    }
    const start = Number(/\d+/.exec(response.ContentRange ?? '0'))
    return start === offset ? undefined : new Error(`The server ignored the range asked of ${name}`)
  }

  async #fetch(offset: number, target: Uint8Array, first?: GetObjectCommandOutput): Promise<void> {
    let filled = 0
    for (let attempt = 1; ; attempt++) {
      const response = (attempt === 1 && first) || (await this.#get(offset + filled, target.length - filled))
      const body = response.Body as Readable
      const objection = this.#objectionTo(response, offset + filled)
      if (objection) {
        body.destroy()
        throw objection
      }
      try {
        for await (const chunk of (this.#signal ? addAbortSignal(this.#signal, body) : body) as AsyncIterable<Buffer>) {
          const wanted = chunk.subarray(0, target.length - filled)
          target.set(wanted, filled)
          filled += wanted.length
          this.fetchedBytes += chunk.length
          if (wanted.length < chunk.length) break
        }
        if (filled < target.length) throw new Error(`S3 sent ${filled} of the ${target.length} bytes at ${offset}`)
        return
      } catch (error) {
        this.#signal?.throwIfAborted()
        if (attempt === BODY_ATTEMPTS) throw error
        // An error after the last byte, such as a wrong checksum, casts doubt on them all.
        if (filled === target.length) filled = 0
      }
    }
  }
}

/**
 * An object in S3 as a `ByteSource`, so that only the ranges that a call needs are fetched. All reads come from the
 * version that was current at the first request. If the bucket keeps no versions and the object is replaced, they
 * reject with an error named `PreconditionFailed`. The SDK's other errors pass through as they are.
 *
 * @example
 * ```ts
 * const source = await s3Source(new S3Client(), { Bucket: 'uploads', Key: 'poster.psd' })
 * const { data } = await thumbnail(source)
 * ```
 */
export async function s3Source(client: S3Client, object: S3Object, options: S3SourceOptions = {}): Promise<S3Source> {
  if (typeof client?.send !== 'function') throw check.expected('client', 'an S3Client', client)
  check.string('Bucket', check.object('object', object).Bucket)
  check.string('Key', object.Key)
  return new PinnedObject(client, object, knownOptions('s3Source', options, S3_OPTIONS)).pin()
}
