const CLICK_SLACK = 4
const SEND_EVERY = 30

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

function swatch(colour) {
  const patch = element("i", { className: "swatch", hidden: !colour })
  patch.style.background = colour
  return patch
}

function placeTip(tip, stage, [x, y]) {
  const beside = (at, size, room) => Math.max(0, at + 14 + size > room ? at - 10 - size : at + 14)
  tip.style.left = `${beside(x, tip.offsetWidth, stage.clientWidth)}px`
  tip.style.top = `${beside(y, tip.offsetHeight, stage.clientHeight)}px`
}

function listen(model, surface, onPoint) {
  const send = (action, value) => model.send_msg({ action, value })
  const shares = ([x, y]) => [x / surface.clientWidth, 1 - y / surface.clientHeight]
  const place = (event) => {
    const box = surface.getBoundingClientRect()
    return [event.clientX - box.left, event.clientY - box.top]
  }
  let pointer = null
  let press = null
  let turned = [0, 0]
  const sendPointer = throttled(() => send("point", pointer && shares(pointer)))
  const sendTurn = throttled(() => {
    send("turn", turned)
    turned = [0, 0]
  })
  const point = (at) => {
    if (at || pointer) {
      onPoint((pointer = at))
      sendPointer()
    }
  }
  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return
    press = { start: place(event), last: place(event), turning: model.content.turns && !event.shiftKey }
    if (press.turning) {
      event.stopPropagation() // The figure would pan.
      surface.setPointerCapture(event.pointerId)
    }
  }, true)
  surface.addEventListener("pointermove", (event) => {
    const [x, y] = place(event)
    if (!press || !event.buttons) return point([x, y])
    press.dragged ||= Math.hypot(x - press.start[0], y - press.start[1]) > CLICK_SLACK
    if (!press.dragged) return
    point(null)
    if (press.turning) {
      turned = [turned[0] + x - press.last[0], turned[1] + y - press.last[1]]
      press.last = [x, y]
      sendTurn()
    }
  }, true)
  surface.addEventListener("pointerup", (event) => {
    if (press && !press.dragged) send("pick", shares(place(event)))
    press = null
  }, true)
  surface.addEventListener("pointerleave", () => point(null))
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
    setText(status, content.status ?? "")
    chosen.hidden = !content.chosen
    if (content.chosen && content.chosen.text !== caption) {
      chosen.replaceChildren(swatch(content.chosen.colour), content.chosen.text, closer(model))
    }
    caption = content.chosen?.text
  })
  const report = throttled(() =>
    model.send_msg({ action: "resize", value: [stage.clientWidth, stage.clientHeight, devicePixelRatio] }))
  const observer = new ResizeObserver(report)
  observer.observe(stage)
  model.on("remove", () => observer.disconnect())
  return stage
}
