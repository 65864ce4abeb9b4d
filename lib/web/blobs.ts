// Reads ranges of blobs in a worker.

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer }

export interface Part {
  blob: Blob
  start: number
  length: number
}

const MOST_STREAMS = 8

export const readWhole = (blob: Blob): Uint8Array => new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob))

export const readNow = ({ blob, start, length }: Part): Uint8Array => readWhole(blob.slice(start, start + length))

/** Open streams, each at the end of what it gave. A picture's planes are read in turns, a wave at a time. */
let streams: { blob: Blob; position: number; reader: ReadableStreamBYOBReader }[] = []
/** Every wave goes through this one buffer, since fresh pages cost more than the reading. */
let buffer = new ArrayBuffer(0)

function streamAt({ blob, start, length }: Part, mayOpen: boolean): ReadableStreamBYOBReader | undefined {
  let stream = streams.find((open) => open.blob === blob && open.position === start)
  if (!stream && mayOpen && 'ReadableStreamBYOBReader' in globalThis) {
    stream = { blob, position: start, reader: blob.slice(start).stream().getReader({ mode: 'byob' }) }
    if (streams.push(stream) > MOST_STREAMS) close(streams.shift()!)
  }
  if (stream) stream.position += length
  return stream?.reader
}

const close = ({ reader }: (typeof streams)[number]): void => void reader.cancel().catch(() => {})

/** In Chromium a stream that stays open is three times as fast as slices. What this gives holds until the next call. */
export async function readStreaming(parts: Part[]): Promise<Uint8Array[]> {
  const total = parts.reduce((sum, { length }) => sum + length, 0)
  if (buffer.byteLength < total) buffer = new ArrayBuffer(total + (total >>> 3))
  // A few ranges at once are a picture's planes. One alone is a table or a record, unless it is large.
  const isWave = parts.length > 1 ? parts.length <= MOST_STREAMS : total >= 1 << 20
  let filled = 0
  for (const part of parts) {
    const [reader, end] = [streamAt(part, isWave), filled + part.length]
    if (!reader) new Uint8Array(buffer).set(readNow(part), filled)
    for (let at = reader ? filled : end; at < end;) {
      const { value, done } = await reader!.read(new Uint8Array(buffer, at, end - at))
      if (done) throw new DOMException('The file ends early', 'NotReadableError')
      buffer = value.buffer
      at += value.length
    }
    filled = end
  }
  filled = 0
  return parts.map(({ length }) => new Uint8Array(buffer, (filled += length) - length, length))
}

export function stopStreaming(): void {
  streams.forEach(close)
  streams = []
  if (buffer.byteLength > 32 << 20) buffer = new ArrayBuffer(0)
}
