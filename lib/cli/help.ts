// The text of --help.

const INPUTS = `An INPUT is a file, a folder to search for .psd and .psb files, or - for a document on standard input.`

const SHARED = `      --files-from FILE   also take the paths in FILE, one a line or NUL-separated; - is standard input
      --max-memory MB     the most that reading or drawing one picture may hold
      --max-pixels N      the most pixels in a canvas or a layer`

const BATCH = `  -j, --jobs N            pictures made at once (default: the number of cores, up to 4)
      --json              print one line of JSON for each input
  -q, --quiet             print only errors
${SHARED}`

const STATUS = `Exit status: 0 if every input was done, 1 if any failed or none was found, 2 for wrong usage.`

export const HELP = {
  overview: `Usage: psd-napi COMMAND INPUT... [options]

Commands:
  thumbnail   make small images of PSD and PSB files
  export      write documents, or their layers, assets, artboards, comps or slices, as images
  fill        fill a template from each row of a CSV or JSON file
  info        print a document's tree of layers

Examples:
  psd-napi thumbnail upload.psd -o out.webp
  psd-napi thumbnail designs/ -o thumbnails/ --width 256
  psd-napi export site.psd -o assets/ --artboards
  psd-napi fill card.psd --data people.csv -o cards/
  psd-napi info site.psd

Run psd-napi COMMAND --help for a command's options, or psd-napi --version.`,

  thumbnail: `Usage: psd-napi thumbnail INPUT... [-o OUTPUT] [options]

${INPUTS}

Options:
  -o, --output OUTPUT     a folder (default: the current one), or for one input an image file or - for standard output
  -w, --width N           the box to fit in (default: 512 by 512)
      --height N
      --fit FIT           inside (default), outside, contain, cover or fill
  -f, --format FORMAT     webp, jpeg, png or avif (default: OUTPUT's extension, or else webp)
      --quality N         from 1 to 100
      --background COLOR  a CSS colour to put behind transparent parts
      --source SOURCE     auto (default), composite, layers or embedded
${BATCH}

Examples:
  psd-napi thumbnail upload.psd -o out.webp
  psd-napi thumbnail designs/ extra.psb -o thumbnails/ --width 256 --format jpeg
  cat upload.psd | psd-napi thumbnail - -o - > out.webp
  find . -name '*.psd' -mtime -1 | psd-napi thumbnail --files-from - -o new/ --json

${STATUS}`,

  export: `Usage: psd-napi export INPUT... -o OUTPUT [options]

Writes the whole document, or else the parts that are asked for, and a manifest.json that lists them.
${INPUTS}

Parts:
      --layers            every layer, hidden ones too, with its mask and effects
      --groups            every group that is no artboard
      --assets            the files that names ask for, such as "200% icon@2x.png, icon.svg"
      --artboards         every artboard
      --comps             the document under each layer comp
      --slices            every slice
      --no-auto-slices    but not those that Photoshop adds to fill the gaps
      --path PATH         the layers or groups at PATH, such as Header/Logo; may be repeated
      --document          the whole document as well

Options:
  -o, --output OUTPUT     a folder, in which each of several inputs gets its own; or an image file for one picture
  -w, --width N           shrink each picture to fit
      --height N
      --scale 1,2,3       draw each picture at these factors, as NAME.png, NAME@2x.png and so on
      --trim              crop away clear margins
  -f, --format FORMAT     png (default), webp, jpeg, avif, gif, tiff or svg
      --color COLOR       srgb (default), or document to keep its own mode, numbers and profile
      --animated          the frame animation, as gif (default) or webp
      --fonts PATH        a font file or folder, for text that is enlarged or in SVG; may be repeated
      --fallback FONT     the font to use for one that is missing; may be repeated
      --quality N         from 1 to 100
      --background COLOR  a CSS colour to put behind transparent parts
${BATCH}

Examples:
  psd-napi export poster.psd -o flat.png
  psd-napi export site.psd -o assets/ --artboards --slices --format webp
  psd-napi export site.psd -o assets/ --path Header/Logo --path Footer
  psd-napi export icons.psd -o icons/ --groups --scale 1,2,3
  psd-napi export flyer.psd -o print.tif --color document
  psd-napi export designs/ -o layers/ --layers --json

${STATUS}`,

  fill: `Usage: psd-napi fill TEMPLATE --data FILE [-o FOLDER] [options]

Each column or key is a layer's name or path, and may lead on into a smart object, as in Mug/Title. A text layer takes
its cell as it is. A smart object takes a picture's path, counted from FILE's folder. Any other layer takes true or false.

Options:
      --data FILE         CSV or JSON; - is standard input
  -o, --output FOLDER     where 001.png, 002.png and so on go (default: the current folder)
      --name COLUMN       put this column's cell after the number in each file's name
      --ignore COLUMN     leave out a column that is no layer; may be repeated
  -f, --format FORMAT     png (default), jpeg, webp, avif, gif, tiff, svg, psd or psb
  -w, --width N           the box to fit in (default: the template's size)
      --height N
      --quality N         from 1 to 100
      --background COLOR  a CSS colour to put behind transparent parts
      --fonts PATH        a font file, or a folder of them; may be repeated
      --fallback FONT     the font to use where one is missing; may be repeated
      --shrink            make type smaller until it fits its box or the canvas
      --fit FIT           how pictures meet their frames: contain (default), cover or fill
      --displacement-map FILE
                          the map for Displace filters that have none embedded
${BATCH.replace(/^.*--files-from.*\n/m, '').replace('each input', 'each row')}

Examples:
  psd-napi fill card.psd --data people.csv -o cards/ --fonts fonts/ --name Name
  psd-napi fill mug.psd --data orders.json -o previews/ --format webp --width 800 --fit cover

Exit status: 0 if every row was done, 1 if any failed, 2 for wrong usage.`,

  info: `Usage: psd-napi info INPUT... [options]

${INPUTS}

Options:
      --json              print the document's toJSON(), on one line for each input
${SHARED}

Examples:
  psd-napi info site.psd
  psd-napi info site.psd --json | jq .fonts

${STATUS}`,
}
