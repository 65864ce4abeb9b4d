#!/usr/bin/env node
import { version } from '../../package.json'
import { UsageError } from './args'
import { HELP } from './help'
import { printable } from './terminal'

// Loaded on demand, so that --help works without the addon and a missing addon is one clear message.
const COMMANDS = {
  thumbnail: async () => (await import('./thumbnail')).thumbnailCommand,
  export: async () => (await import('./export')).exportCommand,
  fill: async () => (await import('./fill')).fillCommand,
  info: async () => (await import('./info')).infoCommand,
}

const isCommand = (name = ''): name is keyof typeof COMMANDS => Object.hasOwn(COMMANDS, name)
const isHelp = (arg: string): boolean => arg === '--help' || arg === '-h'

/** Aborts on the first interrupt, so that unfinished files are removed. A second one ends the process at once. */
function stopSignal(): AbortSignal {
  const controller = new AbortController()
  const stop = (status: number): void => {
    process.exitCode = status
    controller.abort()
  }
  process.once('SIGINT', () => stop(130))
  process.once('SIGTERM', () => stop(143))
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    const hasReaderLeft = error.code === 'EPIPE'
    if (!hasReaderLeft) console.error(`psd-napi: ${error.message}`)
    stop(hasReaderLeft ? 141 : 1)
  })
  return controller.signal
}

/** Gives the exit status. */
async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    console.error(HELP.overview)
    return 2
  }
  if (name === '--version' || name === '-v') console.log(version)
  else if (name === 'help' || isHelp(name)) console.log(isCommand(args[0]) ? HELP[args[0]] : HELP.overview)
  else if (!isCommand(name)) throw new UsageError(`There is no command "${name}". Use thumbnail, export, fill or info`)
  else if (args.some(isHelp)) console.log(HELP[name])
  else return (await COMMANDS[name]())(args, stopSignal())
  return 0
}

function explain(error: Error): number {
  if (error.name === 'AbortError') return 1
  console.error(`psd-napi: ${error.message.split('\n').map(printable).join('\n')}`)
  if (!(error instanceof UsageError)) return 1
  console.error(`See: psd-napi ${isCommand(process.argv[2]) ? `${process.argv[2]} ` : ''}--help`)
  return 2
}

void main(process.argv.slice(2))
  .catch(explain)
  .then((status) => (process.exitCode ??= status))
