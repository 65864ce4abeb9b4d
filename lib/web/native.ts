// The Rust core as the nodes know it, made of the page's instance and the workers.
import { unwrap } from '../core/call'
import { type Native, useNative } from '../core/native'
import { WorkerCall } from './call'
import { isFailure } from './engine'
import { WebHandle } from './handle'
import { modules } from './modules'
import { runHere } from './page'
import { dispatch, settings } from './pool'
import { BlobSpool } from './spool'
import { type State, storeOf } from './state'

/** To the module every file is one that it reads in ranges. */
function remotely(opening: string, file: Blob | undefined): string {
  return file ? JSON.stringify({ ...JSON.parse(opening), input: { remote: file.size } }) : opening
}

const native: Native = {
  Call: WorkerCall,
  Spool: BlobSpool,
  start(call: WorkerCall, opening: string, spool?: BlobSpool) {
    const file = spool?.take()
    const hold = (opened: State): WebHandle => new WebHandle(opened)
    return call.start({ request: remotely(opening, file), store: storeOf(file), payloads: [], hold })
  },
  runSync(opening: string, spool: BlobSpool) {
    const [bytes, file] = [spool.onlyChunk, spool.take()]
    return WebHandle.make(['open', remotely(opening, file), 0], storeOf(file), ({ json }) =>
      unwrap(json).need?.map(([offset, length]) => bytes.subarray(offset, offset + length)),
    )
  },
  create: (request, icc) => WebHandle.make(['create', request, ...(icc ? [icc] : [])], storeOf()),
  parseEngineData: (bytes) => runHere(['parseEngineData', 0, bytes]).json,
  nearestName(given, names) {
    const { json } = runHere(['nearestName', 0, given, JSON.stringify(names)])
    return isFailure(json) ? null : JSON.parse(json)
  },
  cssColor: (text) => runHere(['cssColor', 0, text]).json,
  shownColor: (request, icc) => runHere(['shownColor', 0, request, icc]).json,
  configure(threads = settings.threads, debug = settings.debug) {
    Object.assign(settings, { threads, debug })
    if (modules.wasm) runHere(['debug', 0, Number(debug)])
    dispatch()
  },
}

useNative(native)
