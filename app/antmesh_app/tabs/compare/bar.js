export function render({ model }) {
  const race = button(model, "Race", "race", null, { className: "primary", title: "Start every entrant afresh." })
  const stop = button(model, "Stop", "stop", null, { className: "primary", title: "End now, with the best cuts so far." })
  const seconds = field(model, "input", "seconds", {
    type: "number", step: "any", title: "How much compute time each entrant gets.",
  })
  const reference = field(model, "select", "reference", {
    title: "Show only where each partition differs from one of them.",
  })
  const add = button(model, "Add entrant", "add", null, { title: "Race one more method or setting, up to four." })
  const remark = element("span", { className: "remark" })
  follow(model, (content) => {
    race.hidden = content.racing
    stop.hidden = !content.racing
    add.disabled = !content.room
    ;[seconds.min, seconds.max] = content.range ?? []
    seconds.show(content.seconds)
    const letters = (content.letters ?? []).map((letter) => [letter, `Differences from ${letter}`])
    reference.show(content.reference, [["", "Whole partitions"], ...letters])
    setText(remark, content.remark ?? "")
  })
  return element("div", { className: "bar race" },
    race, stop, labelled("Seconds each", seconds), labelled("Show", reference), remark, add)
}
