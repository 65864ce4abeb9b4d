// Expected places are worked out from Arial's published advance widths, which Arimo shares.
import { copyFile, readFile, utimes } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import test from 'ava'
import { create, open } from 'psd-napi'
import { ARIMO, coverage, DEJAVU, edges, FONTS, TEMPLATE } from '../support/templates.mjs'
import { folderWith } from '../support/files.mjs'
import { agRead, near, pixel } from '../support/tools.mjs'

/** At 100 pixels to the em. */
const [H, SPACE, A, CAP_HEIGHT] = [72.217, 27.783, 66.699, 68.8]
const RED = { r: 255, g: 0, b: 0 }
const box = (right, bottom) => ({ left: 0, top: 0, right, bottom })

function typeset(text, options = {}, doc = create({ width: 400, height: 200 })) {
  const draft = typeof text === 'string' ? { value: text } : text
  const style = { fontSize: 100, ...draft.style }
  return doc.addTextLayer({ text: { antiAlias: 'smooth', ...draft, style }, ...FONTS, ...options })
}
const styled = (value, style) => typeset({ value, style })
const advance = ({ text: { bounds } }) => bounds.right - bounds.left
const samePixels = async (a, b) => Buffer.from((await a.pixels()).data).equals((await b.pixels()).data)

test('glyphs stand on the baseline, an advance apart', async (t) => {
  const [one, three] = [await typeset('H'), await typeset('HHH', { left: 30, top: 120 })]
  near(t, advance(three), 3 * H, 0.01)
  near(t, edges(three), [one.left + 30, 120 - CAP_HEIGHT, one.right + 30 + 2 * H, 120], 1)
  near(t, coverage(await three.pixels()), 3 * coverage(await one.pixels()), 3)
})

test('point text is aligned on its origin', async (t) => {
  for (const [justification, left] of [
    ['left', 0],
    ['center', -H],
    ['right', -2 * H],
  ]) {
    near(t, (await typeset({ value: 'HH', paragraphs: [{ justification }] })).text.bounds.left, left, 0.01)
  }
})

test('tracking, kerning and scale change the advance', async (t) => {
  near(t, advance(await styled('HH', { tracking: 200 })), 2 * H + 40, 0.01)
  near(t, advance(await styled('HH', { horizontalScale: 0.5 })), H, 0.01)
  near(t, advance(await styled('AV', { autoKerning: false })), 2 * A, 0.01)
  near(t, advance(await styled('AV', {})), 2 * A - 7.42, 0.01)
  near(t, advance(await typeset({ runs: [{ text: 'H' }, { text: 'H', kerning: -100 }] })), 2 * H - 10, 0.01)
  near(t, advance(await typeset('H\tH')), 3 * 36 + H, 0.01)
})

test('leading, paragraph spacing, vertical scale and baseline shift move glyphs up and down', async (t) => {
  t.is((await typeset('H\nH')).bottom, 120)
  t.is((await styled('H\nH\u0003H', { leading: 90 })).bottom, 180)
  t.is((await typeset({ value: 'H\nH', paragraphs: [{ spaceAfter: 7 }, { spaceBefore: 5 }] })).bottom, 132)
  t.is((await styled('H', { baselineShift: 15 })).bottom, -15)
  near(t, (await styled('H', { verticalScale: 2 })).top, -2 * CAP_HEIGHT, 1)
  near(
    t,
    edges(await styled('H', { script: 'superscript' })).filter((_, side) => side % 2),
    [-33.3 - 0.583 * CAP_HEIGHT, -33.3],
    1,
  )
})

test('capitals are the glyphs of capitals', async (t) => {
  t.true(await samePixels(await styled('straße', { caps: 'all' }), await typeset('STRASSE')))
  near(t, advance(await styled('Hh', { caps: 'small' })), 1.7 * H, 0.01)
})

test('a ligature is the glyph of its own character', async (t) => {
  const [joined, apart, own] = await Promise.all([
    styled('fi', { font: 'DejaVuSans' }),
    styled('fi', { font: 'DejaVuSans', ligatures: false }),
    styled('\ufb01', { font: 'DejaVuSans' }),
  ])
  t.true(await samePixels(joined, own))
  t.false(await samePixels(apart, own))
})

test('faux bold thickens and faux italic leans', async (t) => {
  const [plain, bold, italic] = await Promise.all(
    [{}, { fauxBold: true }, { fauxItalic: true }].map((style) => styled('I', style)),
  )
  const stem = coverage(await plain.pixels()) / CAP_HEIGHT
  near(t, coverage(await bold.pixels()), (stem + 3) * (CAP_HEIGHT + 3), 3)
  // An upright stem is a whole number of samples wide, of which a pixel has 17.
  near(t, coverage(await italic.pixels()), stem * CAP_HEIGHT, CAP_HEIGHT / 17)
  near(t, italic.right - plain.right, 0.2 * CAP_HEIGHT, 1)
})

test('underline and strike run unbroken, through spaces too', async (t) => {
  for (const [style, isPlaced] of [
    [{ underline: true }, (y) => y > 0],
    [{ strikethrough: true }, (y) => y < -15 && y > -45],
  ]) {
    const pixels = await (await styled('H H', style)).pixels()
    const rows = Array.from({ length: pixels.height }, (_, row) => pixels.top + row)
    const full = rows.filter((y) => Array.from({ length: 172 }).every((_, x) => pixel(pixels, x, y)[3] === 255))
    t.true(full.length >= 3 && full.every(isPlaced))
  }
})

test('each run has its colour', async (t) => {
  const pixels = await (
    await typeset({
      runs: [
        { text: 'I', color: RED },
        { text: 'I', color: { b: 255, alpha: 0.4 } },
      ],
    })
  ).pixels()
  t.deepEqual(
    [pixel(pixels, 14, -30), pixel(pixels, 42, -30)],
    [
      [255, 0, 0, 255],
      [0, 0, 255, 102],
    ],
  )
})

test('without anti-aliasing a pixel is on or off', async (t) => {
  const { data } = await (await typeset({ value: 'O', antiAlias: 'none' })).channel(-1)
  t.deepEqual(new Set(data), new Set([0, 255]))
})

test("the layer's transform turns and scales the glyphs", async (t) => {
  const [plain, turned] = [await typeset('HH'), await typeset({ value: 'HH', transform: [0, 2, -2, 0, 50, 10] })]
  near(t, edges(turned), [50, 10 + 2 * plain.left, 50 + 2 * CAP_HEIGHT, 10 + 2 * plain.right], 2)
  t.is(turned.text.runs[0].renderedSize, 200)
})

test('box text wraps at spaces, and cuts a word that is too long', async (t) => {
  const lines = async (value, width) =>
    Math.round(((await typeset({ value, box: box(width, 900) })).height - CAP_HEIGHT) / 120) + 1
  t.is(await lines('HH HH HH', 4 * H + SPACE + 1), 2)
  t.is(await lines('HH HH HH', 4 * H + SPACE - 1), 3)
  t.is(await lines('HHHHH', 2 * H + 1), 3)
})

test('words are hyphenated where the paragraph or a soft hyphen says', async (t) => {
  const set = (value, hyphenate) => typeset({ value, box: box(480, 400), paragraphs: [{ hyphenate }] })
  const byHand = await set('a won-\nderful', false)
  const short = (value, hyphenate) => typeset({ value, box: box(400, 400), paragraphs: [{ hyphenate }] })
  t.true(await samePixels(await short('a wonderful', true), byHand))
  t.true(await samePixels(await set('a won\u00adderful', false), byHand))
  t.true(await samePixels(await set('a wonderful', false), await set('a\nwonderful', false)))
})

test('each justification places the last line in its own way', async (t) => {
  const { left: bearing } = await typeset('H')
  const starts = { left: 0, right: 300 - H, center: (300 - H) / 2 }
  const inkFrom = (pixels, y) => Array.from({ length: 300 }, (_, x) => x).filter((x) => pixel(pixels, x, y)[3] > 0)
  for (const [side, start] of Object.entries(starts)) {
    for (const justification of [side, `justify-${side}`]) {
      const pixels = await (
        await typeset({ value: 'H H H H', box: box(300, 300), paragraphs: [{ justification }] })
      ).pixels()
      const [first, last] = [inkFrom(pixels, 20), inkFrom(pixels, 140)]
      near(t, last[0], start + bearing, 1.5)
      near(t, first.at(-1) - first[0] + 2 * bearing, justification === side ? 3 * H + 2 * SPACE : 300, 3)
    }
  }
  const all = await typeset({ value: 'H H', box: box(300, 300), paragraphs: [{ justification: 'justify-all' }] })
  near(t, all.right, 300 - bearing, 1.5)
})

test('indents move the edges of lines', async (t) => {
  const set = (paragraph) => typeset({ value: 'H', box: box(300, 200), paragraphs: [paragraph] })
  t.is((await set({ startIndent: 20, firstLineIndent: 15 })).left - (await set({})).left, 35)
  t.is(
    (await set({ justification: 'right', endIndent: 25 })).right - (await set({ justification: 'right' })).right,
    -25,
  )
})

test('lines that overflow are left out, unless the type may shrink', async (t) => {
  const layer = await typeset({ value: 'H', box: box(300, 100) })
  const result = await layer.setText('HHH HHH', FONTS)
  t.like(result, { scale: 1, overflows: true })
  t.regex(result.warnings.join(), /overflows its box/)
  t.true(layer.bottom <= 100)

  const shrunk = await layer.setText('HHH HHH', { ...FONTS, shrinkToFit: true })
  t.like(shrunk, { overflows: false, warnings: [] })
  near(t, shrunk.scale, 300 / (6 * H + SPACE), 0.005)
  near(t, agRead(await layer.root.toBuffer()).children[0].text.style.fontSize, 100 * shrunk.scale, 1e-4)
  t.like(await layer.setText('H '.repeat(200), { ...FONTS, shrinkToFit: { minScale: 0.5 } }), {
    scale: 0.5,
    overflows: true,
  })
})

test('right-to-left text is reordered and joined', async (t) => {
  const set = (value) => styled(value, { font: 'DejaVuSans' })
  // U+202D makes the characters after it run from the left as they stand.
  t.true(await samePixels(await set('אבג 12'), await set('\u202d12 גבא')))
  t.true(await samePixels(await set('ببب'), await set('\ufe91\ufe92\ufe90')))
})

test('vertical text runs down, in columns from the right', async (t) => {
  const set = (value, style) => typeset({ value, orientation: 'vertical', style })
  const [flat, turned, upright] = [await typeset('HH'), await set('HH'), await set('HH', { upright: true })]
  near(t, edges(turned), [-CAP_HEIGHT / 2, flat.left, CAP_HEIGHT / 2, flat.right], 1)
  near(
    t,
    [upright.top, upright.bottom, upright.left + upright.right],
    [50 - CAP_HEIGHT / 2, 150 + CAP_HEIGHT / 2, 0],
    1,
  )
  t.is((await set('H\nH')).left, turned.left - 120)
})

test('ideographs break anywhere, but not before a full stop', async (t) => {
  // No test font has them, so each is drawn as the same missing glyph.
  const one = advance(await typeset('日'))
  const set = (value) => typeset({ value, box: box(3.5 * one, 400) })
  t.true(await samePixels(await set('日本語日本'), await set('日本語\n日本')))
  t.true(await samePixels(await set('日本語。日'), await set('日本\n語。日')))
})

test('an arc of 100 is half a circle, and every preset bends', async (t) => {
  const value = 'HHHHHHHHHH'
  const arc = await typeset({ value, warp: { style: 'arc', bend: 100 } })
  const { bottom, right } = arc.text.bounds
  near(t, arc.top, bottom - (right / 2 + bottom + CAP_HEIGHT), 1.5)
  const flat = await typeset(value)
  const styles =
    'arc-lower arc-upper arch bulge shell-lower shell-upper flag wave fish rise fisheye inflate squeeze twist'
  for (const style of styles.split(' ')) {
    t.false(await samePixels(await typeset({ value, warp: { style, bend: 40 } }), flat), style)
    near(t, edges(await typeset({ value, warp: { style, bend: 0.001 } })), edges(flat), 1)
  }
})

for (const [colorMode, depth, color, samples] of [
  ['rgb', 16, RED, [65_535, 0, 0]],
  ['rgb', 32, { r: 128, g: 0, b: 255 }, [128 / 255, 0, 1]],
  ['grayscale', 8, { gray: 0.4 }, [102]],
  ['cmyk', 8, { cmyk: [0, 1, 0.2, 0] }, [255, 0, 204, 255]],
  ['cmyk', 16, { cmyk: [0, 0, 0, 1] }, [65_535, 65_535, 65_535, 0]],
]) {
  test(`text is drawn in ${colorMode} at ${depth} bits`, async (t) => {
    const doc = create({ width: 40, height: 80, colorMode, depth })
    await typeset({ value: 'I', style: { color } }, { top: 75 }, doc)
    const [layer] = (await open(await doc.toBuffer())).layers
    const planes = await Promise.all(samples.map((_, id) => layer.channel(id)))
    near(
      t,
      planes.map(({ data, width }) => data[30 * width + 5]),
      samples,
      0.001,
    )
  })
}

test('fonts come from files, folders and buffers alike', async (t) => {
  const expected = await typeset('Hg')
  for (const fonts of [dirname(dirname(ARIMO)), [await readFile(DEJAVU), await readFile(ARIMO)]]) {
    t.true(await samePixels(await typeset('Hg', { fonts }), expected))
  }
})

test('a font file that is replaced is read again', async (t) => {
  const folder = folderWith()
  await copyFile(ARIMO, join(folder, 'font.ttf'))
  await typeset('H', { fonts: folder })
  await copyFile(DEJAVU, join(folder, 'font.ttf'))
  await t.throwsAsync(typeset('H', { fonts: folder }), { code: 'ERR_PSD_NOT_FOUND' })
})

test('a folder of fonts that has long been as it is shows the fonts that come and change', async (t) => {
  const folder = folderWith({ 'font.ttf': await readFile(DEJAVU) })
  const age = (...names) => Promise.all(names.map((name) => utimes(join(folder, name), 1e9, 1e9)))
  const isFound = () => typeset('H', { fonts: folder }).then(Boolean, () => false)
  await age('.', 'font.ttf')
  t.false(await isFound())
  await copyFile(ARIMO, join(folder, 'new.ttf'))
  t.true(await isFound())
  await age('.', 'new.ttf')
  t.true(await isFound())
  await copyFile(DEJAVU, join(folder, 'new.ttf'))
  t.false(await isFound())
})

test('a missing font is named and changes nothing, unless there is a fallback', async (t) => {
  const bytes = await readFile(TEMPLATE)
  const doc = await open(bytes)
  const [layer] = doc.childrenAtPath('Headline')
  const options = { fonts: DEJAVU, systemFonts: false }
  await t.throwsAsync(layer.setText('x', options), { code: 'ERR_PSD_NOT_FOUND', message: /'Arial-BoldMT'/ })
  await t.throwsAsync(layer.setText('x', { fonts: join(dirname(ARIMO), 'none.ttf') }), { code: 'ENOENT' })
  await t.throwsAsync(layer.setText('x', { fonts: Buffer.from('not a font') }), { code: 'ERR_PSD_UNSUPPORTED' })
  t.true(bytes.equals(await doc.toBuffer()))
  const { warnings } = await layer.setText('x', { ...options, fallback: ['Nowhere', 'DejaVuSans'] })
  t.regex(warnings.join(), /'Arial-BoldMT' is not found, so 'DejaVuSans' stands in/)
  t.is(layer.text.runs[0].font, 'Arial-BoldMT')
})

test('a character that the font lacks comes from a fallback, or is named', async (t) => {
  t.true(await samePixels(await typeset('☃', { fallback: 'DejaVuSans' }), await styled('☃', { font: 'DejaVuSans' })))
  t.regex((await typeset('☃')).root.warnings.join(), /no font has a glyph for '☃'/)
})

test('a font that is cut short draws or gives a coded error', async (t) => {
  const font = await readFile(ARIMO)
  for (const length of [4, 20, 300, 5000, font.length >> 1, font.length - 99]) {
    const outcome = await typeset('Hg', { fonts: font.subarray(0, length) }).then(
      () => 'drawn',
      ({ code }) => code,
    )
    t.regex(outcome, /drawn|ERR_PSD_(TRUNCATED|CORRUPT|NOT_FOUND)/)
  }
})

test('fonts and glyphs count against the limits', async (t) => {
  const limited = async (limits) => (await open(TEMPLATE, { limits })).childrenAtPath('Price')[0]
  const style = { font: 'DejaVuSans' }
  const small = await limited({ memory: 700_000 })
  await t.throwsAsync(small.setText({ style }, FONTS), { code: 'ERR_PSD_LIMIT', message: /font/ })
  const narrow = await limited({ pixels: 600_000 })
  await t.throwsAsync(narrow.setText({ style: { fontSize: 2000 } }, FONTS), { code: 'ERR_PSD_LIMIT' })
})
