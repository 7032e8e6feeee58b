const record = JSON.parse(document.getElementById("record").textContent)
const { width, height } = record.mesh
const darkness = matchMedia("(prefers-color-scheme: dark)")
const UNOWNED = 3 // The swatch before those of the parts.

const blob = (number) => new Blob([Uint8Array.from(atob(record.blobs[number]), (letter) => letter.charCodeAt(0))])
const rgb = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))
const mixed = (first, second, share) => first.map((channel, at) => channel + share * (second[at] - channel))
const swatchesOf = (theme) => [theme.paper, theme.text, record.accent, theme.unowned, ...record.parts]

async function array(number, Kind = Uint8Array) {
  if (number == null) return null
  const stream = blob(number).stream().pipeThrough(new DecompressionStream("deflate"))
  return new Kind(await new Response(stream).arrayBuffer())
}

// A table is stored column by column.
async function rows(number, columns) {
  const values = await array(number, Int16Array)
  const count = values.length / columns
  return Array.from({ length: count }, (_, row) => Array.from({ length: columns }, (_, at) => values[at * count + row]))
}

const meshArrays = Promise.all([array(record.mesh.ids, Int32Array), array(record.mesh.far, Int32Array), array(record.mesh.overlay)])

function disc(pen, x, y, radius, fill, stroke) {
  pen.beginPath()
  pen.arc(x, y, radius, 0, 2 * Math.PI)
  if (fill) (pen.fillStyle = fill), pen.fill()
  if (stroke) (pen.strokeStyle = stroke), pen.stroke()
}

async function drawMesh(pen, picture, theme) {
  const [ids, far, overlay] = await meshArrays
  const [swatches, parts, tints] = await Promise.all([picture.swatches, picture.parts, picture.pale ?? picture.glow].map((each) => array(each)))
  const clusters = await array(picture.clusters, Int32Array)
  const marks = await Promise.all(picture.marks.map(async ([shape, radius, table]) => [shape, 1.5 * radius, await rows(table, 3)]))
  const [ink, text, pale] = [theme.ink, theme.text, picture.glow == null ? theme.pale : record.glow].map(rgb)
  const colours = swatchesOf(theme).map(rgb).flatMap((full) =>
    Array.from({ length: record.tints }, (_, tint) => mixed(full, pale, (0.93 * tint) / (record.tints - 1))))
  const image = pen.createImageData(width, height)
  const differs = (groups, id, other) => other >= 0 && groups[other] !== groups[id]
  const atSeam = (groups, at, side) => differs(groups, ids[at], ids[at + side]) || differs(groups, ids[at], ids[at + side * width])
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at]
    if (id < 0) continue
    let colour = colours[swatches[id] * record.tints + (tints?.[id] ?? 0)]
    let shade = overlay[at] < 128 ? overlay[at] / 127 : 0
    if (far) {
      if (parts && differs(parts, id, far[at]) && Math.min(parts[id], parts[far[at]]) > UNOWNED) colour = text
    } else if (parts && (atSeam(parts, at, 1) || atSeam(parts, at, -1))) shade = 1
    else if (clusters) shade = Math.max(shade, atSeam(clusters, at, 1) ? 0.55 : 0)
    for (let channel = 0; channel < 3; channel++) image.data[4 * at + channel] = colour[channel] + shade * (ink[channel] - colour[channel])
    image.data[4 * at + 3] = overlay[at] < 128 ? 255 : 2 * (255 - overlay[at])
  }
  pen.putImageData(image, 0, 0)
  pen.setTransform(1, 0, 0, -1, 0, height)
  for (const [shape, radius, places] of marks) {
    pen.lineWidth = shape === "dot" ? 1 : 2.5
    for (const [x, y, swatch] of places) {
      const colour = (pen.strokeStyle = swatchesOf(theme)[swatch])
      if (shape === "cross") pen.stroke(new Path2D(`M${x - 3} ${y - 3}l6 6m-6 0l6 -6`))
      else disc(pen, x, y, radius, shape === "dot" && colour, shape === "dot" ? theme.ink : colour)
    }
  }
}

async function drawHabitat(pen, picture, theme) {
  const [ground, food, nests, ants, ...outlines] = await Promise.all([
    createImageBitmap(blob(picture.ground)), rows(picture.food, 4), rows(picture.nests, 2), rows(picture.ants, 6),
    ...picture.outlines.map((line) => rows(line, 2)),
  ])
  const cell = record.fine
  const [down, across] = picture.cells.map((count) => count * cell)
  const scale = 0.96 * Math.min(width / across, height / down)
  pen.clearRect(0, 0, width, height)
  pen.setTransform(scale, 0, 0, -scale, (width - scale * across) / 2, (height + scale * down) / 2)
  pen.imageSmoothingEnabled = false
  pen.drawImage(ground, 0, 0, across, down)
  Object.assign(pen, { lineWidth: 1.2 / scale, strokeStyle: theme.unowned })
  for (const line of outlines) pen.stroke(new Path2D(`M${line.join("L")}`))
  for (const [x, y, radius, colony] of food) disc(pen, x, y, radius, record.parts[colony] ?? theme.unowned)
  nests.forEach(([x, y], colony) => {
    const corners = [0, 1, 2, 3, 4, 5].map((turn) => [x + 0.8 * cell * Math.cos((turn * Math.PI) / 3), y + 0.8 * cell * Math.sin((turn * Math.PI) / 3)])
    const hexagon = new Path2D(`M${corners.join("L")}z`)
    Object.assign(pen, { fillStyle: record.parts[colony], strokeStyle: theme.text })
    pen.fill(hexagon)
    pen.stroke(hexagon)
  })
  for (const [x, y, heading, colony, carrying, call] of ants) {
    const colour = record.parts[colony]
    const [forward, up] = [Math.cos, Math.sin].map((of) => cell * of((heading * Math.PI) / 2))
    const body = [[0.08, 0.13, colour], [-0.26, 0.23, colour], [0.33, 0.17, colour], ...(carrying ? [[0.62, 0.19, "#fff"]] : [])]
    for (const [along, radius, fill] of body) disc(pen, x + along * forward, y + along * up, radius * cell, fill, theme.text)
    if (call) disc(pen, x, y, call, null, `${colour}80`)
  }
}

async function drawPicture(canvas, picture) {
  const pen = canvas.getContext("2d")
  pen.resetTransform()
  const draw = picture.cells ? drawHabitat : picture.marks ? drawMesh : () => pen.clearRect(0, 0, width, height)
  await draw(pen, picture, record.themes[Number(darkness.matches)])
}

// The cut of every run, with the chosen one in bold as far as the frame on show.
function drawChart(canvas, run, frame) {
  const [across, down, left, top] = [canvas.clientWidth, canvas.clientHeight, 44, 16]
  const pen = Object.assign(canvas, { width: across * devicePixelRatio, height: down * devicePixelRatio }).getContext("2d")
  const colour = (name) => getComputedStyle(canvas).getPropertyValue(`--${name}`)
  const all = record.runs.flatMap(({ frames }) => frames)
  const cuts = all.map(({ cut }) => cut).filter((cut) => cut != null).sort((a, b) => a - b)
  const ends = record.runs.map(({ frames }) => frames.at(-1).cut)
  const [low, high] = [0.85 * cuts[0], 1 + Math.max(Math.min(cuts.at(-1), 3 * cuts[cuts.length >> 1]), ...ends)]
  const [first, last] = [run.frames[0].ticks, Math.max(1, ...all.map(({ ticks }) => ticks))]
  const x = (ticks) => left + ((across - left - 2) * (ticks - first)) / (last - first)
  const y = (cut) => down - 6 - ((down - 6 - top) * (cut - low)) / (high - low)
  const line = (path, name, lineWidth) => Object.assign(pen, { strokeStyle: colour(name), lineWidth }).stroke(new Path2D(path))
  const curve = (frames) => frames.map(({ ticks, cut }, at) => (cut == null ? "" : `${frames[at - 1]?.cut == null ? "M" : "L"}${x(ticks)} ${y(cut)}`)).join("")
  pen.scale(devicePixelRatio, devicePixelRatio)
  Object.assign(pen, { font: "11px system-ui, sans-serif", fillStyle: colour("muted"), textBaseline: "middle" })
  for (const cut of [low, (low + high) / 2, high].map(Math.round)) {
    line(`M${left} ${y(cut)}H${across}`, "rule", 1)
    pen.fillText(cut.toLocaleString("en"), 0, y(cut))
  }
  pen.globalAlpha = 0.45
  for (const { frames } of record.runs) line(curve(frames), "muted", 1)
  Object.assign(pen, { globalAlpha: 1, fillStyle: colour("accent") })
  line(curve(run.frames.filter(({ ticks }) => ticks <= frame.ticks)), "ink", 2)
  let free = Infinity
  for (const [ticks, words] of run.changes.filter(([ticks]) => ticks > first).reverse()) {
    if (x(ticks) + pen.measureText(words).width + 8 > free) continue
    line(`M${(free = x(ticks))} 0V${down}`, "accent", 0.7)
    pen.fillText(words, free + 4, 6)
  }
  line(`M${x(frame.ticks)} ${top}V${down}`, "accent", 2)
}
