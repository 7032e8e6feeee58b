// A frame carries whatever changes with it, for the browser to put in place: as messages of their own,
// palettes, overlay and ranges would each be drawn for a moment with the wrong image.
const palettesOf = new WeakMap()

// A plain look-up is several times faster than Bokeh's colour mappers.
function coloured(indices, palette) {
  const pixels = new palette.constructor(indices.length, indices.shape)
  for (let at = 0; at < pixels.length; at++) pixels[at] = palette[indices[at]]
  return pixels
}

export default function ({ across, up, colours, overlay }, source) {
  const { x, y, dw, dh, reframe: [reframe], ...sent } = source.data
  const set = (model, values) => model.setv(values, { sync: false })
  if (sent.palettes[0]) palettesOf.set(source, sent.palettes[0])
  const palettes = palettesOf.get(source)
  const draw = (layer, [indices], palette) => {
    if (indices && palette) set(layer, { data: { image: [coloured(indices, palette)], x, y, dw, dh } })
  }
  draw(colours, sent.image, palettes?.[0])
  draw(overlay, sent.overlay, palettes?.[1])
  if (reframe) {
    set(across, { start: x[0], end: x[0] + dw[0] })
    set(up, { start: y[0], end: y[0] + dh[0] })
  }
}
