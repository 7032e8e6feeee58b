const SECONDS = 32
const SLOWEST_FRAME = 0.4

const [play, step, timeline, varied, figures, chart, settings] =
  ["play", "step", "timeline", "varied", "figures", "chart", "settings"].map((id) => document.getElementById(id))
const canvases = [...document.querySelectorAll("figure canvas")].map((canvas) => Object.assign(canvas, { width, height }))
const chooser = varied.querySelector("input")
let [run, timer, drawing, stale] = [record.runs[0], null, false, false]

// Only the latest of the frames that were asked for meanwhile is drawn.
async function draw() {
  stale = true
  if (drawing) return
  for (drawing = true; stale; ) {
    stale = false
    const [shown, frame] = [run, run.frames[timeline.value]]
    await Promise.all(canvases.map((canvas, at) => drawPicture(canvas, frame.pictures[at])))
    drawChart(chart, shown, frame)
    const cut = frame.cut == null ? [] : [`Cut ${frame.cut.toLocaleString("en")}`, `imbalance ${frame.imbalance}`]
    figures.textContent = [...cut, frame.stage, `${frame.ticks.toLocaleString("en")} ${record.ticks}`].join(" · ")
  }
  drawing = false
}

function setPlaying(playing) {
  clearInterval(timer)
  timer = playing ? setInterval(advance, 1000 * Math.min(SECONDS / run.frames.length, SLOWEST_FRAME)) : null
  play.textContent = playing ? "Pause" : "Play"
}

function advance() {
  timeline.stepUp()
  if (timeline.value === timeline.max) setPlaying(false)
  draw()
}

function choose() {
  const share = timeline.value / (timeline.max || 1)
  run = record.runs[chooser.value]
  timeline.max = run.frames.length - 1
  timeline.value = Math.round(share * timeline.max)
  const words = (name) => `${name.replaceAll("_", " ")} ${run.settings[name]}`
  settings.textContent = `Settings at the start: ${Object.keys(run.settings).map(words).join(", ")}.`
  if (record.varied) varied.firstChild.textContent = chooser.ariaValueText = words(record.varied)
  draw()
}

play.onclick = () => {
  if (!timer && timeline.value === timeline.max) timeline.value = 0
  setPlaying(!timer)
}
step.onclick = () => (setPlaying(false), advance())
timeline.oninput = () => (setPlaying(false), draw())
chooser.oninput = choose
onresize = darkness.onchange = draw
varied.hidden = !record.varied
Object.assign(chooser, { max: record.runs.length - 1, ariaLabel: record.varied })
choose()
