// Every string comes from JSON and is set as text, so nothing in a station's record can act as markup.
#let doc = json("document.json")
#set document(title: doc.title, date: none)
#set text(font: "Libertinus Serif", size: 11pt, ligatures: false, hyphenate: false)
#set page(
  paper: "us-letter",
  margin: 1in,
  header: text(9pt, grid(
    columns: (1fr, auto, 1fr),
    align: (left, center, right),
    doc.docket, if doc.mark != "" { strong(doc.mark) } else { doc.filing }, doc.label,
  )),
  footer: context text(9pt)[#doc.short_title #h(1fr) Page #counter(page).display("1 of 1", both: true)],
)
#show regex("[mµμ]V/m"): box
#set table.cell(breakable: false)
#show heading: set text(12.5pt)
#show heading.where(level: 2): set text(11.5pt)
#show figure.caption: set text(9.5pt)

#let caption = {
  align(center, strong(doc.commission.join(linebreak())))
  grid(
    columns: (3fr, auto, 2fr),
    column-gutter: 2em,
    align: horizon,
    doc.matter.join(linebreak()), [) \ )], doc.docket,
  )
}
#let title(size) = align(center, {
  par(strong(upper(doc.filing)))
  par(text(size, weight: "bold")[#doc.label: #doc.title])
  if doc.bylines.len() > 0 { par(doc.bylines.join(linebreak())) }
})

#if doc.has_cover {
  page(footer: none, { v(0.5in); caption; v(1.6in); title(18pt) })
  page({
    set text(9.5pt)
    set par(leading: 0.5em)
    outline(title: "Contents", depth: 1)
    outline(title: "Tables", target: figure.where(kind: table))
    outline(title: "Figures", target: figure.where(kind: image))
  })
} else {
  caption
  title(14pt)
}

#let table-size = 8.5pt
#let padding = 0.45
#let indent = 0.75

// No column is narrower than its longest word. A table that is then too wide for the line is set smaller.
#let fitted-table(item, line) = context {
  let width-of(word) = measure(text(table-size, number-width: "tabular", word)).width
  let widths = item.header.enumerate().map(((x, heading)) => calc.max(
    item.widths.at(x) * 6.5in,
    (2 * padding + if x == 0 or item.indented.at(x) { indent } else { 0 }) * table-size + calc.max(
      ..item.longest_words.at(x).map(width-of),
      ..heading.split(" ").map(word => width-of(strong(word))),
    ),
  ))
  set text(table-size * calc.min(line / widths.sum(), 1), number-width: "tabular")
  let is-indented(x, y) = item.indented.at(x) or (x == 0 and y > 0 and item.is_continuation.at(y - 1))
  table(
    columns: widths.map(width => width / 1pt * 1fr),
    align: (x, y) => (if item.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x, y) => (left: (padding + if is-indented(x, y) { indent } else { 0 }) * 1em, right: padding * 1em, y: 3pt),
    stroke: (x, y) => (bottom: if y == 0 { 0.7pt } else { 0.25pt + luma(170) }),
    table.header(..item.header.map(strong)),
    ..item.rows.flatten(),
  )
}

#let show-table(item, line) = {
  // Only a long table may continue on the next page.
  let is-long = item.rows.len() > 10
  show figure: set block(breakable: is-long)
  show figure: it => {
    block(sticky: true, below: 0.6em, text(10pt, weight: "bold")[Table #it.counter.display(): #it.caption.body])
    it.body
  }
  block(breakable: is-long, above: 1.3em, below: 1.3em, {
    figure(fitted-table(item, line), kind: table, caption: item.title)
    if item.note != "" { block(above: 0.6em, text(8.5pt, item.note)) }
  })
}

// A figure stays where the text puts it. One that floated could land in the middle of a long table.
#let show-picture(item) = {
  show figure: it => block(width: 100%, breakable: false, align(center, {
    it.body
    block(above: 0.6em, text(9.5pt)[*Figure #it.counter.display().* #item.caption])
  }))
  figure(image(item.file, width: 95%, alt: item.title), kind: image, caption: item.title)
}

#let is-declaration = false
#for item in doc.blocks {
  if item.kind == "heading" {
    is-declaration = item.text == "Declaration"
    heading(item.text, level: item.level)
  } else if item.kind == "paragraph" {
    let number = if item.number != none { box(width: 2em)[#item.number.] }
    let body = par(number + strong(item.lead) + if item.style == "command" { raw(item.text) } else { item.text })
    // Keep the signature line on the same page as the declaration.
    if is-declaration and not item.text.starts-with("Signature") { block(sticky: true, body) } else { body }
  } else if item.kind == "list item" {
    // The filer's own number is printed, since their text may refer to it.
    grid(columns: (3.6em, 1fr), column-gutter: 0.6em, align(right, item.marker), par(item.text))
  } else if item.kind == "table" and item.landscape {
    page(flipped: true, margin: (x: 0.75in), show-table(item, 9.5in))
  } else if item.kind == "table" {
    show-table(item, 6.5in)
  } else {
    show-picture(item)
  }
}
