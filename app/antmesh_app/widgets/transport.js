const KEYS = { " ": "play", ArrowRight: "step", p: "present", Escape: "leave" }
const TYPING = "input:not([type=range]), textarea, [role=combobox], [role=option], [role=menuitem]"

function actionOf(event) {
  const target = event.composedPath()[0]
  if (event.ctrlKey || event.metaKey || event.altKey || target.closest?.(TYPING)) return null
  if (event.key === "ArrowRight" && target.closest?.("input, [role=tab]")) return null
  // Someone who reached a button by keyboard means to press that button.
  if (event.key === " " && target.dataset?.reached === "by keyboard") return null
  return KEYS[event.key]
}

function listenToKeys(model) {
  let tabbing = false
  const listeners = {
    keydown: (event) => {
      tabbing = event.key === "Tab"
      const action = actionOf(event)
      if (!action) return
      if (action !== "leave") event.preventDefault()
      if (action === "play") event.stopPropagation()
      const pausing = action === "play" && model.content.playing
      if (!event.repeat || action === "step") model.send_msg({ action: pausing ? "pause" : action })
    },
    keyup: (event) => {
      if (tabbing) event.composedPath()[0].dataset.reached = "by keyboard"
      if (actionOf(event) === "play") {
        event.preventDefault()
        event.stopPropagation()
      }
    },
    pointerdown: (event) => event.composedPath().forEach((node) => delete node.dataset?.reached),
  }
  for (const [name, listener] of Object.entries(listeners)) document.addEventListener(name, listener, true)
}

export function render({ model, el, view }) {
  keepServerModelsKnown(view.model.document)
  const control = (symbol, label, action, title, className = "") => {
    const made = button(model, icon(symbol), action, null, { title, className })
    made.append(element("span", {}, label))
    return made
  }
  const play = control("play_arrow", "Play", "play", "Run the method, or hold it (Space).", "primary")
  const step = control("skip_next", "Step", "step", "Go on by one frame at this speed (right arrow).")
  const reset = control("replay", "Reset", "reset", "Go back to the start, keeping the settings.")
  const branch = control("call_split", "Branch", "branch", "Copy the run into a twin, and move the sliders on that alone.")
  const mode = choices(model, "sandbox", "Mode", [
    [false, "Solve", "Partition the mesh once, from start to end."],
    [true, "Sandbox", "Let the colonies follow a moving load for ever: every slider shows at once."],
  ])
  const speed = slider(model, "speed", { min: 0, max: model.content.fastest, ariaLabel: "Speed" })
  const pace = element("span", { className: "pace" })
  const title = "How fast the run is shown, from one step a frame to flat out; the result is the same."
  const speedBox = element("label", { className: "speed", title }, "Speed", speed, pace)
  const present = button(model, icon("present_to_all"), "present", null, {
    className: "bare", ariaLabel: "Present", title: "Hide the sidebar and enlarge the text (P).",
  })
  listenToKeys(model)
  const tellVisibility = () => model.send_msg({ action: "hidden", value: document.hidden })
  document.addEventListener("visibilitychange", tellVisibility)
  if (document.hidden) tellVisibility()
  let addressing = null
  follow(model, (content) => {
    // Browsers refuse an address that changes as fast as a dragged slider.
    addressing ??= setTimeout(() => {
      addressing = null
      if (!IN_NOTEBOOK && (location.search || "?") !== model.content.query) history.replaceState(null, "", model.content.query)
    }, 300)
    // The wish is sent, not a toggle: a Pause that arrives just after the end must not start the run again.
    play.onclick = () => model.send_msg({ action: content.playing ? "pause" : "play" })
    setText(play.firstChild, content.playing ? "pause" : "play_arrow")
    setText(play.lastChild, content.playing ? "Pause" : "Play")
    setText(pace, content.pace)
    speed.show(content.speed)
    mode.show(content.sandbox)
    branch.disabled = content.branched
    present.ariaPressed = String(content.presenting)
  })
  return root(el, element("div", { className: "transport" }, play, step, reset, branch, mode, speedBox, present))
}
