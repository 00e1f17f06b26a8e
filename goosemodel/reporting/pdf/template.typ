// The layout of the report. Its words come from content.py, as data.

#let d = json(bytes(sys.inputs.text))
#let (ink, grey, blue, rule) = ("#1B2A33", "#4A5A64", "#0B5C8A", "#C5CED2").map(rgb)

#set document(title: d.title, author: if d.author == "" { () } else { d.author })
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, lang: "en", hyphenate: false)
#set par(spacing: 0.9em)
#set page(
  paper: "us-letter",
  margin: (x: 0.85in, top: 0.8in, bottom: 0.85in),
  footer: context text(8.5pt, grey)[#d.footer #h(1fr) Page #counter(page).display("1 of 1", both: true)],
)
#show title: set text(blue)
#show heading: set text(blue)
#show heading.where(level: 3): set text(ink)
// A very long word in a name may break anywhere, or it would run off the page.
#show regex("[^\s]{19,}"): word => word.text.clusters().map(box).join()
#show regex("chances? in 100"): box

#pdf.attach(
  "scenario.json",
  bytes(sys.inputs.scenario),
  relationship: "source",
  mime-type: "application/json",
  description: "The scenario that this report was made from",
)

#let small(body) = text(0.88em, grey, body)

// A line break in a cell starts its small print.
#let cell(value, weight) = {
  let (main, ..rest) = value.split("\n")
  text(weight: weight, main)
  for line in rest.filter(line => line != "") { linebreak(); small(line) }
}

// `notes` puts a line of small print across the table under each row.
#let grid-of(data, columns: none, numbers: true, notes: none) = {
  set text(0.92em)
  set par(leading: 0.45em)
  table(
    columns: if columns == none { (1.7fr,) + (1fr,) * (data.head.len() - 1) } else { columns },
    align: (x, y) => (if x > 0 and numbers { right } else { left }) + if y == 0 { bottom } else { top },
    stroke: (x, y) => if notes == none or calc.even(y) { (bottom: 0.5pt + rule) },
    fill: (x, y) => if y == 0 { rgb("#EEF2F3") },
    inset: (x: 0.4em, y: 0.45em),
    table.header(..data.head.map(strong)),
    ..for (y, row) in data.rows.enumerate() {
      for (x, value) in row.enumerate() {
        (table.cell(breakable: false, cell(value, if x == 0 { "bold" } else { "regular" })),)
      }
      if notes != none {
        (table.cell(colspan: row.len(), inset: (top: 0em), small(notes.at(y))),)
      }
    },
  )
}
#let whole(body) = block(breakable: false, above: 1.8em, body)
#let caution(body) = block(fill: rgb("#FDF4DD"), inset: 0.7em, radius: 3pt, width: 100%, body)
#let chart(data) = image(bytes(data.svg), format: "svg", alt: data.alt, width: 100%)

#let memo = [
  #title(d.title)
  #text(grey, (d.organisation, d.author, d.date).filter(part => part != "").join(" · "))

  = The situation
  #d.situation #d.finding

  = The options
  #let widths = (1.6fr, 1.7fr) + (1.7fr, 1.45fr).slice(6 - d.options.head.len()) + (1.05fr, 1.05fr)
  #grid-of(d.options, columns: widths, notes: d.descriptions)
  #if d.shortfall != none { caution[*Check this.* #d.shortfall] }
  #small(d.small_print)

  = What could go wrong
  #list(..d.risks)

  #caution[*Authorisation.* #d.authorisation]
]

// The memo must stand alone on one page, so it takes the largest type that fits.
#layout(room => {
  let fits(size) = measure(block(width: room.width, text(size, memo))).height <= room.height
  let size = (11pt, 10.5pt, 10pt, 9.5pt, 9pt, 8.5pt, 8pt, 7.5pt).find(fits)
  text(if size == none { 6.5pt } else { size }, memo)
})

#pagebreak()
= How many geese under each plan
Each line is the middle of the possible futures: half have more geese, and half have fewer.

#chart(d.lines)
#whole[
  The same in numbers, with the range of 19 in 20 futures:
  #grid-of(d.flocks)
]
#whole[
  = Costs by year, and hunting
  These are averages, with the range of 19 in 20 futures. The costs are not discounted.
  #grid-of(d.costs)
]

#whole[
  = How sure is each forecast?
  Good and bad years make the future uncertain. The darker band holds half of the possible futures,
  and the lighter band 19 in 20. Any dashed line is the goal. All the charts have the same scale.

  #grid(
    columns: (1fr, 1fr),
    gutter: 1.2em,
    ..d.fans.map(fan => [#strong(fan.title) #chart(fan) #small(fan.alt)]),
  )
]

#for test in d.tests {
  whole[
    #heading(test.title)
    #test.verdict
    #let widths = (1.7fr, 0.8fr) + (1.1fr,) * (test.table.head.len() - 4) + (1.5fr, 1.1fr)
    #grid-of(test.table, columns: widths)
    #small(d.ranking)
  ]
}

#whole[
  = When to revisit the plan
  Count the geese each spring, or the adults each June. If the count passes the figure below, the
  flock is doing something that only 1 future in 40 does under that plan: check the assumptions and
  forecast again. A rough count can pass it by error, so count twice first.

  #grid-of(d.revisit)
]

#pagebreak()
= Appendix
== The plans in full
#for plan in d.plans {
  block(sticky: true, above: 1.3em, strong(plan.title))
  list(..plan.lines)
}

== Every input and its source
_Assumptions_ were not measured for this flock. _Placeholders_ are not quotes. _Inferred_ values were
worked back from published results, and _settings_ say what was asked of the model.

#for section in d.inputs {
  heading(level: 3, section.title)
  text(9.8pt, grid-of(section, columns: (1.25fr, 1.35fr, 0.7fr, 2.5fr), numbers: false))
}

#if d.warnings.len() > 0 [
  == Inputs to check
  #list(..d.warnings)
]

== The limits of the model
#list(..d.limits)

== How this report was made
#d.made
#if sys.inputs.missing != "" [
  Characters that the server has no font for are shown as #(sys.inputs.missing), and the attached file has them as typed.
]
