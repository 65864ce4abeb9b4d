// Typed values, written by ag-psd and read by us, then written by us and read by ag-psd.
import { writePsdBuffer } from 'ag-psd'
import test from 'ava'
import { create, open } from 'psd-napi'
import { compareWithAgPsd } from '../../conformance/ag-psd-compare.mjs'
import { readWithAgPsd } from '../../conformance/ag-psd-values.mjs'

const SIZE = { width: 64, height: 32 }
const HUES = ['reds', 'yellows', 'greens', 'cyans', 'blues', 'magentas']
const px = (value) => ({ units: 'Pixels', value })
const time = (numerator) => ({ numerator, denominator: 10 })
const byName = (names, make) => Object.fromEntries(names.map((name, index) => [name, make(index)]))
const [red, teal] = [
  { r: 255, g: 0, b: 0 },
  { r: 0, g: 128, b: 128 },
]

const curve = {
  name: 'Cone',
  curve: [
    { x: 0, y: 0 },
    { x: 128, y: 255, curved: false },
    { x: 255, y: 0 },
  ],
}
const stops = {
  name: 'Dusk',
  smoothness: 0.5,
  colorStops: [
    { color: red, location: 0, midpoint: 0.5 },
    { color: teal, location: 0.75, midpoint: 0.3 },
  ],
  opacityStops: [
    { opacity: 1, location: 0, midpoint: 0.5 },
    { opacity: 0.2, location: 1, midpoint: 0.6 },
  ],
}
const noise = {
  roughness: 0.25,
  colorModel: 'lab',
  restrictColors: true,
  addTransparency: true,
  min: [0.25, 0, 0.5, 0],
  max: [1, 0.75, 0.5, 1],
}
const noisy = { name: 'Static', ...noise, randomSeed: 1234567 }
const geometry = { angle: 30, scale: 1.5, reverse: true, dither: true, align: false, offset: { x: 0.1, y: -0.2 } }
const tiles = { name: 'Dots', id: 'dots-1' }
const look = { enabled: true, blendMode: 'linear burn', opacity: 0.4 }
const fade = { ...look, color: teal, size: px(7), antialiased: true, contour: curve }
const shadow = { ...fade, useGlobalLight: false, angle: -45, distance: px(9), choke: px(25) }
const glow = { ...fade, technique: 'precise', choke: px(10), noise: 0.2, jitter: 0.3, range: 0.7 }
const outline = { ...look, size: px(4), position: 'inside', overprint: true }

/** For each effect: what ag-psd is given, and some of what that must come to. */
const EFFECTS = {
  dropShadow: [
    {
      dropShadow: [
        { ...shadow, layerConceals: false },
        { ...shadow, distance: px(2) },
      ],
    },
    [{ distance: 9, spread: 0.25, angle: -45, blendMode: 'linear-burn', knockedOut: false }, { distance: 2 }],
  ],
  innerShadow: [{ innerShadow: [shadow] }, [{ size: 7, opacity: 0.4, color: teal }]],
  outerGlow: [
    { outerGlow: { ...glow, color: { r: 255, g: 255, b: 255 }, gradient: { type: 'solid', ...stops } } },
    [{ ramp: { name: 'Dusk' }, range: 0.7 }],
  ],
  innerGlow: [{ innerGlow: { ...glow, source: 'center' } }, [{ source: 'center', technique: 'precise', jitter: 0.3 }]],
  bevel: [
    {
      bevel: {
        enabled: true,
        style: 'pillow emboss',
        technique: 'chisel soft',
        direction: 'down',
        strength: 2.5,
        size: px(6),
        soften: px(2),
        angle: 10,
        altitude: 50,
        highlightColor: red,
        shadowColor: teal,
        highlightOpacity: 0.1,
        shadowOpacity: 0.9,
        highlightBlendMode: 'overlay',
        shadowBlendMode: 'darken',
        contour: curve,
        useShape: true,
        shapeContour: curve,
        range: 0.8,
        antialiased: true,
      },
    },
    [{ style: 'pillow-emboss', technique: 'chisel-soft', depth: 2.5, contourRange: 0.8, antiAliasContour: true }],
  ],
  satin: [
    { satin: { ...fade, invert: false, angle: 70, distance: px(3) } },
    [{ invert: false, distance: 3, contour: { name: 'Cone' } }],
  ],
  colorOverlay: [
    {
      solidFill: [
        { ...look, color: red },
        { ...look, color: teal, enabled: false },
      ],
    },
    [{ color: red }, { enabled: false }],
  ],
  gradientOverlay: [
    { gradientOverlay: [{ ...look, ...geometry, type: 'diamond', gradient: { type: 'noise', ...noisy } }] },
    [{ gradient: { style: 'diamond', aligned: false, ramp: { kind: 'noise', noise: { ...noise, seed: 1234567 } } } }],
  ],
  patternOverlay: [
    { patternOverlay: { ...look, pattern: tiles, scale: 2, phase: { x: 3, y: 4 }, align: false } },
    [{ pattern: { pattern: tiles, scale: 2, phase: { x: 3, y: 4 } } }],
  ],
  stroke: [
    {
      stroke: [
        { ...outline, fillType: 'color', color: red },
        { ...outline, fillType: 'gradient', gradient: { type: 'solid', ...stops, ...geometry, style: 'radial' } },
        { ...outline, fillType: 'pattern', pattern: { ...tiles, scale: 0.5 } },
      ],
    },
    [
      { position: 'inside', size: 4, fill: { color: red } },
      { fill: { style: 'radial' } },
      { fill: { pattern: tiles } },
    ],
  ],
}

const levels = (shadowInput) => ({
  shadowInput,
  highlightInput: 240,
  shadowOutput: 5,
  highlightOutput: 250,
  midtoneInput: 1.25,
})
const bend = (output) => [
  { input: 0, output },
  { input: 255, output: 200 },
]
const tone = (cyanRed) => ({ cyanRed, magentaGreen: -20, yellowBlue: 30 })
const row = (constant) => ({ red: 80, green: -30, blue: 50, constant })
const table = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((entry) => [entry / 8, 1 - entry / 8, 0.5])
const cube = `LUT_3D_SIZE 2\n${table.map((level, at) => level + (at % 3 === 2 ? '\n' : ' ')).join('')}`

const ADJUSTMENTS = [
  [
    { type: 'brightness/contrast', brightness: 40, contrast: -15, useLegacy: false },
    { kind: 'brightness-contrast', brightness: 40, contrast: -15, legacy: false },
  ],
  [
    { type: 'levels', channels: [10, 20, 30, 40].map(levels) },
    { kind: 'levels', master: { inputBlack: 10, inputWhite: 240, gamma: 1.25 } },
  ],
  [
    { type: 'curves', channels: [10, 20, 30, 40].map(bend) },
    { kind: 'curves', master: bend(10) },
  ],
  [
    { type: 'exposure', exposure: 1.5, offset: -0.25, gamma: 2 },
    { kind: 'exposure', exposure: 1.5, offset: -0.25, gamma: 2 },
  ],
  [
    { type: 'vibrance', vibrance: 30, saturation: -10 },
    { kind: 'vibrance', vibrance: 30, saturation: -10 },
  ],
  [
    {
      type: 'hue/saturation',
      colorize: true,
      colorization: { hue: 254, saturation: 40, lightness: -5 },
      master: { hue: -30, saturation: 10, lightness: 20 },
      ...byName(HUES, (at) => ({
        a: at * 50,
        b: at * 50 + 10,
        c: at * 50 + 20,
        d: at * 50 + 30,
        hue: at,
        saturation: 2,
        lightness: 3,
      })),
    },
    { kind: 'hue-saturation', colorize: true, colorization: { hue: 254 }, master: { hue: -30 } },
  ],
  [
    { type: 'color balance', shadows: tone(1), midtones: tone(2), highlights: tone(3), preserveLuminosity: true },
    { kind: 'color-balance', midtones: [2, -20, 30] },
  ],
  [
    { type: 'black & white', ...byName(HUES, (at) => at * 30 - 40), useTint: true, tintColor: teal },
    { kind: 'black-and-white', reds: -40, magentas: 110, tint: teal },
  ],
  [
    { type: 'photo filter', color: red, density: 0.35, preserveLuminosity: false },
    { kind: 'photo-filter', density: 35, preserveLuminosity: false },
  ],
  [
    { type: 'channel mixer', monochrome: false, red: row(1), green: row(2), blue: row(3) },
    { kind: 'channel-mixer', rows: [{ weights: [80, -30, 50, 0], constant: 1 }] },
  ],
  [
    {
      type: 'color lookup',
      lookupType: '3dlut',
      name: 'Warm',
      dither: false,
      lutFormat: 'cube',
      lut3DFileData: Buffer.from(cube),
    },
    { kind: 'color-lookup', name: 'Warm', size: 2, table },
  ],
  [{ type: 'invert' }, { kind: 'invert' }],
  [
    { type: 'posterize', levels: 6 },
    { kind: 'posterize', levels: 6 },
  ],
  [
    { type: 'threshold', level: 99 },
    { kind: 'threshold', level: 99 },
  ],
  [
    { type: 'gradient map', gradientType: 'solid', ...stops, reverse: true, method: 'perceptual' },
    { kind: 'gradient-map', reverse: true, interpolation: 'perceptual', ramp: { smoothness: 0.5 } },
  ],
  [
    { type: 'gradient map', gradientType: 'noise', ...stops, ...noisy },
    { kind: 'gradient-map', ramp: { kind: 'noise', noise: { ...noise, seed: 1234567 } } },
  ],
  [
    {
      type: 'selective color',
      mode: 'absolute',
      ...byName([...HUES, 'whites', 'neutrals', 'blacks'], (c) => ({ c, m: -20, y: 30, k: 40 })),
    },
    { kind: 'selective-color', absolute: true, blacks: [8, -20, 30, 40] },
  ],
]

const FILLS = {
  'an RGB': [
    { type: 'color', color: teal },
    { kind: 'solid', color: teal },
  ],
  'a CMYK': [
    { type: 'color', color: { c: 255, m: 0, y: 0, k: 0 } },
    { kind: 'solid', color: { cmyk: [1, 0, 0, 0] } },
  ],
  'a gradient': [
    { type: 'solid', ...stops, ...geometry, style: 'angle' },
    { kind: 'gradient', style: 'angle', scale: 1.5, ramp: { noise: undefined } },
  ],
  'a noise': [
    { type: 'noise', ...noisy, style: 'linear' },
    { kind: 'gradient', ramp: { noise: { ...noise, seed: 1234567 } } },
  ],
  'a pattern': [
    { type: 'pattern', ...tiles, phase: { x: 1, y: 2 } },
    { kind: 'pattern', pattern: tiles, phase: { x: 1, y: 2 } },
  ],
}

const knot = (x, y) => ({ linked: true, points: [x - 1, y, x, y, x + 1, y] })
const paths = [
  { open: false, operation: 'combine', fillRule: 'non-zero', knots: [knot(8, 4), knot(40, 4), knot(16, 24)] },
  { open: true, operation: 'subtract', fillRule: 'even-odd', knots: [knot(-4, 8), knot(20, 16)] },
]

/** Asserts that both libraries find `part` in a file, and agree on all that is in it. */
async function agreed(t, bytes, part) {
  const document = await open(bytes, { strict: true })
  const found = await compareWithAgPsd(document, readWithAgPsd(bytes))
  t.true(found.some((one) => one.part === part))
  t.deepEqual(
    found.flatMap(({ differences }) => differences.map(({ path, ours, theirs }) => ({ path, ours, theirs }))),
    [],
  )
  return document
}

const fromAgPsd = (t, psd, part) => agreed(t, writePsdBuffer({ ...SIZE, ...psd }), part)
const save = (document) => document.toBuffer({ composite: false, thumbnail: false })

/** Reads ag-psd's layer, and has ag-psd read a new layer that is given the same values. */
const bothWays = test.macro(async (t, layer, part, expected) => {
  const [read] = (await fromAgPsd(t, { children: [layer] }, part)).layers
  t.like(read, { [part]: expected })

  const { effects, adjustment, fill, vectorMask, stroke } = read
  const document = create(SIZE)
  await document.addLayer({ effects, adjustment, fill, vectorMask, stroke })
  const [written] = (await agreed(t, await save(document), part)).layers
  t.deepEqual(written[part], read[part])
})

for (const [name, [effects, expected]] of Object.entries(EFFECTS)) {
  test(`the effect ${name}`, bothWays, { effects }, 'effects', { [name]: expected })
}

for (const [adjustment, expected] of ADJUSTMENTS) {
  const title = `the adjustment ${expected.kind} ${adjustment.gradientType ?? ''}`
  test(title.trim(), bothWays, { adjustment }, 'adjustment', expected)
}

for (const [name, [vectorFill, expected]] of Object.entries(FILLS)) {
  test(`${name} fill`, bothWays, { vectorFill }, 'fill', expected)
}

test('a vector mask', bothWays, { vectorMask: { paths, invert: true, notLink: true } }, 'vectorMask', {
  inverted: true,
  linked: false,
  subpaths: [
    {
      closed: true,
      fillRule: 'non-zero',
      knots: [{ before: { x: 7, y: 4 }, anchor: { x: 8, y: 4 }, after: { x: 9, y: 4 } }],
    },
    { closed: false, operation: 'subtract', knots: [{ anchor: { x: -4, y: 8 } }] },
  ],
})

const vectorStroke = {
  strokeEnabled: true,
  fillEnabled: false,
  lineWidth: { units: 'Points', value: 3 },
  resolution: 144,
  lineCapType: 'round',
  lineJoinType: 'bevel',
  lineAlignment: 'outside',
  lineDashSet: [4, 2].map((value) => ({ units: 'None', value })),
  opacity: 0.5,
  content: { type: 'color', color: red },
}
const shape = { vectorFill: { type: 'color', color: teal }, vectorMask: { paths } }

test("a shape's stroke", bothWays, { ...shape, vectorStroke }, 'stroke', {
  width: 6,
  cap: 'round',
  alignment: 'outside',
  dashes: [4, 2],
})

test('a colorizing hue is stored from -180 to 180, as Photoshop does', async (t) => {
  const layer = await create(SIZE).addLayer({ adjustment: { kind: 'hue-saturation', colorization: { hue: 254 } } })
  t.is(layer.block('hue2').data.readInt16BE(4), -106)
  t.is(layer.adjustment.colorization.hue, 254)
})

test("a bevel's texture is stored under Photoshop's keys, and can be taken away", async (t) => {
  const texture = { pattern: tiles, scale: 2, depth: -1.5, invert: true, aligned: false, phase: { x: 3, y: 4 } }
  const layer = await create(SIZE).addLayer({ effects: { bevel: [{ useTexture: true, texture }] } })
  t.deepEqual(layer.effects.bevel[0].texture, texture)
  t.like(layer.block('lfx2').descriptor.ebbl, {
    InvT: true,
    Algn: false,
    textureDepth: { unit: '#Prc', value: -150 },
    Ptrn: { Idnt: 'dots-1' },
  })
  layer.effects = { bevel: [{}] }
  t.is(layer.effects.bevel[0].texture, undefined)
  t.false('textureDepth' in layer.block('lfx2').descriptor.ebbl)
})

test('a ramp keeps only the keys of its kind, and a bad setting changes nothing', async (t) => {
  const layer = await create(SIZE).addLayer({ fill: { kind: 'gradient', ramp: { kind: 'noise', noise: { seed: 5 } } } })
  const has = () => ['RndS', 'Clrs'].map((key) => key in layer.block('GdFl').descriptor.Grad)
  t.deepEqual(has(), [true, false])
  const fill = { kind: 'gradient', ramp: { kind: 'noise', noise: { roughness: 2 } } }
  t.throws(() => (layer.fill = fill), { instanceOf: RangeError, message: /roughness/ })
  t.like(layer.fill.ramp.noise, { seed: 5, roughness: 0.5 })
  layer.fill = { kind: 'gradient', ramp: { colorStops: [{ color: red }] } }
  t.deepEqual(has(), [false, true])
})

/** Reads ag-psd's document, and has ag-psd read it again after an edit and a save. */
const throughSave = test.macro(async (t, psd, part, read, expected) => {
  const document = await fromAgPsd(t, psd, part)
  t.like({ value: read(document) }, { value: expected })
  await document.addLayer({ name: 'Added', index: document.children.length })
  t.like({ value: read(await agreed(t, await save(document), part)) }, { value: expected })
})

const box = { left: 2, top: 4, right: 30, bottom: 20 }
const keyOriginShapeBoundingBox = byName(Object.keys(box), (at) => px(Object.values(box)[at]))
const [start, end] = [
  { x: 2, y: 4 },
  { x: 30, y: 20 },
]
const keyDescriptorList = [
  {
    keyOriginType: 4,
    keyOriginShapeBoundingBox,
    keyOriginLineStart: start,
    keyOriginLineEnd: end,
    keyOriginLineWeight: 3,
    keyOriginLineArrowEnd: true,
  },
  {
    keyOriginType: 10,
    keyOriginShapeBoundingBox,
    keyOriginPolySides: 5,
    keyOriginPolyStarRatio: 0.5,
    transform: [1, 0, 0, 1, 6, 7],
  },
]

test(
  'live shapes',
  throughSave,
  { children: [{ ...shape, vectorOrigination: { keyDescriptorList } }] },
  'liveShapes',
  (doc) => doc.layers[0].liveShapes,
  [
    { kind: 'line', bounds: box, line: { start, end, weight: 3, arrowAtStart: false, arrowAtEnd: true } },
    { kind: 'star', sides: 5, starRatio: 0.5, transform: [1, 0, 0, 1, 6, 7] },
  ],
)

const imageOf = (imageResources, ...children) => ({ imageResources, children: [{ name: 'One', id: 3 }, ...children] })

test(
  'saved paths',
  throughSave,
  imageOf({ savedPaths: [{ name: 'Cut', paths }], clippingPath: { name: 'Cut', flatness: 1 } }),
  'paths',
  (doc) => doc.paths,
  [{ name: 'Cut', isClippingPath: true, subpaths: [{ closed: true }, { closed: false }] }],
)

test(
  "a saved path's Unicode name",
  throughSave,
  imageOf({ savedPaths: [{ name: 'パス', paths }] }),
  'paths',
  (doc) => doc.paths,
  [{ name: 'パス' }],
)

const slice = {
  id: 2,
  groupId: 1,
  origin: 'layer',
  associatedLayerId: 3,
  name: 'Hero',
  type: 'image',
  bounds: box,
  url: 'hero.html',
  target: '_top',
  message: 'Go',
  altTag: 'A hero',
  cellTextIsHTML: true,
  cellText: '<b>Hi</b>',
  horizontalAlignment: 'default',
  verticalAlignment: 'default',
  backgroundColorType: 'color',
  backgroundColor: { ...teal, a: 255 },
}

test(
  'slices',
  throughSave,
  imageOf({ slices: [{ bounds: box, groupName: 'Page', slices: [slice] }] }),
  'slices',
  (doc) => doc.slices,
  [{ name: 'Hero', bounds: box, layerId: 3, alt: 'A hero', cellTextIsHtml: true, background: teal }],
)

const list = [
  { id: 5, name: 'Dark', comment: 'At night', capturedInfo: 1 },
  { id: 6, name: 'Moved', capturedInfo: 6 },
]

test(
  'layer comps',
  throughSave,
  imageOf({ layerComps: { list, lastApplied: 6 } }),
  'layerComps',
  (doc) => doc.layerComps,
  [
    { name: 'Dark', comment: 'At night', visibility: true, position: false },
    { name: 'Moved', visibility: false, position: true, appearance: true },
  ],
)

test('a comp that we apply is what ag-psd finds', async (t) => {
  const comps = {
    settings: [
      { compList: [5], enabled: false },
      { compList: [6], enabled: true },
    ],
  }
  const document = await fromAgPsd(t, imageOf({ layerComps: { list } }, { name: 'Two', comps }), 'layerComps')
  const saved = readWithAgPsd(await save(document.withComp('Dark')))
  t.true(saved.children[1].hidden)
  t.is(saved.imageResources.layerComps.lastApplied, 5)
})

const board = {
  name: 'Phone',
  children: [],
  artboard: { rect: box, presetName: 'Small', backgroundType: 4, color: teal },
}

test('artboards', throughSave, { children: [board] }, 'artboard', (doc) => doc.artboards[0].artboard, {
  bounds: box,
  preset: 'Small',
  background: teal,
})

const popupLocation = { left: 1, top: 2, right: 50, bottom: 30 }
const annotations = [
  {
    type: 'text',
    open: true,
    iconLocation: box,
    popupLocation,
    color: red,
    author: 'Studio',
    name: '',
    date: 'D:20240131120000',
    data: 'Too dark\n暗い',
  },
]

test('notes', throughSave, { annotations, ...imageOf({}) }, 'notes', (doc) => doc.notes, [
  { text: 'Too dark\n暗い', author: 'Studio', open: true, bounds: box, window: popupLocation, color: red },
])

const animations = {
  frames: [
    { id: 11, delay: 0.5 },
    { id: 12, delay: 2 },
  ],
  animations: [{ id: 0, frames: [12, 11], repeats: 3 }],
}
const animationFrames = [
  { frames: [11], enable: false },
  { frames: [12], enable: true, offset: { x: 5, y: -6 }, opacity: 0.5 },
]

test('frames', throughSave, imageOf({ animations }, { id: 4, animationFrames }), 'frames', (doc) => doc.animation, {
  repeats: 3,
  timeline: undefined,
  frames: [
    { id: 12, delay: 2, layers: [{ id: 4, visible: true, offset: { x: 5, y: -6 }, opacity: 0.5 }] },
    { id: 11, delay: 0.5, layers: [{ id: 4, visible: false }] },
  ],
})

const timelineInformation = {
  enabled: true,
  frameStep: time(1),
  frameRate: 10,
  time: time(0),
  duration: time(50),
  workInTime: time(5),
  workOutTime: time(40),
  repeats: 1,
  hasMotion: true,
  globalTracks: [],
}
const tracks = [
  { type: 'opacity', keys: [{ type: 'opacity', interpolation: 'hold', time: time(5), value: 0.25 }] },
  { type: 'sheetPosition', keys: [{ type: 'position', interpolation: 'linear', time: time(20), x: 7, y: 8 }] },
]
const timeline = {
  start: time(10),
  duration: time(30),
  inTime: time(0),
  outTime: time(30),
  autoScope: true,
  audioLevel: 0,
  tracks,
}

test(
  'a video timeline',
  throughSave,
  imageOf({ timelineInformation }, { id: 4, timeline }),
  'timeline',
  (doc) => doc.animation.timeline,
  {
    frameRate: 10,
    duration: 5,
    workArea: [0.5, 4],
    clips: [
      {
        id: 4,
        start: 1,
        outTime: 3,
        keyframes: [
          { time: 0.5, hold: true, opacity: 0.25 },
          { time: 2, hold: false, position: { x: 7, y: 8 } },
        ],
      },
    ],
  },
)
