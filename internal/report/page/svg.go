package page

import "html/template"

// Drawing returns the content of the figure's svg element.
func (f *figure) Drawing() template.HTML {
	var out fragment
	for _, l := range f.Lines {
		out.add(`<path class="%s" d="%s"/>`+"\n", l.Class, l.Path)
	}
	for _, l := range f.Lines {
		if len(l.Captions) > 0 {
			out.add(`<g class="plate" transform="translate(%s %s)">`, number(l.Label.X), number(l.Label.Y))
			out.add(`<rect width="%s" height="%s" rx="4"/>`, number(l.Label.W), number(l.Label.H))
			out.captions(l.Captions)
			out.add("</g>\n")
		}
		out.captions(l.Ends)
	}
	out.add("\n")
	for _, b := range f.Boxes {
		out.box(b)
	}
	return out.html()
}

func (out *fragment) box(b box) {
	width, height := number(b.W), number(b.H)
	out.add(`<g class="box %s" transform="translate(%s %s)">`+"\n", b.Class, number(b.X), number(b.Y))
	out.add(`<rect class="body" width="%s" height="%s"/>`, width, height)
	out.add(`<rect class="head" width="%s" height="%s"/>`, width, number(b.HeadHeight))
	out.add(`<rect class="frame" width="%s" height="%s"/>`, width, height)
	for _, y := range b.Rules {
		out.add(`<line x2="%s" y1="%s" y2="%s"/>`, width, number(y), number(y))
	}
	out.add("\n" + `<g class="title">`)
	out.captions(b.Head)
	out.add("</g>")
	out.captions(b.Rows)
	out.add("\n</g>\n")
}

func (out *fragment) captions(all []caption) {
	for _, c := range all {
		if c.Link != "" {
			out.add(`<a href="#%s"`, c.Link)
			out.addWith(` id="%s"`, c.ID)
			out.add(">")
			out.addWith("<title>%s</title>", c.Tip)
		}
		out.add(`<text class="%s" x="%s" y="%s">%s</text>`, c.Class, number(c.X), number(c.Y), c.Text)
		out.addIf(c.Link != "", "</a>")
	}
}
