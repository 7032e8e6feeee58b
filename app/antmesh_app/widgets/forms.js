// Fields and downloads, shared like elements.js.

function swatch(colour) {
  const patch = element("i", { className: "swatch", hidden: !colour })
  patch.style.background = colour
  return patch
}

// A field that sends its value when the user has changed it; `show` sets it without interrupting them.
function field(model, tag, action, properties) {
  const input = element(tag, properties)
  let shown
  input.onchange = () => {
    if (input.type === "number") input.value = Math.min(Math.max(input.value, input.min), input.max)
    model.send_msg({ action, value: input.value })
  }
  input.show = (value, options) => {
    if (options && input.dataset.options !== JSON.stringify(options)) {
      input.dataset.options = JSON.stringify(options)
      input.replaceChildren(...options.map(([value, text]) => element("option", { value }, text)))
      shown = undefined
    }
    if (value !== shown) input.value = shown = value
  }
  return input
}

function labelled(text, ...inputs) {
  return element("label", { title: inputs[0].title }, text, ...inputs)
}

// Saves each file that the server sends to this component.
function receiveFiles(model) {
  model.on("msg:custom", ({ name, data }) => {
    // Without this type, the browser adds ".txt" to a name that has no extension.
    const href = URL.createObjectURL(new Blob([data], { type: "application/octet-stream" }))
    element("a", { href, download: name }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60000)
  })
}

