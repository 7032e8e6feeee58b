const CLICK_SLACK = 4
const SEND_EVERY = 30
const [NARROWEST, WIDEST] = [1e-8, 20] // The mesh is 1 wide.

// Sends at once, and then no more than one message every SEND_EVERY ms; the last is never lost.
function throttled(send) {
  let timer = null
  let due = false
  const call = () => {
    due = timer !== null
    if (due) return
    send()
    timer = setTimeout(() => {
      timer = null
      if (due) call()
    }, SEND_EVERY)
  }
  return call
}

function placeTip(tip, stage, [x, y]) {
  const beside = (at, size, room) => Math.max(0, at + 14 + size > room ? at - 10 - size : at + 14)
  tip.style.left = `${beside(x, tip.offsetWidth, stage.clientWidth)}px`
  tip.style.top = `${beside(y, tip.offsetHeight, stage.clientHeight)}px`
}

// Pans and zooms the figure here and now; the server follows with a sharp frame.
function viewport(model, surface) {
  const ranges = () => [model.picture.x_range, model.picture.y_range]
  const shares = ([x, y]) => [x / surface.clientWidth, 1 - y / surface.clientHeight]
  const report = throttled(() =>
    model.send_msg({ action: "move", value: ranges().flatMap((range) => [range.start, range.end]) }))
  const at = (pixel) => ranges().map((range, axis) => range.start + shares(pixel)[axis] * (range.end - range.start))
  // Puts what is now at one pixel at another, `factor` times smaller.
  const move = (from, to, factor = 1) => {
    const width = factor * (ranges()[0].end - ranges()[0].start)
    if (factor < 1 ? width < NARROWEST : factor > 1 && width > WIDEST) return
    const held = at(from)
    ranges().forEach((range, axis) => {
      const span = factor * (range.end - range.start)
      const start = held[axis] - shares(to)[axis] * span
      range.setv({ start, end: start + span }, { sync: false })
    })
    report()
  }
  return { at, move }
}

function listen(model, surface, onPoint) {
  const send = (action, value) => model.send_msg({ action, value })
  const { at, move } = viewport(model, surface)
  const place = (event) => {
    const box = surface.getBoundingClientRect()
    return [event.clientX - box.left, event.clientY - box.top]
  }
  let pointer = null
  let press = null
  let turned = [0, 0]
  const sendPointer = throttled(() => send("point", pointer && at(pointer)))
  const sendTurn = throttled(() => {
    send("turn", turned)
    turned = [0, 0]
  })
  let bristles = null
  const sendBrush = throttled(() => send("brush", at(bristles)))
  const brushAt = (pixel) => {
    bristles = pixel
    sendBrush()
  }
  const point = (pixel) => {
    if (pixel || pointer) {
      onPoint((pointer = pixel))
      sendPointer()
    }
  }
  surface.onpointerdown = (event) => {
    if (event.button > 1 || !event.isPrimary) return
    const { turns, brush } = model.content
    const plain = !event.shiftKey && event.button === 0
    const turning = turns && event.button === 0 && event.shiftKey === Boolean(brush)
    press = { last: place(event), turning, brushing: brush && plain }
    surface.setPointerCapture(event.pointerId)
    if (press.brushing) brushAt(press.last)
  }
  surface.onpointermove = (event) => {
    const [x, y] = place(event)
    if (!event.isPrimary) return
    if (!press || !event.buttons) return point([x, y])
    if (press.brushing) return brushAt([x, y])
    const [right, down] = [x - press.last[0], y - press.last[1]]
    press.dragged ||= Math.hypot(right, down) > CLICK_SLACK
    if (!press.dragged) return
    point(null)
    if (press.turning) {
      turned = [turned[0] + right, turned[1] + down]
      sendTurn()
    } else {
      move(press.last, [x, y])
    }
    press.last = [x, y]
  }
  surface.onpointerup = (event) => {
    if (press && !press.dragged && !press.brushing && event.button === 0) send("pick", at(place(event)))
    press = null
  }
  surface.onpointerleave = () => point(null)
  surface.addEventListener("wheel", (event) => {
    event.preventDefault()
    // Some browsers count in lines, and a pinch arrives as a faint scroll with Ctrl.
    const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 4 : 1)
    move(place(event), place(event), Math.exp(Math.max(-1, Math.min(pixels / 400, 1))))
  }, { passive: false })
}

export function render({ model }) {
  const surface = element("div", { className: "surface" }, model.get_child("picture"))
  const tip = element("div", { className: "tip", role: "tooltip", hidden: true })
  const status = element("div", { className: "status" })
  const chosen = element("div", { className: "chosen" })
  const stage = element("div", { className: "stage" }, surface, status, chosen, tip)
  let pointer = null
  let caption = null
  const showTip = () => {
    tip.hidden = !pointer || !model.content.tip
    if (!tip.hidden) placeTip(tip, stage, pointer)
  }
  listen(model, surface, (at) => {
    pointer = at
    showTip()
  })
  follow(model, (content) => {
    const { title, colour, lines = [] } = content.tip ?? {}
    tip.replaceChildren(element("b", {}, swatch(colour), title), ...lines.map((line) => element("p", {}, line)))
    showTip()
    surface.style.cursor = content.brush ? "pointer" : ""
    setText(status, content.status ?? "")
    chosen.hidden = !content.chosen
    if (content.chosen && content.chosen.text !== caption) {
      chosen.replaceChildren(swatch(content.chosen.colour), content.chosen.text, closer(model))
    }
    caption = content.chosen?.text
  })
  const report = throttled(() =>
    model.send_msg({ action: "resize", value: [surface.clientWidth, surface.clientHeight, devicePixelRatio] }))
  const observer = new ResizeObserver(report)
  observer.observe(stage)
  model.on("remove", () => observer.disconnect())
  return stage
}
