#let data = json("content.json")
#let blue = rgb("#1a5ea8")
#let gray = rgb("#5b616b")
#let small(body) = text(size: 7.5pt, fill: gray, body)

#set document(title: "Bank access: " + data.title)
#set text(font: "Source Sans Pro", size: 9.5pt, fill: rgb("#1f2630"), lang: "en")
#set par(leading: 0.48em, spacing: 0.75em)
#set page(
  paper: "us-letter",
  margin: (x: 0.65in, top: 0.65in, bottom: 0.7in),
  header: if data.warning != "" {
    block(width: 100%, fill: rgb("#ffd977"), inset: 4pt, radius: 2pt, strong(data.warning))
  },
  footer: context small(grid(columns: (1fr, auto), gutter: 1em, data.basis, counter(page).display())),
)
#show heading: set text(size: 12.5pt, fill: blue, weight: "semibold")
#show heading: set block(above: 0.95em, below: 0.55em)

#let plain-table((head, ..rows)) = text(size: 8.5pt, table(
  columns: (1fr, ..head.slice(1).map(_ => auto)),
  align: (column, _) => if column == 0 { left } else { right },
  inset: (x: 4pt, y: 3pt),
  stroke: (_, y) => if y == 1 { (top: 0.4pt + luma(170)) },
  table.header(..head.map(strong)),
  ..rows.flatten(),
))

// A page's worth of content, set smaller if long names or many caveats would spill it.
#let one-page(body) = layout(room => {
  let factor = (1, 0.95, 0.9, 0.85, 0.8, 0.7, 0.5).find(factor => (
    factor == 0.5 or measure(block(width: room.width / factor, body)).height * factor <= room.height
  ))
  scale(factor * 100%, origin: top + left, reflow: true, block(width: room.width / factor, body))
})

#one-page[
  #text(fill: blue, weight: "semibold", tracking: 0.08em, upper[Bank access brief])
  #h(1fr) #text(fill: gray, data.date)

  #text(size: 21pt, weight: "semibold", data.title)

  #text(size: 12pt, data.lead)

  #grid(
    columns: data.figures.map(_ => 1fr),
    gutter: 6pt,
    inset: 7pt,
    fill: rgb("#eef3f8"),
    ..data.figures.map(figure => [
      #text(size: 8.5pt, fill: gray, figure.label) \
      #text(size: 17pt, weight: "semibold", figure.value)
      #if figure.was != "" [\ #text(size: 8.5pt, fill: gray, figure.was)]
    ]),
  )

  #image("map.png", width: 100%, alt: "Dot map of bank access by block group")
  #small(data.map_note)

  = Banking deserts
  #data.deserts #small(data.desert_note)

  = Before you quote this
  #data.caveats

  #small(data.sources)
]

#pagebreak()

#one-page[
  = Income and race
  #data.gradients.lead

  #if data.gradients.chart != none {
    grid(
      columns: (1.65fr, 1fr),
      gutter: 12pt,
      align: horizon,
      image(bytes(data.gradients.chart), format: "svg", alt: "Coefficients with 95% intervals"),
      list(spacing: 0.9em, ..data.gradients.sentences),
    )
  }
  #small(data.gradients.note)

  = Postal banking
  #data.postal.lead

  #if data.postal.table != none {
    let (head, ..rows) = data.postal.table
    let opens-breakdown(row) = row.first() in ("Everyone", "Poorest fifth", "White", "Urban")
    table(
      columns: (1.1fr, ..head.slice(1).map(_ => auto)),
      align: (column, _) => if column == 0 { left } else { right },
      inset: (left: 14pt, right: 0pt, y: 2.8pt),
      stroke: (_, y) => if y > 0 and opens-breakdown(rows.at(y - 1)) { (top: 0.4pt + luma(170)) },
      table.header(..head.map(strong)),
      ..rows.flatten(),
    )
  }
  #small(data.postal.note)

  #if data.worth != none [
    = A trip to the bank
    #data.worth.lead

    #plain-table(data.worth.table)
    #small(data.worth.note)
  ]

  = Reproduce this brief
  #block(width: 100%, fill: luma(245), inset: 5pt, text(size: 8.5pt, raw(data.command)))
  #if data.scenario != none { small[The file scenario.json is attached to this PDF.] }
]

#if data.scenario != none {
  pdf.attach("scenario.json", bytes(data.scenario), description: "The planner's edits")
}

#if data.extra != none {
  pagebreak()
  one-page[
    = #data.extra.title
    #text(size: 11pt, data.extra.lead)

    #if data.extra.map { image("extra.png", width: 100%, alt: data.extra.title) }
    #let parts = (
      if data.extra.chart != none { image(bytes(data.extra.chart), format: "svg") },
      if data.extra.table != none { plain-table(data.extra.table) },
    ).filter(part => part != none)
    #if parts.len() > 0 { grid(columns: parts.map(_ => 1fr), gutter: 12pt, ..parts) }
    #small(data.extra.note)
  ]
}
