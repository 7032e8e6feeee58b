export function render({ model }) {
  const menu = element("div", { className: "menu", role: "menu", popover: "auto" })
  const opener = element("button", {
    ariaLabel: "Export", ariaHasPopup: "menu", title: "Download the best partition so far.", popoverTargetElement: menu,
  }, icon("download"), "Export")
  const ghosts = field(model, "select", "ghosts", { title: "How many layers of its neighbours each submesh gets." })
  const item = (label) => element("button", {
    role: "menuitem",
    onclick: () => {
      menu.hidePopover()
      model.send_msg({ action: "export", value: label })
    },
  }, label)
  menu.addEventListener("beforetoggle", () => {
    const box = opener.getBoundingClientRect()
    menu.style.inset = `${box.bottom + 6}px ${Math.max(8, innerWidth - box.right)}px auto auto`
  })
  menu.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    const items = [...menu.querySelectorAll("button")]
    if (!step || !items.includes(event.target)) return
    event.preventDefault()
    items.at((items.indexOf(event.target) + step) % items.length).focus()
  }
  let listed = ""
  follow(model, (content) => {
    ghosts.show(content.ghosts, Array.from({ length: content.most_ghosts + 1 }, (_, count) => [count, count]))
    if (listed === JSON.stringify(content.groups)) return
    listed = JSON.stringify(content.groups)
    menu.replaceChildren(...content.groups.map((group) => element("section", { role: "group", ariaLabel: group.title },
      element("h4", {}, group.title), ...group.labels.map(item), group.ghosts ? labelled("Ghost layers", ghosts) : null)))
    menu.querySelector("button")?.setAttribute("autofocus", "")
  })
  receiveFiles(model)
  return element("div", { className: "export" }, opener, menu)
}
