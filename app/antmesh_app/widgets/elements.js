// Shared by the components: it is put in front of each one's script.

// In a notebook the page is written into a frame, and has no address of its own.
const IN_NOTEBOOK = Boolean(window.frameElement?.srcdoc)

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children.filter((child) => child != null))
  return made
}

// Panel gives the container a class named after the component, which would be styled like its content.
function root(container, content) {
  container.className = ""
  return content
}

function icon(name) {
  return element("span", { className: "material-icons", ariaHidden: "true" }, name)
}

function button(model, label, action, value = null, properties = {}) {
  return element("button", { onclick: () => model.send_msg({ action, value }), ...properties }, label)
}

function closer(model, value = null) {
  return button(model, icon("close"), "close", value, { className: "bare", ariaLabel: "Close", title: "Close." })
}

// A row of buttons of which one is on. Each choice is a value, a label and a tooltip.
function choices(model, action, ariaLabel, listed) {
  const buttons = listed.map(([value, label, title]) => button(model, label, action, value, { title }))
  const group = element("span", { className: "choices", role: "group", ariaLabel }, ...buttons)
  group.show = (chosen) => buttons.forEach((each, at) => (each.ariaPressed = String(listed[at][0] === chosen)))
  return group
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text
}

function follow(model, draw) {
  model.on("content", () => draw(model.content))
  draw(model.content)
}

// A range input that the server moves too, except while the user is moving it.
function slider(model, action, properties) {
  const input = element("input", { type: "range", ...properties })
  let touched = -Infinity
  let settle = null
  const fill = () => input.style.setProperty("--filled", `${(100 * input.value) / input.max}%`)
  input.oninput = () => {
    touched = performance.now()
    fill()
    model.send_msg({ action, value: Number(input.value) })
  }
  input.show = (value) => {
    clearTimeout(settle)
    if (performance.now() - touched < 400) {
      settle = setTimeout(() => input.show(value), 400)
    } else {
      input.value = value
      fill()
    }
  }
  return input
}
