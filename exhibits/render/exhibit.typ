// Every string comes from JSON and is set as text, so nothing in a station's record can act as markup.
#let doc = json("document.json")
#set document(title: doc.title, date: none)
#set text(font: "Libertinus Serif", size: 11pt, ligatures: false, hyphenate: false)
#set page(
  paper: "us-letter",
  margin: 1in,
  header: text(9pt)[#doc.docket.last() #h(1fr) #text(weight: "bold", doc.mark) #h(1fr) #doc.label],
  footer: context text(9pt)[#doc.short_title #h(1fr) Page #counter(page).display("1 of 1", both: true)],
)
#show regex("[mµμ]V/m"): box
#set table.cell(breakable: false)
#show heading: set text(12.5pt)
#show heading.where(level: 2): set text(11.5pt)
#show figure.caption: set text(9.5pt)

#align(center)[
  #text(weight: "bold", doc.docket.at(0)) \
  #doc.docket.at(1) \
  #doc.docket.at(2)
  #v(0.3em)
  #text(14pt, weight: "bold")[#doc.label: #doc.title]
  #if doc.byline != "" [\ #doc.byline]
]

#let show-table(item) = {
  counter("tables").step()
  block(sticky: true, above: 1.3em, below: 0.6em, text(10pt, weight: "bold")[Table #context counter("tables").display(): #item.title])
  // A table that is too wide for the line is set smaller.
  set text(8.5pt * item.scale, number-width: "tabular")
  block(breakable: item.rows.len() > 8, sticky: item.note != "" and item.rows.len() <= 8, below: 0.6em, table(
    columns: item.widths.map(width => width * 1fr),
    align: (x, y) => (if item.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x, y) => (left: if item.indented.at(x) or (x == 0 and y > 0 and item.is_continuation.at(y - 1)) { 1.18em } else { 0.41em }, right: 0.41em, y: 3pt),
    stroke: (x, y) => (bottom: if y == 0 { 0.7pt } else { 0.25pt + luma(170) }),
    table.header(..item.header.map(strong)),
    ..item.rows.flatten(),
  ))
  if item.note != "" { block(above: 0.6em, below: 1.5em, text(8pt, item.note)) }
}

#let is-declaration = false
#for item in doc.blocks {
  if item.kind == "heading" {
    is-declaration = item.text == "Declaration"
    if item.text in ("Method", "Declaration") { place.flush() }
    heading(item.text, level: item.level)
  } else if item.kind == "paragraph" {
    let body = par(strong(item.lead) + item.text)
    // Keep the signature line on the same page as the declaration.
    if is-declaration and not item.text.starts-with("Signature") { block(sticky: true, body) } else { body }
  } else if item.kind == "list item" {
    // The filer's own number is printed, since their text may refer to it.
    grid(columns: (3em, 1fr), column-gutter: 0.6em, align(right, item.marker), par(item.text))
  } else if item.kind == "table" {
    show-table(item)
  } else {
    figure(image(item.file, width: 95%, alt: item.title), caption: item.caption, placement: if item.floats { auto })
  }
}
