// What the tests of text and smart objects share.
import { createRequire } from 'node:module'

const { resolve } = createRequire(import.meta.url)

export const ARIMO = resolve('@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf')
const ARIMO_BOLD = resolve('@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf')
export const DEJAVU = resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf')
export const TEMPLATE = new URL('../../fixtures/template.psd', import.meta.url)

/** The same fonts on every machine. */
export const FONTS = {
  fonts: [ARIMO, ARIMO_BOLD, DEJAVU],
  systemFonts: false,
  substitutes: { ArialMT: 'Arimo-Regular', 'Arial-BoldMT': 'Arimo-Bold' },
}

export const edges = ({ left, top, right, bottom }) => [left, top, right, bottom]

/** The area that a bitmap covers, in pixels. */
export const coverage = ({ data }) => data.reduce((sum, level, index) => (index % 4 === 3 ? sum + level : sum), 0) / 255
