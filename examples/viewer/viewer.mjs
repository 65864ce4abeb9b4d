// Names in a document are a stranger's text, so they only ever go into textContent and attributes.
import { open } from 'psd-napi/web'

const $ = (selector, within = document) => within.querySelector(selector)
const LARGEST = 2400

/** The open document, its file's name, and what stops the calls on it. */
let current
let opening
let drawing

function say(text, hasFailed = false) {
  $('#status').textContent = text
  $('#status').classList.toggle('failed', hasFailed)
}

const reporting =
  (work) =>
  (...args) =>
    work(...args).catch((error) => error.name === 'AbortError' || say(error.message, true))

function paint(canvas, bitmap) {
  Object.assign(canvas, { width: bitmap.width, height: bitmap.height, hidden: false })
  if (bitmap.data.length > 0) canvas.getContext('2d').putImageData(bitmap.toImageData(), 0, 0)
}

function showWarnings(warnings) {
  $('#warnings').hidden = warnings.length === 0
  $('#warnings summary').textContent = `${warnings.length} warning${warnings.length === 1 ? '' : 's'}`
  const items = warnings.map((textContent) => Object.assign(document.createElement('li'), { textContent }))
  $('#warnings ul').replaceChildren(...items)
}

const draw = reporting(async () => {
  drawing?.abort()
  drawing = new AbortController()
  const [{ doc }, start] = [current, performance.now()]
  say('Drawing…')
  const bitmap = await doc.image({ width: LARGEST, height: LARGEST, signal: drawing.signal })
  paint($('#picture'), bitmap)
  $('#welcome').hidden = true
  showWarnings([...new Set([...doc.warnings, ...bitmap.warnings])])
  say(`Drawn from the ${bitmap.source} in ${Math.round(performance.now() - start)} ms`)
})

function download(data, name) {
  const href = URL.createObjectURL(new Blob([data]))
  Object.assign(document.createElement('a'), { href, download: name.replaceAll(/[\p{C}\\/:*?"<>|]/gu, '_') }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

/** A row's small picture is drawn once the row is in view. One that cannot be drawn stays blank. */
const nodes = new WeakMap()
const inView = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    inView.unobserve(target)
    const drawn = nodes.get(target).render({ width: 80, height: 56, signal: current.closing.signal })
    drawn.then((bitmap) => paint(target, bitmap)).catch(() => {})
  }
})

function rowOf(node) {
  const item = $('#row').content.firstElementChild.cloneNode(true)
  item.className = node.type
  Object.assign($('.name', item), { textContent: node.name, title: node.name })
  $('.kind', item).textContent = (node.kind ?? 'group').replace('-', ' ')
  $('input', item).checked = node.visible
  $('input', item).addEventListener(
    'change',
    reporting(async ({ target }) => {
      node.visible = target.checked
      await draw()
    }),
  )
  $('.download', item).ariaLabel = `Download ${node.name}`
  $('.download', item).addEventListener(
    'click',
    reporting(async () => download((await node.export()).data, `${node.name || 'layer'}.png`)),
  )
  nodes.set($('canvas', item), node)
  inView.observe($('canvas', item))
  $('ul', item).append(...node.children.map(rowOf))
  return item
}

const show = reporting(async (input, name) => {
  opening?.abort()
  opening = new AbortController()
  say(`Opening ${name}…`)
  const { signal } = opening
  const doc = await open(await input, { signal })
  inView.disconnect()
  current?.closing.abort()
  current?.doc.close()
  current = { doc, name, closing: new AbortController() }
  $('#title').textContent = name
  $('#facts').textContent = `${doc.width} × ${doc.height} · ${doc.colorMode.toUpperCase()} · ${doc.depth} bits`
  $('#save').disabled = false
  // The picture goes to a worker before the rows' small ones do.
  const drawn = draw()
  $('#layers').replaceChildren(...doc.children.map(rowOf))
  await drawn
})

$('#file').addEventListener('change', ({ target }) => {
  const [file] = target.files
  if (file) show(file, file.name)
  target.value = ''
})
$('#sample').addEventListener('click', () => show(fetch('../../fixtures/poster.psd'), 'poster.psd'))
$('#save').addEventListener(
  'click',
  reporting(async () => {
    const { doc, name } = current
    download(await doc.toBuffer(), `${name.replace(/\.ps[db]$/i, '')}-edited.${doc.format}`)
  }),
)
for (const type of ['dragover', 'dragleave', 'drop']) {
  addEventListener(type, (event) => {
    event.preventDefault()
    document.body.classList.toggle('dragging', type === 'dragover')
    const [file] = type === 'drop' ? event.dataTransfer.files : []
    if (file) show(file, file.name)
  })
}
